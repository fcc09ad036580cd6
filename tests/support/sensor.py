"""A sensor on a pseudo-terminal, and a USB bus to plug it into, for tests with real processes."""

import gc
import json
import os
import select
import threading
import time
from collections import deque
from contextlib import suppress
from pathlib import Path

import numpy as np

from emgd import Signal, write_atomically
from emgd.recordings import Writer
from emgd_simulator.muscle import Muscle
from tests.support.usb_bus.sitecustomize import listed_in

EFFORT = 0.6
_TICK_S = 0.004
# A thread that is starved for longer than this falls behind the clock rather than send a burst.
_LONGEST_CATCH_UP_S = 0.1
_STARVED_S = 0.4
_PATIENCE_S = 30


def counts(millivolts):
    """Simulated EMG as a 10-bit converter gives it."""
    return np.clip(np.rint(512 + 200 * millivolts), 0, 1023)


def write_calibration(path, rate=1000, channels=1, seed=0, **muscle):
    """A recording of the muscle that a PtySensor with the same arguments has: rest 0:3, active 3:6."""
    source = Muscle(rate, seed, channels=channels, **muscle)
    names = tuple(str(number + 1) for number in range(channels))
    with Writer(path, Signal(rate, names, ("",) * channels), overwrite=True) as writer:
        for effort in (0, EFFORT):
            writer.write(counts(source.emit(round(3 * rate), effort)))
    return Path(path)


class UsbBus:
    """What `serial.tools.list_ports.comports` lists: here by `comports`, in children by `environment`."""

    def __init__(self, folder):
        self._file = Path(folder) / "usb-bus.json"
        self._ports = {}
        self._save()

    def add(self, port, usb):
        self._ports[str(port)] = usb
        self._save()

    def remove(self, port):
        self._ports.pop(str(port), None)
        self._save()

    def comports(self):
        return listed_in(self._file)

    def environment(self):
        """The variables to add to a child's environment."""
        paths = [str(Path(__file__).with_name("usb_bus")), os.environ.get("PYTHONPATH")]
        return {"PYTHONPATH": os.pathsep.join(filter(None, paths)), "FAKE_USB_BUS": str(self._file)}

    def _save(self):
        write_atomically(self._file, json.dumps(self._ports))


class PtySensor:
    """Streams `lines` in real time at the symlink `port`: simulated rest, unless told otherwise.

    Like a real board, it drops what nobody reads. With a `bus`, it is listed there as `usb` while plugged in.
    Further arguments go to `Muscle`.
    """

    starved_at = 0.0
    """When the machine last kept any sensor from sending for so long that emgd must take it for a fault."""

    def __init__(
        self, folder, rate=1000, channels=1, seed=0, *, name="sensor", plugged=True, bus=None,
        usb="2341:0043:A1", **muscle,
    ):  # fmt: skip
        self.port = str(Path(folder) / name)
        self.rate, self.channels = rate, channels
        self._bus, self._usb = bus, usb
        self._muscle = Muscle(rate, seed, channels=channels, **muscle)
        self._effort = 0
        self._queue = deque()  # of [samples or None for the muscle's own, how many are left, effort]
        self._changed = threading.Condition()
        self._master = None
        self._unsent = b""
        self._stalled = self._closed = False
        if plugged:
            self.plug()
        # A full collection of the test process's heap stops this thread for long enough to be a stall.
        self._collecting = gc.isenabled()
        gc.disable()
        self._thread = threading.Thread(target=self._stream, daemon=True)
        self._thread.start()

    def play(self, samples, wait=True):
        """Send these values, [n] or [n, channels], as they are, after any already queued."""
        samples = np.asarray(samples, float).reshape(-1, self.channels)
        self._enqueue([samples, len(samples), None], wait)

    def contract(self, seconds, effort=EFFORT, wait=True):
        """Queue a contraction. `effort` is one number, or one for each channel."""
        self._enqueue([None, round(seconds * self.rate), effort], wait)

    def rest(self, seconds, wait=True):
        self.contract(seconds, 0, wait)

    def hold(self, effort=EFFORT):
        """Keep this effort whenever nothing is queued, until `hold(0)`."""
        self._effort = effort

    def wait(self):
        """Return once all that was queued has gone out."""
        with self._changed:
            seconds = sum(left for _, left, _ in self._queue) / self.rate
            assert self._changed.wait_for(lambda: not self._queue, 2 * seconds + _PATIENCE_S), "still queued"

    def wait_for_reader(self):
        """Return once a program has the port open."""
        deadline = time.monotonic() + _PATIENCE_S
        while not self.is_open:
            assert time.monotonic() < deadline, f"nobody opened {self.port}"
            time.sleep(_TICK_S)

    @property
    def is_open(self):
        with self._changed:
            if self._master is None:
                return False
            poll = select.poll()
            poll.register(self._master, select.POLLHUP)
            return not poll.poll(0)

    def plug(self, name=None):
        """Appear at `port`, or under another `name` in its folder, which `port` then gives."""
        with self._changed:
            self.unplug()
            self.port = str(Path(self.port).with_name(name)) if name else self.port
            self._master, slave = os.openpty()
            import tty  # not above, since Windows has none and its tests use the rest of this file

            tty.setraw(slave)
            os.set_blocking(self._master, False)
            target = os.ttyname(slave)
            os.close(slave)
            Path(self.port).symlink_to(target)
            if self._bus:
                self._bus.add(self.port, self._usb)

    def unplug(self):
        with self._changed:
            if self._master is not None:
                if self._bus:
                    self._bus.remove(self.port)
                Path(self.port).unlink()
                os.close(self._master)
                self._master, self._unsent = None, b""

    def stall(self):
        """Fall silent without an error. What is queued waits."""
        with self._changed:
            self._stalled = True

    def resume(self):
        """Go on in real time, with no backlog."""
        self._stalled = False

    def write_raw(self, data):
        """Send these bytes at once, between two lines, even in a stall. Returns when all are taken."""
        with self._changed:
            self._unsent += data
        deadline = time.monotonic() + _PATIENCE_S
        while True:
            with self._changed:
                self._send(b"")
                if not self._unsent:
                    return
            assert time.monotonic() < deadline, f"nobody reads {self.port}"
            time.sleep(0.001)

    def close(self):
        self._closed = True
        self._thread.join()
        if self._collecting:
            gc.enable()
        self.unplug()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def _enqueue(self, item, wait):
        with self._changed:
            self._queue.append(item)
        if wait:
            self.wait()

    def _stream(self):
        sent_until = time.monotonic()
        while not self._closed:
            time.sleep(_TICK_S)
            with self._changed:
                now = time.monotonic()
                if not self._stalled and now - sent_until > _STARVED_S:
                    PtySensor.starved_at = now
                earliest = now if self._stalled else now - _LONGEST_CATCH_UP_S - 1 / self.rate
                sent_until = max(sent_until, earliest)
                count = int((now - sent_until) * self.rate)
                sent_until += count / self.rate
                self._send(as_lines(self._next(count)))
                self._changed.notify_all()

    def _next(self, count):
        parts = []
        while count and self._queue:
            samples, left, effort = item = self._queue[0]
            take = min(count, left)
            own = samples is None
            parts.append(counts(self._muscle.emit(take, effort)) if own else samples[-left:][:take])
            count, item[1] = count - take, left - take
            if not item[1]:
                self._queue.popleft()
        return np.concatenate([*parts, counts(self._muscle.emit(count, self._effort))])

    def _send(self, data):
        """New data is dropped whole while the reader is away or behind, so that no line is torn."""
        if not self.is_open:
            self._unsent = b""
        elif unsent := self._unsent or data:
            with suppress(OSError):
                unsent = unsent[os.write(self._master, unsent) :]
            self._unsent = unsent


def as_lines(samples):
    """[n, channels] as the bytes of the `lines` protocol."""
    text = "".join(",".join(map(repr, row)) + "\r\n" for row in np.asarray(samples, float).tolist())
    return text.replace(".0,", ",").replace(".0\r", "\r").encode()
