"""Profiles with an interpreter: its levels, its several sensors, and what it still needs."""

import numpy as np
import pytest

from emgd.apps.editor.model import changes
from emgd.apps.editor.model.document import Document
from emgd.profile import store
from emgd.profile.parse import load
from tests.support.daemon import write_profile
from tests.support.editor import (
    QuickSensor,
    advance,
    choose,
    choose_sensor,
    control,
    do,
    fill,
    follow_cues,
    pick,
    press,
    run,
    turn_to,
    words,
)

TWO = """version = 1
[devices.left]
plugin = "simulator"
[devices.right]
plugin = "simulator"
[interpreters.hands]
plugin = "braille"
device = ["left", "right"]
[always]
"hands.wake" = "daemon.pause"
"""


def offered(choice):
    return [choice.itemText(index) for index in range(choice.count())]


def test_a_level_is_bound_changed_and_unbound(editor, registry):
    window = editor(opener=QuickSensor(1000, 7), profile=str(path := store.create("ann", "glove")))
    before, page = load(path, registry).modes, turn_to(window, "What muscles do")
    press(window, "Add a line")
    pick(page.events, "Glove: Thumb bends")
    do(page, "Mouse", "Steer the pointer")
    assert offered(page.actions_offered) == ["Steer the pointer"] and "level" not in page.form.rows
    run(window)
    pick(control(window, "Direction"), "Down the screen")
    run(window)
    fill(control(window, "Speed"), "-200")
    run(window)
    pick(page.events, "Glove: Thumb spreads")
    assert page.bindings.currentItem().text().endswith("Mouse: Steer the pointer (Down the screen, -200)")
    press(window, "Save")
    bound = load(path, registry).modes["default"]
    assert bound.keys() - before["default"].keys() == {"hand.thumb_abduction"}
    assert bound["hand.thumb_abduction"].arguments.items() >= {"axis": "y", "speed": -200}.items()
    run(window)
    press(window, "Remove")
    press(window, "Save")
    assert load(path, registry).modes == before


def test_sensors_are_ticked_in_order_and_one_always_stays(editor, asked):
    window = editor(profile=str(write_profile("ann", TWO)))
    turn_to(window, "Features")
    assert "left, right." in words(window)
    for name, devices in (("left", "right"), ("right", "right"), ("left", ["right", "left"])):
        press(window, name)
        run(window)
        assert window.session.document.table("interpreters", "hands")["device"] == devices
        assert control(window, "right").isChecked()
    assert len(asked) == 1


def test_an_interpreter_goes_only_with_its_last_sensor(registry):
    document = Document.open(write_profile("ann", TWO), registry)
    changes.remove(document, "devices", "left")
    assert document.profile.interpreters["hands"].keys.device == "right" and document.profile.always
    changes.remove(document, "devices", "right")
    assert not document.parsed.problem and "hands" not in document.text


def test_a_new_binding_takes_the_users_pause_last(editor):
    window = editor(profile=str(write_profile("ann", TWO.replace("hands.wake", "hands.stroke"))))
    page = turn_to(window, "What muscles do")
    press(window, "Add a line")
    do(page, "emgd itself", "Pause")
    profile = window.session.document.profile
    assert profile.modes["default"] and profile.bindings("default")["hands.stroke"].name == "daemon.pause"


def test_the_wizard_keeps_a_gloves_wiring(editor):
    window = editor(opener=(sensor := QuickSensor(1000, 7, 0.5)))
    choose(window.flow.step.goals, "with a glove")
    advance(window)
    choose_sensor(window.flow.step.view, "simulator")
    advance(window, "Calibrate")
    sensor.tell = lambda message: None
    follow_cues(window, sensor, np.array([0, 0, 0, 0.3, 0.9, 0, 0]))
    assert control(window, "Channels, the best first").item(0).text().startswith("Channel 5")
    assert window.session.document.profile.sites["muscle"].channel == 4


@pytest.mark.parametrize(
    ("template", "channels"),
    [
        ("forearm", 1),
        ("braille-switches", 6),
        ("braille-fingers", 6),
        ("braille", 4),
        ("glove", 7),
        ("bends", 7),
        ("armband", 8),
        ("two-arms", 96),
    ],
)
def test_the_simulator_has_the_channels_that_the_template_needs(registry, template, channels):
    document = Document.open(store.create("ann", template), registry)
    [device] = document.profile.devices
    changes.choose_sensor(document, device, "simulator", {})
    assert document.profile.devices[device].settings.channels == channels
