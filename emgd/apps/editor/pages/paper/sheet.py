"""Rich text laid out in pages, and drawn alike for the preview, a PDF and a printer."""

import math
from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QBuffer, QLocale, QMarginsF, QRectF, QSize, QSizeF, Qt, QUrl
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QImage,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextDocument,
)
from PySide6.QtWidgets import QApplication, QTextBrowser

from emgd.apps.editor.pages.paper.markup import STYLE, Html, html, new_page
from emgd.i18n import translate as _
from emgd.system.files import write_atomically

WIDTH, HEIGHT, MARGIN, FOOT = 700, 950, 46, 30
"""In 96ths of an inch. It fits both A4 and Letter."""
SHARPNESS = 3
"""A picture's pixels to one of these."""
SIZES = (13, 12, 11, 10, 9)


class Reading(QTextBrowser):
    """Rich text on the screen."""

    def __init__(self, name: str) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName(name)
        self.document().setDefaultStyleSheet(STYLE)
        self.document().setDocumentMargin(10)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._shown = ""
        self.document().documentLayout().documentSizeChanged.connect(self.updateGeometry)

    def sizeHint(self) -> QSize:
        return QSize(300, math.ceil(self.document().size().height()) + 2 * self.frameWidth() + 2)

    def present(self, markup: str) -> None:
        if markup != self._shown:
            self._shown = markup
            self.setHtml(markup)


class Sheet:
    def __init__(self, title: str, footer: str) -> None:
        self.title, self._footer = title, footer
        self._pictures: list[QImage] = []
        self._document = QTextDocument()

    @property
    def pages(self) -> int:
        return self._document.pageCount()

    @property
    def text(self) -> str:
        return self._document.toPlainText()

    def picture(self, image: QImage, width: float, height: float | None = None) -> Html:
        """As large as fits."""
        size = QSizeF(image.size()).scaled(width, height or HEIGHT, Qt.AspectRatioMode.KeepAspectRatio)
        self._pictures.append(image)
        name = f"picture:{len(self._pictures) - 1}"
        return Html(
            f'<img src="{name}" width="{size.width():.0f}" height="{size.height():.0f}" align="middle">'
        )

    def lay_out(self, markup: Html, *, one_page: bool = False) -> None:
        """For `one_page` the type shrinks, as far as it can still be read."""
        for size in SIZES if one_page else SIZES[1:2]:
            self._document = document = QTextDocument()
            (font := QApplication.font()).setPixelSize(size)
            font.setHintingPreference(font.HintingPreference.PreferNoHinting)
            document.setDefaultFont(font)
            document.setUseDesignMetrics(True)
            document.setDocumentMargin(0)
            sizes = f"h1 {{ font-size: 22px }} h2 {{ font-size: {size + 3}px }} small {{ font-size: {size - 2}px }}"
            document.setDefaultStyleSheet(STYLE + sizes)
            for number, image in enumerate(self._pictures):
                document.addResource(
                    QTextDocument.ResourceType.ImageResource, QUrl(f"picture:{number}"), image
                )
            document.setHtml(markup)
            document.setPageSize(QSizeF(WIDTH, HEIGHT))
            if self.pages == 1:
                return

    def lay_out_sections(self, sections: Iterable[Html]) -> None:
        """One that would run over the end of a page begins the next, unless that costs a further page."""
        so_far = Html()
        for section in sections:
            pages, tries = self.pages, [html(so_far, section), html(so_far, new_page(section))]
            self.lay_out(so_far := tries[0])
            if (run_over := self.pages) > pages:
                self.lay_out(tries[1])
                so_far = tries[self.pages == run_over]
        self.lay_out(so_far)

    def save(self, path: Path) -> None:
        (content := QBuffer()).open(QBuffer.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(content)
        writer.setPageLayout(page_layout())
        writer.setResolution(300)
        writer.setTitle(self.title)
        self.print_on(writer)
        write_atomically(path, bytes(content.data().data()))

    def print_on(self, device: QPagedPaintDevice, pages: range | None = None) -> None:
        with QPainter(device) as painter:
            for number, page in enumerate(range(self.pages) if pages is None else pages):
                if number:
                    device.newPage()
                self.paint(painter, QRectF(0, 0, device.width(), device.height()), page)

    def paint(self, painter: QPainter, paper: QRectF, page: int) -> None:
        scale = min(paper.width() / (WIDTH + 2 * MARGIN), paper.height() / (HEIGHT + FOOT + 1.5 * MARGIN))
        painter.save()
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        painter.translate(paper.center().x() - scale * WIDTH / 2, paper.y() + scale * MARGIN)
        painter.scale(scale, scale)
        (font := self._document.defaultFont()).setPixelSize(9)
        painter.setFont(font)
        painter.setPen(QColor("#444"))
        foot, top = QRectF(0, HEIGHT + 6, WIDTH, FOOT), Qt.AlignmentFlag.AlignTop
        painter.drawText(foot.adjusted(0, 0, -70, 0), top | Qt.TextFlag.TextWordWrap, self._footer)
        count = _("Page {page} of {pages}", page=page + 1, pages=self.pages)
        painter.drawText(foot, top | Qt.AlignmentFlag.AlignRight, count)
        context = QAbstractTextDocumentLayout.PaintContext()
        context.clip = QRectF(0, page * HEIGHT, WIDTH, HEIGHT)
        (palette := QPalette()).setColor(
            QPalette.ColorRole.Text, QColor("black")
        )  # whatever the screen's theme
        context.palette = palette
        painter.translate(0, -page * HEIGHT)
        painter.setClipRect(context.clip)
        self._document.documentLayout().draw(painter, context)
        painter.restore()


def canvas(width: int, height: int) -> QImage:
    """To paint a sheet's picture on, in the sheet's own units."""
    image = QImage(SHARPNESS * width, SHARPNESS * height, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(SHARPNESS)
    image.fill(QColor("white"))
    return image


def page_layout() -> QPageLayout:
    american = QLocale.system().measurementSystem() == QLocale.MeasurementSystem.ImperialUSSystem
    size = QPageSize(QPageSize.PageSizeId.Letter if american else QPageSize.PageSizeId.A4)
    return QPageLayout(size, QPageLayout.Orientation.Portrait, QMarginsF())
