"""A drawing that fills the room it is given, in its own proportions."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QSizePolicy, QWidget


class Drawing(QWidget):
    """An SVG, hidden while it has nothing to show. Provisional."""

    def __init__(self) -> None:
        super().__init__()
        self.svg: bytes | None = None
        self.setMinimumSize(140, 125)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.hide()

    def present(self, svg: bytes | None, description: str = "") -> None:
        """Show this SVG, or nothing. The description is for screen readers."""
        if svg != self.svg:
            self.svg = svg
            self.update()
        self.setAccessibleName(description)
        self.setVisible(bool(svg))

    def sizeHint(self) -> QSize:
        return QSize(320, 290)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.svg:
            paint(self.svg, self)


def paint(svg: bytes, surface: QImage | QWidget) -> None:
    renderer = QSvgRenderer(svg)
    renderer.setAspectRatioMode(Qt.AspectRatioMode.KeepAspectRatio)
    with QPainter(surface) as painter:
        renderer.render(painter, surface.rect())
