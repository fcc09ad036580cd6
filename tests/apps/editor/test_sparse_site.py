"""A therapist calibrates a muscle with one motor unit left, without saying that it is one."""

import pytest

from tests.support.daemon import write_profile
from tests.support.editor import (
    QuickSensor,
    advance,
    finish,
    follow_cues,
    on_serial,
    run,
    turn_to,
    until,
    words,
)

PROFILE = on_serial(1000, '[sites.thumb]\ndevice = "body"\n[modes.default]\n"thumb.hold" = "daemon.pause"\n')


@pytest.fixture
def path():
    return write_profile("ann", PROFILE)


@pytest.fixture
def sensor():
    return QuickSensor(units=1, twitches=0.2)


def test_calibrate_watch_and_tune(editor, path, sensor):
    window = editor()
    advance(window, "Calibrate")
    follow_cues(window, sensor)
    assert "few motor units" in words(window)
    finish(window)
    view = turn_to(window, "Muscles").view
    until(window, lambda: "This muscle is sparse" in words(window))

    def presses():
        run(window, 15)
        sensor.effort = 0.5
        run(window, 7)
        lit, sensor.effort = view.lamps["press"].property("lit"), 0
        return lit

    assert presses() and presses()
    view.sliders["on"].setValue(view.sliders["on"].maximum())
    assert not presses()
