"""Armed or not, the mode and the direction: told by word and shape as well as colour."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from emgd import translate as _
from emgd_wheelchair.view import View

WIDTH, HEIGHT = 400, 150
"""Its own units, whatever its size."""
WHITE, DIM, YELLOW = QColor("#ffffff"), QColor("#7d8590"), QColor("#ffd83d")
GROUNDS = {"disarmed": QColor("#24292f"), "arming": QColor("#6b4a00"), "armed": QColor("#0b4f2a")}
_ANGLES = {"forward": 0, "right": 90, "reverse": 180, "left": 270}
_ARROW = [(0, -66), (23, -41), (10, -41), (10, -24), (-10, -24), (-10, -41), (-23, -41)]
_WRAP = Qt.TextFlag.TextWordWrap.value


def write(painter: QPainter, box: QRectF, text: str, size: int, *, bold: bool = False) -> None:
    """As large as fits, up to `size`."""
    font = QFont(painter.font())
    font.setBold(bold)
    for pixels in range(size, 7, -1):
        font.setPixelSize(pixels)
        needed = QFontMetricsF(font).boundingRect(box, _WRAP, text)
        if needed.height() <= box.height() and needed.width() <= box.width():
            break
    painter.setFont(font)
    painter.drawText(box, _WRAP, text)


class Panel(QWidget):
    view: View | None = None
    shown_at: float | None = None
    """Of the newest picture that has been painted."""

    def present(self, view: View) -> None:
        self.view = view
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not (view := self.view):
            return
        title = {"disarmed": _("DISARMED"), "arming": _("ARMING…"), "armed": _("ARMED")}[view["state"]]
        with QPainter(self) as painter:
            if self.width() > 2 * self.height() * WIDTH / HEIGHT:  # there is room for only one line
                painter.fillRect(self.rect(), GROUNDS[view["state"]])
                painter.setPen(WHITE)
                write(
                    painter, QRectF(self.rect()).adjusted(8, 4, -8, 0), f"{title}  ·  {view['message']}", 16
                )
            else:
                painter.scale(self.width() / WIDTH, self.height() / HEIGHT)
                _whole(painter, view, title)
        self.shown_at = view["at"]


def _whole(painter: QPainter, view: View, title: str) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setBrush(GROUNDS[view["state"]])
    painter.setPen(QPen(WHITE if view["state"] == "armed" else DIM, 4))
    painter.drawRect(0, 0, WIDTH, HEIGHT)
    painter.setPen(WHITE)
    write(painter, QRectF(152, 6, 240, 34), title, 27, bold=True)
    write(painter, QRectF(152, 68, 240, 76), view["message"], 15)
    painter.setPen(YELLOW)
    if view["rhythm"]:
        _rhythm(painter, QRectF(152, 46, 236, 14), view["rhythm"])
    else:
        write(painter, QRectF(152, 40, 240, 25), view["mode"], 19, bold=True)
    painter.translate(HEIGHT / 2, HEIGHT / 2)
    _compass(painter, view)


def _rhythm(painter: QPainter, box: QRectF, words: list[str]) -> None:
    """A dot for each short contraction, and a bar for each long one."""
    lengths = [3 if word == "long" else 1 for word in words]
    unit, x = min(box.height(), box.width() / (sum(lengths) + len(words) - 1)), box.left()
    painter.setBrush(YELLOW)
    for length in lengths:
        painter.drawRoundedRect(QRectF(x, box.top(), length * unit, unit), unit / 2, unit / 2)
        x += (length + 1) * unit


def _compass(painter: QPainter, view: View) -> None:
    """White where the chair goes, and yellow where a hold would take it."""

    def style(name: str) -> None:
        colour = WHITE if name in view["directions"] else YELLOW if name == view["lit"] else None
        painter.setPen(QPen(colour or DIM, 2))
        painter.setBrush(colour or Qt.GlobalColor.transparent)

    for name, angle in _ANGLES.items():
        painter.save()
        painter.rotate(angle)
        style(name)
        painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in _ARROW]))
        painter.restore()
    if view["scans"]:
        style("off")
        painter.drawEllipse(QPointF(), 17, 17)
        painter.setPen(QPen(GROUNDS["armed"] if view["lit"] == "off" else DIM, 3))
        painter.drawArc(-9, -9, 18, 18, 130 * 16, 280 * 16)
        painter.drawLine(0, -11, 0, -1)
    elif not view["directions"]:
        painter.fillRect(-11, -11, 22, 22, WHITE)
