"""The shipped profile in the real daemon, with a sensor on a pseudo-terminal."""

import select
import threading
import time
from contextlib import contextmanager, suppress

import numpy as np

from emgd import Client, EmgdError
from emgd.profile.edit import with_values
from tests.plugins.wheelchair.body import EFFORTS, shipped_profile, simulated_shoulders
from tests.plugins.wheelchair.rig import Sabertooth
from tests.support.avr import Terminal
from tests.support.daemon import Daemon, write_profile
from tests.support.sensor import PtySensor
from tests.support.shoulders import RATE
from tests.support.witness import wait_until


class ShoulderSensor(PtySensor):
    def __init__(self, folder, shoulders):
        self._shoulders, self.held, self.damage = shoulders, None, lambda samples: samples
        self.share, self._waiting = 2, np.empty((0, 2))
        """Of the samples, the link can carry this much. The rest wait their turn."""
        self._room = 0.0
        super().__init__(folder, RATE, 2)

    @property
    def queued_s(self):
        return len(self._waiting) / RATE

    def _next(self, count):
        samples = self._shoulders.emit(max(count, 1), *EFFORTS[self.held])[:count]
        queue = np.vstack([self._waiting, self.damage(samples).round(1)])
        self._room = self._room % 1 + self.share * count
        sent, self._waiting = np.split(queue, [int(self._room)])
        return sent


class Wire:
    """A Sabertooth whose own time stands still, so that only a command can stop it."""

    def __init__(self, folder):
        self.chair, self.stopped_at, self._over = Sabertooth(Terminal(folder)), None, False
        self._thread = threading.Thread(target=self._listen, daemon=True)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._over = True
        self._thread.join()
        self.chair.terminal.unplug()

    def _listen(self):
        while not self._over:
            select.select([self.chair.terminal], [], [], 0.1)
            moving = self.chair.moving
            self.chair.run(0)
            if moving and not self.chair.moving:
                self.stopped_at = time.monotonic()


class Driving:
    def __init__(self, daemon, sensor):
        self.daemon, self.sensor, self.view = daemon, sensor, None
        daemon.wait_ready()
        threading.Thread(target=self._watch, daemon=True).start()
        wait_until(lambda: self.view)

    def _watch(self):
        with suppress(EmgdError), Client().watch("output:wheelchair") as watch:
            for topic, data in watch:
                if topic != "status":
                    self.view = data

    def set_off(self, held, moving):
        """On a loaded machine the signal may well be late, which disarms. The driver then tries again."""

        def attempt():
            self.sensor.held = None
            wait_until(lambda: self.view["state"] != "disarmed" or "Ready" in self.view["message"], 60)
            Client().request("do", action="wheelchair.arm")
            if not within(2, lambda: self.view["state"] == "armed"):
                return False
            self.sensor.held = held
            return within(3, moving)

        wait_until(attempt, 120)


def within(seconds, condition):
    deadline = time.monotonic() + seconds
    while not (met := condition()) and time.monotonic() < deadline:
        time.sleep(0.005)
    return met


@contextmanager
def driving(folder, display, **wheelchair):
    shoulders = simulated_shoulders()
    with ShoulderSensor(folder, shoulders) as sensor:
        text = with_values(
            shipped_profile(shoulders, **wheelchair), ("devices", "sensor"), {"port": sensor.port}
        )
        with Daemon("--profile", write_profile("chair", text), env=display.env) as daemon:
            yield Driving(daemon, sensor)
