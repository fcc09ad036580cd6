"""Six-finger Braille's live view and trial, on the simulator."""

import pytest

from tests.support.editor import QuickDevice, press, run, turn_to, until, words
from tests.support.simulated_profile import simulated_profile


def opened(editor, template, channels=6):
    window = editor(opener=QuickDevice(8), profile=simulated_profile(template, channels))
    return window, turn_to(window, "Braille").page


@pytest.mark.parametrize("template", ["braille-fingers", "braille-switches"])
def test_the_trial_names_the_finger_that_was_missed(editor, template):
    window, page = opened(editor, template)
    press(window, "Start the trial")
    press(window, "Nothing was found: go on")
    until(window, lambda: not page.trial)
    assert page.result.text() == "14 of 15 chords were right.\nLeft ring: 1 missed, 0 unasked."
    assert page.reader.dots == "123456" and "simulated" in words(window)
    if template == "braille-fingers":
        press(window, "Even out the sensors")
        assert len(window.session.document.table("interpreters", "hands")["strengths"]) == 6


def test_too_few_sensors_are_named(editor):
    window, page = opened(editor, "braille-fingers", 4)
    run(window)
    assert "six modules, not 4" in words(window) and not page.reader
