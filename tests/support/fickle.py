"""A sensor, an interpreter and two outputs that raise, exit or hang when they are told to."""

import os
import threading
from queue import Empty, SimpleQueue
from types import SimpleNamespace

import numpy as np

import emgd

CALLS = {
    "arm": ("open", "read", "close"),
    "loud": ("open", "process", "close"),
    "keys": ("open", "down", "up", "release_all", "close"),
    "relay": ("open", "down", "up", "close"),
}


class World:
    """What the plugins share: the sensor's cable, the keys that are down, and the troubles to come."""

    def __init__(self):
        self.down = set()
        self.struck = 0
        self.plugged, self.blocks = True, SimpleQueue()
        self._troubles, self._healed = {}, threading.Event()

    def send(self, samples):
        if self.plugged and self.blocks.qsize() < 8:  # like a board, it drops what nobody reads
            self.blocks.put(samples)

    def unplug(self):
        self.plugged = False

    def plug(self):
        self.plugged = True

    def trouble(self, random):
        """In a call that comes soon, and perhaps also in one of those that the restart makes."""
        name = random.choice(list(CALLS))
        for call in (
            CALLS[name][1 + random.randrange(2 if name in ("keys", "relay") else 1)],
            random.choice(CALLS[name]),
        ):
            self._troubles[name, call] = random.choice(
                [RuntimeError, SystemExit, emgd.EmgdError, self._healed]
            )

    def hang(self, name, call):
        self._troubles[name, call] = self._healed

    def heal(self):
        """What hangs now wakes, and goes on with its call."""
        self._troubles.clear()
        healed, self._healed = self._healed, threading.Event()
        healed.set()

    def strike(self, name, call):
        if trouble := self._troubles.pop((name, call), None):
            self.struck += 1
            if not isinstance(trouble, threading.Event):
                raise trouble("on purpose")
            trouble.wait()

    def plugin(self):
        def here(**kinds):
            return emgd.hookimpl(
                lambda: {name: type(name, (kind,), {"world": self}) for name, kind in kinds.items()}
            )

        return SimpleNamespace(
            emgd_devices=here(sensor=Sensor),
            emgd_interpreters=here(loud=Loud),
            emgd_outputs=here(keys=Keys, relay=Relay),
        )


class Fickle:
    """Each object has a descriptor open, so that one which is never closed shows."""

    world: World
    _descriptor = None

    def strike(self, call):
        self.world.strike(self.context.name, call)

    def open(self, *signal):
        self._descriptor = os.open(os.devnull, os.O_RDONLY)
        self.strike("open")

    def close(self):
        if self._descriptor is not None:
            os.close(self._descriptor)
        self.strike("close")


class Sensor(Fickle, emgd.Device):
    class Settings(emgd.Settings):
        port: str
        protocol: str
        rate: int

    def open(self):
        super().open()
        self.read()
        return emgd.Signal(self.settings.rate, ("1",), ("",))

    def read(self):
        self.strike("read")
        if not self.world.plugged:
            raise emgd.EmgdError("it is unplugged")
        try:
            return self.world.blocks.get(timeout=0.001)
        except Empty:
            return np.empty((0, 1))


class Loud(Fickle, emgd.Interpreter):
    _was = False

    @classmethod
    def events(cls, settings):
        return ["on", "off"]

    def process(self, block):
        self.strike("process")
        was, self._was = self._was, bool(600 < block.max() < 1023)
        return [] if self._was == was else [(len(block) - 1, "on" if self._was else "off")]


class Keys(Fickle, emgd.Output):
    class Settings(emgd.Settings):
        edition: int

    @emgd.action
    def down(self, key: str) -> None:
        self.context.held.add(key)
        self.strike("down")  # as a desktop that is slow to take the key
        self.world.down.add(key)
        self.context.publish({"down": key})

    @emgd.action(releases=True)
    def up(self, key: str) -> None:
        self.strike("up")
        self._lift([key])

    def release_all(self):
        self.strike("release_all")
        self._lift(list(self.context.held))

    def _lift(self, keys):
        for key in keys:
            self.world.down.discard(key)
            self.context.held.discard(key)


class Relay(Fickle, emgd.Output):
    @emgd.action
    def down(self) -> None:
        self.strike("down")
        self.context.send("keys.down", key="b")
        self.context.count("relayed")

    @emgd.action(releases=True)
    def up(self) -> None:
        self.strike("up")
        self.context.send("keys.up", key="b")
