"""A cell of a picture board, drawn alike on the keyboard, in the editor and on paper."""

import os
from collections import OrderedDict
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache, lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPoint, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QImage, QImageReader, QPainter, QPen, QPolygon
from PySide6.QtSvg import QSvgRenderer

SMALLEST = 10
"""Pixels of type. A label that does not fit at this size is shortened."""
CACHE_BYTES = 40_000_000
_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
_images: OrderedDict[tuple[str, int, int], QImage] = OrderedDict()
_loading: dict[tuple[str, int, int], Future[QImage]] = {}


class Face(NamedTuple):
    """How a cell looks. Colours are #rrggbb. Provisional."""

    label: str
    picture: str = ""
    """A file's path."""
    fill: str = ""
    border: str = ""
    link: bool = False
    """It leads to another board, and has its corner turned."""
    ink: str = ""
    """Black or white, unless it is given."""
    light: tuple[str, str] | None = None
    """While it is lit: the light's colour, and the ink that shows on that."""
    veil: str = ""
    """The colour that it fades into while it cannot be chosen."""


def paint_cell(painter: QPainter, place: QRect, face: Face) -> None:
    """Light is a thick ring and an inverted label, so that it shows on any colour and to any eye. Provisional."""
    fill, ring = QColor(face.fill or "#ffffff"), _ring(place)
    ink = QColor(face.ink or ("#000000" if _luminance(fill) > 0.18 else "#ffffff"))
    picture_room, label_room = _rooms(place, face)
    image = _image(face.picture, picture_room.size()) if face.picture else None
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if face.light:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(face.light[0]))
        painter.drawRoundedRect(place, 4, 4)
        _outline(
            painter,
            place.adjusted(ring, ring, -ring, -ring).adjusted(-2, -2, 2, 2),
            QColor(face.light[1]),
            2,
            2,
            fill,
        )
    else:
        _outline(
            painter, place, QColor(face.border or fill.darker(140).name()), max(ring // 2.5, 1), ring, fill
        )
    if image and not image.isNull():
        shown = QRect(QPoint(), image.size())
        shown.moveCenter(picture_room.center())
        if image.hasAlphaChannel() and (face.ink or _luminance(fill) < 0.18):  # symbols are drawn in black
            painter.fillRect(shown, QColor("#ffffff"))
        painter.drawImage(shown, image)
    elif image is not None:
        label_room = label_room.united(picture_room)
    corner_ink = ink
    if face.light and face.label:
        band, ink = sorted(
            map(QColor, face.light), key=lambda each: -abs(_luminance(each) - _luminance(fill))
        )
        painter.fillRect(label_room, band)
    if face.link:
        corner, side = place.topRight() + QPoint(-ring, ring), 2 * ring + 2
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(corner_ink if face.picture else ink)
        painter.drawPolygon(QPolygon([corner, corner + QPoint(-side, 0), corner + QPoint(0, side)]))
    font, text = _fitted(face.label, label_room.width(), label_room.height(), _largest(place, face))
    painter.setPen(ink)
    painter.setFont(font)
    painter.drawText(label_room, _CENTRED | Qt.TextFlag.TextDontClip, text)
    if face.veil:
        (veil := QColor(face.veil)).setAlpha(150)
        painter.fillRect(place, veil)
    painter.restore()


def load_pictures(cells: Iterable[tuple[QRect, Face]]) -> None:
    """Begin to unpack a page's pictures on several cores, in place of any earlier page's. Provisional."""
    rooms = [(face.picture, _rooms(place, face)[0]) for place, face in cells if face.picture]
    wanted = dict.fromkeys((path, room.width(), room.height()) for path, room in rooms)
    for key, future in list(_loading.items()):
        if key not in wanted and (future.cancel() or future.done()):
            del _loading[key]
            if not future.cancelled():
                _images[key] = future.result()
    _trim()
    for key in wanted:
        if key not in _images and key not in _loading:
            _loading[key] = _workers().submit(_load, key)


@cache
def _workers() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(min(os.cpu_count() or 1, 4), "pictures")


def _image(path: str, size: QSize) -> QImage:
    if (key := (path, size.width(), size.height())) in _loading:
        _images[key] = _loading.pop(key).result()
    elif key not in _images:
        _trim()
        _images[key] = _load(key)
    _images.move_to_end(key)
    return _images[key]


def _trim() -> None:
    held = sum(image.sizeInBytes() for image in _images.values())
    while held > CACHE_BYTES:
        held -= _images.popitem(last=False)[1].sizeInBytes()


def _load(key: tuple[str, int, int]) -> QImage:
    """As large as fits. It is null if the file has gone, and the label then has the whole cell."""
    path, width, height = key
    keep = Qt.AspectRatioMode.KeepAspectRatio
    if path.lower().endswith(".svg"):
        if not (drawing := QSvgRenderer(path)).isValid():
            return QImage()
        size = drawing.viewBoxF().size().scaled(width, height, keep).toSize()
        if not (image := QImage(size, QImage.Format.Format_ARGB32_Premultiplied)).isNull():
            image.fill(0)
            with QPainter(image) as painter:
                drawing.render(painter)
        return image
    reader = QImageReader(path)
    reader.setDecideFormatFromContent(True)
    reader.setAutoTransform(True)
    reader.setScaledSize(reader.size().scaled(width, height, keep).expandedTo(QSize(1, 1)))
    return reader.read()


def _ring(place: QRect) -> int:
    return max(min(place.width(), place.height()) // 18, 4)


def _rooms(place: QRect, face: Face) -> tuple[QRect, QRect]:
    """For the picture and for the label."""
    ring = _ring(place)
    inside = place.adjusted(ring, ring, -ring, -ring)
    if not (face.picture and face.label):
        return inside, inside
    high = max(min(inside.height() // 4, inside.width() // 3), SMALLEST + 4)
    return inside.adjusted(0, 0, 0, -high), inside.adjusted(0, inside.height() - high, 0, 0)


def _largest(place: QRect, face: Face) -> int:
    if len(face.label) == 1 and not face.picture:
        return min(place.height(), place.width()) * 3 // 5
    return min(place.height() // (5 if face.picture else 3), place.width() // 5)


def _outline(
    painter: QPainter, place: QRect, colour: QColor, width: float, radius: int, fill: QColor
) -> None:
    painter.setPen(QPen(colour, width))
    painter.setBrush(fill)
    painter.drawRoundedRect(
        QRectF(place).adjusted(width / 2, width / 2, -width / 2, -width / 2), radius, radius
    )


def _luminance(colour: QColor) -> float:
    return float(
        0.2126 * colour.redF() ** 2.2 + 0.7152 * colour.greenF() ** 2.2 + 0.0722 * colour.blueF() ** 2.2
    )


@lru_cache(maxsize=1024)
def _fitted(text: str, width: int, height: int, largest: int) -> tuple[QFont, str]:
    font, size = QFont(), max(min(largest, height * 5 // 6), SMALLEST)
    while True:
        font.setPixelSize(size)
        needed = (metrics := QFontMetrics(font)).boundingRect(0, 0, width, height, _CENTRED, text)
        if needed.width() <= width and needed.height() <= max(height, metrics.height()):
            return font, text
        if size == SMALLEST:
            lines = max(height // metrics.height(), 1) if needed.width() <= width else 1
            return font, metrics.elidedText(
                text, Qt.TextElideMode.ElideRight, round(width * (0.7 * lines + 0.3))
            )
        size = max(size * 7 // 8, SMALLEST)
