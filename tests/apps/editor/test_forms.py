"""A stranger's plugin gets its form for free."""

from enum import Enum
from types import SimpleNamespace
from typing import Literal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QWidget

import emgd
import emgd_desktop
import emgd_serial
from emgd import setting
from emgd.plugin.registry import Registry
from emgd.profile.fields import fields_of
from tests.support.editor import control, do, fill, pick, press, run, turn_to, words


class Shade(Enum):
    DARK = "dark"
    PALE = "pale"


class Spot(emgd.Settings):
    x: int = 0


class LampSettings(emgd.Settings):
    level_v: float = setting(1.0, "How <b>bright</b>.", unit="V", gt=0, le=5)
    count: int | None = setting(None, ge=1)
    tone: Literal["warm", 50] = "warm"
    shade: Shade = Shade.DARK
    blink: bool = False
    maybe: bool | None = None
    title: str = "lamp"
    words: list[str] = setting([])
    pins: tuple[int, ...] = (1,)
    either: int | str = 1
    spot: Spot = Spot()
    spots: list[Spot] = setting([])


class Lamp(emgd.Output):
    """Lights a lamp."""

    Settings = LampSettings

    @emgd.action
    def flash(self, times: int, gap: float = 0.5) -> None:
        """Flash it."""


FIELDS = {field.key: field for field in fields_of(LampSettings)}
TABLE = (
    '\n[outputs.lamp]\nlevel_v = 1.23456789012e-07  # tiny\ntitle = " a\\tb\\nc"\nwords = ["x\\u00a0y", ""]\n'
)


@pytest.fixture
def window(editor, path):
    stranger = SimpleNamespace(emgd_outputs=emgd.hookimpl(lambda: {"lamp": Lamp}))
    path.write_text(path.read_text() + TABLE)
    window = editor(Registry({"serial": emgd_serial, "desktop": emgd_desktop, "stranger": stranger}))
    turn_to(window, "Features").parts.setCurrentRow(1)
    run(window)
    return window


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("level_v", " 0,25 ", 0.25), ("level_v", "2e-6", 2e-6), ("count", "", None), ("count", "１２", 12),
        ("words", "a b\n\nc", ["a b", "c"]), ("pins", "4", [4]), ("pins", "4, 5", [4, 5]), ("either", "7", 7),
        ("either", "left arm", "left arm"), ("spot", "x = 2", {"x": 2}), ("spots", "{x = 2}", [{"x": 2}]),
    ],
)  # fmt: skip
def test_typed_text_is_read_and_shown_again(key, text, value):
    assert FIELDS[key].read(text) == value == FIELDS[key].read(FIELDS[key].show(value))


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("level_v", "6"),
        ("level_v", "nan"),
        ("count", "1,000"),
        ("count", "1.5"),
        ("pins", "a"),
        ("spot", "y = 1"),
    ],
)
def test_what_will_not_do_is_refused(key, text):
    with pytest.raises(emgd.EmgdError):
        FIELDS[key].read(text)


@given(st.floats(0, 5, exclude_min=True))
def test_no_digit_is_lost(number):
    assert FIELDS["level_v"].read(FIELDS["level_v"].show(number)) == number


def test_the_form_shows_units_ranges_and_help_and_every_value_survives(window, path, editor):
    assert "How <b>bright</b>. Above 0. At most 5." in words(window) and "Lights a lamp." in words(window)
    fill(control(window, "Level (V)"), "2.5")
    fill(control(window, "Pins"), "3, 4")
    pick(control(window, "Tone"), "50")
    pick(control(window, "Shade"), "Pale")
    pick(control(window, "Maybe"), "No")
    press(window, "Blink")
    control(window, "Words").setPlainText("yes\nno")  # still being typed when Save is pressed
    press(window, "Save")
    saved = editor(window.session.registry).session.document.profile.outputs["lamp"].settings
    assert saved == LampSettings(
        level_v=2.5,
        pins=(3, 4),
        tone=50,
        shade=Shade.PALE,
        maybe=False,
        blink=True,
        title=" a\tb\nc",
        words=["yes", "no"],
    )
    assert "level_v = 2.5  # tiny" in path.read_text()


def test_a_bad_value_is_explained_and_stops_a_save(window, path):
    before = path.read_text()
    fill(control(window, "Level (V)"), "9")
    assert "Not changed. Above 0. At most 5." in words(window)
    assert not window.file_actions.save() and path.read_text() == window.session.document.text == before


def test_an_actions_arguments_get_a_form(window):
    page = turn_to(window, "What muscles do")
    do(page, "Lamp", "Flash")
    fill(control(window, "Times"), "3")
    assert window.session.document.profile.modes["default"]["forearm.press"].arguments == {
        "times": 3,
        "gap": 0.5,
    }


def test_visiting_and_scrolling_over_every_control_changes_nothing(window, path):
    before = path.read_bytes()
    turn_to(window, "Muscles").advanced.click()
    for page in window.bench.contents.pages:
        turn_to(window, page.title)
        for widget in filter(QWidget.isVisible, page.findChildren(QWidget)):
            widget.setFocus()
            at, none = QPointF(5, 5), (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
            wheel = QWheelEvent(at, at, QPoint(), QPoint(0, -120), *none, Qt.ScrollPhase.NoScrollPhase, False)
            QApplication.sendEvent(widget, wheel)
    assert window.file_actions.save() and path.read_bytes() == before
