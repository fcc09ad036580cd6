"""The crosshair as it is drawn, and from there to the real click."""

import io
import subprocess
from contextlib import closing
from itertools import combinations, product
from random import Random

import numpy as np
import pytest
from PIL import Image
from Xlib import X
from Xlib.ext import xtest

from emgd.selection import Menu, Request
from emgd.system.clock import Clock
from emgd.testing import Host
from emgd_crosshair.crosshair import Crosshair
from emgd_desktop.mouse import Mouse
from emgd_scanning.describe import _pointer
from emgd_scanning.overlay import pointer
from emgd_scanning.overlay.overlay import compose
from emgd_scanning.overlay.scene import Area, Screen
from tests.plugins.scanning.overlay.test_window import LIT, overlay
from tests.support.background import need
from tests.support.desktop import opened
from tests.support.overlay import colours
from tests.support.pointing import holds, wanted
from tests.support.scanning import Rig
from tests.support.wayland import sway
from tests.support.witness import Window, wait_until
from tests.support.x11 import Witness, xvfb


def stages(rig, target):
    """The view in which the right choice is lit, at each stage of a click."""
    rig.choose("Point")
    while rig.view["pointer"]:
        index = wanted(rig.output.keyboard.menu, target, margin=0)
        rig.until(index)
        yield rig.view
        rig.pick(index)


@pytest.mark.parametrize("magnifies", [True, False])
@pytest.mark.parametrize(
    "monitor", [Area(0, 0, 1366, 768), Area(-3840, 0, 3840, 2160), Area(0, 0, 1080, 1920)]
)
def test_nothing_hides_the_target_when_its_turn_comes(make, monkeypatch, monitor, magnifies):
    monkeypatch.setattr(pointer, "can_magnify", lambda: magnifies)
    rig, random = make(), Random(1)
    rig.monitors = [list(monitor)]
    corners = [(monitor.x, 0), (monitor.right - 4, monitor.bottom - 4)]
    others = [(random.randrange(monitor.x, monitor.right - 4), random.randrange(700)) for _ in range(3)]
    for x, y in corners + others:
        for view in stages(rig, (x, y, 4, 4)):
            scene = compose(view, [Screen(monitor, monitor)], "")
            assert scene.shaped and all(box.area.within(monitor) == box.area for box in scene.boxes)
            assert not any(holds(box.area, x + 2, y + 2) for box in scene.boxes)
        assert any(box.lens and holds(box.lens, x + 2, y + 2) for box in scene.boxes) == magnifies


def test_no_clock_covers_another_or_the_magnifier(make):
    rig, monitor = make(method="clocks"), Area(0, 0, 1366, 768)
    source, view = Crosshair(None), rig.view | {"page": None}
    for x, y in product(range(0, 1366, 151), range(0, 768, 85)):
        menu = source.menu(Request(monitors=[monitor]))
        while isinstance(menu, Menu):
            routes = [[], *([n] for n in menu.indices)]
            view["clocks"] = [{"route": r, "noon": 0, "period": 2, "leading": False} for r in routes]
            scene = compose(view | {"pointer": _pointer(menu, False)}, [Screen(monitor, monitor)], "")
            areas = [face.area for face in scene.faces]
            assert len(areas) == len(routes)
            areas += [box.area for box in scene.boxes if box.lens]
            assert not any(a.shared(b) for a, b in combinations(areas, 2)), (x, y, menu.targets[1].place)
            menu = source.choose(menu.targets[wanted(menu, (x, y, 4, 4), margin=0)])


def test_the_magnifier_is_live_and_the_lines_keep_no_click(make):
    with xvfb() as display, display.connect() as server, Witness(display) as witness:
        rig, root = make(), server.screen().root
        rig.monitors = [[0, 0, 1366, 768]]
        *_, view = stages(rig, (812, 300, 4, 4))
        x, y, *_ = view["pointer"]["bands"][0]
        with overlay(display, QT_SCALE_FACTOR="2") as engine:
            engine.show(view)
            assert engine.beats[-1]["monitors"] == rig.monitors
            wait_until(lambda: colours(server, x, 0, 1, 200) == {LIT})
            # Something appears beside the point, after the magnifier has.
            root.create_window(x + 4, y + 4, 4, 4, 0, 0, override_redirect=True, background_pixel=0xFF).map()

            def blue():
                data = root.get_image(0, 0, 1366, 768, 2, 0xFFFFFF).data
                return np.count_nonzero(np.frombuffer(data, np.uint32) & 0xFFFFFF == 0xFF)

            wait_until(lambda: blue() == pytest.approx(4 * 4 + 20 * 20, abs=10))

            root.warp_pointer(x, 100)
            for kind in (X.ButtonPress, X.ButtonRelease):
                xtest.fake_input(server, kind, 1)
            server.sync()
            assert wait_until(lambda: witness.clicks) == [("left", x, 100)]

            since = len(engine.beats)
            engine.show(rig.view | {"lit": view["lit"]})
            # One "not visible" between the two would have sent the scan back to its first page.
            assert all(beat["visible"] for beat in engine.beats[since:])


def drawn_cross(monitor):
    """Where the lines cross in the compositor's own picture of a monitor, in its real pixels."""
    picture = subprocess.check_output(["grim", "-t", "ppm", "-o", monitor, "-"])
    red, _, blue = np.asarray(Image.open(io.BytesIO(picture))).astype(int).T
    yellow = red - blue > 60
    columns, rows = (np.flatnonzero(yellow.mean(axis) > 0.5) for axis in (1, 0))
    return (columns.mean(), rows.mean()) if len(columns) and len(rows) else None


TWO = """output HEADLESS-1 mode 1000x600 scale 1 position 0 0
output HEADLESS-2 mode 1800x1200 scale 2 position 1000 0
for_window [app_id=".*"] move to output HEADLESS-2, focus"""


@pytest.mark.parametrize(("scale", "left"), [(1, 0), (1.5, 0), (2, 0), (2, 1000)])
def test_on_sway_the_click_lands_where_the_lines_cross(tmp_path, monkeypatch, scale, left):
    need("Xwayland")
    need("grim")
    config = TWO if left else f"output * mode {int(900 * scale)}x{int(600 * scale)} scale {scale}"
    with sway(config, monitors=1 + bool(left), xwayland=True) as desktop:
        desktop.enter(monkeypatch)
        with (
            opened(Host(tmp_path, Clock()), Mouse) as mouse,
            overlay(desktop) as engine,
            Window(desktop.env) as window,
            closing((rig := Rig(tmp_path)).output),
        ):
            rig.monitors = engine.beats[-1]["monitors"]
            engine.show(rig.view | {"lit": {"id": 0, "index": 0, "seconds": None}})
            # It is under the keyboard, and far from the corner that dividing by the scale would keep.
            *_, view = stages(rig, (left + 600, 480, 8, 8))
            engine.show(view)
            cross = wait_until(lambda: drawn_cross("HEADLESS-2" if left else "HEADLESS-1"))

            engine.publish(rig.view | {"lit": view["lit"]})  # the keyboard comes back as the click is sent
            for action, arguments in rig.sent:
                getattr(mouse, action.removeprefix("mouse."))(**arguments)
            [click] = wait_until(lambda: window.clicks, 5)
            assert holds((600, 480, 8, 8), click.x, click.y)
            assert (click.x + 0.5, click.y + 0.5) == pytest.approx([(v + 0.5) / scale for v in cross], abs=1)
