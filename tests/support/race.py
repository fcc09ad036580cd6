"""The real daemon and the barest loop, fed in real time on pseudo-terminals and clicking on one X server."""

import gc
import os
import select
import subprocess
import sys
import tempfile
import time
import tty
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import numpy as np

from emgd import Signal
from emgd.profile.edit import with_calibration, with_values
from emgd.profile.site import SiteSettings
from emgd_simulator.muscle import Muscle
from tests.support.daemon import Daemon, profile_text, write_profile
from tests.support.sensor import EFFORT, as_lines, counts
from tests.support.witness import wait_until
from tests.support.x11 import xvfb

LEAD_S = 1.0
"""Every signal begins with this much rest."""
CLICKS = '[outputs.mouse]\n[modes.default]\n"forearm.press" = "mouse.click"\n"site2.press" = "mouse.click"\n'
OVERLAY = (
    f'[outputs.scanning]\npractice = true\npage_loops = 0\n{CLICKS}"forearm.double" = "scanning.select"\n'
)


def contractions(seconds, every_s, *, rate=1000, channels=2, late_s=0.0):
    """Simulated counts in which each channel twitches once in `every_s`, the channels taking turns."""
    muscle, time_s = Muscle(rate, 1, channels=channels), np.arange(round(seconds * rate))[:, None] / rate
    since_s = time_s - LEAD_S - late_s - every_s * np.arange(channels) / channels
    tense = (since_s >= 0) & (since_s % every_s < 0.08)
    pieces = np.split(tense, np.flatnonzero(np.diff(tense, axis=0).any(axis=1)) + 1)
    return counts(np.vstack([muscle.emit(len(piece), EFFORT * piece[0]) for piece in pieces]))


def profile(port, body=CLICKS, *, rate=1000, channels=2):
    """A site on every channel. The limits that would end a run on a busy machine are at their widest."""
    muscle = Muscle(rate, 0)
    rest, active = (counts(muscle.emit(3 * rate, effort)) for effort in (0, EFFORT))
    calibration = SiteSettings(device="arm").calibrate(rest, active, Signal(rate, ("1",), ("",)))
    text = profile_text(port, body, rate=rate, calibrated=False)
    text = with_values(text, ("devices", "arm"), {"stale_ms": 1000})
    for channel in range(1, channels + 1):
        name = "forearm" if channel == 1 else f"site{channel}"
        text = with_values(text, ("sites", name), {"device": "arm", "channel": channel, "storm_presses": 100})
        text = with_calibration(text, name, calibration)
    return text


class Lane:
    """A sensor that sends `burst` lines at a time, and notes when."""

    def __init__(self, port, samples, burst, rate=1000):
        self.port, self.burst, self.step_s = Path(port), burst, burst / rate
        self.samples = samples[: len(samples) // burst * burst]
        self.writes = [as_lines(piece) for piece in self.samples.reshape(-1, burst, samples.shape[1])]
        self.written_at = []
        self.master, slave = os.openpty()
        tty.setraw(slave)
        self._terminal = os.ttyname(slave)
        os.close(slave)

    def plug(self):
        self.port.symlink_to(self._terminal)

    def is_open(self):
        poll = select.poll()
        poll.register(self.master, select.POLLHUP)
        return not poll.poll(0)

    def sent_at(self, sample):
        return self.written_at[sample // self.burst]


class Race:
    """Feeds the lanes and is their witness, in one thread that sleeps on the X connection."""

    def __init__(self, server, lanes):
        from Xlib import X

        self.lanes, self.clicks = lanes, {"left": [], "right": []}
        self._server, root = server, server.screen().root
        self._window = root.create_window(
            1340, 740, 26, 28, 0, X.CopyFromParent, event_mask=X.ButtonPressMask
        )
        self._window.map()
        root.warp_pointer(1355, 755)
        server.sync()
        wait_until(lambda: all(lane.is_open() for lane in lanes), 60)
        time.sleep(0.3)  # opening a port empties it
        for lane in lanes:
            os.write(lane.master, b"\n")  # a reader skips the line that it joins
        self._began = time.monotonic()

    def run(self, until_s):
        """To that far into the signal. The lanes' writes are evenly spread, so none wakes with another."""
        lanes = self.lanes
        gc.disable()
        for step in range(
            len(lanes[0].written_at), min(int(until_s / lanes[0].step_s), len(lanes[0].writes))
        ):
            for place, lane in enumerate(lanes):
                self.listen(self._began + (step + place / len(lanes)) * lane.step_s)
                lane.written_at.append(time.monotonic())
                os.write(lane.master, lane.writes[step])
        gc.enable()

    def listen(self, until):
        while select.select([self._server], [], [], max(until - time.monotonic(), 0))[0]:
            now = time.monotonic()
            for _ in range(self._server.pending_events()):
                if (event := self._server.next_event()).type == 4:  # ButtonPress
                    self.clicks["left" if event.detail == 1 else "right"].append(now)


class Track:
    """A home and an X server, and the processes on them, all of which end with it."""

    def __init__(self, stack):
        self._stack = stack
        self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        self._display = stack.enter_context(xvfb())
        os.environ.pop("WAYLAND_DISPLAY", None)
        os.environ.update(self._display.env, EMGD_HOME=str(self.folder), OPENBLAS_NUM_THREADS="1")
        # Bare pyautogui needs this file, and Xlib warns if it is empty. One blank entry serves.
        os.environ["XAUTHORITY"] = str(self.folder / "keys")
        Path(os.environ["XAUTHORITY"]).write_bytes(bytes(10))
        self._lanes = []

    def lane(self, samples, burst, rate=1000):
        self._lanes.append(lane := Lane(self.folder / f"port{len(self._lanes)}", samples, burst, rate))
        self._stack.callback(os.close, lane.master)
        return lane

    def start(self, *arguments, **options):
        process = self._stack.enter_context(subprocess.Popen([sys.executable, "-m", *arguments], **options))
        self._stack.callback(process.kill)
        return process

    def baseline(self, lane):
        lane.plug()
        # In a session of its own, as the engine is: Linux shares the processor by session.
        return self.start("tests.support.baseline", lane.port, start_new_session=True)

    def daemon(self, text, tray=False):
        write_profile("bench", text)
        daemon = self._stack.enter_context(Daemon("--profile", "bench", tray=tray))
        daemon.wait_for(lambda status: all(part["state"] == "ready" for part in status["outputs"].values()))
        return daemon

    def race(self):
        """emgd's lane is plugged in last, since emgd does not wait long on a silent port."""
        wait_until(lambda: all(lane.is_open() for lane in self._lanes if lane.port.exists()), 60)
        for lane in self._lanes:
            if not lane.port.exists():
                lane.plug()
        return Race(self._stack.enter_context(self._display.connect()), self._lanes)


@contextmanager
def track():
    with ExitStack() as stack:
        yield Track(stack)


def cpu_s(pid):
    """Processor time of all its threads. Linux numbers each process's clock so."""
    return time.clock_gettime(~pid << 3 | 2)


def megabytes(pid, kind="Rss"):
    return int(Path(f"/proc/{pid}/smaps_rollup").read_text().split(f"\n{kind}:")[1].split()[0]) * 1024 / 1e6


def family(pid):
    """It and all its descendants."""
    children = []
    for task in Path(f"/proc/{pid}/task").iterdir():
        with suppress(OSError):
            children += map(int, (task / "children").read_text().split())
    return [pid, *(member for child in children for member in family(child))]
