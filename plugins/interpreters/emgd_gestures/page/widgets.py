"""Plain widgets, in the editor's style."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QLabel, QLayout, QPushButton, QVBoxLayout, QWidget

from emgd.ui import Editor

Item = QWidget | QLayout | tuple[QWidget | QLayout, int]
"""With a number, it takes that share of the spare room."""


def label(text: str = "", role: str = "") -> QLabel:
    made = QLabel(text, wordWrap=role != "lamp", textFormat=Qt.TextFormat.PlainText)
    made.setProperty("role", role)
    return made


def restyle(widget: QWidget, name: str, value: object) -> None:
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def button(editor: Editor, text: str, do: Callable[[], object], *, primary: bool = False) -> QPushButton:
    made = QPushButton(text, autoDefault=True)
    made.setAccessibleName(text)
    made.setProperty("primary", primary)
    made.clicked.connect(editor.guarded(do))
    return made


def row(*items: Item) -> QBoxLayout:
    return _filled(QHBoxLayout(), items)


def column(*items: Item) -> QBoxLayout:
    return _filled(QVBoxLayout(), items)


def _filled(layout: QBoxLayout, items: tuple[Item, ...]) -> QBoxLayout:
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(10)
    for part, share in (item if isinstance(item, tuple) else (item, 0) for item in items):
        if isinstance(part, QLayout):
            layout.addLayout(part, share)
        else:
            layout.addWidget(part, share)
    return layout
