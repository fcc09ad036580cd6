"""Simulated forearms under rings of electrodes, and a device that makes their gestures on request."""

from dataclasses import replace
from functools import cache

import numpy as np

import emgd
from emgd.training import GestureSettings
from emgd.training.course import Course
from emgd.training.settings import USUAL

RATE = 500
THIRTEEN = (*USUAL, "thumb", "index", "middle", "ring", "little")
EMGD_API = 1


class Forearm:
    """Each gesture works one muscle hard and some others a little. An electrode hears the nearest most."""

    def __init__(self, gestures=USUAL, around=8, rows=1, seed=0):
        self.gestures, self.channels, self._random = gestures, around * rows, np.random.default_rng(seed)
        count, channel = len(gestures), np.arange(self.channels)
        muscle = np.arange(count)[:, None]
        across = 1 - np.cos(2 * np.pi * (channel % around / around - muscle / count))
        # Uneven, as arms are: otherwise each gesture would be another with the band turned.
        anatomy = np.random.default_rng(4)
        depth, bulk = anatomy.uniform(2, 9, (count, 1)), anatomy.uniform(0.3, 1.5, (count, 1))
        self._dependents = bulk * np.exp(-depth * across - 0.3 * (channel // around - muscle % rows) ** 2)
        self._efforts = np.maximum(np.eye(count), 0.5 * anatomy.random((count, count)) ** 3)

    def emit(self, count, gesture=None):
        efforts = self._efforts[self.gestures.index(gesture)] if gesture else np.zeros(len(self.gestures))
        noise = self._random.standard_normal
        muscles = noise((count, len(efforts))) * efforts * self._random.uniform(0.8, 1.2)
        size = np.sqrt(0.03**2 + 0.3**2 * efforts**2 @ self._dependents**2)
        return np.rint(200 * (muscles @ self._dependents + size * noise((count, self.channels))))

    def play(self, *script):
        """Each step is seconds of rest, or (gesture, seconds)."""
        steps = [step if isinstance(step, tuple) else (None, step) for step in script]
        return np.concatenate([self.emit(round(seconds * RATE), gesture) for gesture, seconds in steps])


def signal_of(channels, rate=RATE, limits=None):
    return emgd.Signal(rate, tuple(str(n + 1) for n in range(channels)), ("",) * channels, limits)


def examples_of(forearm, repetitions=3):
    course = Course(GestureSettings(gestures=forearm.gestures), signal_of(forearm.channels), repetitions, 1)
    while not course.done:
        course.add(forearm.emit(RATE // 4, course.cue.gesture if course.cue.hold else None))
    return course.examples()


@cache
def trained(gestures=USUAL, around=8, rows=1, method="default", first=0):
    """For a forearm whose first channel is the device's column `first`."""
    examples = examples_of(Forearm(gestures, around, rows))
    found = examples.learn(GestureSettings(gestures=gestures, ring=True, ring_rows=rows, method=method))
    return replace(found, columns=tuple(first + column for column in found.columns))


class Arms(emgd.Device):
    """Forearms side by side. Told {"arm": 0, "gesture": "grasp"}, one holds it until it is told None."""

    class Settings(emgd.Settings):
        arms: int = 2
        gestures: tuple[str, ...] = THIRTEEN
        around: int = 12
        rows: int = 4
        rest: float = 0.0
        """The least that an arm rests between gestures."""

    def open(self):
        settings = self.settings
        self._arms = [
            Forearm(settings.gestures, settings.around, settings.rows, 1 + n) for n in range(settings.arms)
        ]
        self._making, self._free_at = [None] * settings.arms, [0] * settings.arms
        self._sent, self._start = 0, self.context.clock.now()
        return signal_of(settings.arms * self._arms[0].channels)

    def hear(self, message):
        self._making[message["arm"]] = message["gesture"]
        if not message["gesture"]:
            self._free_at[message["arm"]] = self._sent + self.settings.rest * RATE

    def read(self):
        self.context.clock.sleep(0.02)
        count = int((self.context.clock.now() - self._start) * RATE) - self._sent
        states = zip(self._arms, self._making, self._free_at, strict=True)
        block = np.hstack(
            [arm.emit(count, gesture if self._sent >= free else None) for arm, gesture, free in states]
        )
        self._sent += count
        return block


@emgd.hookimpl
def emgd_devices():
    return {"arms": Arms}
