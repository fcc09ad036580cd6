"""The real engine, with its profile reloader and its socket, through one random fault after another.

Its clock moves with the signal. Before each fault two keys are seen to go down, and after it to come up.
"""

import gc
import random
import threading
import time
from contextlib import ExitStack, suppress
from itertools import cycle, repeat
from pathlib import Path
from queue import Empty, SimpleQueue
from unittest import mock

import numpy as np

import emgd_serial
from emgd import Client
from emgd.plugin.registry import Registry
from emgd.runtime.control.server import Server
from emgd.runtime.daemon.handler import RequestHandler
from emgd.runtime.daemon.usage import Usage
from emgd.runtime.engine import Engine
from emgd.runtime.listener import Listener
from emgd.runtime.workers.devices import DeviceWorker
from emgd.runtime.workers.held import notes
from emgd.runtime.workers.worker import Worker
from emgd.system.ipc import connect
from emgd.testing import FakeClock
from emgd_simulator.muscle import Muscle
from tests.support.daemon import profile_text, write_profile
from tests.support.fickle import World
from tests.support.sensor import EFFORT, PtySensor, as_lines, counts

RATE, STEP = 1000, 500
_FLAT = [np.full((STEP, 1), 512.0)]
BODY = """
[interpreters.loud]
device = "arm"
[outputs.keys]
edition = {edition}
[outputs.relay]
[modes.default]
"forearm.press" = {{ action = "keys.down", key = "a" }}
"forearm.release" = {{ action = "keys.up", key = "a" }}
"loud.on" = "relay.down"
"loud.off" = "relay.up"
"""
FAULTS = (
    "unplug",
    "stall",
    "congestion",
    "interference",
    "garbage",
    "plugin",
    "reload",
    "bad_profile",
    "half_saved",
    "lasting",
    "night",
    "pause",
    "clients",
    "serial_port",
)


def census():
    """The threads, and the open descriptors."""
    return threading.active_count(), len(list(Path("/proc/self/fd").iterdir()))


class Soak(Listener):
    def __init__(self, folder, seed=0, patience_s=30):
        self.signal_s, self.presses = 0.0, 0
        """Of what reached the engine's detectors."""
        self.world, self.engine = World(), Engine(FakeClock())
        self._folder, self.patience_s, self._random = folder, patience_s, random.Random(seed)
        muscle = Muscle(RATE, seed)
        self._rest, self._tense = (np.split(counts(muscle.emit(40 * STEP, e)), 40) for e in (0, EFFORT))
        self.twitch = [self._rest] * 3 + [self._tense] * 3
        self._arrived, self._misses, self._port = SimpleQueue(), 0, None

    def __enter__(self):
        with ExitStack() as stack:
            # These two waits are in real time, in which the clock here would pass ten minutes.
            for kind in (Worker, DeviceWorker):
                stack.enter_context(mock.patch.object(kind, "retry_s", 0.002))
            handler = RequestHandler(
                self.engine, Registry({"fickle": self.world.plugin(), "serial": emgd_serial}), str
            )
            self._reloader = handler.reloader
            stack.callback((usage := Usage(self.engine)).close)
            self.engine.listeners += [usage, self]
            handler.reloader.start(write_profile("soak", self._profile()))
            stack.callback(Server(handler.handle).close)
            self._thread = threading.Thread(target=self.engine.run)
            self._thread.start()
            stack.callback(self._thread.join)
            stack.callback(self.engine.stop)
            stack.callback(self.world.heal)
            self.press()
            self.let_go()
            gc.collect()  # what earlier tests have left is not usual
            self.usual = census()
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_):
        self._stack.close()

    def on_block(self, device, block):
        self.signal_s += 0 if block.gap else len(block.samples) / RATE
        self.engine.post(self._arrived.put, None)  # so the engine's own thread sees each step of the clock

    def on_event(self, routed):
        self.presses += routed.event.kind == "press"

    def use(self, seconds):
        """Rest, with a contraction now and then."""
        for _ in range(round(seconds * RATE / STEP)):
            self._step(self._tense if self._random.random() < 0.1 else self._rest)

    def suffer(self, fault):
        """Have it strike during a hold, end it, and see that nothing is left held."""
        self.press()
        getattr(self, f"_{fault}")()
        self.world.heal()
        self.let_go()

    def leaked(self):
        """The threads and descriptors beyond the usual, once those that are leaving have left."""
        with suppress(AssertionError):
            self.until(lambda: np.less_equal(census(), self.usual).all(), repeat(self._rest), "")
        return tuple(np.maximum(np.subtract(census(), self.usual), 0).tolist())

    def _unplug(self):
        (sensor := self._port or self.world).unplug()
        self.let_go(None)
        self._wait(self._random.randrange(20))
        sensor.plug()

    def _stall(self):
        self.let_go(None)
        self._wait(self._random.randrange(30))
        for _ in range(self._random.randrange(4)):  # its backlog
            self._send(self._random.choice(self._tense))

    def _congestion(self):
        """The link carries half of the samples, while the muscle stays tense, and then catches up."""
        sensor = self.engine.workers.devices["arm"]
        self.until(lambda: sensor._backlog.pace, repeat(self._rest), "the sensor's pace is never learnt")
        self.press()
        self.let_go([block[: STEP // 2] for block in self._tense])
        for _ in range(self._random.randrange(8)):
            self._step([np.vstack(self._tense[:2])])

    def _interference(self):
        """Hum with harmonics, or white noise, which outlasts the contraction."""
        phase = 2 * np.pi * self._random.choice([50, 60]) * np.arange(STEP)[:, None] / RATE
        noise = np.random.default_rng(self._random.getrandbits(32)).normal(size=(STEP, 1))
        added = self._tense[0].std() * self._random.choice([np.sin(phase) + np.sin(3 * phase), noise])
        for _ in range(self._random.randrange(2, 40)):
            self._step([self._random.choice(self._rest) + added])

    def _garbage(self):
        noise = np.random.default_rng(self._random.getrandbits(32))
        if self._port:
            self._port.write_raw(noise.bytes(2000))
        wild = [np.nan, np.inf, 0, 1023, 1e300, noise.normal(size=(STEP, 1)) * 10 ** noise.uniform(-3, 40)]
        spoilt = np.where(
            noise.random((STEP, 1)) < noise.choice([0.01, 1]), self._random.choice(wild), self._tense[0]
        )
        for _ in range(self._random.randrange(1, 8)):
            self._step([spoilt])
        if not self._port and noise.random() < 0.3:
            self._step([np.zeros((STEP, 3))])

    def _plugin(self):
        """It raises, exits or hangs, once or twice, and perhaps while the profile changes."""
        for _ in range(self._random.choice([1, 2])):
            self.world.trouble(self._random)
        self.use(self._random.uniform(2, 12))
        if self._random.random() < 0.3:
            self._reload()
            self.use(5)

    def _reload(self):
        write_profile("soak", text := self._profile())
        self.until(lambda: self.engine.profile.text == text, repeat(self._tense), "the profile was not read")

    def _bad_profile(self):
        write_profile("soak", self._profile()[: self._random.randrange(30, 90)] + "\n[")
        self.use(3)
        self.press()

    def _half_saved(self):
        running = self.engine.profile.text
        write_profile("soak", running[: running.index("[outputs.")])
        self.until(lambda: self._reloader.unconfirmed, repeat(self._tense), "a cut profile was not held back")
        self.press()
        self._reload()

    def _lasting(self):
        """An electrode is off until somebody is called, who may silence the call before mending it."""
        self.until(lambda: self.engine.call, repeat(_FLAT), "nobody was called")
        self.let_go(_FLAT)
        if self._random.random() < 0.5:
            assert not Client().request("do", action="daemon.silence")["call"]
        self.until(lambda: not self.engine.call, repeat(self._rest), "the call outlasts its fault")

    def _night(self):
        Client().request("do", action="daemon.stand_down")
        self.let_go(self._tense)
        for _ in range(80):
            self._step(_FLAT)
            assert not self.engine.call, "a call in the night"
        self.until(lambda: not self.engine.router.paused, repeat(self._rest), "it stays stood down")

    def _pause(self):
        Client().request("pause")
        self.let_go(self._tense)
        self.use(self._random.uniform(0, 10))
        Client().request("resume")

    def _clients(self):
        """They ask, send junk, watch without reading, or hold input off, and leave without a word."""
        device = self.engine.profile.devices["arm"]
        shared = {"plugin": device.keys.plugin, "settings": device.settings.model_dump(mode="json")}
        with ExitStack() as stack:
            Client().request("status")
            stack.callback((idle := connect(5)).close)
            idle.stream.write(self._random.randbytes(self._random.randrange(300)))
            idle.stream.flush()
            stack.enter_context(Client().watch("levels", "events", "notices", "output:keys", device=shared))
            if self._random.random() < 0.5:
                stack.enter_context(Client().watch(hold_off=True))
                self.let_go(self._tense)
            self.use(self._random.uniform(0, 60))

    def _serial_port(self):
        """Text on a pseudo-terminal is slow to read, so the real serial device has only these spells."""
        with PtySensor(self._folder) as self._port:
            gc.enable()
            self._port.stall()
            self._reload()
            self.suffer(self._random.choice(["unplug", "stall", "garbage"]))
            self.press()
        self._port = None
        self._reload()

    def _profile(self):
        text = profile_text(
            self._port.port if self._port else "", BODY.format(edition=self._random.randrange(3))
        )
        plugin = "serial" if self._port else "sensor"
        return text.replace('plugin = "serial"', f'plugin = "{plugin}"\nstale_ms = 1500')

    def press(self):
        self.until(lambda: self.world.down == {"a", "b"}, cycle(self.twitch), "contractions no longer press")

    def let_go(self, signal=...):
        """While the muscle rests, or gives this signal."""
        signal = self._rest if signal is ... else signal
        self.until(lambda: not self.world.down and not any(notes()), repeat(signal), "something is left held")

    def until(self, condition, signals, complaint):
        deadline = time.monotonic() + self.patience_s
        for steps, signal in enumerate(signals):
            if condition():
                return
            assert time.monotonic() < deadline, f"{complaint}: {self.world.down}, noted {[*notes()]}"
            self._step(signal)
            if steps > 5:  # some thread needs more real time
                time.sleep(min(steps / 5000, 0.05))

    def _wait(self, steps):
        for _ in range(steps):
            self._step(None)

    def _send(self, samples):
        self._port.write_raw(as_lines(samples)) if self._port else self.world.send(samples)

    def _step(self, blocks):
        """Half a second of one of these blocks, or of silence."""
        assert self._thread.is_alive(), "the engine has died"
        self.engine.clock.sleep(STEP / RATE)
        while not self._arrived.empty():
            self._arrived.get()
        if blocks is None:
            self.engine.post(self._arrived.put, None)
        else:
            self._send(self._random.choice(blocks))
        # A block is passed on only while the sensor streams, so only then is it waited for with patience.
        streams = blocks is None or self.engine.workers.devices["arm"].state == "streaming"
        try:
            self._arrived.get(
                timeout=0.05 if streams and not self._misses else 0.001 * 1.3 ** min(self._misses, 15)
            )
            self._misses = 0
        except Empty:
            self._misses += 1
