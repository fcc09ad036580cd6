"""A drawing as an image, for paper."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtSvg import QSvgRenderer

from emgd.ui.drawing import paint


def picture(svg: bytes, width: int) -> QImage:
    size = QSvgRenderer(svg).defaultSize()
    image = QImage(width, width * size.height() // size.width(), QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    paint(svg, image)
    return image
