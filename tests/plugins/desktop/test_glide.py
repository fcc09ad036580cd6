"""A level as a joystick, on a real X server."""

import pytest

from emgd import Event
from emgd.testing import Host
from emgd_desktop.mouse import Mouse
from tests.support.desktop import opened
from tests.support.x11 import xvfb


class Hand:
    def __init__(self, mouse, display):
        self.mouse, self.display, self.at = mouse, display, 0.0

    def hold(self, level, seconds, step=0.02, **arguments):
        """How far the pointer went."""
        self.mouse.move_to(600, 400)
        for _ in range(round(seconds / step)):
            self.at += step
            self.mouse.glide(level, Event("hand", "index", self.at, self.at, self.at), **arguments)
        self.mouse.tick()
        with self.display.connect() as server:
            pointer = server.screen().root.query_pointer()
        return pointer.root_x - 600, pointer.root_y - 400


@pytest.fixture
def hand(tmp_path, monkeypatch):
    with xvfb() as display:
        monkeypatch.setenv("DISPLAY", display.name)
        with opened(Host(tmp_path), Mouse) as mouse:
            yield Hand(mouse, display)


def test_speed_and_direction_follow_the_level(hand):
    assert hand.hold(0.55, 1) == (0, 0)
    assert hand.hold(1.0, 0.5) == pytest.approx((300, 0), abs=1)
    assert hand.hold(0.2, 0.5, axis="y") == pytest.approx((0, -75), abs=1)
    assert hand.hold(0.62, 4, speed=-600) == pytest.approx((-6, 0), abs=1)
    assert hand.hold(1.0, 30, step=30) == pytest.approx((60, 0), abs=1)


def test_a_finger_that_is_found_bent_moves_nothing(hand):
    assert hand.hold(1.0, 0.5) == (0, 0)
    hand.hold(0.5, 0.02)
    hand.mouse.release_all()
    assert hand.hold(1.0, 0.5) == (0, 0)
