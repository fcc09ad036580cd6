"""The real overlay process on a real X server, with the test in the engine's place."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path

import pytest
from Xlib import X

from emgd.runtime.control.server import Server
from emgd.runtime.control.subscription import Subscription
from emgd.system.processes import NO_DISPLAY
from emgd_scanning.overlay.scene import Area
from emgd_scanning.overlay.themes import THEMES
from tests.support.overlay import Form, colours, floating, place_of, window_manager
from tests.support.programs import focused, open_window
from tests.support.wayland import sway
from tests.support.witness import wait_until
from tests.support.x11 import xvfb

COMMAND = [sys.executable, "-P", "-m", "emgd_scanning.overlay", "keys"]
LIT = THEMES["dark"].lit


class Engine:
    def __init__(self):
        self.beats, self.watcher, self._ids = [], None, count(1)

    def handle(self, request):
        if request.command == "watch":
            self.watcher = Subscription(request.topics)
            return self.watcher
        assert request.to == "keys" and request.heartbeat
        self.beats.append(request.message)
        self.status()  # as the real one keeps the watch alive
        return {}

    def status(self, state=None):
        if self.watcher:
            site = {"state": state or "ready", "fault": None}
            self.watcher.put("status", {"sites": {"forearm": site}, "devices": {}})

    def publish(self, view):
        number = next(self._ids)
        self.watcher.put("output:keys", view | {"lit": view["lit"] | {"id": number}})
        return number

    def show(self, view):
        number = self.publish(view)
        wait_until(lambda: any(beat["visible"] and beat["lit"] == number for beat in self.beats))

    def wait_visible(self, visible):
        since = len(self.beats)
        wait_until(lambda: any(beat["visible"] == visible for beat in self.beats[since:]))


@contextmanager
def overlay(display, **env):
    engine, env = Engine(), os.environ | display.env | env
    with closing(Server(engine.handle)), subprocess.Popen(COMMAND, env=env, stdin=subprocess.PIPE) as process:
        try:
            wait_until(lambda: engine.watcher and engine.beats, 60)
            engine.process = process
            yield engine
        finally:
            process.kill()


@pytest.fixture
def display():
    with xvfb() as display:
        yield display


@pytest.fixture
def server(display):
    with display.connect() as server:
        yield server


def test_it_says_visible_only_when_it_is_and_comes_back_by_itself(display, server, views):
    view, root = views(opacity=1)["letters"], server.screen().root
    with overlay(display) as engine:
        assert not engine.beats[0]["visible"] and not floating(server)
        engine.show(view)
        window = floating(server)
        assert LIT in colours(server, *place_of(window))

        window.unmap()
        server.sync()
        wait_until(lambda: floating(server))

        # Something that will not be risen above, like a screen locker.
        cover = root.create_window(0, 0, 1366, 768, 0, 0, override_redirect=True, background_pixel=0)
        cover.map()
        since = len(engine.beats)

        def insist():
            cover.configure(stack_mode=X.Above)
            server.sync()
            return any(not beat["visible"] for beat in engine.beats[since:])

        wait_until(insist)
        engine.wait_visible(True)
        wait_until(lambda: LIT in colours(server, *place_of(window)))

        server.force_screen_saver(X.ScreenSaverActive)
        server.sync()
        engine.wait_visible(False)
        engine.publish(view | {"status": "unseen"})
        engine.status("pressed")
        engine.wait_visible(True)

        engine.publish(view | {"status": "paused"})
        engine.wait_visible(False)
        wait_until(lambda: place_of(window)[3] < 60)
        engine.publish(view | {"status": "hidden"})
        wait_until(lambda: not floating(server))

        engine.watcher.close()
        assert engine.process.wait(20) == 0


def test_it_rises_above_a_later_full_screen_program_and_leaves_it_the_focus(display, server, views):
    with window_manager(display), overlay(display) as engine:
        engine.show(views()["letters"])
        with Form(display) as form:
            for view in list(views().values())[:3]:
                engine.show(view)
                wait_until(lambda: LIT in colours(server, *place_of(floating(server))))
            assert form.seen()["focus"] == 0


def test_a_practice_keyboard_stays_under_a_real_one(display, server, views, tmp_path, monkeypatch):
    with overlay(display) as real:
        real.show(views()["letters"])
        place = place_of(floating(server))
        monkeypatch.setenv("EMGD_HOME", str(tmp_path / "demo"))
        with overlay(display) as practice:
            practice.publish(views(practice=True, theme="light", size=0.55)["letters"])
            wait_until(lambda: THEMES["light"].field in colours(server, place[0], place[1] - 20, 50, 10))
            for _ in range(2):
                practice.wait_visible(False)
                real.wait_visible(True)
            assert LIT in colours(server, *place)


def test_it_follows_monitors_that_come_and_go(display, server, views):
    if not shutil.which("xrandr"):
        pytest.skip("needs xrandr (Debian package x11-xserver-utils)")
    with overlay(display) as engine:
        engine.show(views(monitor=2)["letters"])
        display.run("xrandr", "--setmonitor", "*one", "700/200x768/200+0+0", "screen")
        display.run("xrandr", "--setmonitor", "two", "666/200x600/200+700+0", "none")
        wait_until(lambda: engine.beats[-1]["monitors"] == [[0, 0, 700, 768], [700, 0, 666, 600]])
        wait_until(lambda: (window := floating(server)) and place_of(window)[0] > 700)
        display.run("xrandr", "--delmonitor", "two")
        wait_until(lambda: (window := floating(server)) and place_of(window)[0] < 700)
        engine.wait_visible(True)


@pytest.mark.parametrize(("env", "why"), [({}, "no display"), ({"WAYLAND_DISPLAY": "any"}, "XWayland")])
def test_where_it_can_never_open_it_says_why_and_is_not_started_again(env, why):
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        COMMAND, env=os.environ | env | {"QT_QPA_PLATFORM": "offscreen"}, **pipes
    ) as process:
        assert why in process.stderr.read()
        assert process.wait() == NO_DISPLAY


def test_docked_it_reserves_its_band_above_a_panel_and_dodges_menus_and_dialogs(
    display, server, views, monkeypatch
):
    monkeypatch.setenv("DISPLAY", display.name)
    view, atom = views(place="bottom-docked")["letters"], server.intern_atom

    def work_area_ends():
        return sum(server.screen().root.get_full_property(atom("_NET_WORKAREA"), 0).value[1:4:2])

    def keyboard():
        return Area(*place_of(floating(server)))

    with window_manager(display), overlay(display) as engine:
        open_window(server, "Letter")
        engine.show(view)
        wait_until(lambda: work_area_ends() == keyboard().y > 500)
        # At login the desktop's own panel may come later.
        panel = open_window(server, "Panel", place=(0, 738, 1366, 30), kind="DOCK")
        panel.change_property(
            atom("_NET_WM_STRUT_PARTIAL"), atom("CARDINAL"), 32, [0, 0, 0, 30, *[0] * 7, 1365]
        )
        wait_until(lambda: keyboard().bottom == 738 and work_area_ends() == keyboard().y)
        docked = keyboard()
        assert focused() == "Letter"

        for kind in ("POPUP_MENU", "DIALOG"):
            popup = open_window(server, kind, place=(500, 400, 300, 300), kind=kind)
            popup.configure(x=500, y=400)
            wait_until(lambda: keyboard().y == 0)
            assert work_area_ends() == docked.y
            popup.destroy()
            wait_until(lambda: keyboard() == docked)

        open_window(server, "Editor", "emgd", (0, 0, 1360, 700))
        wait_until(lambda: engine.beats[-1]["in_the_way"])
        for pointer, top in ((650, 0), (100, docked.y)):  # it gives way to a hand that reaches under it
            server.screen().root.warp_pointer(300, pointer)
            wait_until(lambda top=top: keyboard().y == top)
        engine.show(view | {"status": "waiting"})
        wait_until(lambda: keyboard().height < 35 and work_area_ends() == 738)
        engine.show(view)
        wait_until(lambda: work_area_ends() == docked.y)
        engine.process.kill()
        wait_until(lambda: work_area_ends() == 738)


@pytest.mark.skipif(not shutil.which("Xwayland"), reason="needs Xwayland")
def test_docked_it_reserves_its_band_on_sway(views):
    with sway(xwayland=True) as session, overlay(session) as engine:
        [socket] = Path(session.env["XDG_RUNTIME_DIR"]).glob("sway-ipc*")

        def room():
            [workspace] = json.loads(
                subprocess.check_output(["swaymsg", "-s", socket, "-t", "get_workspaces"])
            )
            return workspace["rect"]["y"], workspace["rect"]["height"]

        engine.show(views(place="bottom-docked")["letters"])
        wait_until(lambda: room() == (0, round(720 * engine.beats[-1]["uncovered"])) != (0, 720))
        engine.show(views()["letters"])
        wait_until(lambda: room() == (0, 720))
