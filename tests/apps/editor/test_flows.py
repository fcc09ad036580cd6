"""The wizard and calibration, with a simulated muscle."""

import itertools

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from emgd import Signal
from emgd.apps.editor.model.streams import Playback
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.wizard.setup import SensorStep
from emgd.profile import store
from emgd.profile.parse import load
from emgd.runtime.dispatch.block import Block
from emgd.system import autostart
from tests.support.editor import (
    QuickSensor,
    advance,
    choose_sensor,
    control,
    fill,
    follow_cues,
    press,
    run,
    until,
    words,
)
from tests.support.sensor import write_calibration


def test_the_wizard_finds_speed_rate_and_channel_and_ignores_talking(editor, registry):
    sensor = QuickSensor(500, 3, 0.2)
    sensor.baud = 57600
    window = editor(opener=sensor)
    advance(window, "Sensor")
    QTest.keyClick(window.flow.step.view.found, Qt.Key.Key_Down)
    run(window)
    assert not sensor.opened  # no port but the chosen one is ever touched
    choose_sensor(window.flow.step.view, "COM7")
    run(window)
    assert "No signal" in words(window) and not window.flow.next.isEnabled()
    press(window, "Find the speed for me")
    until(window, lambda: "sends 500 samples a second, but the profile says 1000" in words(window))
    advance(window)
    assert "little-finger side" in words(window) and window.session.link.holding
    advance(window)
    follow_cues(window, sensor, np.array([0.05, 0.1, 0.6]))
    assert control(window, "Channels, the best first").item(0).text().startswith("Channel 3")
    advance(window)
    press(window, "Record")
    frames = itertools.count()
    until(
        window,
        lambda: window.flow.step.ready,
        lambda: setattr(sensor, "effort", 0.15 * (next(frames) % 7 == 3)),
    )
    assert " before, 0 now" in words(window)
    advance(window)
    assert window.session.link.holding
    advance(window, "Finish")
    fill(control(window, "The profile's name"), "Ann & Bo")
    press(window, "Start using it now")
    press(window, "Save and finish")

    profile = load(store.find("Ann & Bo"), registry)
    settings = profile.devices["sensor"].settings
    assert (settings.baud, settings.rate, profile.sites["forearm"].channel) == (57600, 500, 3)
    assert profile.sites["forearm"].calibration and "# one line of numbers" in profile.text
    assert {opened.port for opened in sensor.opened} == {"COM7"}
    assert autostart.enabled() and not window.flow and not window.session.link.holding
    assert not window.session.document.can_undo  # which would lead back to the template's port


@pytest.mark.parametrize("calibrate", [False, True])
def test_an_uncalibrated_profile_leads_to_the_wizard(editor, calibrate):
    path = store.create("mine", "jaw")
    window = editor(calibrate=calibrate)
    assert isinstance(window.flow.step, SensorStep) and window.session.document.path == path


def test_a_calibration_that_fails_says_why_and_changes_nothing(editor, path, sensor):
    window, sensor.step_s = editor(calibrate=True), 0.5
    follow_cues(window, sensor, effort=0)
    assert "too near rest" in words(window)
    assert not (window.flow.next.isEnabled() or window.session.document.dirty or window.session.link.holding)


def test_a_break_in_the_signal_ends_the_cues_and_the_hold(editor, path, sensor):
    window = editor(calibrate=True)
    press(window, "Start")
    assert window.session.link.holding
    sensor.fault = "unplugged"
    run(window, 1)
    assert "broke off" in words(window) and not window.session.link.holding


@pytest.mark.parametrize("answer", ["Save it", "Discard it"])
def test_closing_does_not_drop_a_calibration_unasked(editor, path, sensor, asked, answer):
    before, asked.answers = path.read_text(), [answer]
    window, sensor.step_s = editor(calibrate=True), 0.5
    follow_cues(window, sensor, effort=0.3)
    assert window.close() and (path.read_text() == before) == (answer == "Discard it")


def test_a_recording_is_calibrated_from_and_played(editor, tmp_path, sensor, registry):
    store.create("mine", "forearm")
    window = editor(recording=str(write_calibration(tmp_path / "visit.csv")))
    press(window, "Calibrate…")
    run(window)
    for end, outcome in ((3.05, "That did not work"), (5.5, "Calibrated")):
        control(window, "Contraction ends").setValue(end)
        press(window, "Calibrate")
        until(window, lambda: not window.flow.step.busy)
        assert outcome in words(window)
    advance(window)
    assert load(store.find("mine"), registry).sites["forearm"].calibration

    class Quick:
        now = itertools.count(0, 0.25).__next__

    window.session.recording = Playback(tmp_path / "visit.csv", clock=Quick())
    run(window, 22)
    assert "Presses: 1" in words(window) and not sensor.opened


def test_a_recording_without_a_rate_asks_for_it(editor, path, tmp_path, asked, monkeypatch):
    (tmp_path / "bare.csv").write_text("emg\n" + "1\n2\n" * 250)
    monkeypatch.setattr(dialogs, "file_to_open", lambda *_: tmp_path / "bare.csv")
    window, asked.answers = editor(), ["250"]
    window.file_actions.open_recording()
    assert window.session.recording.seconds == 2


def test_the_wizard_sets_up_a_button_without_electrodes_or_calibration(editor, registry):
    class Key(QuickSensor):
        def __call__(self, part, folder):
            return self

        def poll(self):
            self._t += 0.1
            return [Block(Signal(100, ("f12",), ("",)), np.full((10, 1), float(self.effort)), self._t)]

    window = editor(opener=(key := Key()))
    advance(window, "Sensor")
    choose_sensor(window.flow.step.view, "ordinary key")
    window.session.document.set(("devices", "sensor"), {"key": "f12"})
    until(window, window.flow.next.isEnabled)
    assert "electrodes," not in words(window) and "The button is up" in words(window)
    key.effort = 1
    until(window, lambda: "The button is down" in words(window))
    advance(window)
    assert window.flow.step.title == "Try it"
    advance(window, "Finish")
    fill(control(window, "The profile's name"), "Switch")
    press(window, "Start using it now")
    press(window, "Save and finish")
    assert load(store.find("Switch"), registry).sites["forearm"].calibration and not window.flow
    window.calibrate(["forearm"])
    assert not window.flow
