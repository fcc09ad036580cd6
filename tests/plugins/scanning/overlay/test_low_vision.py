"""Larger type and the magnified key, from the settings to the scene."""

from typing import get_args

import pytest

from emgd import Setup
from emgd_scanning.overlay.overlay import compose
from emgd_scanning.overlay.scene import Area, Screen
from emgd_scanning.sandbox import KeyboardSandbox
from emgd_scanning.settings import ScanningSettings
from emgd_scanning.view import Place

LAPTOP = Screen(Area(0, 0, 1366, 768), Area(0, 0, 1366, 728))


def drawn(entered=False, **settings):
    sandbox = KeyboardSandbox(ScanningSettings(**settings), Setup(), suggestions=False)
    sandbox.start(0)
    view = sandbox.view()
    row = next(n for n, cells in enumerate(view["page"]["groups"]) if "e" in [c["label"] for c in cells])
    key = [cell["label"] for cell in view["page"]["groups"][row]].index("e")
    view["page"]["entered"] = row if entered else None
    view["lit"] = {"id": 1, "index": key if entered else row, "seconds": 1}
    scene = compose(view, [LAPTOP], "")
    return scene, [box for box in scene.boxes if box.text == "e"]


def test_larger_type_is_larger():
    [usual], [larger] = drawn()[1], drawn(type_size=1.5)[1]
    assert larger.size >= 1.4 * usual.size and larger.area.height >= 1.4 * usual.area.height


@pytest.mark.parametrize("place", get_args(Place))
@pytest.mark.parametrize("look", [{}, {"size": 1, "type_size": 2}])
@pytest.mark.parametrize("entered", [False, True])
def test_the_magnified_key_is_on_the_screen_and_hides_no_key(place, look, entered):
    scene, (key, large) = drawn(entered, magnify=True, place=place, **look)
    assert large.size >= (110 if entered else 60) and large.size > 1.5 * key.size
    assert scene.window.within(LAPTOP.free) == scene.window
    assert large.area.within(scene.window) == large.area
    assert not any(box.area.shared(large.area) for box in scene.boxes if box.key)
