import pytest
from hypothesis import given
from hypothesis import strategies as st

from emgd.selection import Action, Menu, Request, Source, Target
from emgd_crosshair.crosshair import Crosshair
from tests.support.pointing import aim, holds, wanted

MONITORS = [(0, 0, 1920, 1080), (-3840, -200, 3840, 2160), (1920, 0, 1080, 1921)]


def click_on(monitors, target):
    """Where the click lands, and after how many choices."""
    source = Crosshair(None)
    menu, choices = source.menu(Request(monitors=monitors, accuracy=8)), 0
    while isinstance(menu, Menu):
        menu = source.choose(menu.targets[wanted(menu, target, margin=0)])
        choices += 1
        assert choices < 12
    return tuple(menu[0].arguments.values()), choices


def pick_key(rig, *labels):
    for label in labels:
        rig.pick(rig.view["pointer"]["keys"].index(label))


@pytest.mark.parametrize("monitor", MONITORS)
@pytest.mark.parametrize(("size", "most"), [((4, 4), 9), ((8, 8), 7), ((72, 48), 5)])
def test_following_its_middle_hits_every_target_and_a_large_one_sooner(monitor, size, most):
    left, top, width, height = monitor
    for n in range(0, max(width, height), 53):
        target = (left + n % (width - size[0]), top + n % (height - size[1]), *size)
        hit, choices = click_on([monitor], target)
        assert holds(target, *hit) and choices <= most


@given(st.integers(1, 8000), st.integers(1, 5000), st.booleans(), st.booleans())
def test_reaches_the_very_corners_of_any_monitor(width, height, right, bottom):
    corner = (1920 + right * (width - 1), bottom * (height - 1))
    assert click_on([MONITORS[0], (1920, 0, width, height)], (*corner, 1, 1))[0] == corner


def test_points_on_a_second_monitor_then_clicks(make):
    rig = make()
    rig.monitors = MONITORS
    rig.choose("Point")
    aim(rig, (-3840, -200, 1, 1), "Close enough")
    rig.choose("Click", "Double click", "Right click")
    assert rig.sent == [
        ("mouse.point_at", {"x": -3840, "y": -200}),
        *[(f"mouse.{action}", {}) for action in ("click", "double", "right")],
    ]


def test_a_button_takes_seven_presses_and_the_letters_come_back(make):
    rig = make()
    rig.choose("Point")
    aim(rig, button := (700, 400, 80, 24))
    (_, place), click = rig.sent
    assert holds(button, **place) and click == ("mouse.click", {})
    assert (rig.presses, rig.view["page"]["name"]) == (7, "letters")


def test_close_enough_is_offered_at_once_and_the_last_place_can_be_nudged(make):
    rig = make()
    rig.choose("Point")
    pick_key(rig, "Close enough")
    rig.choose("Point")
    pick_key(rig, "Last place", "→", "→", "↑", "Click here")
    assert [arguments for _, arguments in rig.sent] == [{"x": 960, "y": 540}, {"x": 968, "y": 536}, {}]


def test_a_nudge_stops_at_the_edge_and_a_lost_monitor_has_no_last_place(make):
    rig = make()
    rig.choose("Point")
    aim(rig, (1919, 0, 1, 1))
    rig.choose("Point")
    pick_key(rig, "Last place", "→", "↑", "Click here")
    assert rig.sent[:2] == rig.sent[2:]
    rig.monitors = [[0, 0, 800, 600]]
    rig.choose("Point")
    assert "Last place" not in rig.view["pointer"]["keys"]


def test_shift_and_ctrl_apply_to_one_click_unless_locked(make):
    rig = make()
    rig.choose("Shift", "Point")
    aim(rig, (700, 400, 80, 24))
    rig.choose("More", "Mouse", "Click", "Ctrl", "Ctrl", "Shift", "Right click", "Double click")
    assert rig.sent[1:] == [
        ("mouse.click_with", {"key": "shift", "how": "click"}),
        ("mouse.click", {}),
        ("mouse.click_with", {"key": "ctrl+shift", "how": "right"}),
        ("mouse.click_with", {"key": "ctrl", "how": "double"}),
    ]


def test_ctrl_and_alt_stay_on_the_edit_page(make):
    rig = make()
    rig.choose("Edit", "Ctrl", "Alt", "↑")
    assert rig.sent == [("keyboard.press", {"key": "ctrl+alt+up"})]
    assert rig.view["page"]["name"] == "edit"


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
    aim(rig, (500, 500, 8, 8), "Close enough")
    assert [action for action, _ in rig.sent] == ["mouse.hold", "mouse.point_at", "mouse.release"]


@pytest.mark.parametrize("ending", ["back", "Close enough"])
def test_a_drag_that_a_source_began_ends_before_that_source_is_offered_again(make, ending):
    class Things(Source):
        def menu(self, request):
            return Menu([Target("Take", (Action("drag"),)), Target("Other", (Action("click"),))], stay=True)

    rig = make()
    keyboard = rig.output.keyboard
    keyboard._sources["things"] = Things(None)
    keyboard._ask("things", keyboard.menu, rig.host.clock.now())
    rig.pick(0)
    assert rig.view["pointer"]["dragging"]
    rig.pick("back") if ending == "back" else pick_key(rig, ending)
    assert keyboard.menu.name == "things" and not rig.host.held


def test_the_click_key_drops_what_is_dragged(make):
    rig = dragging(make)
    rig.pick(1)
    rig.pick(1)
    pick_key(rig, "Drop here")
    # A click lets go of a button that is held.
    assert [action for action, _ in rig.sent][1:3] == ["mouse.point_at", "mouse.click"]
    assert not rig.host.held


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
