"""What every detector of contractions takes and gives."""

from dataclasses import dataclass
from typing import Protocol

from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Edge:
    """A press or a release. Samples are counted from the first one processed."""

    sample: int
    """Where the detector decided."""
    pressed: bool
    onset: int
    """Its best estimate of where the change began: never after `sample`."""
    forced: bool = False
    """A release of a muscle that had not relaxed, because no hold is so long or so faint. Provisional."""


@dataclass(frozen=True)
class Calibration:
    """What is known of one muscle under one sensor. Profiles store it, so no field may change its meaning.

    Amplitudes are in the sensor's own units, as the detector measures them. The first four fields are
    enough to work from, and none depends on the sample rate.
    """

    rest: float
    """The amplitude of the relaxed muscle."""
    active: float
    """The amplitude of the calibrating contraction."""
    on: float
    """The amplitude to pass for a press."""
    off: float
    """The amplitude to fall below for a release."""
    mains: tuple[float, ...] = ()
    """The lines of hum to remove, in hertz."""
    frequencies: tuple[float, ...] = ()
    """Rising frequencies in hertz, one for each of `weights`."""
    weights: tuple[float, ...] = ()
    """The gain at each of `frequencies`: low where rest is noisy. Without them, all count alike."""
    method: int = 1
    """Which adaptive detector the amplitudes are for: 1 is that of emgd 0.2, and 2 is today's. Provisional."""
    interval: float = 0.0
    """The seconds between a sparse muscle's spikes, or 0. Its amplitudes are heights of spikes. Provisional."""


class Detector(Protocol):
    """Turns one signal into presses and releases: the same ones at any block size."""

    @property
    def calibration(self) -> Calibration:
        """What it was made from."""

    @property
    def hop(self) -> int:
        """The samples between decisions."""

    @property
    def pressed(self) -> bool:
        """Whether its last edge was a press."""

    @property
    def amplitude(self) -> float:
        """The signal's present amplitude, in the calibration's units."""

    @property
    def thresholds(self) -> tuple[float, float]:
        """The `on` and `off` amplitudes now in force."""

    @property
    def level(self) -> float:
        """From 0 at rest to 1 at the calibrating contraction, smooth enough for a meter."""

    def process(self, block: ArrayLike) -> list[Edge]:
        """Take the next samples, and return the edges decided within them."""

    def skip(self, n: int) -> None:
        """Count `n` bad samples that are not given, and let go without an edge."""
