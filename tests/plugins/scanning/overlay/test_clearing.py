"""Out of the way: docking, and keeping clear of what the user must see."""

import pytest

from emgd.ui import Dock, Surroundings
from emgd_scanning.layout import named_layouts
from emgd_scanning.overlay import lettering
from emgd_scanning.overlay.clearing import uncovered
from emgd_scanning.overlay.overlay import compose
from emgd_scanning.overlay.scene import Area, Screen

WHOLE = Area(0, 0, 1366, 768)
LAPTOP = Screen(WHOLE, WHOLE)
EDITOR = Surroundings(own=((0, 30, 1366, 738),))


@pytest.fixture(scope="session")
def qapp_args():
    return ["emgd", "-platform", "offscreen"]


def type_sizes(view):
    lettered = {box.text: lettering.lettered(box) for box in compose(view, [LAPTOP], "").boxes if box.key}
    assert all(label == each.text for label, each in lettered.items())
    return {label: each.font.pixelSize() for label, each in lettered.items()}


@pytest.mark.parametrize("layout", named_layouts())
def test_docked_it_is_far_lower_and_its_letters_are_no_smaller(qapp, views, layout):
    floating, docked = views(layout), views(layout, place="bottom-docked")
    [dock] = {compose(view, [LAPTOP], "a banner").dock for view in docked.values()}
    assert dock.height < 0.7 * compose(floating["letters"], [LAPTOP], "").window.height
    before, after = type_sizes(floating["letters"]), type_sizes(docked["letters"])
    assert [label for label in before if len(label) == 1 and after[label] < before[label]] == []
    assert min(size for view in docked.values() for size in type_sizes(view).values()) >= 12


@pytest.mark.parametrize("place", ["bottom", "top-left", "bottom-docked"])
def test_it_keeps_clear_of_a_field_a_menu_and_a_dialog_and_what_it_reserves_stays(views, place):
    view = views(place=place)["letters"]
    usual = compose(view, [LAPTOP], "")
    for area in (
        Area(100, 700, 1100, 30),
        Area(500, 400, 250, 350),
        Area(433, 295, 500, 178),
        Area(9, 9, 99, 20),
    ):
        told = compose(view | {"keep_clear": [area]}, [LAPTOP], "")
        assert told == compose(view, [LAPTOP], "", around=Surroundings(popups=(area,)))
        assert not told.window.shared(area) and told.dock == usual.dock
        assert told == usual or usual.window.shared(area)


def test_over_emgds_own_window_it_folds_into_the_title_bar_until_the_muscle_wants_it(make):
    rig = make(place="bottom-docked", page_loops=0)

    def window_says_in_the_way():
        rig.output.hear({"visible": True, "in_the_way": True})
        rig.settle()
        return compose(rig.view, [LAPTOP], "", around=EDITOR)

    folded = window_says_in_the_way()
    assert folded.window.bottom <= 30 and folded.dock is None
    rig.do("select")
    rig.choose("t")
    assert window_says_in_the_way().window.height > 200 and rig.field == "t"
    rig.wait(21)
    assert window_says_in_the_way().window == folded.window


@pytest.mark.parametrize("place", ["bottom", "bottom-docked"])
def test_a_scroll_is_shorter_than_what_can_be_seen(make, place):
    """Firefox moves 114 pixels for a notch, below 110 of toolbars."""
    rig = make(place=place)
    rig.choose("More", "Mouse")
    scene = compose(rig.view, [LAPTOP], "")
    rig.told = {"uncovered": uncovered(scene, Surroundings(focused=WHOLE), LAPTOP)}
    rig.choose("Scroll down")
    [(_, arguments)] = rig.sent
    assert 0 < 114 * arguments["dy"] < scene.window.y - 110


def test_where_nothing_can_be_reserved_the_screen_stays_free(qapp):
    from PySide6.QtCore import QRect

    dock, screen = Dock(), qapp.primaryScreen()
    dock.reserve(QRect(0, 0, screen.geometry().width(), 100))
    assert dock.free(screen) == screen.availableGeometry()
