"""The two sheets, with what the therapist adds to them and a preview."""

from datetime import date

from PySide6.QtCore import QRectF, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from emgd.apps.editor.model import clients
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.pages.paper.carer import carer_sheet
from emgd.apps.editor.pages.paper.notes import client_of, report
from emgd.apps.editor.pages.paper.sheet import Sheet, canvas, page_layout
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import (
    Choice,
    Listing,
    Note,
    button,
    column,
    label,
    panel,
    row,
    scrolling,
)
from emgd.apps.editor.widgets.screen import Screen
from emgd.assessment.figures import day_title
from emgd.assessment.photograph import keep_photograph, photograph_of
from emgd.assessment.records import LONGEST_ADVICE, LONGEST_LINE, LONGEST_REMARKS, File, Records
from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _

GAP, TYPING_MS = 12, 500


class Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.sheet: Sheet | None = None
        self._images: dict[int, QImage] = {}
        self.setAccessibleName(_("Preview"))

    def present(self, sheet: Sheet | None) -> None:
        self.sheet, self._images = sheet, {}
        self.setAccessibleDescription(sheet.text if sheet else "")
        self.setMinimumHeight(round(self._paper(sheet.pages).top()) if sheet else 0)
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self.present(self.sheet)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor("#8a939e"))
            for page in range(self.sheet.pages) if self.sheet else ():
                if self.sheet and self._paper(page).intersects(QRectF(event.rect())):
                    painter.drawImage(self._paper(page).topLeft().toPoint(), self._image(self.sheet, page))

    def _image(self, sheet: Sheet, page: int) -> QImage:
        """Drawn large and shrunk, or its pictures would be jagged."""
        if page not in self._images:
            size, ratio = self._paper(page).size().toSize(), self.devicePixelRatioF()
            with QPainter(large := canvas(size.width(), size.height())) as painter:
                sheet.paint(painter, QRectF(0, 0, size.width(), size.height()), page)
            smooth = Qt.TransformationMode.SmoothTransformation
            self._images[page] = large.scaledToWidth(round(ratio * size.width()), smooth)
            self._images[page].setDevicePixelRatio(ratio)
        return self._images[page]

    def _paper(self, page: int) -> QRectF:
        width, size = min(self.width() - 2 * GAP, 900), page_layout().fullRect()
        height = width * size.height() / size.width()
        return QRectF((self.width() - width) / 2, GAP + page * (height + GAP), width, height)


class PaperPage(Screen):
    group, order = "assessment", 30

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title = _("Print")
        self.about = _("A report for the client's notes, and a one-page sheet for their carers.")
        self._typed = QTimer(self, singleShot=True, interval=TYPING_MS)
        self._typed.timeout.connect(lambda: dialogs.attempt(self, self.refresh))
        self._editing: tuple[Records, date] | None = None
        self.kinds = Listing(_("Sheets"), lambda kind: self._turn())
        self.kinds.offer([(_("Report for the notes"), "report"), (_("Carer's sheet"), "carer")], None)
        self.kinds.setFixedHeight(68)
        self.visits = Choice(_("Visit"), lambda day: self._turn())
        self.assessor, self.contact = QLineEdit(maxLength=LONGEST_LINE), QLineEdit(maxLength=LONGEST_LINE)
        self.remarks, self.advice = QPlainTextEdit(tabChangesFocus=True), QPlainTextEdit(tabChangesFocus=True)
        self._forget = button(_("Remove it"), self._remove_photograph)
        self._report = panel(
            column(
                label(_("Visit")),
                self.visits,
                *self._field(_("Assessor"), self.assessor),
                *self._field(_("Your remarks"), self.remarks),
            )
        )
        self._carer = panel(
            column(
                label(_("A photograph of the electrodes in place")),
                row((button(_("Choose a photograph…"), self._choose_photograph), 1), self._forget),
                *self._field(_("Whom to ring"), self.contact),
                *self._field(_("Your own advice"), self.advice),
            )
        )
        self.preview, self.note = Preview(), Note()
        self._unsaved = Note()
        self._unsaved.say(_("The sheets show changes that are not saved yet."), "warning")
        self._actions = panel(
            row(
                (button(_("Save as PDF…"), self._save), 1),
                (button(_("Print…"), self._print, primary=True), 1),
            )
        )
        left = column(
            self.kinds, (self._report, 1), (self._carer, 1), self._unsaved, self.note, self._actions
        )
        self.setLayout(row(panel(left, 300), (scrolling(column(self.preview)), 1)))

    def enter(self) -> None:
        self.note.say(None)
        self.visits.offer((), None)

    def refresh(self) -> None:
        profile, carer = self.document.profile, self.kinds.value == "carer"
        records, sheet = Records(self.session.person), None
        self._report.setVisible(not carer)
        self._carer.setVisible(carer)
        if not self.preview.sheet:  # what stood in its way may be gone
            self.note.say(None)
        try:
            self._keep()
            days = list(reversed(records.visits())) or [date.today()]
            self.visits.offer([(day_title(day), day) for day in days], self.visits.value)
            self._editing = records, (day := self.visits.value)
            self._fill(records.read(), day)
            self._forget.setVisible(photograph_of(profile, records).exists())
            if self.document.parsed.problem:
                raise EmgdError(_("Mend the profile first, or the sheets would be wrong."))
            methods = self.session.registry.offers("methods")
            sheet = carer_sheet(profile, records) if carer else report(profile, records, day, methods)
        except EmgdError as error:
            self.note.say(describe(error), "problem")
        self._unsaved.setVisible(self.document.dirty)
        self.preview.present(sheet)
        self._actions.setEnabled(bool(sheet))

    def leave(self) -> None:
        dialogs.attempt(self, self._keep)

    def _turn(self) -> None:
        self.note.say(None)
        self.refresh()

    def _field(self, name: str, field: QLineEdit | QPlainTextEdit) -> tuple[QWidget, QWidget]:
        field.setAccessibleName(name)
        field.textChanged.connect(lambda *text: self._typed.start())
        return label(name), field

    def _fill(self, file: File, day: date) -> None:
        for line, text in ((self.assessor, file.assessor_on(day)), (self.contact, file.contact)):
            with QSignalBlocker(line):
                if line.text() != text:
                    line.setText(text)
        for area, text in ((self.remarks, file.remarks.get(day, "")), (self.advice, file.advice)):
            with QSignalBlocker(area):
                if area.toPlainText() != text:
                    area.setPlainText(text)

    def _keep(self) -> None:
        """What was typed goes to the client and the visit that it was typed for."""
        remarks, advice = self.remarks.toPlainText(), self.advice.toPlainText()
        self._typed.stop()
        if not self._editing:
            return
        records, day = self._editing

        def edit(file: File) -> None:
            file.contact, file.advice = self.contact.text(), advice[:LONGEST_ADVICE]
            if self.assessor.text() != file.assessor_on(day):
                file.assessors[day] = self.assessor.text()
            if remarks != file.remarks.get(day, ""):
                file.remarks[day] = remarks[:LONGEST_REMARKS]

        edit(edited := records.read().model_copy(deep=True))
        if edited != records.read():  # or merely looking would make a folder for an erased client
            records.change(edit)
        self._editing = None
        for text, most in ((remarks, LONGEST_REMARKS), (advice, LONGEST_ADVICE)):
            if len(text) > most:
                self.note.say(_("There is room for {most} characters.", most=most), "warning")

    def _choose_photograph(self) -> None:
        kinds = f"{_('Pictures')} (*.jpg *.jpeg *.png *.JPG *.JPEG *.PNG *.bmp *.tif *.tiff)"
        if file := dialogs.file_to_open(self, _("Choose a photograph"), kinds):
            profile = self.document.profile
            keep_photograph(file, photograph_of(profile, Records(profile.person)))
            self.refresh()

    def _remove_photograph(self) -> None:
        profile = self.document.profile
        photograph_of(profile, Records(profile.person)).unlink(missing_ok=True)
        self.refresh()

    def _finished(self) -> tuple[Sheet, str] | None:
        """The sheet with the last words typed, and a name for its file."""
        self.refresh()
        carer = self.kinds.value == "carer"
        name = f"{date.today()} {_('Carer sheet')}" if carer else f"{self.visits.value} {_('Report')}"
        return (self.preview.sheet, f"{name}.pdf") if self.preview.sheet else None

    def _keep_copy(self, sheet: Sheet, name: str, outcome: str) -> None:
        sheet.save(self.document.profile.person.folder("sheets") / name)
        self.note.say(_("{outcome} A copy is kept with the client.", outcome=outcome), "good")

    def _save(self) -> None:
        if not (finished := self._finished()):
            return
        sheet, name = finished
        client = clients.file_name(client_of(self.document.profile))
        if file := dialogs.file_to_save(self, _("Save as PDF"), f"{client} {name}".strip()):
            sheet.save(file)
            self._keep_copy(sheet, name, _("Saved {file}.", file=file.name))

    def _print(self) -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter  # it asks the system for its printers

        if not (finished := self._finished()):
            return
        (sheet, name), printer = finished, QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setDocName(sheet.title)
        printer.setFullPage(True)
        dialog = QPrintDialog(printer, self)
        dialog.setMinMax(1, sheet.pages)
        if dialog.exec():
            last = min(printer.toPage() or sheet.pages, sheet.pages)
            sheet.print_on(printer, range(max(printer.fromPage(), 1) - 1, last))
            if printer.printerState() == QPrinter.PrinterState.Error:
                raise EmgdError(_("It could not be printed."), remedy=_("Save it as a PDF, and print that."))
            self._keep_copy(sheet, name, _("It was sent to be printed."))
        dialog.deleteLater()
