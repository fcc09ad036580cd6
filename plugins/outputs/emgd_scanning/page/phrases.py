"""The client's phrase bank, edited by mouse. Each change is stored at once, as the client's own are."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLineEdit, QListWidget, QWidget

from emgd import translate as _
from emgd import ui
from emgd.boards import PhraseBank
from emgd_scanning.state import VOICE


class Phrases(QWidget):
    def __init__(self, page: ui.Page) -> None:
        super().__init__()
        self._editor, self._bank, self._names = page.editor, PhraseBank(None, ""), list[str]()
        self.topics, self.listed = QListWidget(), QListWidget()
        self.topics.setAccessibleName(_("Topics"))
        self.listed.setAccessibleName(_("Phrases of the topic"))
        self.topics.currentRowChanged.connect(page.editor.guarded(self._list))
        self.listed.currentRowChanged.connect(self._enable)
        self._topic, self._phrase = (
            self._line(_("New topic"), self._add_topic),
            self._line(_("New phrase"), self._add),
        )
        self._tools: list[QWidget] = [
            page.make_button(_("Move up"), lambda: self._move(-1)),
            page.make_button(_("Move down"), lambda: self._move(1)),
            page.make_button(_("Remove"), self._remove),
        ]
        part: QWidget
        left, right, grid = QHBoxLayout(), QHBoxLayout(), QGridLayout(self)
        for part in (self._topic, page.make_button(_("Add topic"), self._add_topic)):
            left.addWidget(part)
        for part in (self._phrase, page.make_button(_("Add phrase"), self._add, primary=True), *self._tools):
            right.addWidget(part)
        about = _("The first phrases in a topic are the quickest to say. Changes here need no Save.")
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(page.make_label(about), 0, 0, 1, 2)
        grid.addWidget(self.topics, 1, 0)
        grid.addLayout(left, 2, 0)
        grid.addWidget(self.listed, 1, 1)
        grid.addLayout(right, 2, 1)
        grid.setColumnStretch(0, 2)
        grid.setColumnStretch(1, 5)

    def adopt(self, bank: PhraseBank, chosen: str = "") -> None:
        chosen = chosen or self._name()
        topics = {name: topic for name, topic in bank.topics().items() if name != VOICE}  # those are recorded
        self._bank, self._names = bank, list(topics)
        with QSignalBlocker(self.topics):
            self.topics.clear()
            self.topics.addItems([topic.label for topic in topics.values()])
            self.topics.setCurrentRow(self._names.index(chosen) if chosen in topics else 0)
        self._list()

    def _line(self, name: str, entered: Callable[[], None]) -> QLineEdit:
        line = QLineEdit(placeholderText=name)
        line.setAccessibleName(name)
        line.returnPressed.connect(self._editor.guarded(entered))
        return line

    def _name(self) -> str:
        return self._names[self.topics.currentRow()] if self._names else ""

    def _list(self, row: int = -1) -> None:
        topic = self._bank.topics().get(self._name())
        self.listed.clear()
        self.listed.addItems(list(topic.phrases) if topic else [])
        self.listed.setCurrentRow(min(row, self.listed.count() - 1))
        self._enable()

    def _enable(self) -> None:
        for tool in self._tools:
            tool.setEnabled(self.listed.currentRow() >= 0)

    def _add_topic(self) -> None:
        if label := self._topic.text().strip():
            self.adopt(self._bank, self._bank.add_topic(label))
            self._topic.clear()
            self._phrase.setFocus()

    def _add(self) -> None:
        if phrase := self._phrase.text().strip():
            added = self._bank.add(phrase, self._name())
            self._editor.say("" if added else _("This topic has that phrase already."))
            self._phrase.clear()
            self._list(self.listed.count() if added else -1)

    def _move(self, by: int) -> None:
        row = max(self.listed.currentRow() + by, 0)
        self._bank.place(self.listed.currentItem().text(), self._name(), row)
        self._list(row)

    def _remove(self) -> None:
        phrase = self.listed.currentItem().text()
        self._bank.remove(phrase, self._name())
        self._phrase.setText(self._phrase.text() or phrase)  # to be reworded, or put back
        self.adopt(self._bank)
