"""A simulated hand in the paper's glove, for the demo. Its curves are invented, in the shapes that it describes."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from emgd import Samples, Signal, dsp
from emgd_glove.guide import Pose
from emgd_glove.hand import FINGERS, MUSCLES, MUSCLES_OF, Direction, Finger, Muscle
from emgd_glove.meter import TEN_BITS, Meter, Voltages
from emgd_glove.settings import GloveSettings

SIGNAL = Signal(1000.0, tuple("1234567"), ("counts",) * 7, TEN_BITS)
COUNTS_PER_VOLT = 1023 / 5
BOARD_HZ = 20.0, 150.0

Shape = Callable[[float], float]
"""A muscle's RMS in volts, from the share of its finger's reach."""
SHAPES: Mapping[Muscle, Shape] = {
    "FDI": lambda x: 0.03 * float(np.exp(2.6 * x)),
    "TDI": lambda x: 0.03 + 0.12 * x + 0.25 * x**3,
    "STA": lambda x: 0.04 + 0.4 * x**3,  # says little at small angles
    "TA": lambda x: 0.03 + 0.2 * (1 - float(np.exp(-4 * x))),  # and this at large ones
}
SLACK = 0.2
"""How much less effort a closing finger takes, midway."""


class SimulatedHand:
    """`scatter` is how much the effort varies from one pose to the next, as a share of it."""

    def __init__(self, seed: int = 0, scatter: float = 0.0, shapes: Mapping[Muscle, Shape] = SHAPES) -> None:
        self.settings, self.scatter = GloveSettings(), scatter
        self._random, self._shapes = np.random.default_rng(seed), shapes
        self._bent = dict.fromkeys(FINGERS, 0.0)
        self._spread = dict.fromkeys(FINGERS, 0.0)
        self._ways: dict[Finger, Direction] = dict.fromkeys(FINGERS, "abduction")
        self._efforts = dict.fromkeys(MUSCLES, 1.0)
        self._colour = dsp.Filter(SIGNAL.rate, highpass=BOARD_HZ[0], lowpass=BOARD_HZ[1])
        response = self._colour.process(np.eye(1, 1000, 1)[0])
        self._loudness = float(np.sqrt(np.sum(response**2)))
        self._colour.reset()

    def bend(self, finger: Finger, degrees: float) -> None:
        self._bent[finger] = degrees

    def spread(self, finger: Finger, degrees: float) -> None:
        if degrees != self._spread[finger]:
            self._ways[finger] = "abduction" if degrees > self._spread[finger] else "adduction"
        self._spread[finger] = degrees

    def adopt(self, pose: Pose) -> None:
        """Do as the guide says, with the rest of the hand flat and closed."""
        for finger in FINGERS:
            degrees = pose.degrees if finger == pose.finger else 0
            self.bend(finger, degrees if pose.movement == "flexion" else 0)
            self.spread(finger, 0 if pose.movement == "flexion" else degrees)
        self._efforts = {muscle: float(np.exp(self._random.normal(0, self.scatter))) for muscle in MUSCLES}

    def emit(self, count: int) -> Samples:
        """The board's next frames."""
        rms = {muscle: self._rms(finger, muscle) for finger in FINGERS for muscle in MUSCLES_OF[finger]}
        emg = 2.5 + self.carrier(count) * [rms[muscle] for muscle in MUSCLES]
        flex = self._random.normal(
            [3.2 - 0.018 * self._bent[finger] for finger in FINGERS], 0.004, (count, 3)
        )
        return np.asarray(np.clip(np.rint(np.hstack([emg, flex]) * COUNTS_PER_VOLT), *TEN_BITS))

    def carrier(self, count: int) -> Samples:
        """Each muscle's signal at an RMS of 1: Gaussian noise in the board's band."""
        return self._colour.process(self._random.normal(0, 1 / self._loudness, (count, len(MUSCLES))))

    def readings(self, meter: Meter) -> Iterator[Voltages]:
        while True:
            yield from meter.process(self.emit(round(SIGNAL.rate / meter.rate)))

    def _rms(self, finger: Finger, muscle: Muscle) -> float:
        share = self._spread[finger] / self.settings.reach(finger, "abduction")
        slack = 4 * SLACK * share * max(1 - share, 0) if self._ways[finger] == "adduction" else 0.0
        return self._shapes[muscle](share) * (1 - slack) * self._efforts[muscle]
