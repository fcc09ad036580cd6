"""Recording, reporting, and work that was never saved."""

import edfio
import numpy as np
import pytest
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QDialog, QFileDialog

from emgd.apps.editor.model.document import Document
from emgd.apps.editor.widgets import dialogs
from emgd.profile import store
from emgd.recordings import open_recording
from tests.support.editor import control, fill, press, run, turn_to, until, words


@pytest.fixture
def files(monkeypatch):
    """What the file dialogs will be answered with."""
    names = []
    for dialog in ("getOpenFileName", "getSaveFileName"):
        monkeypatch.setattr(QFileDialog, dialog, lambda *_: (str(names.pop(0)), ""))
    return names


@pytest.fixture
def opened(monkeypatch):
    pages = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: pages.append(url.toLocalFile()))
    return pages


def report(window, files, out):
    files.append(out)
    run(window)
    press(window, "Report…")
    until(window, lambda: "Making the report" not in words(window))


def test_an_edf_recording_notes_the_presses(editor, path, sensor, files, tmp_path):
    window = editor()
    turn_to(window, "Record")
    run(window, 10)
    files.append(tmp_path / "visit.edf")
    press(window, "Record…")
    for sensor.effort in (0, 0.5, 0):
        run(window, 10)
    press(window, "Stop")
    [pressed] = [note for note in edfio.read_edf(tmp_path / "visit.edf").annotations if ".press" in note.text]
    assert pressed.onset == pytest.approx(1.1, abs=0.1)


def test_a_recording_is_made_and_reported(editor, path, sensor, files, opened, asked, tmp_path):
    window = editor()
    turn_to(window, "Record")
    files.append(tmp_path / "visit")
    press(window, "Record…")
    for sensor.effort in (0, 0.5, 0):
        run(window, 20)
    assert "0:06" in words(window)
    press(window, "Stop")
    recorded = open_recording(tmp_path / "visit.csv").read()
    assert np.array_equal(recorded, window.session.monitor.samples[-6000:])

    page = turn_to(window, "Signal reports")
    report(window, files, tmp_path / "one")
    np.savetxt(bare := tmp_path / "bare.txt", recorded)
    page.kinds.setCurrentRow(1)
    files.append(bare)
    press(window, "Choose the second…")
    asked.answers = ["1000"]
    report(window, files, tmp_path / "two.html")
    page.kinds.setCurrentRow(2)
    report(window, files, tmp_path / "daily.html")
    assert opened == [str(tmp_path / f"{name}.html") for name in ("one", "two", "daily")]
    assert "bare.txt" in (tmp_path / "two.html").read_text()

    page.kinds.setCurrentRow(3)
    run(window)
    fill(control(window, "Reference"), "oscillator")
    asked.answers = ["1000"]
    report(window, files, tmp_path / "sweep.html")
    assert "oscillator" in page.result.text() and len(opened) == 3


def test_a_change_of_sensor_ends_the_recording(editor, path, files, tmp_path):
    window = editor()
    turn_to(window, "Record")
    files.append(tmp_path / "a.csv")
    press(window, "Record…")
    run(window, 10)
    window.session.document.set(("devices", window.bench.device), {"baud": 9600})
    run(window, 10)
    assert "ended the recording" in words(window) and len(open_recording(tmp_path / "a.csv").read()) == 1000


def test_an_ending_that_is_added_replaces_nothing_unasked(editor, path, files, asked, tmp_path):
    window, asked.answers = editor(), ["Cancel"]
    turn_to(window, "Record")
    (tmp_path / "a.csv").write_text("kept")
    files.append(tmp_path / "a")
    press(window, "Record…")
    assert "exists already" in asked[0] and (tmp_path / "a.csv").read_text() == "kept"


def test_changes_outlive_an_editor_that_was_cut_short_unless_discarded(editor, path, asked):
    window = editor()
    window.session.document.set(("sites", "forearm"), {"caution": 0.9})
    run(window)
    Document.open(path, window.session.registry).keep_draft()  # a frame passes before the question
    asked.answers = ["Bring them back", "Discard them"]
    second = editor()
    assert second.session.document.text == window.session.document.text != path.read_text()
    assert store.history(path)[0].read_text() == second.session.document.text
    second.close()
    assert not editor().session.document.dirty and len(asked) == 2


def test_editing_as_text_changes_no_character_by_itself(qapp, monkeypatch):
    monkeypatch.setattr(QDialog, "exec", lambda dialog: 1)
    text = 'text = "Oui\u00a0!"\n\n# end\n'
    assert dialogs.edit_text(None, "", text) == text


def test_a_hold_lasts_from_page_to_page(editor, path):
    window = editor()
    window.session.link.hold_by_hand(True)
    turn_to(window, "Features")
    assert control(window, "Hold emgd off for five minutes").isChecked()
    press(window, "Hold emgd off for five minutes")
    assert not window.session.link.held_by_hand
