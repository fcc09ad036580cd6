"""Frames a second with 8 channels at 2 kHz, and clicks beside an open editor: python -m tests.benchmarks.editor

A simulated sensor on a pseudo-terminal feeds the real daemon, which clicks on a private X server. A click's
delay runs from when the sensor begins to send a contraction until a window receives the button.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager

import numpy as np

from emgd import Signal
from emgd.profile.edit import with_calibration, with_values
from emgd.profile.site import SiteSettings
from emgd_simulator.muscle import Muscle
from tests.support.daemon import Daemon, profile_text, write_profile
from tests.support.sensor import EFFORT, PtySensor, counts
from tests.support.x11 import xvfb

RATE, CHANNELS = 2000, 8
ROUNDS, CLICKS = 2, 12
PAGES = ("Muscles", "Sensor")


def profile(port, rest, active):
    """A site on every channel. The first clicks."""
    text, signal = profile_text(port, rate=RATE, calibrated=False), Signal(RATE, tuple("12345678"), ("",) * 8)
    for channel, name in enumerate(["forearm", *"bcdefgh"], 1):
        text = with_values(text, ("sites", name), {"device": "arm", "channel": channel})
        text = with_calibration(
            text, name, SiteSettings(device="arm", channel=channel).calibrate(rest, active, signal)
        )
    return text


def show(title):
    """The editor's process: says when its plots run, and when its input closes, how fast they did."""
    from emgd.plugin.registry import Registry
    from emgd.ui import application

    app = application()
    from emgd.apps.editor.instance import Request
    from emgd.apps.editor.widgets.plots import Plot
    from emgd.apps.editor.window import Session, Window

    window = Window(Session(Registry().load_all()))
    window.obey(Request())
    window.show_profile()
    window.turn_to(title)
    app.processEvents()
    plots = [plot for plot in window.findChildren(Plot) if plot.isVisible()]

    def measure():
        while not (window.session.monitor and window.session.monitor.t > 8):  # the plots are full
            time.sleep(0.1)
        print(flush=True)
        frames, start, cpu = [plot.frames for plot in plots], time.monotonic(), time.process_time()
        sys.stdin.read()
        elapsed = time.monotonic() - start
        painted = min(plot.frames - before for plot, before in zip(plots, frames, strict=True))
        print(painted / elapsed, (time.process_time() - cpu) / elapsed, flush=True)
        os._exit(0)

    threading.Thread(target=measure, daemon=True).start()
    app.exec()


@contextmanager
def editor(title, figures):
    if not title:
        yield
        return
    command = [sys.executable, "-m", "tests.benchmarks.editor", title]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        process.stdout.readline()
        yield
        figures.append([float(word) for word in process.communicate()[0].split()])


@contextmanager
def clicks(display):
    """The times at which a small window under the pointer, and above the editor, gets a button."""
    from Xlib import X, threaded  # noqa: F401

    times, over = [], threading.Event()
    with display.connect() as server:
        root = server.screen().root
        root.create_window(1340, 740, 26, 28, 0, X.CopyFromParent, event_mask=X.ButtonPressMask).map()
        root.warp_pointer(1355, 755)
        server.sync()

        def listen():
            while not over.wait(0.001):
                times.extend(
                    time.monotonic()
                    for _ in range(server.pending_events())
                    if server.next_event().type == X.ButtonPress
                )

        (thread := threading.Thread(target=listen)).start()
        try:
            yield times
        finally:
            over.set()
            thread.join()


def main():
    with tempfile.TemporaryDirectory() as folder, xvfb() as display:
        os.environ.pop("WAYLAND_DISPLAY", None)
        os.environ.update(display.env, EMGD_HOME=folder)
        muscle = Muscle(RATE, 0, channels=CHANNELS)
        rest, active = (counts(muscle.emit(3 * RATE, effort)) for effort in (0, EFFORT))
        delays, figures = {title: [] for title in ("", *PAGES)}, {title: [] for title in ("", *PAGES)}
        with PtySensor(folder, RATE, CHANNELS) as sensor, clicks(display) as times:
            write_profile("bench", profile(sensor.port, rest, active))
            with Daemon() as daemon:
                daemon.wait_ready()
                for title in ("", *PAGES) * ROUNDS:
                    with editor(title, figures[title]):
                        for _ in range(CLICKS):
                            sensor.rest(0.8)
                            start = time.monotonic()
                            sensor.play(active[RATE : RATE + 600])  # the same contraction each time
                            delays[title] += [at - start for at in times if at > start][:1]
    alone = statistics.median(delays[""])
    print(f"load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")
    for title, found in delays.items():
        median = statistics.median(found)
        line = f"{title or 'no editor'}: {len(found)}/{ROUNDS * CLICKS} clicks, median {1000 * median:.0f} ms"
        line += f", slowest {1000 * max(found):.0f} ms"
        if title:
            rate, cpu = np.mean(figures[title], axis=0)
            line += f", ratio {median / alone:.2f}; {rate:.1f} frames/s (target 30) on {cpu:.0%} of a core"
        print(line)


if __name__ == "__main__":
    show(sys.argv[1]) if sys.argv[1:] else main()
