"""The board, to click and drag in."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import (
    QColor,
    QDragEnterEvent,
    QDropEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
)
from PySide6.QtWidgets import QWidget

from emgd.apps.editor.model.boards import BoardEditing
from emgd.apps.editor.pages.boards.preview import Preview
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import AMBER, BLUE, GREY
from emgd.boards import media
from emgd.boards.model import Board, Button, Spot
from emgd.boards.offer import area_of
from emgd.i18n import translate as _
from emgd.ui.cell import Face, load_pictures, paint_cell

GAP, HANDLE = 3, 14
GROUND, LIGHT = "#0c1016", ("#ffdd55", "#000000")
_ARROWS: dict[int, Spot] = {
    Qt.Key.Key_Left: (0, -1), Qt.Key.Key_Right: (0, 1), Qt.Key.Key_Up: (-1, 0), Qt.Key.Key_Down: (1, 0),
}  # fmt: skip


def place_of(board: Board, button: Button, room: QRect) -> QRect:
    left, top, width, height = area_of(board, button)
    corner = room.topLeft() + QPoint(round(left * room.width()), round(top * room.height()))
    end = room.topLeft() + QPoint(round((left + width) * room.width()), round((top + height) * room.height()))
    return QRect(corner, end - QPoint(1, 1)).adjusted(GAP, GAP, -GAP, -GAP)


def face_of(button: Button, folder: Path) -> Face:
    picture = str(folder / button.picture) if button.picture else ""
    return Face(
        button.label or button.words * (not picture), picture, button.fill, button.border, bool(button.link)
    )


class Grid(QWidget):
    """While there is a `preview`, a click or Space is the user's contraction."""

    def __init__(self, editing: Callable[[], BoardEditing], activated: Callable[[], object]) -> None:
        super().__init__()
        self._editing, self._activated = editing, activated
        self.preview: Preview | None = None
        self._dragging, self._over = "", (0, 0)
        self.setAccessibleName(_("Board"))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAcceptDrops(True)
        self.setMinimumSize(240, 180)

    def place(self, spot: Spot) -> QRect:
        board = self._editing().board
        assert board
        return place_of(board, board.at(spot) or Button(row=spot[0], column=spot[1]), self.rect())

    def paintEvent(self, event: QPaintEvent) -> None:
        editing = self._editing()
        if not (self.isEnabled() and (board := editing.board)):
            return
        shown = [each for each in board.buttons if each.shows or not self.preview]
        cells = [(place_of(board, each, self.rect()), self._face(board, each)) for each in shown]
        load_pictures(cells)
        with QPainter(self) as painter:
            if self.preview:
                painter.fillRect(self.rect(), QColor(GROUND))
            else:
                self._paint_empty_spots(painter, board)
            for place, face in cells:
                if face.light:
                    painter.fillRect(place.adjusted(-GAP, -GAP, GAP, GAP), QColor(LIGHT[0]))
                paint_cell(painter, place, face)
            if not self.preview:
                self._paint_marks(painter, board)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        editing, point = self._editing(), event.position().toPoint()
        if self.preview:
            dialogs.attempt(self, self.preview.press)
        elif editing.board:
            self._over = self._spot_at(point)
            if self._handle().adjusted(-3, -3, 3, 3).contains(point):
                self._dragging = "stretch"
            else:
                editing.choose(self._over)
                self._dragging = "move" if editing.board.at(self._over) else ""

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragging and (spot := self._spot_at(event.position().toPoint())) != self._over:
            self._over = spot
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        editing, dragging, self._dragging = self._editing(), self._dragging, ""
        self.update()
        if dragging == "stretch":
            dialogs.attempt(self, lambda: editing.stretch(self._over))
        elif dragging and self._over != editing.spot:
            copy = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
            dialogs.attempt(self, lambda: editing.move(self._over, copy=copy))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.preview:
            self.mousePressEvent(event)
        else:
            dialogs.attempt(self, self._activated)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.preview and event.key() == Qt.Key.Key_Space:
            dialogs.attempt(self, self.preview.press)
        elif event.key() in _ARROWS:
            dialogs.attempt(self, lambda: self._arrow(_ARROWS[event.key()], event.modifiers()))
        elif event.key() == Qt.Key.Key_Delete:
            dialogs.attempt(self, self._editing().clear_cell)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            dialogs.attempt(self, self._activated)
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        files = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        dialogs.attempt(self, lambda: self._take(files, self._spot_at(event.position().toPoint())))

    def _take(self, files: list[Path], spot: Spot) -> None:
        """The first goes where it was dropped, and the others into the empty cells after it."""
        editing = self._editing()
        board = editing.board
        assert board
        later = ((r, c) for r in range(board.rows) for c in range(board.columns) if (r, c) > spot)
        for file, each in zip(files, [spot, *(each for each in later if not board.at(each))], strict=False):
            editing.spot = each
            if media.is_sound(file.name.lower()):
                editing.set_sound(media.sound_file(file))
            else:
                editing.set_picture(media.picture_file(file))

    def _arrow(self, step: Spot, modifiers: Qt.KeyboardModifier) -> None:
        """With Ctrl it moves the cell, and with Shift its far corner."""
        editing = self._editing()
        if not (board := editing.board):
            return
        cell = editing.button
        end = cell.row + cell.rows - 1, cell.column + cell.columns - 1
        moves, stretches = (
            modifiers & Qt.KeyboardModifier.ControlModifier,
            modifiers & Qt.KeyboardModifier.ShiftModifier,
        )
        row, column = (
            editing.spot if moves else end if stretches or sum(step) > 0 else (cell.row, cell.column)
        )
        to = min(max(row + step[0], 0), board.rows - 1), min(max(column + step[1], 0), board.columns - 1)
        (editing.move if moves else editing.stretch if stretches else editing.choose)(to)

    def _spot_at(self, point: QPoint) -> Spot:
        board = self._editing().board
        assert board
        row, column = point.y() * board.rows // self.height(), point.x() * board.columns // self.width()
        return min(max(row, 0), board.rows - 1), min(max(column, 0), board.columns - 1)

    def _handle(self) -> QRect:
        chosen = self.place(self._editing().spot)
        return QRect(chosen.right() - HANDLE + GAP, chosen.bottom() - HANDLE + GAP, HANDLE, HANDLE)

    def _face(self, board: Board, button: Button) -> Face:
        face, area = face_of(button, self._editing().library.media), area_of(board, button)
        if not self.preview:
            return face._replace(veil="#ffffff" * button.hidden)
        lit, offered = self.preview.areas()
        return face._replace(light=LIGHT if area in lit else None, veil=GROUND * (area not in offered))

    def _paint_empty_spots(self, painter: QPainter, board: Board) -> None:
        taken = {spot for button in board.buttons for spot in button.spots}
        painter.setPen(QPen(QColor(GREY), 1, Qt.PenStyle.DashLine))
        for row, column in {(r, c) for r in range(board.rows) for c in range(board.columns)} - taken:
            place = place_of(board, Button(row=row, column=column), self.rect())
            painter.drawRect(place)
            painter.drawText(place, Qt.AlignmentFlag.AlignCenter, "+")

    def _paint_marks(self, painter: QPainter, board: Board) -> None:
        editing = self._editing()
        for button in board.buttons:
            if editing.library.is_held(board, button):
                corner = place_of(board, button, self.rect())
                painter.fillRect(mark := QRect(corner.x(), corner.y(), 16, 18), QColor(AMBER))
                painter.setPen(QColor("white"))
                painter.drawText(mark, Qt.AlignmentFlag.AlignCenter, "!")
        chosen = self.place(editing.spot)
        painter.setPen(QPen(QColor(BLUE), 4 if self.hasFocus() else 3))
        painter.drawRect(chosen.adjusted(-1, -1, 1, 1))
        painter.fillRect(self._handle(), QColor(BLUE))
        if self._dragging and (self._dragging == "stretch" or self._over != editing.spot):
            over, tint = (
                place_of(board, Button(row=self._over[0], column=self._over[1]), self.rect()),
                QColor(BLUE),
            )
            tint.setAlpha(90)
            painter.fillRect(
                QRect(chosen.topLeft(), over.bottomRight()) if self._dragging == "stretch" else over, tint
            )
