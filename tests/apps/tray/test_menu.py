from itertools import combinations
from typing import get_args

import numpy as np
import pytest

from emgd.apps.tray.icons import Look, icon
from emgd.apps.tray.menu import picture

STATUS = {
    "state": "running", "profile": "Mine", "profile_file": "/a.toml", "mode": "x", "modes": ["x", "y"],
    "held_off": False, "devices": {}, "sites": {}, "interpreters": {}, "outputs": {},
}  # fmt: skip
CALL = {"kind": "help", "text": "Calling for help"}
UNPLUGGED = {"a": {"state": "trouble", "fault": "gone"}}


@pytest.mark.parametrize(
    ("change", "look"),
    [
        ({}, "running"),
        ({"sites": {"a": {"state": "pressed", "fault": None}}}, "contracting"),
        ({"state": "paused"}, "paused"),
        ({"held_off": True}, "paused"),
        ({"state": "paused", "devices": {"a": {"state": "trouble", "fault": "gone"}}}, "trouble"),
        ({"outputs": {"mouse": {"state": "trouble", "fault": "no route"}}}, "trouble"),
        ({"call": CALL, "state": "paused", "devices": UNPLUGGED}, "calling"),
        ({"stood_down": True, "state": "paused", "devices": UNPLUGGED}, "stood_down"),
    ],
)
def test_the_look_follows_the_status(change, look):
    assert picture(STATUS | change, {}, False).look == look


def test_icons_differ_in_outline_at_a_panel_s_size():
    masks = [np.asarray(icon(look).resize((22, 22)))[..., 3] > 127 for look in get_args(Look)]
    assert all(np.mean(a != b) > 0.15 for a, b in combinations(masks, 2))


def test_the_menu_ticks_what_is_in_use():
    menu = {item.label: item for item in picture(STATUS, {"a": "/a.toml", "b": "/b.toml"}, True).menu}
    assert [item.checked for item in (*menu["Profile"].items, *menu["Mode"].items)] == [
        True,
        False,
        True,
        False,
    ]
    assert menu["Start at login"].checked


def test_a_call_is_named_and_its_stop_comes_first_and_takes_two_steps():
    headline, stop, *_ = picture(STATUS | {"call": CALL}, {}, False).menu
    assert (headline.label, stop.order) == ("Calling for help", ())
    assert [item.order for item in stop.items] == [("do", "daemon.silence")]


def test_a_fault_s_remedy_stays_in_the_menu_and_a_held_back_profile_takes_two_steps():
    assert picture(STATUS | {"devices": UNPLUGGED}, {}, False).menu[1].label == "gone"
    shown = picture(STATUS | {"profile_fault": "cut", "profile_unconfirmed": True}, {}, False)
    assert (shown.look, shown.menu[1].label, shown.menu[2].order) == ("trouble", "cut", ())
    assert shown.menu[2].items[0].order == ("confirm", "/a.toml")


def test_standing_down_is_one_step_and_stays_ticked():
    def night(status):
        return next(item for item in picture(status, {}, False).menu if "Stand down" in item.label)[1:3]

    assert night(STATUS) == (("do", "daemon.stand_down"), False)
    assert night(STATUS | {"stood_down": True, "state": "paused"}) == (("resume",), True)


def test_with_no_engine_the_user_can_still_set_up_and_quit():
    menu = {item.label: item for item in picture(None, {}, False).menu}
    assert (menu["Pause"].order, menu["Set up…"].order, menu["Quit"].items[0].order) == (
        (),
        ("edit",),
        ("quit",),
    )
