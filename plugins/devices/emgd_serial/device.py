"""A port and a protocol's decoder, joined as a device."""

import re
import time
from contextlib import suppress
from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

import emgd
from emgd import Context, Device, EmgdError, Finding, InvalidValue, Samples, Sensor, Signal, setting
from emgd import translate as _
from emgd_serial import address, doctor
from emgd_serial.bluetooth import Bluetooth
from emgd_serial.port import Port
from emgd_serial.protocols.bitalino import RATES, Bitalino
from emgd_serial.protocols.chords import Chords
from emgd_serial.protocols.decoder import SLOW_HZ, Decoder, limits_of
from emgd_serial.protocols.lines import Lines, NewShape
from emgd_serial.protocols.olimex import Olimex
from emgd_serial.protocols.outliers import Outliers
from emgd_serial.protocols.own import Own
from emgd_serial.protocols.saggio import Saggio
from emgd_serial.protocols.spikerbox import SpikerBox
from emgd_serial.usb import Finder, listed
from emgd_serial.wait import Wait

PROTOCOLS: dict[str, type[Decoder]] = {
    "lines": Lines,
    "emgd": Own,
    "spikerbox": SpikerBox,
    "chords": Chords,
    "olimex": Olimex,
    "bitalino": Bitalino,
    "saggio": Saggio,
}
BAUDS = (115200, 9600, 230400, 57600, 460800, 500000, 921600, 1000000, 250000, 38400, 19200, 2000000)
"""The most usual first."""
_BACKYARD_BRAINS = "2e73"
_TIMED_HZ = 20
"""Up to this rate, the first few lines show it."""
_KEPT_S = 1.5
_STARTING_S = 20.0
_printed_at_start: dict[str, tuple[set[tuple[str, ...]], float]] = {}
"""By port, the kinds of line that gave way to others, and when. Opening the port restarts the sketch, and them."""


class SerialSettings(emgd.Settings):
    port: str = setting("", "Where the sensor is plugged in, such as COM3 or /dev/ttyACM0.", max_length=500)
    protocol: Literal["lines", "emgd", "spikerbox", "chords", "olimex", "bitalino", "saggio"] = setting(
        "lines",
        "What it sends.",
        title="Kind of board",
        labels={
            "lines": "Arduino or the like: lines of numbers",
            "emgd": "emgd's own sketch",
            "spikerbox": "SpikerBox",
            "chords": "Chords",
            "olimex": "Olimex",
            "bitalino": "BITalino",
            "saggio": "The glove of Saggio et al.",
        },
    )
    rate: float | None = setting(
        None,
        "Samples each second. Only lines of numbers need it.",
        unit="Hz",
        ge=1,
        le=200_000,
        title="Sample rate",
    )
    # 1200 baud would send many boards into their bootloader.
    baud: int | None = setting(
        None,
        "The number in Serial.begin(), if not the protocol's usual one.",
        ge=2400,
        le=12_000_000,
        title="Speed (baud)",
        group="Advanced",
    )
    bits: int | None = setting(
        None,
        "The converter's size, 10 for values from 0 to 1023, so that clipping is noticed.",
        ge=6,
        le=32,
        title="Converter's bits",
        group="Advanced",
    )
    channels: int | None = setting(
        None,
        "How many inputs a BITalino or a SpikerShield is to send, from its first.",
        ge=1,
        le=6,
        group="Advanced",
    )
    usb: str | None = setting(
        None,
        "Find the sensor by its USB identity: 'vid:pid' or 'vid:pid:serial'.",
        title="USB identity",
        group="Advanced",
    )

    @field_validator("port")
    @classmethod
    def _vet_port(cls, port: str) -> str:
        return address.vet(port)

    @field_validator("usb")
    @classmethod
    def _vet_usb(cls, usb: str | None) -> str | None:
        if usb is not None and not re.fullmatch(r"[0-9a-fA-F]{4}:[0-9a-fA-F]{4}(:.+)?", usb):
            raise ValueError(_("write it as 'vid:pid' or 'vid:pid:serial', such as '2341:0043'"))
        return usb

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.port and not self.usb:
            raise ValueError(_("give 'port', such as COM3 or /dev/ttyACM0, or 'usb'"))
        if self.usb and address.is_url(self.port):
            raise InvalidValue(_("'usb' cannot find a port that is a URL"), remedy=_("remove one of them"))
        if not self.rate and not PROTOCOLS[self.protocol].rate:
            raise ValueError(_("give 'rate', the number of samples that the sensor sends each second"))
        if self.channels and not PROTOCOLS[self.protocol].takes_channels:
            cause = _("a '{protocol}' board chooses its own channels", protocol=self.protocol)
            raise InvalidValue(cause, remedy=_("remove 'channels'"))
        if self.protocol == "bitalino" and self.rate not in (None, *RATES):
            raise ValueError(_("a BITalino's 'rate' is 10, 100 or 1000"))
        return self


class SerialDevice(Device):
    """A sensor on a serial port: USB, Bluetooth or a network bridge."""

    title = "Serial sensor"
    Settings = SerialSettings
    settings: SerialSettings
    rate_setting = "rate"
    port_settings = ("port", "usb")

    def __init__(self, settings: SerialSettings, context: Context) -> None:
        super().__init__(settings, context)
        protocol = PROTOCOLS[settings.protocol]
        self._baud = settings.baud or protocol.baud
        self._decoder = protocol(limits_of(settings.bits), settings.rate, settings.channels)
        self._finder = Finder(settings.port, settings.usb, context.data_folder)
        self._port: Port | Bluetooth | None = None
        self._first: list[Samples] = []
        self._outliers: Outliers | None = None
        self._began = 0.0

    def open(self) -> Signal:
        self._began = time.monotonic()  # real time, not the context's: this waits on a real port
        name = self._finder.find()
        self._port = Bluetooth(name) if address.is_bluetooth(name) else Port(name, self._baud)
        if host := address.other_host(name):
            warning = _from_elsewhere(host)
            self.context.notify(f"{self.context.name}: {warning.detail}. {warning.remedy}")
        rate = self._start(self._port, self._began)
        self._finder.remember(name)
        if self._decoder.warning:
            self.context.notify(f"{name}: {self._decoder.warning}")
        channels, limits = self._decoder.channels, self._decoder.limits
        return Signal(rate, channels, ("counts" if limits else "",) * len(channels), limits)

    def read(self) -> Samples:
        assert self._port
        if self._first:
            return self._first.pop(0)
        # Part of a line is not worth waking the engine for.
        deadline = time.monotonic() + 0.09
        while True:
            block = self._decode(self._port.read())
            if len(block) or time.monotonic() > deadline:
                return block

    def close(self) -> None:
        if self._port:
            if self._decoder.farewell:
                with suppress(EmgdError):
                    self._port.write(self._decoder.farewell)
            self._port.close()

    @classmethod
    def initial_settings(cls, channels: int) -> dict[str, Any]:
        return {"rate": 1000}  # to start from: the true rate is measured

    @classmethod
    def settings_to_try(cls, settings: SerialSettings) -> list[Sensor]:
        others = [name for name in PROTOCOLS if name != settings.protocol]
        return [
            *(Sensor(str(baud), {"baud": baud}) for baud in BAUDS),
            *(Sensor(name, {"protocol": name, "baud": None}) for name in others),
        ]

    @classmethod
    def discover(cls) -> list[Sensor]:
        sensors = []
        for port in sorted(listed(), key=lambda port: not port.identity):
            facts = [port.description.removesuffix("n/a"), port.identity and f"USB {port.identity}"]
            settings = {"port": port.name} | (
                {"protocol": "spikerbox"} if port.matches(_BACKYARD_BRAINS) else {}
            )
            sensors.append(Sensor(", ".join(filter(None, [port.name, *facts])), settings))
        return sensors

    @classmethod
    def check_machine(cls) -> list[Finding]:
        names = [port.name for port in listed() if port.identity]
        if not names:
            remedy = _("Plug the sensor in, with a cable that carries data and not only power.")
            return [
                Finding("serial port", "warning", _("no USB serial port is there"), remedy),
                *doctor.check_linux(""),
            ]
        return [finding for name in names for finding in (doctor.check_port(name), *doctor.check_linux(name))]

    def check(self) -> list[Finding]:
        name = self.settings.port
        if host := address.other_host(name):
            return [_from_elsewhere(host)]
        if address.is_url(name):
            detail = _("{name} is a URL, which only opening it can check", name=name)
            return [Finding("serial port", "ok", detail)]
        try:
            name = self._finder.find()
            port = doctor.check_port(name)
        except EmgdError as error:
            port = Finding.of("serial port", "problem", error)
        baud = doctor.check_baud(self._baud, self._decoder.nominal_rate, self._decoder.least_bytes)
        return [port, baud, *doctor.check_linux(name)]

    def _start(self, port: Port | Bluetooth, began: float) -> float:
        """Greet the board, and listen until its samples come. Gives their rate."""
        decoder = self._decoder
        early, early_s = _printed_at_start.get(port.name, ((), 0.0))
        wait = Wait(began, min(decoder.start_up_s + 6 / decoder.nominal_rate, 9), decoder.longest_wait_s)
        greeting, speak_at = decoder.greet(), 0.0
        while not decoder.channels:
            if wait.is_over(now := time.monotonic()):
                raise self._why_no_samples(wait.heard).at(port.name)
            self.context.waiting(self._awaited(port.name, wait.heard) if wait.is_long(now) else "")
            if isinstance(decoder, Lines):
                decoder.passed_over = early if now - began < early_s + 1 else ()
            if now >= speak_at and (step := next(greeting, None)):
                port.write(step[0])
                speak_at = now + step[1]
            data, board = port.read(), decoder.board
            wait.hear(data, time.monotonic())
            first = self._decode(data)
            if decoder.board != board:
                speak_at = 0.0
        rate = (
            self._rate(wait.pace(decoder.line_count)) if isinstance(decoder, Lines) else decoder.nominal_rate
        )
        # All at once, a slow sketch's first samples would be taken for a backlog.
        self._first = [first] if rate >= SLOW_HZ else list(first[-max(round(_KEPT_S * rate), 5) :, None])
        return rate

    def _rate(self, paced: float | None) -> float:
        """The profile's, unless the sketch is so much slower that each of its pauses would pass for a stall."""
        declared = self._decoder.nominal_rate
        if not paced or paced > min(_TIMED_HZ, declared / 2):
            return declared
        text = _(
            "{name}: it sends about {rate:g} samples a second, not {declared:g}. Correct 'rate' in the profile."
        )
        self.context.notify(text.format(name=self.context.name, rate=paced, declared=declared))
        return paced

    def _awaited(self, name: str, heard: bytes) -> str:
        text = (
            _("{name} is open, but has sent no samples yet, only {heard}.", name=name, heard=repr(heard)[1:])
            if heard
            else _("{name} is open, but nothing arrives yet.", name=name)
        )
        why = _("Waiting up to {most:g} s, as some sketches first measure the resting muscle.")
        return f"{text} {why.format(most=self._decoder.longest_wait_s)}"

    def _decode(self, data: bytes) -> Samples:
        assert self._port
        try:
            samples = self._decoder.feed(data)
        except EmgdError as error:
            if isinstance(error, NewShape) and (open_s := time.monotonic() - self._began) < _STARTING_S:
                _printed_at_start[self._port.name] = error.kinds, open_s
            raise EmgdError(error.cause, remedy=f"{error.remedy}.", place=self._port.name) from None
        if not (self._decoder.channels and self._decoder.fragile):
            return samples
        self._outliers = self._outliers or Outliers(len(self._decoder.channels))
        return self._outliers.sift(samples)

    def _why_no_samples(self, heard: bytes) -> EmgdError:
        if not heard:
            remedy = _(
                "check that this is the sensor's port, that its sketch is running, and that it uses "
                "{baud} baud.",
                baud=self._baud,
            )
            return EmgdError(_("the port is open but nothing arrives"), remedy=remedy)
        wanted = self._decoder.expects
        if self.settings.bits:
            wanted = _("{frames} within {bits} bits", frames=wanted, bits=self.settings.bits)
        cause = _("expected {wanted}, but got {heard}", wanted=wanted, heard=repr(heard)[1:])
        remedy = _(
            "check 'protocol', and set 'baud' (now {baud}) to the number in the sketch's Serial.begin(), "
            "such as 9600.",
            baud=self._baud,
        )
        return EmgdError(cause, remedy=remedy)


def _from_elsewhere(host: str) -> Finding:
    detail = _(
        "the signal comes over the network from {host}, which can therefore act as the muscle", host=host
    )
    remedy = _("If that is not your own sensor, stop emgd and change 'port' in the profile.")
    return Finding("serial port", "warning", detail, remedy)
