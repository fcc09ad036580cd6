"""What a profile may tell BrainFlow.

Profiles travel by mail. BrainFlow's streamers, log files and free-form `other_info` are therefore not
offered, and a port must be a port, since BrainFlow writes commands to whatever it is given.
"""

import re
from typing import Literal, Self

from pydantic import field_validator, model_validator

import emgd
from emgd import InvalidValue, setting
from emgd import translate as _

SYNTHETIC, PLAYBACK = "synthetic", "playback_file"
_NOT_BOARDS = ("no", "streaming")
_PORT = r"(COM\d+|/dev/(tty|cu\.|rfcomm|spidev|serial/by-(id|path)/)[\w.:+-]+)?"


class BrainFlowSettings(emgd.Settings):
    board: str = setting(
        help="BrainFlow's name for it, such as cyton, cyton_daisy, ganglion or ganglion_native.",
        max_length=60,
    )
    port: str = setting("", "Its serial port or dongle, such as COM3 or /dev/ttyUSB0.", max_length=200)
    address: str = setting(
        "", "Its Bluetooth address.", pattern=r"^[0-9A-Fa-f:-]{0,36}$", title="Bluetooth address"
    )
    serial_number: str = setting(
        "",
        "Its serial number, for boards found by it.",
        pattern=r"^[\w .-]{0,60}$",
        title="Serial number",
        group="Advanced",
    )
    host: str = setting(
        "",
        "The IP address of a Wi-Fi board.",
        pattern=r"^[0-9.]{0,15}$",
        title="IP address",
        group="Advanced",
    )
    host_port: int = setting(
        0, "The network port for a Wi-Fi board.", ge=0, le=65_535, title="Network port", group="Advanced"
    )
    srb2: bool | None = setting(
        None,
        "For a Cyton. With no, each muscle has its own pair of pins, as EMG needs. Yes is for EEG.",
        title="Join the reference pins (SRB2)",
        group="Advanced",
    )
    gain: Literal[1, 2, 4, 6, 8, 12, 24] = setting(
        24, "For a Cyton: lower it if the signal is clipped.", group="Advanced"
    )
    file: str = setting(
        "",
        "For playing back: a file that BrainFlow saved.",
        max_length=500,
        title="File to play",
        group="Advanced",
    )
    recorded_with: str = setting(
        "", "For playing back: the board that it was.", max_length=60, title="Recorded with", group="Advanced"
    )

    @property
    def is_cyton(self) -> bool:
        return self.board.startswith("cyton")

    @field_validator("board", "recorded_with")
    @classmethod
    def _plain_name(cls, name: str) -> str:
        name = name.lower().removesuffix("_board")
        if name in _NOT_BOARDS or not re.fullmatch(r"([a-z]\w*)?", name):
            raise ValueError(_("give the name of a board, such as cyton"))
        return PLAYBACK if name == "playback" else name

    @field_validator("port")
    @classmethod
    def _a_port(cls, port: str) -> str:
        if not re.fullmatch(_PORT, port):
            raise ValueError(_("give a serial port, such as COM3 or /dev/ttyUSB0"))
        return port

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.board:
            raise ValueError(_("give 'board', such as cyton"))
        if {bool(self.file), bool(self.recorded_with)} != {self.board == PLAYBACK}:
            cause = _(
                "'file' and 'recorded_with' go together, and only with the board '{playback}'",
                playback=PLAYBACK,
            )
            raise ValueError(cause)
        if self.gain != 24 and not self.is_cyton:
            raise InvalidValue(_("only a Cyton's gain can be set"), remedy=_("remove 'gain'"))
        return self
