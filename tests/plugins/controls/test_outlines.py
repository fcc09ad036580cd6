"""What the window draws of the outlines."""

import pytest

from emgd_controls import source
from emgd_scanning.overlay.overlay import compose
from emgd_scanning.overlay.scene import Area, Screen
from tests.support.controls import Listed, User, control

WHOLE = Area(0, 0, 1920, 1080)
SECOND = Area(1920, 0, 1280, 1024)


@pytest.mark.parametrize("left", [0, SECOND.x])
def test_nothing_hides_a_control_and_what_is_lit_has_the_lights_colour(tmp_path, monkeypatch, left):
    window = Listed()
    monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", "unix:path=/nonexistent")
    monkeypatch.setattr(source, "Queries", lambda now: window)
    window.show(*(control(str(n), left + 250 * (n % 5), 600 + 55 * (n // 5)) for n in range(40)))
    user = User(tmp_path)
    user.open()
    for index in range(len(user.view["outlines"]["items"]) - 1):
        user.until(index)
        scene = compose(user.view, [Screen(WHOLE, WHOLE), Screen(SECOND, SECOND)], "")
        lit = [box.area for box in scene.boxes if box.fill == scene.colours.lit]
        assert scene.shaped and scene.window == (SECOND if left else WHOLE)
        assert all(box.area.within(scene.window) == box.area for box in scene.boxes)
        for each in window.window.controls:
            area = Area(*each.place)
            inside = area.grown(
                -8 if area.x == left else -2
            )  # at the screen's edge there is no room outside it
            assert not any(box.area.shared(inside) for box in scene.boxes)
            is_lit = each.place in user.view["outlines"]["items"][index]["places"]
            assert any(line.shared(area.grown(3)) for line in lit) == is_lit
