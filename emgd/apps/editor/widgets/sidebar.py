"""The list of pages, under their headings."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.screen import Screen
from emgd.i18n import translate as _
from emgd.ui.page import Group


class Sidebar(QListWidget):
    def __init__(self, headings: Mapping[Group, str], chosen: Callable[[Screen], object]) -> None:
        super().__init__()
        self.setObjectName("pages")
        self.setAccessibleName(_("Pages"))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._headings = headings
        self._rows: list[Screen | None] = []
        self.currentRowChanged.connect(
            lambda row: dialogs.attempt(self, lambda: (page := self._rows[row]) and chosen(page))
        )

    @property
    def pages(self) -> list[Screen]:
        return [page for page in self._rows if page]

    def offer(self, pages: Sequence[Screen], current: Screen) -> None:
        with QSignalBlocker(self):
            if list(pages) != self.pages:
                self.clear()
                self._rows, group = [], ""
                for page in pages:
                    if page.group != group and self._headings[group := page.group]:
                        self._add_heading(self._headings[page.group])
                    self.addItem(page.title)
                    self._rows.append(page)
            self.setCurrentRow(self._rows.index(current) if current in self._rows else -1)

    def _add_heading(self, text: str) -> None:
        item, font = QListWidgetItem(text.upper()), self.font()
        font.setPointSizeF(font.pointSizeF() * 0.8)
        font.setBold(True)
        item.setFont(font)
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        item.setTextAlignment(Qt.AlignmentFlag.AlignBottom)
        item.setSizeHint(QSize(0, self.fontMetrics().height() + 12))
        self.addItem(item)
        self._rows.append(None)
