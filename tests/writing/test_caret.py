"""The message follows the caret in another program, here Qt's own text field."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from emgd.writing import Message, find_language
from tests.support.scanning import Rig

QT_NAMES = {"delete": "del"}


@pytest.fixture(scope="session")
def qapp_args():
    return ["emgd", "-platform", "offscreen"]


def typing_into(field):
    def send(action, text="", key=""):
        QTest.keySequence(field, QKeySequence(QT_NAMES.get(key, key))) if key else QTest.keyClicks(
            field, text
        )

    return Message(send=send, follows_caret=True)


MOVES = [
    f"{shift}{key}"
    for shift in ("", "shift+")
    for key in ("left", "right", "ctrl+left", "ctrl+right", "home", "end")
]
STEPS = st.sampled_from([*MOVES, "delete", "backspace", "delete_word", "undo", "it's", "a", " ", ", "])


@given(st.lists(STEPS, max_size=12))
def test_the_message_is_what_the_program_holds_for_as_long_as_it_lasts(qapp, steps):
    field = QLineEdit()
    message = typing_into(field)
    message.type("my leg, it hurts")
    for step in steps:
        if step in ("delete_word", "undo"):
            getattr(message, step)()
        elif step in (*MOVES, "delete", "backspace"):
            message.press(step)
        else:
            message.type(step)
        if message.finished:
            return
        start, end = message.selection
        assert (message.text, message.caret, message.text[start:end]) == (
            field.text(), field.cursorPosition(), field.selectedText()
        )  # fmt: skip


def test_a_word_is_replaced_and_the_whole_message_spoken(tmp_path):
    rig = Rig(tmp_path, rest=0)
    rig.write("my leg hurts")
    rig.choose("Edit", "Ctrl", "←", "Delete word", "ABC", *"arm", "Space")
    assert (rig.view["text"], rig.view["selection"]) == ("my arm hurts", (7, 7))
    rig.choose("Speak")
    assert rig.said == ["my arm hurts"]


def test_delete_word_takes_a_whole_word_that_the_message_never_held(qapp):
    message = typing_into(field := QLineEdit("an old letter"))
    message.press("left")
    message.press("right")
    message.delete_word()
    assert field.text() == "an old "


def test_two_converted_clauses_are_spoken_together(tmp_path):
    rig = Rig(tmp_path, layout="kana", romaji=True, rest=0)
    for clause in ("みすを", "のむ"):
        rig.choose(*clause, "変換", "変換・次候補", "↑", "確定", "かな")
    rig.choose("読む")
    assert rig.said == ["みすをのむ"]


def test_no_backspaces_are_counted_into_what_has_become_kanji():
    keys = []
    message = Message(
        find_language("ja"),
        lambda _, text="", key="": keys.append(key),
        transliterate=True,
        follows_caret=True,
    )
    message.type("ことば")
    for key in ("space", "enter"):
        message.press(key)
    assert not message.undo()
    message.delete_word()
    assert keys[1:] == ["space", "enter", "ctrl+backspace"]
    message.type("あ")
    message.press("enter")
    message.press("enter")
    assert message.finished == "あ\n"
