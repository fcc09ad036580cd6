"""The Help window: the manual, and a check of this computer."""

from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QDialog, QTabWidget, QTextBrowser, QWidget

from emgd.apps.editor.model import manual
from emgd.apps.editor.model.health import health
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets.basics import (
    AMBER,
    GREEN,
    RED,
    Listing,
    Note,
    button,
    column,
    label,
    panel,
    row,
)
from emgd.apps.editor.widgets.screen import in_background
from emgd.errors import EmgdError, describe
from emgd.i18n import plural
from emgd.i18n import translate as _
from emgd.plugin.base import Finding
from emgd.profile.fields import spoken

PICTURE_WIDTH = 660


class Reader(QTextBrowser):
    """It shows Markdown, to whose headings Qt gives no anchors."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName(_("Manual"))
        self.document().setDocumentMargin(18)
        self.file = Path()

    def read(self, file: Path, heading: str = "") -> None:
        self.file = file
        self.setMarkdown(file.read_text(encoding="utf-8"))
        document, wanted = self.document(), None
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                ruled = table.format()
                ruled.setCellPadding(5)
                ruled.setBorderCollapse(True)
                table.setFormat(ruled)
        for block in map(document.findBlockByNumber, range(document.blockCount())):
            if (spaced := block.blockFormat()).headingLevel():
                spaced.setTopMargin(18)
                QTextCursor(block).setBlockFormat(spaced)
                wanted = block if manual.anchor(block.text()) == heading else wanted
        top = document.documentLayout().blockBoundingRect(wanted).top() if wanted else 0
        document.size()  # lays the rest out, so that the scroll bar reaches that far
        self.verticalScrollBar().setValue(round(top))

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        picture = QImage(str(self.file.parent / QUrl(name).path()))
        if kind != QTextDocument.ResourceType.ImageResource.value or picture.isNull():
            return None
        picture.setDevicePixelRatio(max(picture.width() / PICTURE_WIDTH, 1))
        width = round(min(picture.width(), PICTURE_WIDTH) * self.devicePixelRatio())
        smooth = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        smooth.setDevicePixelRatio(self.devicePixelRatio())
        return smooth


class Help(QDialog):
    def __init__(self, editor: QWidget, session: Session, profile: Callable[[], Path | None]) -> None:
        super().__init__()  # with a parent it would stay in front, and hide what it explains
        self.setStyleSheet(editor.styleSheet())
        self.setWindowTitle(_("Help – emgd"))
        self._session, self._profile = session, profile
        self._checking: Future[list[Finding]] | None = None
        self.reader, self.findings, self.verdict = Reader(), QTextBrowser(), Note()
        self.findings.setAccessibleName(_("Findings"))
        self.chapters = Listing(_("Chapters"), self.reader.read)
        self.chapters.setWordWrap(True)
        self.reader.anchorClicked.connect(self._follow)
        self._check = button(_("Check now"), self._begin, primary=True)
        about = label(_("This tries the desktop, the saved profile and its sensor. Keep the muscle at rest."))
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName(_("Help"))
        for title, layout in (
            (_("Manual"), row(panel(column(self.chapters), 210), (self.reader, 1))),
            (
                _("Check this computer"),
                column(row(self._check, (about, 1)), self.verdict, (self.findings, 1)),
            ),
        ):
            layout.setContentsMargins(10, 10, 10, 10)
            self.tabs.addTab(panel(layout), title)
        self.setLayout(column(self.tabs))
        self.resize(1020, 620)
        try:
            self.chapters.offer([(title, file) for file, title in manual.chapters().items()], None)
            self.reader.read(self.chapters.value)
        except EmgdError as error:
            self.reader.setPlainText(describe(error))

    @property
    def needs_sensor(self) -> bool:
        return bool(self._checking)

    def bring_up(self) -> None:
        if (troubles := health(self._session).troubles) and not self._checking:
            subject = _("emgd, just now")
            self._list(
                [Finding(subject, "problem" if t.tone == "problem" else "warning", t.text) for t in troubles]
            )
            self.tabs.setCurrentIndex(1)
        self.show()
        self.raise_()
        self.activateWindow()

    def tick(self) -> None:
        if self._checking and self._checking.done():
            checked, self._checking = self._checking, None
            self._check.setEnabled(True)
            if error := checked.exception():
                self.verdict.say(describe(error), "problem")
                return
            self._list(findings := checked.result())
            if count := sum(finding.state == "problem" for finding in findings):
                self.verdict.say(
                    plural("{count} problem was found.", "{count} problems were found.", count), "problem"
                )
            else:
                self.verdict.say(_("No problem was found."), "good")

    def _begin(self) -> None:
        path = self._profile()
        self._checking = in_background(partial(manual.examine, path if path and path.is_file() else None))
        self._check.setEnabled(False)
        self.findings.clear()
        self.verdict.say(_("Checking… This takes some seconds."))

    def _list(self, findings: list[Finding]) -> None:
        marks = {"problem": (RED, _("Problem")), "warning": (AMBER, _("Warning")), "ok": (GREEN, _("Fine"))}
        rows = (
            f'<tr><td style="color: {colour}"><b>{word}</b></td><td><b>{escape(spoken(_(each.subject)))}</b></td>'
            f"<td>{escape(each.detail)}{f'<br><b>{escape(each.remedy)}</b>' if each.remedy else ''}</td></tr>"
            for state, (colour, word) in marks.items()
            for each in findings
            if each.state == state
        )
        self.findings.setHtml(f'<table cellpadding="6">{"".join(rows)}</table>')

    def _follow(self, link: QUrl) -> None:
        file = (self.reader.file.parent / link.path()).resolve() if link.path() else self.reader.file
        if link.scheme():
            QDesktopServices.openUrl(link)
        elif file.suffix == ".md" and file.is_file():
            self.chapters.select(file)
            self.reader.read(file, link.fragment())
        elif file.exists():  # such as a sketch, which is shown in its folder and never run
            QDesktopServices.openUrl(QUrl.fromLocalFile(file if file.is_dir() else file.parent))
