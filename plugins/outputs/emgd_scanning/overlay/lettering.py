"""Text that fits its box. It is always plain text, whatever it looks like."""

from functools import cache, lru_cache
from typing import NamedTuple, cast

from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QFontInfo,
    QFontMetrics,
    QGuiApplication,
    QPainter,
    QTextLayout,
    QTextOption,
)

from emgd_scanning.overlay.icons import glyph, icon_font
from emgd_scanning.overlay.scene import Box

SMALLEST = 12
"""Pixels. What does not fit at this size is shortened."""
LOW = 2.6 * SMALLEST
"""A lower box has no room for an icon above its label."""
LINE = 1.2
LONG_MESSAGE = 0.7
"""The type of a message that needs more lines than there are, as a share of the usual."""
# Left to itself, the system may draw kanji in their Chinese forms.
JAPANESE = ("Noto Sans CJK JP", "IPAPGothic", "Yu Gothic UI", "Meiryo", "Hiragino Sans")

_WRAPPED = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap
_CENTRED = _WRAPPED | Qt.AlignmentFlag.AlignHCenter
_UNCLIPPED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip


class Lettered(NamedTuple):
    font: QFont
    text: str
    room: QRect
    icon: QRect | None = None


@cache
def has_japanese() -> bool:
    return bool(QFontDatabase.families(QFontDatabase.WritingSystem.Japanese))


def write(painter: QPainter, box: Box) -> None:
    if box.style == "message":
        _write_message(painter, box)
        return
    font, text, room, icon = lettered(box)
    if icon:
        painter.setPen(box.accent)
        painter.setFont(icon_font(icon.height()))
        painter.drawText(icon, _UNCLIPPED, glyph(box.icon))
    painter.setPen(box.ink)
    painter.setFont(font)
    painter.drawText(room, (_WRAPPED if box.style == "left" else _CENTRED) | Qt.TextFlag.TextDontClip, text)


@lru_cache(maxsize=512)
def lettered(box: Box) -> Lettered:
    """The icon goes beside the label in a wide box, above it in another, and away if the label needs its room."""
    margin = max(min(box.size // 5, box.area.width // 20), 1)
    margin *= len(box.text) > 1  # kana in narrow columns need all the room
    room = QRect(*box.area).adjusted(margin, 0, -margin, -(box.area.height // 14))
    width, height = room.width(), room.height()
    if len(box.text) == 1 and not box.icon:  # one letter needs none of the space between lines
        height = round(height * LINE)
    if glyph(box.icon):
        if not box.text:
            return Lettered(QFont(), "", room, room)
        if width > 2.9 * height or height < LOW:
            side = min(round(1.3 * box.size), height)
            font, text = fitted(box.text, width - side - margin, height, box.size, box.style)
            needed = QFontMetrics(font).boundingRect(
                QRect(0, 0, width - side - margin, height), _CENTRED, text
            )
            left = room.x() + (width - side - margin - needed.width()) // 2
            icon = QRect(left, room.y() + (height - side) // 2, side, side)
            words = QRect(left + side + margin, room.y(), needed.width() + 1, height)
        else:
            side = min(height // 2, 2 * box.size)
            largest = min(box.size, round((height - side) / 1.12))
            font, text = fitted(box.text, width, round(1.1 * (height - side)), largest, box.style)
            needed = QFontMetrics(font).boundingRect(QRect(0, 0, width, height), _CENTRED, text)
            top = room.y() + max((height - side - needed.height()) // 2, 1)
            icon = QRect(room.x(), top, width, side)
            words = QRect(room.x(), top + side - 1, width, needed.height())
        if text == box.text and not (height < LOW and font.pixelSize() < 0.85 * box.size):
            return Lettered(font, text, words, icon)
    return Lettered(*fitted(box.text, width, height, box.size, box.style), room)


def fitted(text: str, width: int, height: int, largest: int, style: str) -> tuple[QFont, str]:
    """The largest type in which it fits. If there is none, the text is shortened."""

    def fits(font: QFont, text: str) -> bool:
        needed = QFontMetrics(font).boundingRect(QRect(0, 0, width, height), _CENTRED, text)
        return needed.width() <= width and needed.height() <= max(
            height, QFontMetrics(font).height() * (size == SMALLEST)
        )

    for size in (*range(largest, SMALLEST, -max(largest // 16, 1)), SMALLEST):
        if fits(font := _font(size, style), text):
            return font, text
    # Bold type is wider, and a label must not lose its end just when it is lit.
    if style == "bold":
        return fitted(text, width, height, SMALLEST, "plain")
    metrics = QFontMetrics(font)
    for lines in range(max(height // metrics.height(), 1), 0, -1):
        short = metrics.elidedText(
            " ".join(text.split()), Qt.TextElideMode.ElideRight, round(width * (0.8 * lines + 0.2))
        )
        if fits(font, short):
            break
    return font, short


def message_layout(box: Box) -> tuple[QTextLayout, int, int]:
    """The message in lines, with the first that shows and how many do. The caret's line is among them."""
    layout, first, count = _laid_out(box, box.size)
    return (
        (layout, first, count)
        if layout.lineCount() <= count
        else _laid_out(box, round(LONG_MESSAGE * box.size))
    )


def _laid_out(box: Box, size: int) -> tuple[QTextLayout, int, int]:
    assert box.marks
    font = _font(max(size, SMALLEST), "plain")
    layout, option = QTextLayout(box.text.replace("\n", "\u2028"), font), QTextOption()
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    layout.setTextOption(option)
    layout.beginLayout()
    while (line := layout.createLine()).isValid():
        line.setLineWidth(box.area.width - box.size)
        line.setPosition(QPointF(0, line.lineNumber() * round(LINE * font.pixelSize())))
    layout.endLayout()
    count = max(int(box.area.height / (LINE * font.pixelSize())), 1)
    caret = layout.lineForTextPosition(_in_utf16(box.text, box.marks[2])).lineNumber()
    return layout, max(min(caret - count // 2, layout.lineCount() - count), 0), count


def _write_message(painter: QPainter, box: Box) -> None:
    assert box.marks
    layout, first, count = message_layout(box)
    finished, start, end = (_in_utf16(box.text, mark) for mark in box.marks)
    high = round(LINE * layout.font().pixelSize())
    top = box.area.y + min((box.area.height - count * high) // 2, box.size // 8)
    room = QRect(box.area.x, top, box.area.width, count * high)
    earlier, selected = QTextLayout.FormatRange(), QTextLayout.FormatRange()
    earlier.start, earlier.length, selected.start, selected.length = 0, finished, start, end - start
    earlier.format.setForeground(QColor(box.accent))
    selected.format.setForeground(QColor(box.fill))
    selected.format.setBackground(QColor(box.ink))
    origin = QPointF(room.x() + box.size // 2, room.y() - first * high)
    painter.save()
    painter.setClipRect(room, Qt.ClipOperation.IntersectClip)
    painter.setPen(box.ink)
    layout.draw(painter, origin, [each for each in (earlier, selected) if each.length])
    if end > finished or not box.text[: box.marks[0]].rpartition("\n")[2]:  # not after what was just said
        line = layout.lineForTextPosition(end)
        x, __ = cast(tuple[float, int], line.cursorToX(end))
        caret = QRect(round(origin.x() + x), round(origin.y() + line.y()), max(box.size // 10, 2), high)
        painter.fillRect(caret, box.ink)
    painter.restore()


def _in_utf16(text: str, index: int) -> int:
    """As Qt counts."""
    return len(text[:index].encode("utf-16-le", "replace")) // 2


def _font(size: int, style: str) -> QFont:
    # By its real name: an alias would lose to a Japanese font, which draws a backslash as ¥.
    font = QFont([QFontInfo(QGuiApplication.font()).family(), *JAPANESE])
    font.setPixelSize(size)
    font.setBold(style == "bold")
    return font
