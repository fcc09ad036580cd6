from collections import namedtuple

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emgd.selection import Menu, Request
from emgd_crosshair.crosshair import Crosshair

Point = namedtuple("Point", "x y")
MONITORS = [(0, 0, 1920, 1080), (-3840, -200, 3840, 2160), (1920, 0, 1080, 1921)]


def band_at(bands, x, y):
    [index] = [n for n, (left, top, w, h) in enumerate(bands) if left <= x < left + w and top <= y < top + h]
    return index


def aim(monitors, x, y):
    source = Crosshair(None)
    menu, selections = source.menu(Request(monitors=monitors, accuracy=8)), 0
    while isinstance(menu, Menu):
        menu = source.choose(menu.targets[band_at([band.place for band in menu.targets], x, y)])
        selections += 1
    [move] = menu
    return Point(**move.arguments), selections


def point(rig, x, y):
    while rig.view["pointer"]:
        rig.pick(band_at(rig.view["pointer"]["bands"], x, y))


@pytest.mark.parametrize("monitor", MONITORS)
def test_following_its_middle_hits_every_8_pixel_target(monitor):
    left, top, width, height = monitor
    for n in range(0, max(width, height) - 7, 1 if monitor is MONITORS[0] else 7):
        x, y = left + n % (width - 7), top + n % (height - 7)
        hit, selections = aim([monitor], x + 4, y + 4)
        assert x <= hit.x < x + 8
        assert y <= hit.y < y + 8
        assert selections <= 6


@given(st.integers(1, 8000), st.integers(1, 5000), st.booleans(), st.booleans())
def test_reaches_the_very_corners_of_any_monitor(width, height, right, bottom):
    corner = (1920 + right * (width - 1), bottom * (height - 1))
    assert aim([MONITORS[0], (1920, 0, width, height)], *corner)[0] == corner


def test_points_on_a_second_monitor_then_clicks_and_scrolls(make):
    rig = make()
    rig.monitors = MONITORS
    rig.choose("Point")
    point(rig, -3840, -200)
    rig.choose("Click", "Double click", "Right click", "Scroll down")
    assert rig.sent == [
        ("mouse.move_to", {"x": -3840, "y": -200}),
        *[(f"mouse.{action}", {}) for action in ("click", "double", "right")],
        ("mouse.scroll", {"dy": 5}),
    ]


def test_a_wrong_band_can_be_taken_back(make):
    rig = make()
    rig.choose("Point")
    first = rig.view["pointer"]
    rig.pick(2)
    rig.pick("back")
    assert rig.view["pointer"] == first


def dragging(make):
    rig = make()
    rig.choose("More", "Mouse", "Drag")
    assert rig.view["pointer"]["dragging"]
    return rig


def test_a_drag_drops_at_the_second_point(make):
    rig = dragging(make)
    point(rig, 500, 500)
    assert [action for action, _ in rig.sent] == ["mouse.hold", "mouse.move_to", "mouse.release"]


@pytest.mark.parametrize(
    "interrupt",
    [
        lambda rig: rig.output.release_all(),
        lambda rig: rig.pick("back"),
        lambda rig: rig.do("undo"),
        lambda rig: rig.wait(30),
        lambda rig: setattr(rig, "window", False),
        lambda rig: setattr(rig, "monitors", [[0, 0, 800, 600]]),
        lambda rig: type(rig)(rig.host.folder, rig.host),
    ],
    ids=["fault", "back", "undo", "left alone", "window lost", "monitor unplugged", "crash"],
)
def test_a_drag_never_sticks(make, interrupt):
    rig = dragging(make)
    interrupt(rig)
    rig.wait(3)
    assert [action for action, _ in rig.sent] == ["mouse.hold", "mouse.release"]
    assert not rig.host.held
