"""Where the guide is and how it looks. Every size is a share of the monitor's width."""

from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from emgd import translate as _
from emgd_virtual_keyboard.view import Cell, View

# In hundredths of the guide's width.
TITLE, BANNER, FIRST_LINE, LINE, GAP, BETWEEN_ARMS, BADGE = 4.2, 5.0, 7.4, 5.6, 0.5, 1.6, 34.0
SMALLEST_TEXT = 9
_ALIGN = Qt.AlignmentFlag


class Colours(NamedTuple):
    ground: str
    key: str
    control: str
    ink: str
    faint: str
    accent: str


THEMES = {
    "dark": Colours("#14181f", "#364152", "#232b37", "#ffffff", "#c3ccd9", "#ffd54a"),
    "light": Colours("#cfd6df", "#ffffff", "#e8ecf1", "#10151c", "#3c4654", "#174a8b"),
    "yellow-on-black": Colours("#000000", "#262626", "#151515", "#ffff00", "#ffff00", "#ffff00"),
    "black-on-yellow": Colours("#c9c900", "#ffff00", "#eded00", "#000000", "#000000", "#000000"),
}


@dataclass(frozen=True)
class Drawing:
    view: View
    trouble: str
    screen: QRect
    calling: bool = False
    """The banner is a call's, which is red in every theme."""

    @property
    def _unit(self) -> float:
        return self.screen.width() * self.view["look"]["size"] / 100

    @property
    def _colours(self) -> Colours:
        return THEMES[self.view["look"]["theme"]]

    def _size(self) -> tuple[float, float]:
        lines = max(map(len, self.view["board"]["panels"]), default=0)
        height = TITLE + BANNER * bool(self.trouble) + (FIRST_LINE + LINE * (lines - 1) + GAP if lines else 0)
        return 100 if lines or self.trouble else BADGE, height

    def window(self) -> QRect:
        screen, place = self.screen, self.view["look"]["place"]
        width, height = (round(length * self._unit) for length in self._size())
        across = 0 if "left" in place else 1 if "right" in place else 0.5
        left = screen.left() + round(across * (screen.width() - width))
        return QRect(left, screen.top() + (0 if "top" in place else screen.height() - height), width, height)

    def paint(self, painter: QPainter) -> None:
        board, colours, (width, _height) = self.view["board"], self._colours, self._size()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(painter.window(), QColor(colours.ground))
        top = 0.0
        if self.trouble:
            fill, ink = ("#b00020", "#ffffff") if self.calling else (colours.accent, colours.ground)
            self._box(painter, banner := QRectF(GAP, GAP, width - 2 * GAP, BANNER - GAP), fill)
            self._text(painter, banner, f"⚠ {self.trouble}", 1.7, ink, bold=self.calling, wrap=True)
            top = BANNER
        right = width - GAP
        for flag in reversed(board["flags"]):
            right -= 10 + GAP
            self._box(painter, place := QRectF(right + GAP, top + GAP, 10, TITLE - 2 * GAP), colours.accent)
            self._text(painter, place, flag, 2.0, colours.ground, bold=True)
        title = board["title"] if board["panels"] else _("Gestures are paused")
        self._text(
            painter, QRectF(GAP, top, right - GAP, TITLE), title, 2.4, colours.ink, bold=True, left=True
        )
        panels = board["panels"]
        for number, lines in enumerate(panels):
            across = (width - GAP - BETWEEN_ARMS * (len(panels) - 1)) / len(panels)
            x, y = GAP + number * (across + BETWEEN_ARMS), top + TITLE
            for height, cells in zip([FIRST_LINE, *[LINE] * len(lines)], lines, strict=False):
                each = across / len(cells)
                for index, cell in enumerate(cells):
                    self._cell(painter, QRectF(x + index * each, y, each - GAP, height - GAP), cell)
                y += height

    def _cell(self, painter: QPainter, place: QRectF, cell: Cell) -> None:
        colours, on, label = self._colours, cell["on"], cell["label"]
        fill = colours.accent if on else colours.control if cell["kind"] == "control" else colours.key
        self._box(painter, place, fill, colours.accent if cell["event"] == self.view["made"] else None)
        ink = colours.ground if on else colours.accent if cell["kind"] == "word" else colours.ink
        if cell["kind"] == "text":
            label = "\u200a".join(label)  # a group of letters must not be read as a word
        size = 0.52 * place.height() if len(label) == 1 else 2.0 if cell["kind"] == "control" else 2.4
        self._text(
            painter,
            place.adjusted(0, 0, 0, -1.9),
            label,
            size,
            ink,
            bold=cell["kind"] != "control",
            wrap=cell["kind"] == "control",
        )
        gesture = cell["event"].partition(".")[2].replace("_", " ")
        caption = QRectF(place.left(), place.bottom() - 2.2, place.width(), 2.0)
        self._text(painter, caption, gesture, 1.5, colours.ground if on else colours.faint)

    def _box(self, painter: QPainter, place: QRectF, fill: str, edge: str | None = None) -> None:
        painter.setPen(QPen(QColor(edge), 0.4 * self._unit) if edge else QPen(Qt.PenStyle.NoPen))
        painter.setBrush(QColor(fill))
        painter.drawRoundedRect(self._pixels(place), GAP * self._unit, GAP * self._unit)

    def _text(
        self,
        painter: QPainter,
        place: QRectF,
        text: str,
        size: float,
        colour: str,
        *,
        bold: bool = False,
        left: bool = False,
        wrap: bool = False,
    ) -> None:
        """Smaller, if it would not fit."""
        room, font = self._pixels(place.adjusted(GAP, 0, -GAP, 0)), painter.font()
        flags = int(_ALIGN.AlignVCenter | (_ALIGN.AlignLeft if left else _ALIGN.AlignHCenter))
        flags |= int(Qt.TextFlag.TextWordWrap) if wrap else 0
        font.setBold(bold)
        for pixels in range(max(round(size * self._unit), SMALLEST_TEXT), SMALLEST_TEXT - 1, -1):
            font.setPixelSize(pixels)
            painter.setFont(font)
            needed = painter.fontMetrics().boundingRect(0, 0, int(room.width()), 10_000, flags, text)
            if needed.width() <= room.width() and needed.height() <= room.height():
                break
        painter.setPen(QColor(colour))
        painter.drawText(room, flags, text)

    def _pixels(self, place: QRectF) -> QRectF:
        return QRectF(place.topLeft() * self._unit, place.size() * self._unit)
