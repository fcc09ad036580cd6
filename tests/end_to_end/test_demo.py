"""`emgd demo`, on a display and without one."""

import os
import signal
import subprocess
import tempfile
import time
from contextlib import contextmanager, suppress
from itertools import takewhile
from pathlib import Path

import pytest

from emgd import Client, NotRunning
from emgd.apps.cli import demo as command
from emgd.apps.demo.widgets import ACCENT
from tests.support.daemon import EMGD, Daemon, alive, profile_text, write_profile
from tests.support.overlay import Eyes, floating, window_manager
from tests.support.witness import wait_until


@pytest.fixture
def scratch():
    """The demo's temporary folder. It is short, since a socket goes in it."""
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


@contextmanager
def demo(display, scratch, monkeypatch):
    """The running demo and its overlay's id. Meanwhile this process's clients reach the demo's engine."""

    def overlay():
        with suppress(NotRunning, KeyError):  # the first part has not begun
            return Client().request("status")["outputs"]["scanning"]["window_pid"]

    env = os.environ | display.env | {"TMPDIR": str(scratch)}
    with subprocess.Popen([*EMGD, "demo"], env=env, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert "on the screen" in process.stdout.readline()
            with monkeypatch.context() as patch:
                patch.setenv("EMGD_HOME", str(next(scratch.glob("emgd-demo-*"))))
                yield process, wait_until(overlay)
        finally:
            process.kill()


def test_it_skips_to_a_click_then_a_held_key_tenses_and_closing_ends_it(display, scratch, home, monkeypatch):
    from Xlib import XK, X
    from Xlib.ext import xtest

    def press(*names, seconds=0.0):
        codes = [server.keysym_to_keycode(XK.string_to_keysym(name)) for name in names]
        for kind in (X.KeyPress, X.KeyRelease):
            for code in codes:
                xtest.fake_input(server, kind, code)
            server.sync()
            time.sleep(seconds)

    with (
        window_manager(display),
        display.connect() as server,
        demo(display, scratch, monkeypatch) as (process, overlay),
        Eyes() as eyes,
    ):
        wait_until(lambda: eyes.view["lit"], 90)
        assert floating(server) and eyes.view["practice"]

        root = server.screen().root
        pointer = root.query_pointer().root_x, root.query_pointer().root_y
        press("3")
        outlined = wait_until(lambda: eyes.view.get("outlines", {}).get("items"), 90)
        [(x, y, _, height)] = next(each["places"] for each in outlined if each["labels"] == ["Play"])

        def checked():
            pixel = root.get_image(x + 8, y + height // 2, 1, 1, X.ZPixmap, 0xFFFFFF).data
            return isinstance(pixel, bytes) and f"#{pixel[2::-1].hex()}" == ACCENT

        wait_until(checked, 90)
        assert (root.query_pointer().root_x, root.query_pointer().root_y) == pointer
        overlay = Client().request("status")["outputs"]["scanning"]["window_pid"]

        def held():  # as the simulated user never does
            with Client().watch("events") as watch:
                press("space", seconds=1.0)
                until = time.monotonic() + 0.3
                heard = takewhile(lambda _: time.monotonic() < until, watch)
                return any(topic == "events" and data["event"] == "forearm.hold" for topic, data in heard)

        wait_until(held, 60)

        press("Alt_L", "F4")
        assert process.wait(30) == 0
        assert not alive(overlay)
    assert not list(scratch.iterdir()) and not home.exists()


def test_it_types_by_itself_beside_a_daemon_and_ends_with_ctrl_c(
    display, witness, sensor, scratch, monkeypatch
):
    write_profile("mine", profile_text(sensor.port))
    with Daemon("--profile", "mine", "--dry-run") as daemon:
        engine = daemon.wait_ready()["engine_pid"]
        with demo(display, scratch, monkeypatch) as (process, overlay), Eyes() as eyes:
            wait_until(lambda: eyes.view["text"], 90)
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 0
            assert not alive(overlay)
        assert daemon.status()["engine_pid"] == engine
    assert not witness.keys and not witness.clicks and not list(scratch.iterdir())


@pytest.mark.parametrize(
    ("headless", "env", "why"),
    [
        (False, {}, ""),
        (True, {"WAYLAND_DISPLAY": "any"}, ""),
        (False, {"WAYLAND_DISPLAY": "any"}, "XWayland"),
    ],
)
def test_without_windows_it_stays_in_the_terminal_and_says_why(headless, env, why, monkeypatch, capsys):
    monkeypatch.setattr("emgd.apps.demo.terminal.run", lambda describe: print("in the terminal"))
    for name, value in env.items():
        monkeypatch.setenv(name, value)
    command.demo(headless)
    said = capsys.readouterr()
    assert said.out == "in the terminal\n"
    assert why in said.err if why else not said.err
