"""A device yields blocks of samples."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.base import Context, Finding, Plugin
from emgd.system.installation import install_advice

Samples = NDArray[np.float64]
"""[samples, channels], with NaN for what is lost."""

MIN_RATE, MAX_RATE = 1.0, 200_000.0
MAX_CHANNELS = 1024


@dataclass(frozen=True)
class Signal:
    """What a stream of samples is."""

    rate: float
    channels: tuple[str, ...]
    units: tuple[str, ...]
    """One for each channel; empty text where unknown."""
    limits: tuple[float, float] | None = None
    """The lowest and highest value that the converter can give, if known."""

    def __post_init__(self) -> None:
        if not MIN_RATE <= self.rate <= MAX_RATE:
            cause = _(
                "a rate of {rate:g} Hz is outside {least:g} to {most:g} Hz",
                rate=self.rate,
                least=MIN_RATE,
                most=MAX_RATE,
            )
            raise EmgdError(cause)
        if not 1 <= len(self.channels) <= MAX_CHANNELS:
            cause = _("{count} channels is outside 1 to {most}", count=len(self.channels), most=MAX_CHANNELS)
            raise EmgdError(cause)


@dataclass(frozen=True)
class Sensor:
    """Something plugged in that a device could read."""

    label: str
    settings: dict[str, Any]
    """The settings that choose it."""


class EndOfSignal(Exception):
    """Raised by `Device.read` when a finite source, such as a recording, is over."""


class Device(Plugin, ABC):
    """Raise `EmgdError` when the sensor is absent or lost: the engine reports it and keeps trying."""

    context: Context

    live: ClassVar[bool] = True
    """False if the samples do not come from a person at this moment."""
    library: ClassVar[str] = ""
    """An optional library that it needs, if pip and `import` know it by one name."""
    site_settings: ClassVar[Mapping[str, Any]] = {}
    """Settings that its sites take, whatever the profile says. With thresholds, they need no calibration."""
    rate_setting: ClassVar[str] = ""
    """The setting that states its rate, which the editor corrects once it has measured the true one."""
    port_settings: ClassVar[tuple[str, ...]] = ()
    """The settings that say where it is. Two devices that agree in one of them cannot both be open."""
    simulator_settings: ClassVar[Mapping[str, Any] | None] = None
    """For a simulated muscle: the settings with which it tenses only when it hears `{"effort": 0..1}`."""

    @abstractmethod
    def open(self) -> Signal:
        """Connect, within ten seconds unless it calls `context.waiting`, and say what will be read."""

    @abstractmethod
    def read(self) -> Samples:
        """The samples that have arrived, as [samples, channels], with NaN for any that are lost or corrupt.

        Return as soon as there are some, and with none after about 0.1 s.
        """

    @classmethod
    def is_live(cls, settings: Any) -> bool:
        """For a device whose settings decide it."""
        return cls.live

    @classmethod
    def initial_settings(cls, channels: int) -> dict[str, Any]:
        """What the editor fills in when this device is chosen for sites that read so many channels."""
        return {}

    @classmethod
    def settings_to_try(cls, settings: Any) -> list[Sensor]:
        """Changes that the editor can try in turn when no samples come, the likeliest first."""
        return []

    @classmethod
    def obstacle(cls) -> str | None:
        """Why it cannot work on this computer at all, and the remedy."""
        return str(error) if (error := _missing(cls.library)) else None

    @classmethod
    def load_library(cls) -> Any:
        """Import `library`, or raise with the remedy."""
        if obstacle := cls.obstacle():
            raise _missing(cls.library) or EmgdError(obstacle)
        try:
            return import_module(cls.library)
        except (ImportError, OSError, RuntimeError) as error:  # its compiled part is missing
            cause = _("{library} cannot start ({error!s:.200})", library=cls.library, error=error)
            raise EmgdError(cause, remedy=_("install what it lacks")) from None

    @classmethod
    def scan(cls) -> list[Sensor]:
        """What only a search by radio, network or driver can find. It runs only when the user asks."""
        return []

    @classmethod
    def discover(cls) -> list[Sensor]:
        """What is plugged in, found without opening anything."""
        return []

    @classmethod
    def check_machine(cls) -> list[Finding]:
        """Findings for `emgd doctor` while there is no profile: what may keep a sensor from being found."""
        return []


def _missing(library: str) -> EmgdError | None:
    if not library or sys.modules.get(library) or find_spec(library):
        return None
    return EmgdError(_("it needs the library {library}", library=library), remedy=install_advice(library))
