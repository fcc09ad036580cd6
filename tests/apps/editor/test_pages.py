"""The pages, used as a therapist would."""

import pytest
from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from emgd import Person, Sensor, person_of
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.dialogs import ask_name, choose
from emgd.prediction import History
from emgd.profile import store
from tests.support.editor import choose_sensor, control, do, fill, pick, press, run, turn_to, until, words


def site(window):
    return window.session.document.profile.sites["forearm"]


def test_lamps_follow_the_detector_and_the_threshold(editor, path, sensor):
    window = editor()
    view = window.bench.page.view

    def lit_after(effort):
        sensor.effort = 0
        run(window, 15)
        sensor.effort = effort
        run(window, 4)
        return [kind for kind, lamp in view.lamps.items() if lamp.property("lit")]

    assert lit_after(0) == [] and lit_after(0.25) == ["press"]
    assert "Just seen: Tenses  →  Mouse: Click" in words(window)
    QTest.keyClick(control(window, "Press threshold"), Qt.Key.Key_End)
    assert site(window).on > site(window).active and lit_after(0.25) == []


def test_a_threshold_is_dragged_and_undone(editor, path, qtbot):
    window = editor()
    plot, before = window.bench.page.view.envelope, site(window)
    start, end = (
        plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(-4, plot.height_of(amplitude))))
        for amplitude in (before.on, 2 * before.on)
    )
    for act, at in (
        ("move", start),
        ("press", start),
        ("move", (start + end) / 2),
        ("move", end),
        ("release", end),
    ):
        button = [] if act == "move" else [Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier]
        getattr(QTest, f"mouse{act.capitalize()}")(plot.viewport(), *button, at)
        qtbot.wait(25)  # pyqtgraph drops moves that come faster
    assert site(window).on == pytest.approx(2 * before.on, rel=0.05) and site(window).off == before.off
    run(window)
    press(window, "Undo")
    assert site(window) == before


def test_the_slider_sets_caution(editor, path):
    window = editor()
    QTest.keyClick(control(window, "Faster, or fewer false presses"), Qt.Key.Key_Right)
    assert site(window).caution == 0.55


def test_a_mode_with_no_way_out_is_warned_of_until_it_has_one(editor, path, asked):
    window = editor()
    page, asked.answers = turn_to(window, "What muscles do"), ["typing"]
    for name in ("Add a mode…", "Add a line"):
        press(window, name)
        run(window)
    pick(page.events, "Forearm: Long squeeze")
    do(page, "Mouse", "Click")
    assert "mode 'typing' leaves no way out" in words(window)
    do(page, "emgd itself", "Change to a mode")
    pick(control(window, "Which mode"), "default")
    run(window)
    assert "mode 'typing' leaves" not in words(window) and "mode 'default' leaves no way out" in words(window)
    assert window.session.document.table("modes", "typing") == {
        "forearm.hold": {"action": "daemon.mode", "name": "default"}
    }


def test_the_sensor_is_given_back_on_pages_that_do_not_show_it(editor, path, sensor):
    window = editor()
    turn_to(window, "Sensor")
    assert sensor.is_open and len(sensor.opened) == 1
    turn_to(window, "What muscles do")
    assert not sensor.is_open


def test_the_search_for_a_speed_ends_when_another_sensor_is_chosen(editor, path, sensor):
    window = editor()
    document = window.session.document
    document.set(("devices", "other"), {"plugin": "serial", "port": "COM7", "rate": 1000})
    before, sensor.baud, sensor.fault = document.text, 57600, "garbage"
    page = turn_to(window, "Sensor")
    press(window, "Find the speed for me")
    pick(page.devices, "other")
    run(window, 20)
    assert document.text == before


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("Channel", "4", "no channel 4"),
        ("Release threshold level", "900", "off must be"),
        ("Speed (baud)", "9600", "No signal"),
    ],
)
def test_saving_what_cannot_run_is_questioned(editor, path, sensor, asked, name, text, reason):
    window, before = editor(), path.read_text()
    press(window, "More settings")
    if name == "Speed (baud)":
        sensor.baud = 115200
        turn_to(window, "Sensor")
    press(window, "Advanced settings")
    fill(control(window, name), text)
    run(window)
    turn_to(window, "Features")
    asked.answers = ["Keep editing", "Save"]
    press(window, "Save")
    assert reason in asked[0] and path.read_text() == before
    press(window, "Save")
    assert path.read_text() != before


@pytest.mark.parametrize(
    ("answer", "closed", "saved"), [("Cancel", 0, 0), ("Save", 1, 1), ("Discard them", 1, 0)]
)
def test_closing_asks_about_what_is_still_being_typed(editor, path, asked, answer, closed, saved):
    window, asked.answers = editor(), [answer]
    press(window, "More settings")
    control(window, "Which muscle").setText("biceps")
    assert (window.close(), "biceps" in path.read_text()) == (closed, saved)


def test_a_conflict_loses_neither_side(editor, path, asked):
    window, asked.answers = editor(), ["Load theirs"]
    window.session.document.set(("sites", "forearm"), {"muscle": "mine"})
    path.write_text(theirs := path.read_text() + "# theirs\n")
    press(window, "Save")
    assert path.read_text() == window.session.document.text == theirs
    run(window)
    press(window, "Undo")
    assert site(window).muscle == "mine"


@pytest.mark.parametrize(
    "damage",
    [
        b"[sites\n",
        b"",
        b"\0\1\2\3" * 9,
        b"version = 1\nsites = 1\nmodes.a = 2\nalways.b = [1]\n[outputs]\nc = 1",
    ],
)
def test_a_broken_profile_opens_on_every_page_and_is_restored(editor, path, asked, damage):
    good = path.read_text()
    store.save(path, "# next\n", was=None)
    path.write_bytes(damage)
    window, asked.answers = editor(), ["Save mine"]
    for page in window.bench.contents.pages:
        turn_to(window, page.title)
        assert "emgd cannot use this profile yet" in words(window)
    turn_to(window, "Profile and history")
    press(window, "Go back to before this")
    press(window, "Save")
    assert path.read_text() == good


def test_duplicate_rename_export_and_import_carry_the_models(editor, path, asked, tmp_path, monkeypatch):
    (path.parent / "ann.models").mkdir()
    (path.parent / "ann.models/m.npz").write_bytes(b"model")
    for name in ("file_to_save", "file_to_open"):
        monkeypatch.setattr(dialogs, name, lambda *_: tmp_path / "sent.emgd")
    window, asked.answers = editor(), ["bea", "cy", "di"]
    turn_to(window, "Profile and history")
    for name in ("Duplicate…", "Rename…", "Export…", "‹  All clients", "Import…"):
        press(window, name)
        run(window)
    assert list(store.profiles()) == ["ann", "cy", "di"] and window.session.document.path.stem == "di"
    assert sorted(file.parent.name for file in path.parent.rglob("m.npz")) == [
        "ann.models",
        "cy.models",
        "di.models",
    ]


def test_the_real_dialogs_answer_to_the_keyboard(editor, path):
    window, taken = editor(), []

    def answer(key, text=""):
        def type_():
            dialog = QApplication.activeModalWidget()
            if text:
                QTest.keyClicks(dialog.findChild(QLineEdit), text)
            QTest.keyClick(dialog, key)

        QTimer.singleShot(0, type_)

    answer(Qt.Key.Key_Return)
    assert choose(window, "Well?", "Yes", "No") == 0
    answer(Qt.Key.Key_Escape)
    assert choose(window, "Well?", "Yes", "No") is None
    answer(Qt.Key.Key_Return, "bea ")
    ask_name(window, "Name:", "ann", taken.append)
    assert taken == ["bea"]


def test_a_person_is_named_sent_only_when_asked_and_erased(editor, path, asked, tmp_path, monkeypatch):
    for name in ("file_to_save", "file_to_open"):
        monkeypatch.setattr(dialogs, name, lambda *_: tmp_path / "sent.emgd")
    History(person=Person("Client A")).learn([("en", "private")])
    window = editor()
    turn_to(window, "Profile and history")
    for name, asked.answers in [
        ("Give to another client…", ["Client A"]),
        ("Export…", ["Save", "Include them"]),
        ("‹  All clients", []),
        ("Import…", ["No, someone else's", "sent"]),
    ]:
        press(window, name)
        run(window)
    assert list(History(person=person_of("sent")).messages("en")) == ["private"]
    asked.answers = ["Erase"]
    press(window, "‹  All clients")
    run(window)
    press(window, "Erase on discharge…")
    run(window)
    assert "Client A 2" in asked[-1] and not window.session.has_profile
    assert list(store.profiles()) == ["ann"] and History(person=person_of("ann")).path.exists()


def test_a_contraction_that_begins_as_a_threshold_is_let_go_is_counted(editor, path, sensor):
    window = editor()
    view = window.bench.page.view
    run(window, 40)
    sensor.effort = 0.5
    view.sliders["on"].setValue(view.sliders["on"].value() + 2)
    run(window, 5)
    sensor.effort = 0
    run(window, 10)
    assert "Presses: 1" in words(window)


def test_a_muscles_banner_never_tells_of_another(editor, path, sensor):
    window = editor()
    document, page = window.session.document, window.bench.page
    calibration = document.table("sites", "forearm")
    document.set(("sites", "jaw"), calibration | {"on": 50 * calibration["active"]})
    run(window, 40)
    sensor.effort = 0.5
    run(window, 5)
    assert "Just seen: Tenses  →  Mouse: Click" in words(window)
    pick(page.sites, "Jaw")
    run(window)
    assert "Just seen" not in words(window)


def test_the_list_of_sensors_opens_with_the_detected_port_in_view(editor, path):
    window = editor()
    found = turn_to(window, "Sensor").view.found
    in_view = found.viewport().rect().contains
    assert "COM7" in found.item(0).text() and in_view(found.visualItemRect(found.item(0)).center())
    assert "serial port" in found.currentItem().text() and in_view(
        found.visualItemRect(found.currentItem()).center()
    )


def test_a_search_finds_a_sensor_that_is_not_plugged_in(editor, path, registry, monkeypatch):
    band = Sensor("A band by radio", {"address": "F9:C5:C6:0A:8B:5A"})
    for name, factory in registry.offers("devices").items():
        monkeypatch.setattr(factory, "scan", lambda name=name: [band] * (name == "myo"))
    window = editor()
    view = turn_to(window, "Sensor").view
    press(window, "Search for more")
    until(window, lambda: view.found.findItems(band.label, Qt.MatchFlag.MatchExactly))
    window.session.tick = lambda device: None  # the stand-in sensor knows only a serial port's settings
    choose_sensor(view, band.label)
    assert window.session.document.table("devices", "arm") == {"plugin": "myo", **band.settings}
