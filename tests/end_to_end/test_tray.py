"""The real tray icon and menu, in a real panel."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from emgd import Client
from tests.support.daemon import CLICK, Daemon, alive, profile_text, write_profile
from tests.support.panel import notifications, panel
from tests.support.wayland import session_bus
from tests.support.witness import wait_until

GREEN, BLUE, GREY, AMBER, RED, LILAC = "2fbf71", "38b6ff", "d5d9de", "ffb000", "ff3b30", "b9a8ff"
PAUSE, NIGHT, PROFILE, MODE, CALIBRATE, EDIT, LOGIN, QUIT = ((row, 9) for row in range(1, 9))
STOP = (1, 10)
SYSTEM_GI = Path("/usr/lib/python3/dist-packages/gi")


@pytest.fixture
def bus():
    with session_bus() as address:
        yield address


@pytest.fixture(params=["qt", "pystray"])
def desktop(request, tmp_path, display, bus):
    """The session's variables. With the system's PyGObject within reach, pystray has a menu."""
    env = display.env | {"DBUS_SESSION_BUS_ADDRESS": bus, "NO_AT_BRIDGE": "1"}
    if request.param == "pystray":
        (tmp_path / "gi").symlink_to(SYSTEM_GI)
        env["PYTHONPATH"] = str(tmp_path)
        probe = [sys.executable, "-c", "import pystray; assert pystray.Icon.HAS_MENU"]
        if subprocess.run(probe, env=os.environ | env, capture_output=True).returncode:
            pytest.skip("needs a python3-gi that this Python can import")
    return env


def test_the_menu_works_by_pointer(tmp_path, sensor, display, desktop, bus, recovery):
    write_profile("other", profile_text(sensor.port, name="Other – 仮名 & co"))
    write_profile("mine", profile_text(sensor.port, CLICK + "[modes.second]\n"))
    with (
        panel(display, tmp_path) as tray,
        notifications(bus) as shown,
        Daemon("--dry-run", "--profile", "mine", env=desktop, tray=True) as daemon,
    ):
        engine = daemon.wait_ready()["engine_pid"]
        wait_until(lambda: tray.shows(GREEN))
        [process] = daemon.children("emgd.apps.tray")
        assert ("PySide6" in Path(f"/proc/{process}/maps").read_text()) == ("PYTHONPATH" not in desktop)
        sensor.hold()
        wait_until(lambda: tray.shows(BLUE))
        sensor.hold(0)

        tray.choose(PAUSE)
        daemon.wait_for(lambda status: status["state"] == "paused")
        wait_until(lambda: tray.shows(GREY))
        tray.choose(PAUSE)
        wait_until(lambda: tray.shows(GREEN))
        Client().request("do", action="daemon.call")
        wait_until(lambda: tray.shows(RED))
        tray.choose(STOP, (0, 1))
        wait_until(lambda: tray.shows(GREEN))
        for colour in (LILAC, GREEN):
            tray.choose(NIGHT)
            wait_until(lambda: tray.shows(colour))  # noqa: B023
        tray.choose(MODE, (1, 2))
        daemon.wait_for(lambda status: status["mode"] == "second")
        tray.choose(PROFILE, (1, 2))
        daemon.wait_for(lambda status: status["profile"].startswith("Other"))
        tray.choose(LOGIN)
        wait_until((tmp_path / "config/autostart/emgd.desktop").exists)

        sensor.unplug()
        wait_until(lambda: tray.shows(AMBER))
        wait_until(lambda: any(sensor.port in text for text in shown))
        sensor.plug()
        wait_until(lambda: tray.shows(GREEN))

        with recovery():
            os.kill(process, signal.SIGKILL)
            wait_until(lambda: set(daemon.children("emgd.apps.tray")) - {process} and not tray.shows(GREEN))
            wait_until(lambda: tray.shows(GREEN))
        assert daemon.status()["engine_pid"] == engine

        [process] = daemon.children("emgd.apps.tray")
        tray.choose(QUIT, (0, 1))
        assert daemon.process.wait(30) == 0
        assert not alive(process)


@pytest.mark.parametrize("has_display", [True, False])
def test_with_no_tray_the_daemon_runs_on(has_display, sensor, display):
    write_profile("mine", profile_text(sensor.port))
    with Daemon("--dry-run", env=display.env if has_display else {}, tray=True) as daemon:
        daemon.wait_ready()
        sensor.contract(0.3)
        wait_until(lambda: daemon.named("forearm.press"))
