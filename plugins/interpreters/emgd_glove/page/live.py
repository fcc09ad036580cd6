"""The hand's angles as they are now, and the results of a measurement."""

from collections.abc import Sequence
from html import escape

from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from emgd import translate as _
from emgd_glove.assessment.tables import Table
from emgd_glove.view import Bar
from emgd_glove.window.drawing import WIDTH, Drawing

UNIT = 14


class Angles(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.drawing = Drawing([], "", UNIT)
        self.setAccessibleName(_("The hand now"))
        self.setFixedWidth(WIDTH * UNIT)

    def present(self, bars: Sequence[Bar], message: str) -> None:
        if (drawing := Drawing(bars, message, UNIT)) != self.drawing:
            self.drawing = drawing
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.drawing.paint(painter)


def as_html(table: Table) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag} align=left>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    rows = row("th", table.titles) + "".join(row("td", cells) for cells in table.rows)
    return f"<p>{escape(table.caption)}</p><table cellpadding=3>{rows}</table>"
