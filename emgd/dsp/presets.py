"""Each paper's signal chain."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from types import MappingProxyType

from emgd.dsp.envelopes import Envelope, Iemg, Mav, Rms
from emgd.dsp.filters import Filter


@dataclass(frozen=True)
class Preset:
    """A band in hertz, an envelope, and where the comparator switches."""

    highpass: float
    lowpass: float
    envelope: Callable[[float], Envelope]
    """Makes the envelope for a rate."""
    notches: tuple[float, ...] = ()
    order: int = 2
    on: float = 0.2
    """The threshold for a press, as a share of the way from rest to the contraction's peak."""
    off: float = 0.1
    """The same for a release."""

    def filter(self, rate: float, mains: Iterable[float] = ()) -> Filter:
        """The paper's filter, with further notches at `mains`."""
        notches = (*self.notches, *mains)
        return Filter(rate, highpass=self.highpass, lowpass=self.lowpass, notches=notches, order=self.order)


PRESETS: Mapping[str, Preset] = MappingProxyType(
    {
        "fukuoka": Preset(5, 500, Iemg),
        # Ando sums the rectified signal over 300 ms, and this low-pass has the same bandwidth.
        "ando": Preset(10, 1500, partial(Mav, lowpass=1.5), notches=(50,)),
        "ueno": Preset(5, 1000, Iemg, notches=(50, 100, 200)),
        "shoulder": Preset(20, 450, Mav, notches=(60,), order=4, on=0.5, off=0.25),
        "saggio": Preset(20, 495, Rms, order=4),
    }
)
"""Each paper's chain for `Threshold`, by name."""
