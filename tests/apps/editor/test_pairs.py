"""A profile with a pair, as a therapist meets it."""

import numpy as np
import pytest

from emgd.apps.editor.model import changes
from emgd.apps.editor.model.document import Document
from tests.support.daemon import write_profile
from tests.support.editor import (
    QuickSensor,
    advance,
    control,
    fill,
    finish,
    follow_cues,
    on_serial,
    pick,
    press,
    run,
    turn_to,
    until,
    words,
)
from tests.support.shoulders import UNCALIBRATED

PROFILE = on_serial(500, UNCALIBRATED + '[modes.default]\n"shoulders.both" = "daemon.pause"\n')


@pytest.fixture
def path():
    return write_profile("ann", PROFILE)


@pytest.fixture
def sensor():
    return QuickSensor(500, 2, 0.5)


def test_calibrate_watch_tune_and_bind(editor, path, sensor):
    window = editor()
    document = window.session.document
    advance(window, "Calibrate")
    follow_cues(window, sensor, np.array([0.5, 0]))
    press(window, "Now the r")
    follow_cues(window, sensor, np.array([0, 0.5]))
    pair = document.profile.pairs["shoulders"]
    assert None not in (pair.left_auxiliary, pair.right_auxiliary, pair.left_crosstalk, pair.right_crosstalk)
    advance(window, "Try the pair")
    until(window, lambda: "Ready" in words(window))
    finish(window)

    view = turn_to(window, "Left and right").view
    until(window, lambda: "Ready" in words(window))
    sensor.effort = np.array([0, 0.5])
    run(window, 3)
    assert [name for name, lamp in view.lamps.items() if lamp.property("lit")] == ["right"]
    sensor.effort = 0
    fill(control(window, "Right command above (%)"), "140")
    run(window, 4)
    sensor.effort = np.array([0, 0.5])
    run(window, 3)
    assert not view.lamps["right"].property("lit")
    assert document.table("pairs", "shoulders")["right_primary"] == 140

    page = turn_to(window, "What muscles do")
    pick(page.events, "Shoulders: Left alone")
    run(window)
    assert list(document.profile.modes["default"]) == ["shoulders.left"]
    assert "left muscle alone" in words(window)


@pytest.mark.parametrize("table", [("pairs", "shoulders"), ("sites", "r"), ("devices", "body")])
def test_a_pair_and_its_bindings_go_with_what_it_needs(path, registry, table):
    document = Document.open(path, registry)
    changes.remove(document, *table)
    assert not document.parsed.problem and "shoulders" not in document.text
