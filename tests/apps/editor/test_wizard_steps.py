"""The wizard's questions, cues and practice, and adding a muscle."""

import itertools
import sys

import numpy as np
import pytest

from emgd import models
from emgd.apps.editor.model import templates
from emgd.apps.editor.wizard.finishing import unready
from emgd.apps.editor.wizard.rhythms import mistake
from emgd.calibration.muscles import placement
from emgd.profile import store
from emgd.profile.parse import load
from emgd.system.person import Person
from tests.support.editor import (
    QuickDevice,
    QuickSensor,
    advance,
    choose,
    choose_sensor,
    control,
    follow_cues,
    pick,
    press,
    run,
    turn_to,
    until,
    words,
)


def simulate(window, seen=lambda: None):
    step = window.flow.step
    run(window)
    step.start.click()
    until(window, lambda: not step.busy, seen)


def test_a_client_comes_to_talk_with_the_left_jaw_and_then_gains_a_second_muscle(
    editor, registry, monkeypatch
):
    window = editor(opener=QuickDevice(20))
    window.cancel_flow()
    window.session.client = Person("Ann")
    window.set_up()
    advance(window)
    choose(window.flow.step.muscles, "Jaw")
    pick(window.flow.step.sides, "The client's left side")
    advance(window)
    choose_sensor(window.flow.step.view, "simulator")
    advance(window)
    assert "left side" in words(window) and "on the cheek" in words(window)
    advance(window)
    simulate(window)
    advance(window, "Rhythms")
    for _attempt in range(4):
        assert not window.flow.next.isEnabled()
        press(window, "Lead the client through it")
        until(window, lambda: "That worked" in words(window))
    advance(window)
    assert control(window, "Download").isEnabled()
    monkeypatch.setattr(models, "installed", lambda name: name == "en_US-john-medium")  # as if it was pressed
    advance(window)
    assert "Still to do" not in words(window)
    press(window, "Save and finish")
    profile = load(path := store.find("Ann talk"), registry)
    site = profile.sites["jaw"]
    assert (profile.person.name, site.muscle, site.side, site.min_contraction_ms) == (
        "Ann",
        "masseter",
        "left",
        100,
    )
    assert placement(site).drawing and "forearm" not in profile.text
    assert profile.outputs["speech"].settings.voice == "en_US-john-medium"

    window.add_muscle()
    cues = set()
    simulate(window, lambda: cues.add(window.flow.step.cue.words.text()))
    assert "Tense the RIGHT" in cues and "also presses" not in words(window)
    pick(window.flow.step.jobs, "Undo the last letter or word")
    assert window.session.document.table("outputs", "scanning")["method"] == "auto"
    pick(window.flow.step.jobs, "Move the light, while the first muscle chooses")
    press(window, "Save")
    profile = load(path, registry)
    assert profile.sites["right_forearm"].calibration and profile.sites["right_forearm"].channel == 2
    assert profile.modes["default"]["right_forearm.press"].name == "scanning.next"
    assert profile.outputs["scanning"].settings.method == "step" and profile.sites["jaw"] == site


def test_a_second_muscle_needs_a_channel_and_cancel_leaves_nothing(editor, path):
    window = editor()
    window.add_muscle()
    run(window, 5)
    assert "no channel to spare" in words(window) and not window.flow.step.start.isEnabled()
    press(window, "Cancel")
    assert not window.session.document.dirty


def test_a_second_muscle_may_have_a_sensor_of_its_own(editor, path, sensor, registry):
    window, sensor.step_s = editor(), 0.5
    window.add_muscle()
    step = window.flow.step
    pick(step.sensors, step.sensors.itemText(1))
    follow_cues(window, sensor)
    press(window, "Save")
    profile = load(path, registry)
    site = profile.sites["left_forearm"]
    assert site.calibration and (profile.devices[site.device].settings.port, site.channel) == ("COM7", 1)
    assert profile.modes["default"]["left_forearm.press"].name == "mouse.click"


def test_a_second_muscle_that_also_works_the_first_is_warned_of(editor, path):
    window = editor(opener=(sensor := QuickSensor(1000, 2, 0.5)))
    window.add_muscle()
    follow_cues(window, sensor, np.array([0.6, 0.6]))
    assert "also presses the forearm" in words(window)


@pytest.mark.parametrize(
    "goal", [*itertools.chain(*templates.goals().values())], ids=lambda goal: goal.template
)
def test_each_goal_gives_a_sound_profile_and_no_command(registry, goal):
    document = templates.document_for(goal, "Dr. A/B", registry)
    assert not document.parsed.problem and templates.has_example_sensor(document)
    left = unready(document)
    assert bool(left) == (goal.template in ("armband", "two-arms", "glove", "bends"))
    assert "`" not in " ".join([templates.hint(document.text), *left])


def test_a_new_profile_s_port_is_one_that_windows_could_have(monkeypatch):
    with monkeypatch.context() as windows:
        windows.setattr("emgd.system.ports.sys", type("sys", (), {"platform": "win32"}))
        texts = [store.create(name, name).read_text() for name in store.templates()]
    assert all('port = "COM3"' in text and "ttyACM0" not in text for text in texts)
    assert ("ttyACM0" in store.template_text("talk")) == (sys.platform == "linux")


def test_a_restless_rest_is_not_taken_for_a_contraction(editor, path, sensor):
    window, sensor.step_s = editor(calibrate=True), 0.5
    step, frames = window.flow.step, itertools.count()
    step.start.click()
    # Still during the cued rest, and then stirring for a while, whatever the cues say.
    until(window, lambda: not step.busy, lambda: setattr(sensor, "effort", 0.2 * (16 < next(frames) < 42)))
    assert "in the check" in words(window) and not window.session.document.dirty
    press(window, "Use it all the same")
    assert "failed its check" in words(window) and window.session.document.dirty


@pytest.mark.parametrize(("pace", "outcome"), [(0, "That did not work"), (2, "Calibrated.")])
def test_a_slow_pace_waits_for_a_slow_client(editor, path, sensor, pace, outcome):
    window, sensor.step_s = editor(calibrate=True), 0.5
    step, late = window.flow.step, [False] * 6

    def follow():
        late.append(step.cue.lit)
        sensor.effort = 0.5 * late.pop(0)

    step.pace.setCurrentIndex(pace)
    simulate(window, follow)
    assert outcome in words(window)


def test_swallowing_is_cued_only_when_ticked_and_the_right_button_is_named(editor, path, sensor):
    window, sensor.step_s = editor(calibrate=True), 0.5
    follow_cues(window, sensor)
    advance(window)
    assert "Press Save to skip" in words(window) and "Next" not in words(window)
    step = window.flow.step

    def cued():
        cues = set()
        press(window, "Record")
        until(window, lambda: step.ready, lambda: cues.add(step.cue.words.text()))
        return " ".join(cues)

    assert "Talk" in (usual := cued()) and "swallow" not in usual and "Cough" not in usual
    press(window, "Chew and swallow")
    assert "swallow" in cued()


@pytest.mark.parametrize(
    ("made", "said"),
    [
        ("long long long long", "Number 3 should be short"),
        ("long short", "Number 2 should be long"),
        ("long long", "stopped after 2"),
        ("long long short long long", "too many"),
        ("long long short long", "Hold none for over 4 s"),
    ],
)
def test_a_failed_rhythm_is_explained(made, said):
    assert said in mistake(("long", "long", "short", "long"), made.split(), 0.8)


def test_the_wizard_asks_for_the_language_and_names_the_profile_after_the_client(editor):
    window = editor()
    pick(control(window, "The client's language"), "Deutsch")
    for goal, asked in (("Click the mouse", False), ("Write in Japanese", False), ("Talk", True)):
        choose(window.flow.step.goals, goal)
        assert ("The client's language" in words(window)) == asked
    assert window.session.document.profile.outputs["scanning"].settings.layout == "de"
    voice, last = window.flow.steps[-2:]
    voice.enter()
    assert voice.downloads.models.value.language == "de"
    last.enter()
    last.person.insert("Mrs O'Neil/")
    assert last.name.text() == "Mrs O'Neil talk"
    window.session.document.save()
    window.cancel_flow()
    assert control(turn_to(window, "Voices"), "Words to test with").text().startswith("Hallo.")
