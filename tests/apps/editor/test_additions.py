import sys

from PySide6.QtGui import QAction

from emgd import EmgdError
from emgd.apps.editor.additions import Additions
from emgd.system import additions
from emgd_german.language import German
from tests.support.editor import choose, control, press, words


def offers_it(window):
    return any("Languages and plugins" in action.text() for action in window.findChildren(QAction))


def test_only_an_emgd_from_an_installer_offers_to_add(editor, tmp_path, monkeypatch):
    assert not offers_it(editor())
    (tmp_path / "emgd-folder").touch()
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    assert offers_it(editor())


def test_a_language_is_one_press_and_a_plugin_needs_trust(qtbot, asked, monkeypatch):
    """tests/packaging/test_additions.py has the real pip."""
    tried = []

    def add(*packages):
        tried.append(packages)
        if packages == ("lamp",):
            raise EmgdError("there is no lamp")

    monkeypatch.setattr(additions, "add", add)
    monkeypatch.setattr(German, "packages", ("absent-words",))
    qtbot.addWidget(dialog := Additions(None))
    dialog.show()
    choose(control(dialog, "Languages"), "Deutsch")
    press(dialog, "Download its words")
    qtbot.waitUntil(lambda: "Done" in words(dialog))
    asked.answers = ["lamp", "Cancel", "lamp", "I trust its author"]
    press(dialog, "Add by name…"), press(dialog, "Add by name…")
    qtbot.waitUntil(lambda: "there is no lamp" in words(dialog))
    assert tried == [("absent-words",), ("lamp",)]
