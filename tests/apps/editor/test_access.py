"""Every screen, walked: names for screen readers, the keyboard, plain text, size, and translation."""

import re

import pytest
from babel.messages.pofile import read_po, write_po
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QListWidget,
    QMenu,
    QPlainTextEdit,
    QScrollBar,
    QTabBar,
    QWidget,
)
from typer.testing import CliRunner

from emgd import i18n
from emgd.apps.editor.model.streams import Playback
from emgd.apps.editor.widgets.plots import Plot
from emgd.apps.translations.commands import app
from emgd.apps.tray.menu import picture
from tests.support.editor import choose_sensor, follow_cues, run, until, words
from tests.support.sensor import write_calibration

CONTROLS = (
    QAbstractButton,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QListWidget,
    QPlainTextEdit,
    QTabBar,
)


def screens(editor, sensor, tmp_path):
    """The window, at each step of the wizard and then at each page."""
    window, sensor.step_s, sensor.channels = editor(), 0.5, 1
    while flow := window.flow:
        if "Sensor" in flow.step.title:
            choose_sensor(flow.step.view, "COM7")
        if "Calibrate" in flow.step.title:
            follow_cues(window, sensor)
        if "Rhythms" in flow.step.title:
            flow.step.skip.click()
        until(window, flow.next.isEnabled)
        yield window
        if flow.step is flow.steps[-1]:
            flow.step.run.setChecked(False)
        flow.next.click()
        run(window)
    window.bench.page.advanced.click()
    for page in window.bench.contents.pages:
        window.turn_to(page.title)
        if hasattr(page, "parts"):
            run(window)
            page.parts.setCurrentRow(0)
        run(window, 8)
        yield window
    window.add_muscle()
    run(window)
    yield window
    window.cancel_flow()
    window.session.recording = Playback(write_calibration(tmp_path / "visit.csv"))
    window.calibrate(["forearm"])
    run(window)
    yield window


def controls(window):
    return [
        widget
        for widget in window.findChildren(QWidget)
        if isinstance(widget, CONTROLS) and widget.isVisible()
        and not isinstance(widget, QScrollBar) and not isinstance(widget.parent(), QAbstractSpinBox)
    ]  # fmt: skip


def test_every_control_has_a_name_and_is_reached_by_tab(editor, sensor, tmp_path):
    count = 0
    for window in screens(editor, sensor, tmp_path):
        count += 1
        assert [widget for widget in controls(window) if not widget.accessibleName()] == []
        assert all(label.textFormat() == Qt.TextFormat.PlainText for label in window.findChildren(QLabel))
        least = window.minimumSizeHint()
        assert least.width() <= 1366 and least.height() <= 700, words(window)
        reached = set()
        for _ in range(len(controls(window)) + 5):
            QTest.keyClick(QApplication.focusWidget() or window, Qt.Key.Key_Tab)
            reached.add(QApplication.focusWidget())
        assert [w.accessibleName() for w in controls(window) if w.isEnabled() and w not in reached] == []
    assert count >= 14


@pytest.fixture(scope="module")
def catalogues(tmp_path_factory):
    """A language that puts every text in brackets, made with the translators' own commands."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(i18n, "CATALOGUES", folder := tmp_path_factory.mktemp("locale"))
        assert CliRunner().invoke(app, ["update", "eo"]).exit_code == 0
        with (source := folder / "eo/LC_MESSAGES/emgd.po").open("rb") as file:
            catalogue = read_po(file)
        for message in catalogue:
            if message.pluralizable:
                message.string = tuple(f"⟦{form}⟧" for form in message.id)
            elif message.id:
                message.string = f"⟦{message.id}⟧"
        with source.open("wb") as file:
            write_po(file, catalogue)
        assert CliRunner().invoke(app, ["compile"]).exit_code == 0
    return folder


@pytest.fixture
def pseudo_locale(catalogues, monkeypatch):
    monkeypatch.setattr(i18n, "CATALOGUES", catalogues)
    monkeypatch.setenv("LANGUAGE", "eo")
    i18n._catalogue.cache_clear()
    yield
    i18n._catalogue.cache_clear()


def untranslated(texts):
    """The words outside all brackets."""
    return {word for text in texts for word in re.findall(r"[^\W\d][\w./]*", re.sub(r"(?s)⟦.*⟧", "", text))}


def visible_text(window):
    yield window.windowTitle()
    for menu in window.findChildren(QMenu):
        if menu.parent() is window.menuBar():
            yield from (action.text() for action in (menu.menuAction(), *menu.actions()))
    for widget in filter(QWidget.isVisible, window.findChildren(QWidget)):
        yield from (widget.accessibleName(), widget.accessibleDescription(), widget.toolTip())
        if isinstance(widget, QLabel | QAbstractButton):
            yield widget.text()
        elif isinstance(widget, QLineEdit | QPlainTextEdit):
            yield widget.placeholderText()
        elif isinstance(widget, QComboBox | QTabBar):
            yield from map(getattr(widget, "itemText", None) or widget.tabText, range(widget.count()))
        elif isinstance(widget, QListWidget):
            yield from (widget.item(row).text() for row in range(widget.count()))
        elif isinstance(widget, Plot):
            yield from (item.toPlainText() for item in widget.scene().items() if hasattr(item, "toPlainText"))
            for side in ("left", "bottom"):
                yield from (text for _, text in widget.getAxis(side)._tickLevels[0])


def test_all_of_the_editors_text_is_translatable(pseudo_locale, editor, sensor, tmp_path, registry):
    texts = {text for window in screens(editor, sensor, tmp_path) for text in visible_text(window)}
    names = {
        "forearm",
        "sensor",
        "talk",
        "daemon",
        "COM7",
        "USB",
        *(language.name for language in registry.offers("languages").values()),
        *registry.offers("outputs"),
        *registry.offers("interpreters"),
    }
    assert {word for word in untranslated(texts) if word.partition(".")[0] not in names} == set()
    assert (
        "⟦How long each item stays lit. A clock turns once in 2.6 steps.⟧ ⟦From 0.1 to 30.⟧" in texts
        and len(texts) > 200
    )


@pytest.mark.parametrize(
    "change",
    [
        None,
        {},
        {"state": "setup"},
        {"state": "paused"},
        {"held_off": True},
        {"outputs": {"ann": {"fault": "ann"}}},  # the engine has translated a fault
    ],
)
def test_all_of_the_trays_text_is_translatable(pseudo_locale, change):
    status = {kind: {} for kind in ("devices", "sites", "interpreters", "outputs")}
    status |= {
        "state": "running",
        "held_off": False,
        "profile": "ann",
        "profile_file": "",
        "mode": "",
        "modes": ["ann"],
    }
    shown = picture(None if change is None else status | change, {"ann": "ann.toml"}, at_login=False)
    labels = [each.label for item in shown.menu for each in (item, *item.items)]
    assert untranslated([shown.title, *labels]) == {"emgd", "ann"}


def test_a_translation_with_a_wrong_placeholder_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(i18n, "CATALOGUES", tmp_path)
    (folder := tmp_path / "eo/LC_MESSAGES").mkdir(parents=True)
    (folder / "emgd.po").write_text('msgid "Mode: {name}"\nmsgstr "Modo: {nomo}"\n')
    assert CliRunner().invoke(app, ["compile"]).exit_code == 1 and not (folder / "emgd.mo").exists()
