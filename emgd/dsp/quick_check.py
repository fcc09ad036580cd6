"""The quick check for whoever cannot wait until a fault is confirmed, such as a moving wheelchair."""

import numpy as np

from emgd.dsp.detector import Calibration
from emgd.dsp.events import Fault
from emgd.dsp.quality import CLIPPED_SHARE, DETAIL_HZ, Hum, may_rest_at
from emgd.dsp.shapes import rail_share

WINDOW_S, FEWEST_SAMPLES = 0.1, 3
HUM_SHARE = 0.8
TWO_SIDED = 0.3  # the deviation over the swing. A lone spike leaves the other samples at one level too.


class QuickCheck:
    """Judges the last moments alone. No setting loosens it, and it changes no event."""

    def __init__(self, calibration: Calibration, rate: float, envelope: bool) -> None:
        self._calibration, self._envelope = calibration, envelope
        self._thin = max(1, int(rate / DETAIL_HZ))
        self._hum = Hum(calibration, rate / self._thin, HUM_SHARE)
        self._span = max(round(WINDOW_S * rate) + 1, FEWEST_SAMPLES)

    def unchanging(self, x: np.ndarray) -> bool:
        return bool((x[-self._span :] == x[-1]).all())

    def doubt(self, x: np.ndarray, railed: np.ndarray) -> Fault | None:
        """What the end of `x` looks like. `railed` is where it was at a known limit."""
        if self.unchanging(x):
            if self._envelope and may_rest_at(x[-1], self._calibration):
                return None
            return Fault.CLIPPED if railed[-1] else Fault.FLAT
        if self._envelope:
            return None
        x = x[-self._span :: self._thin]
        if self._hum.floating(x[None])[0]:
            return Fault.LEAD_OFF
        swing = np.ptp(x)
        square = swing > 4 * self._calibration.on and x.std() > TWO_SIDED * swing
        if (square and rail_share(x, swing) > CLIPPED_SHARE) or railed[-self._span :].mean() > CLIPPED_SHARE:
            return Fault.CLIPPED
        return None
