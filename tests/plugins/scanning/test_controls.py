"""The user's own controls, and the way back from each."""

from dataclasses import replace

import pytest

from emgd import CalibrationCue


def controls(rig):
    state = rig.output.keyboard.state
    return rig.view["look"], rig.output.keyboard.method.timing.step, state.layout.language


CHANGES = [("Faster",), ("Larger", "Larger"), ("Smaller",), ("Theme",), ("Language", "日本語")]


@pytest.mark.parametrize("keys", CHANGES)
@pytest.mark.parametrize("way_back", ["waiting", "pausing", "restarting", "pressing blindly"])
def test_a_change_is_taken_back_unless_it_is_kept(make, keys, way_back):
    rig = make(use="talk")
    before = controls(rig)
    rig.choose("h", "More", "Settings", *keys)
    assert controls(rig) != before
    if way_back == "restarting":
        rig = make(use="talk")
    elif way_back == "pressing blindly":
        rig.wait(0.5)
        rig.do("select")
    else:
        rig.host.situation = replace(rig.host.situation, paused=way_back == "pausing")
        rig.wait(21)
    assert controls(rig) == before and rig.view["text"] == "h" and rig.view["page"]["name"] != "trial"


@pytest.mark.parametrize("keys", CHANGES)
def test_a_change_that_is_kept_outlasts_a_restart(make, keys):
    rig = make()
    before = controls(rig)
    rig.choose("More", "Settings", *keys)
    rig.choose(rig.labels()[-1])
    rig.wait(30)
    assert controls(make()) == controls(rig) != before


def test_another_language_brings_its_letters_phrases_and_voice(make):
    rig = make(use="talk")
    rig.choose("More", "Settings", "Language", "日本語")
    rig.choose(rig.labels()[-1], "はい", "あ")
    assert rig.sent == [("speech.say", {"text": "はい", "language": "ja"})] and rig.view["text"] == "あ"


@pytest.mark.parametrize(("answer", "last"), [("Keep it", "keep"), ("Go back", "undo"), (None, "undo")])
def test_sensitivity_is_on_trial_through_the_restart_of_the_detector(make, answer, last):
    rig = make()
    rig.choose("More", "Settings", "More sensitive", "Less sensitive")
    rig.output.release_all()
    rig.settle()
    rig.choose(answer) if answer else rig.wait(21)
    assert rig.sent == [("daemon.sensitivity", {"change": change}) for change in ("more", "less", last)]


def test_volume_and_voice_have_a_key_back_to_the_usual(make):
    rig = make()
    rig.choose("More", "Settings", "Louder", "Quieter", "Next voice", "Usual voice")
    assert [action for action, _ in rig.sent] == [
        f"speech.{name}" for name in ("louder", "quieter", "next_voice", "usual_voice")
    ]


@pytest.mark.parametrize("use", ["type", "talk"])
def test_recalibrating_takes_four_presses_and_its_cues_are_shown_and_spoken(make, use):
    rig = make(use=use, cues=True)
    rig.choose("More", "Recalibrate")
    assert rig.presses == 4 and ("daemon.recalibrate", {}) in rig.sent
    for seconds in (2, 1):
        cue = CalibrationCue("tense", "Tense", seconds, 1, 6)
        rig.host.situation = replace(rig.host.situation, paused=True, cue=cue)
        rig.wait(1)
    assert rig.view["cue"]["text"] == "Tense" and rig.texts("speech.cue").count("Tense") == 1


def test_a_drifted_muscle_is_offered_a_recalibration_that_costs_no_step_and_can_be_declined(make):
    def drift(*sites):
        rig.host.situation = replace(rig.host.situation, drifted=sites)
        rig.wait(0.7)
        return rig.view["page"]["urgent"]

    rig = make()
    assert not drift("jaw") and drift("jaw", "arm")
    assert rig.view["page"]["groups"][rig.lit][0]["label"] == "t"
    rig.choose("The muscle has changed: Recalibrate")
    assert (rig.presses, rig.sent) == (2, [("daemon.recalibrate", {"site": "arm"})])
    rig.choose("Cancel")
    assert [drift("arm"), drift(), drift("arm")] == [False, False, True]


def test_the_light_can_wait_for_a_press_after_each_key(make):
    rig = make(wait_after_choice=True)
    rig.choose("t")
    rig.wait(5)
    assert (rig.view["status"], rig.lit) == ("waiting", None)
    rig.do("select")
    rig.choose("a")
    assert rig.field == "ta"
