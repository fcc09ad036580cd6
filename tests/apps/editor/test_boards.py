import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QDesktopServices
from PySide6.QtTest import QTest

from emgd import Person
from emgd.apps.editor.pages.boards import panels
from emgd.apps.editor.widgets import dialogs
from emgd.audio import Audio, Player
from emgd.boards import Library, obf
from tests.support.board_editor import LEFT, click, click_item, dialog, drag, drop, new
from tests.support.daemon import profile_text, write_profile
from tests.support.editor import control, fill, pick, run, turn_to, until, words
from tests.support.picture_boards import SVG, image, saved
from tests.support.picture_boards import obf as one

BODY = '[outputs.keyboard]\n[outputs.scanning]\nstep = 0.1\n[modes.default]\n"forearm.press" = "scanning.select"\n'


@pytest.fixture
def window(editor, tmp_path):
    window = editor(profile=str(write_profile("ann", profile_text(tmp_path / "port", BODY))))
    turn_to(window, "Boards")
    return window


def stored(number=0):
    return Library(Person()).read().boards[number]


def places():
    return {
        button.label: (button.row, button.column, button.rows, button.columns) for button in stored().buttons
    }


def test_cells_are_labelled_moved_swapped_resized_and_undone(window, asked):
    grid = new(window, "An empty board")
    for spot, text in (((0, 0), "Tea now"), ((0, 1), "No")):
        QTest.mouseClick(grid, LEFT, pos=grid.place(spot).center())
        fill(control(window, "Label"), text)
    drag(grid, grid.place((0, 0)).center(), grid.place((0, 1)).center())
    drag(grid, grid.place((0, 1)).center(), grid.place((1, 1)).center())
    drag(grid, grid.place((1, 1)).bottomRight() - QPoint(3, 3), grid.place((2, 3)).center())
    assert places() == {"No": (0, 0, 1, 1), "Tea now": (1, 1, 2, 3)}
    assert stored().buttons[1].words == "Tea now"
    drag(grid, grid.place((0, 0)).center(), grid.place((1, 1)).center())
    window.bench.page.tabs.setCurrentIndex(1)
    control(window, "Rows").setValue(2)
    assert ["no room" in asked[0], "outside" in asked[1], control(window, "Rows").value()] == [True, True, 3]
    run(window)
    for _ in range(4):
        click(window, "Undo")
    assert places() == {"Tea now": (0, 0, 1, 1)}
    click(window, "Redo")
    QTest.keyClick(grid, Qt.Key.Key_Down, Qt.KeyboardModifier.ControlModifier)
    assert places() == {"No": (0, 1, 1, 1), "Tea now": (1, 0, 1, 1)}


def test_a_cell_gets_a_photograph_a_symbol_and_a_recording(window, asked, tmp_path, monkeypatch):
    class Microphone:
        def recording(self):
            return True

        def stop(self):
            return Audio(np.full(800, 900, np.int16), 8000)

    monkeypatch.setattr(panels, "Microphone", Microphone)
    monkeypatch.setattr(dialogs, "folder_to_use", lambda *_: tmp_path / "set")
    (tmp_path / "set").mkdir()
    for name, content in (("me.jpg", image(kind="JPEG")), ("bad.png", b"x"), ("set/suction_tube.svg", SVG)):
        (tmp_path / name).write_bytes(content)
    grid = new(window, "An empty board")
    drop(grid, (0, 0), tmp_path / "me.jpg", tmp_path / "bad.png")
    assert "bad.png: the picture is damaged" in asked[0]
    click(window, "Record")
    click(window, "Symbol…")
    click(window, "Add a folder of symbols…")
    click(window, "Use it")
    QTest.mouseClick(grid, LEFT, pos=grid.place((2, 2)).center())
    assert [(b.label, b.picture[-3:], b.sound[-3:]) for b in stored().buttons] == [
        ("", "jpg", ""), ("suction tube", "svg", "wav"),
    ]  # fmt: skip


def test_an_action_is_chosen_by_name_and_a_command_is_refused(window, asked):
    new(window, "An empty board")
    for name, field, value in (
        ("Key presses: Type a text", "Text", "hello"),
        ("Key presses: Press a key", "Key", "enter"),
    ):
        click(window, "Add an action…")
        click_item(control(dialog(window), "Actions"), name)
        run(window)
        fill(control(dialog(window), field), value)
    assert "cannot also press a key" in asked[0]
    dialog(window).reject()
    assert [(step.action, step.arguments) for step in stored().buttons[0].steps] == [
        ("keyboard.type", {"text": "hello"})
    ]
    assert Library(Person()).held() == []


def test_a_cell_that_speaks_the_sentence_does_not_add_its_label_to_it(window):
    new(window, "An empty board")
    fill(control(window, "Label"), "Speak")
    for name in ("Add an action…", "OK"):
        click(window, name)
    [cell] = stored().buttons
    assert (cell.label, cell.words, cell.steps[0].action) == ("Speak", "", "speak")


def test_a_link_makes_a_board_and_the_preview_scans_into_it(window, asked, monkeypatch):
    played = []
    monkeypatch.setattr(Player, "play", lambda *arguments, **_: played.append(arguments))
    grid, page = new(window, "Yes and no"), window.bench.page
    asked.answers = ["More"]
    pick(control(window, "Opens"), "A new board…")
    fill(control(window, "Label"), "Inside")
    pick(page.boards, "Yes and no")
    click(window, "Try it")
    until(window, lambda: grid.preview.areas()[0] == {(0, 0, 0.5, 1)})
    QTest.mouseClick(grid, LEFT)
    assert (page.editing.board.title, len(played)) == ("More", 1)
    assert "“Yes”" in words(window)


def test_an_import_waits_to_be_allowed_and_is_exported_and_printed(window, asked, tmp_path, monkeypatch):
    file = saved(
        tmp_path / "in.obf", one({"label": "Close", "action": ':ext_emgd_keyboard.press {"key": "alt+f4"}'})
    )
    monkeypatch.setattr(dialogs, "file_to_open", lambda *_: file)
    monkeypatch.setattr(dialogs, "file_to_save", lambda parent, caption, name, *_: tmp_path / name)
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: True)
    click(window, "Import…")
    until(window, lambda: "waits to be allowed" in words(window))
    fill(control(window, "Label"), "Hello")
    for presses, held in ((["Allow those ticked"], 1), (["Tick all", "Allow those ticked"], 0)):
        click(window, "See and allow…")
        assert "alt+f4" in dialog(window).listing.item(0).text()
        for name in presses:
            click(window, name)
        assert len(Library(Person()).held()) == held
    asked.answers = ["All boards"]
    click(window, "Export…")
    click(window, "Print…")
    assert obf.read(tmp_path / "boards.obz").boards[0].buttons[0].label == "Hello"
    assert (tmp_path / "board.pdf").read_bytes().startswith(b"%PDF")
