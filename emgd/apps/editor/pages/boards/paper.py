"""Boards on paper, for when the computer is off: a partner points along the rows, and the user signals."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QLocale, QMarginsF, QRect, Qt
from PySide6.QtGui import QPageLayout, QPageSize, QPainter, QPdfWriter

from emgd.apps.editor.pages.boards.grid import face_of, place_of
from emgd.boards.library import Library
from emgd.boards.model import Board, credit_line
from emgd.i18n import translate as _
from emgd.system.files import write_atomically
from emgd.ui.cell import paint_cell

DOTS = 200
"""To the inch."""
HEAD, FOOT, SIDE = 80, 100, 60


def write_pdf(library: Library, boards: Sequence[Board], path: Path) -> None:
    """A sheet for each. A cell that leads to another board names its sheet."""
    (content := QBuffer()).open(QBuffer.OpenModeFlag.WriteOnly)
    writer, american = (
        QPdfWriter(content),
        QLocale.system().measurementSystem() == QLocale.MeasurementSystem.ImperialUSSystem,
    )
    size = QPageSize(QPageSize.PageSizeId.Letter if american else QPageSize.PageSizeId.A4)
    writer.setPageLayout(QPageLayout(size, QPageLayout.Orientation.Landscape, QMarginsF(30, 30, 30, 30)))
    writer.setResolution(DOTS)
    writer.setTitle(boards[0].title)
    sheets = {board.id: number for number, board in enumerate(boards, 1)}
    with QPainter(writer) as painter:
        for board in boards:
            if board is not boards[0]:
                writer.newPage()
            _sheet(painter, QRect(0, 0, writer.width(), writer.height()), library, board, sheets)
    write_atomically(path, bytes(content.data().data()))


def _sheet(painter: QPainter, paper: QRect, library: Library, board: Board, sheets: dict[str, int]) -> None:
    def write(
        place: QRect, text: str, size: int, align: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignLeft
    ) -> None:
        (font := painter.font()).setPixelSize(size)
        painter.setFont(font)
        painter.drawText(place, align | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap, text)

    room, credits = paper.adjusted(SIDE, HEAD, 0, -FOOT), library.read().credits
    title = f"{sheets[board.id]}  {board.title}" if len(sheets) > 1 else board.title
    write(QRect(SIDE, 0, room.width(), HEAD), title, 48)
    for row in range(board.rows):
        place = QRect(0, room.y() + row * room.height() // board.rows, SIDE, room.height() // board.rows)
        write(place, str(row + 1), 40, Qt.AlignmentFlag.AlignHCenter)
    for button in board.buttons:
        if button.shows:
            face = face_of(button, library.media)
            turn = f" → {sheets[button.link]}" if button.link in sheets else ""
            paint_cell(painter, place_of(board, button, room), face._replace(label=face.label + turn))
    advice = _(
        "Agree on a sign for yes. Point to each row in turn, and then along that row, and wait for the sign."
    )
    write(QRect(SIDE, room.bottom(), room.width(), FOOT // 2), advice, 28)
    licences = [board.licence, *(credits.get(name, {}) for name in board.pictures)]
    write(QRect(SIDE, room.bottom() + FOOT // 2, room.width(), FOOT // 2), credit_line(licences), 20)
