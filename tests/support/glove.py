"""Simulated hands with known curves, and the paper's board on a pseudo-terminal."""

import os
from functools import cache
from itertools import islice
from pathlib import Path

import numpy as np

from emgd.profile import store
from emgd.profile.edit import with_calibration
from emgd_glove.calibration import course
from emgd_glove.calibration.model import Point, fit
from emgd_glove.guide import Guide, Pose
from emgd_glove.hand import MUSCLES, angle_name
from emgd_glove.meter import Meter
from emgd_glove.posture import Tracker
from emgd_glove.simulation import SHAPES, SIGNAL, SimulatedHand
from tests.support.daemon import _calibration, write_profile
from tests.support.sensor import PtySensor

CURVES = {
    "straight": lambda x: 0.04 + 0.3 * x,
    "quadratic": lambda x: 0.03 + 0.08 * x + 0.3 * x**2,
    "exponential": SHAPES["FDI"],
    "two exponentials": lambda x: 0.03 * np.exp(1.6 * x) + 0.002 * np.exp(5 * x),
    "levelling": lambda x: 0.03 + 0.3 * np.tanh(1.2 * x),
    "S-shaped": lambda x: 0.02 + 0.1 * x + 0.25 / (1 + np.exp(-7 * (x - 0.5))),
}
"""RMS in volts, from the share of the reach. The last two are none of the models."""


class SteadyHand(SimulatedHand):
    """Its muscles give a tone in place of noise, so that every window has the true RMS."""

    _sent = 0

    def carrier(self, count):
        time, self._sent = (self._sent + np.arange(count)) / SIGNAL.rate, self._sent + count
        return np.sqrt(2) * np.sin(2 * np.pi * 110 * time)[:, None] * np.ones(len(MUSCLES))


def shaped(name):
    return dict.fromkeys(MUSCLES, CURVES[name])


def guide_for(hand, said=None, **options):
    meter = Meter(hand.settings, SIGNAL)
    options = {"move_s": 0.45, "hold_s": 0.5, "announce": hand.adopt} | options
    return Guide(hand.readings(meter), meter.rate, ([] if said is None else said).append, **options)


def calibrated(guide, hand, finger, **options):
    angles = [angle_name(finger, "flexion"), angle_name(finger, "abduction")]
    holds = guide.lead(course.plan(hand.settings, angles=angles, **options))
    return fit([Point(s, h.movement, h.degrees, volts) for h in holds for s, volts in h.volts.items()])


def sweep(guide, hand, calibration, finger, angles, readings):
    """The degrees read at each of these angles, as [angles, readings], with NaN for a flag."""
    tracker, name, found = Tracker(calibration), angle_name(finger, "abduction"), []
    for degrees in angles:
        hand.adopt(Pose(1, 1, finger, "abduction", degrees))
        postures = [tracker.posture(reading) for reading in islice(guide.readings, 5 + readings)]
        found.append([posture[name].degrees for posture in postures[5:]])
    return np.array(found)


def there_and_back(reach):
    """Angles that calibration did not visit, opening and then closing."""
    return np.r_[np.arange(1.5, reach, 2.75), np.arange(reach - 4.25, 0, -2.75)]


def exact_points():
    """Readings of the default `SimulatedHand` while it opens."""
    bent = [
        Point(finger, "flexion", degrees, 3.2 - 0.018 * degrees)
        for finger, reach in {"thumb": 50, "index": 90, "middle": 90}.items()
        for degrees in (0, reach)
    ]
    return bent + [
        Point(muscle, "abduction", degrees, SHAPES[muscle](degrees / reach))
        for muscle, reach in {"FDI": 25, "TDI": 25, "STA": 40, "TA": 40}.items()
        for degrees in range(0, reach + 1, 5)
    ]


@cache
def exact_calibration():
    return fit(exact_points())


def as_table(points):
    return "sensor,movement,degrees,volts\n" + "".join("{},{},{:g},{:.5f}\n".format(*p) for p in points)


def glove_profile(port="/nowhere", *changes, template="glove"):
    """A profile named as its template, with (old, new) changes, and a click calibrated for a `PtyGlove`."""
    text = store.templates()[template].read_text(encoding="utf-8").replace("/dev/ttyACM0", str(port))
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return write_profile(template, with_calibration(text, "muscle", _calibration()))


def hand_folder():
    return Path(os.environ["EMGD_HOME"], "profiles", "glove.models", "hand")


class PtyGlove(PtySensor):
    """Sends `hand` in the paper's frame, with its own muscle on channel 4. Channels in `dead` read 0."""

    def __init__(self, folder, hand):
        self.hand, self.dead, self._frames = hand, [], b""
        super().__init__(folder, name="glove")

    def _next(self, count):
        samples = self.hand.emit(count)
        samples[:, 3:4] = super()._next(count)
        samples[:, self.dead] = 0
        self._frames = samples.astype("<u2").tobytes()
        return samples[:0]

    def _send(self, lines):
        super()._send(self._frames)
