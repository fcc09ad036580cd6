"""A BrainFlow session as a device."""

import time
from collections.abc import Iterator
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

from emgd import Context, Device, EmgdError, EndOfSignal, Samples, Setup, Signal, local_path, suggest
from emgd import translate as _
from emgd_brainflow.settings import PLAYBACK, SYNTHETIC, BrainFlowSettings

MAX_FILE_BYTES = 50_000_000
_COUNTED = ("cyton", SYNTHETIC)  # their packet numbers go up by one, and round at 256
_GAINS = (1, 2, 4, 6, 8, 12, 24)
_CHANNELS = "12345678QWERTYUI"  # the last eight are the Daisy's
_BUFFER_S = 10
_POLL_S = 0.005


class BrainFlow(Device):
    """An OpenBCI board, or any other that BrainFlow reads."""

    title = "OpenBCI or BrainFlow board"
    Settings = BrainFlowSettings
    settings: BrainFlowSettings
    library = "brainflow"
    port_settings = ("port", "address")

    def __init__(self, settings: BrainFlowSettings, context: Context) -> None:
        super().__init__(settings, context)
        self._board: Any = None
        self._rows: list[int] = []
        self._counter_row: int | None = None
        self._last: float | None = None
        self._left = np.inf

    @classmethod
    def load_library(cls) -> Any:
        brainflow = super().load_library()
        # On Python 3.11 it would look for its compiled part through pkg_resources, which setuptools has dropped.
        brainflow.board_shim.files = lambda module: files("brainflow")
        return brainflow

    @classmethod
    def is_live(cls, settings: BrainFlowSettings) -> bool:
        return settings.board not in (SYNTHETIC, PLAYBACK)

    @classmethod
    def initial_settings(cls, channels: int) -> dict[str, Any]:
        return {"srb2": False}

    @classmethod
    def review(cls, settings: BrainFlowSettings, setup: Setup) -> Iterator[EmgdError]:
        # Leaving it out keeps the board's defaults, for which older profiles were wired and calibrated.
        if settings.is_cyton and settings.srb2 is None:
            cause = _("a Cyton joins its channels through SRB2, so one muscle shows on another's channel")
            remedy = _("set 'srb2' to false and calibrate again, or to true if the electrodes share that pin")
            yield EmgdError(cause, remedy=remedy)

    def open(self) -> Signal:
        brainflow, settings = self.load_library(), self.settings
        self._error = brainflow.BrainFlowError
        source = settings.recorded_with or settings.board
        try:
            brainflow.BoardShim.disable_board_logger()
            about = brainflow.BoardShim.get_board_descr(_number(brainflow, source))
            self._rows = about.get("emg_channels") or about.get("eeg_channels") or about.get("ecg_channels")
            if not self._rows:
                cause = _("BrainFlow's '{source}' has no electrode channels", source=source)
                raise EmgdError(cause, remedy=_("choose another board"))
            self._counter_row = about["package_num_channel"] if source in _COUNTED else None
            self._board = brainflow.BoardShim(
                _number(brainflow, settings.board), self._params(brainflow, about)
            )
            self._board.prepare_session()
            self._configure_cyton()
            self._board.start_stream(_BUFFER_S * about["sampling_rate"])
        except self._error as error:
            raise self._trouble(error) from None
        if settings.host:
            self.context.notify(
                _(
                    "{name}: the signal comes over the network from {host}, which can therefore act as the "
                    "muscle. If that is not your own board, stop emgd and change 'host'.",
                    name=self.context.name,
                    host=settings.host,
                )
            )
        names = tuple(str(number + 1) for number in range(len(self._rows)))
        return Signal(about["sampling_rate"], names, ("µV",) * len(names))

    def read(self) -> Samples:
        if self._left <= 0:
            raise EndOfSignal
        deadline = time.monotonic() + 0.1
        try:
            while not self._board.get_board_data_count() and time.monotonic() < deadline:
                time.sleep(_POLL_S)
            data = self._board.get_board_data()
        except self._error as error:
            raise self._trouble(error) from None
        self._left -= data.shape[1]
        samples = np.asarray(data[self._rows].T, float)
        return samples if self._counter_row is None else self._with_lost(samples, data[self._counter_row])

    def close(self) -> None:
        if self._board:
            with suppress(self._error):
                self._board.release_session()

    def _configure_cyton(self) -> None:
        """BrainFlow restores the defaults at every opening. It scales the samples by the gain that it sees sent."""
        settings = self.settings
        if not settings.is_cyton or (settings.srb2 is not False and settings.gain == _GAINS[-1]):
            return
        # The channel, then: powered, the gain, a normal input, in the bias, SRB2, and not SRB1.
        rest = f"0{_GAINS.index(settings.gain)}01{int(settings.srb2 is not False)}0"
        reply = self._board.config_board("".join(f"x{name}{rest}X" for name in _CHANNELS[: len(self._rows)]))
        if "Failure" in reply:
            cause = _("the Cyton refused its channel settings")
            raise EmgdError(cause, remedy=_("switch it off and on, and bring it nearer to its dongle."))

    def _params(self, brainflow: Any, about: dict[str, Any]) -> Any:
        settings, params = self.settings, brainflow.BrainFlowInputParams()
        if settings.port.startswith("/") and not Path(settings.port).is_char_device():
            remedy = _("plug it in, or correct 'port' in the profile.")
            raise EmgdError(_("no sensor is there"), remedy=remedy, place=settings.port)
        params.serial_port, params.mac_address = settings.port, settings.address
        params.ip_address, params.ip_port = settings.host, settings.host_port
        params.serial_number, params.timeout = settings.serial_number, 7
        if settings.board == PLAYBACK:
            path = local_path(self.context.folder, settings.file)
            self._left = _length(path, about["num_rows"], about["timestamp_channel"])
            params.file, params.master_board = str(path), _number(brainflow, settings.recorded_with)
        return params

    def _with_lost(self, samples: Samples, numbers: Samples) -> Samples:
        if not len(numbers):
            return samples
        steps = np.diff(numbers, prepend=numbers[0] - 1 if self._last is None else self._last) % 256
        self._last = numbers[-1]
        places = np.repeat(np.arange(len(steps)), np.maximum(steps - 1, 0).astype(int))
        return np.insert(samples, places, np.nan, axis=0)

    def _trouble(self, error: Exception) -> EmgdError:
        cause = _("BrainFlow cannot read '{board}' ({error})", board=self.settings.board, error=error)
        remedy = _(
            "check that the board is on, that no other program has it, and its 'port' or 'address' in "
            "the profile."
        )
        return EmgdError(cause, remedy=remedy)


def _number(brainflow: Any, name: str) -> int:
    boards = {board.name.lower().replace("_board", ""): int(board) for board in brainflow.BoardIds}
    if name not in boards:
        raise EmgdError(_("BrainFlow has no board '{name}'", name=name), remedy=suggest(name, boards))
    return boards[name]


def _length(path: Path, width: int, clock: int) -> int:
    """The samples in a file. BrainFlow's own reader runs inside the engine, so it is given only sound ones."""
    if not path.is_file() or not 0 < path.stat().st_size <= MAX_FILE_BYTES:
        cause = _("it is not a file of up to {most} MB", most=MAX_FILE_BYTES // 10**6)
        raise EmgdError(cause, remedy=_("correct 'file'."), place=path)
    with suppress(ValueError):
        table = np.loadtxt(path, delimiter="\t", comments=None, ndmin=2)
        if (
            table.shape[1] == width
            and np.isfinite(table).all()
            and (np.abs(np.diff(table[:, clock])) < 2).all()
        ):
            return len(table)
    cause = _("it is not an unbroken BrainFlow recording of {width} columns", width=width)
    raise EmgdError(cause, remedy=_("check 'recorded_with', or use the plugin 'replay'."), place=path)
