"""emgd as the default login item starts it, with keys down, for blows to its processes."""

import os
import subprocess
import time
from contextlib import contextmanager, suppress

import psutil

from emgd import Client, NotRunning
from emgd.runtime.daemon.lock import is_running
from emgd.system import autostart
from tests.support.daemon import emgd
from tests.support.witness import wait_until

HOLDING = """
[outputs.mouse]
[outputs.keyboard]
[modes.default]
"forearm.press" = "mouse.hold"
"forearm.release" = "mouse.release"
[modes.other]
"forearm.press" = "mouse.right"
"""


def hold_shift_and_button(sensor, witness):
    Client().request("do", action="keyboard.hold", arguments={"key": "shift"})
    sensor.hold()
    wait_until(lambda: witness.down() == {"left", "Shift_L"})


def running(but=None):
    """The status of an engine that is ready, whoever started it."""

    def ready():
        time.sleep(0.04)
        with suppress(NotRunning):
            status = Client(timeout_s=1).request("status")
            parts = [*status["sites"].values(), *status["outputs"].values()]
            return status["engine_pid"] != but and all(p["state"] == "ready" for p in parts) and status
        return None

    return wait_until(ready, 60)


@contextmanager
def logged_in(env):
    """The command of the default login item, with nothing to watch over it."""
    quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    with subprocess.Popen([*autostart.launch().command, "--no-tray"], env=os.environ | env, **quiet) as first:
        try:
            yield
        finally:
            with suppress(AssertionError):  # one may be on its way back
                wait_until(is_running, 10)
            emgd("stop")
            first.kill()


def guards(supervisor):
    with suppress(psutil.Error):
        return [child for child in supervisor.children() if "emgd.runtime.daemon.guard" in child.cmdline()]
    return []


def _kill_both(supervisor, engine):
    supervisor.suspend()
    engine.kill()
    supervisor.kill()


def _kill_guard_and_engine(supervisor, engine):
    for each in (*guards(supervisor), engine):
        each.kill()


BLOWS = {
    "engine killed": lambda supervisor, engine: engine.kill(),
    "engine stopped": lambda supervisor, engine: engine.suspend(),
    "supervisor killed": lambda supervisor, engine: supervisor.kill(),
    "both killed": _kill_both,
    "engine stopped, supervisor killed": lambda supervisor, engine: (engine.suspend(), supervisor.kill()),
    "guard and engine killed": _kill_guard_and_engine,
}
