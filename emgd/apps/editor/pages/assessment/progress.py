"""The client's results, plotted over visits, and each visit's tests."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from emgd.apps.editor.model.session import Session
from emgd.apps.editor.pages.paper import markup
from emgd.apps.editor.pages.paper.charts import height_of, paint_trends
from emgd.apps.editor.pages.paper.sheet import Reading
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import Choice, Note, button, column, label, panel, row, scrolling
from emgd.apps.editor.widgets.screen import Screen
from emgd.assessment.figures import Trend, day_title, kind_title, summary, trends, way_of
from emgd.assessment.records import Records
from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _


class Charts(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.trends: list[Trend] = []
        self.setAccessibleName(_("Results over visits"))

    def present(self, found: list[Trend]) -> None:
        self.trends = found
        self.setMinimumHeight(height_of(found))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_trends(painter, QRectF(self.rect()), self.trends)


class ProgressPage(Screen):
    group, order = "assessment", 20

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title = _("Progress")
        self.about = _("The client's results over visits, under all their profiles.")
        self.note, self.charts = Note(), Charts()
        self.visits = Choice(_("Visit"), lambda day: self.refresh())
        self.summary, self.tests = Reading(_("That visit")), Choice(_("Test"))
        visit = column(
            row(label(_("Visit"), wrap=False), (self.visits, 1)),
            (self.summary, 1),
            row((self.tests, 1), button(_("Remove…"), self._remove)),
        )
        self._body = panel(row((scrolling(column(self.charts)), 1), panel(visit, 360)))
        self.setLayout(column(self.note, (self._body, 100), None))

    def applies(self) -> bool:
        try:
            return bool(Records(self.session.person).read().results)
        except EmgdError:  # the page says what is wrong with the results
            return bool(self.document.profile.sites)

    def enter(self) -> None:
        self.visits.offer((), None)

    def refresh(self) -> None:
        methods = self.session.registry.offers("methods")
        try:
            visits = Records(self.session.person).visits()
            self.note.say(None)
        except EmgdError as error:
            visits = {}
            self.note.say(describe(error), "problem")
        self._body.setVisible(bool(visits))
        self.charts.present(trends(visits, methods))
        self.visits.offer([(day_title(day), day) for day in reversed(visits)], self.visits.value)
        if day := self.visits.value:
            self.summary.present(markup.outcomes(summary(visits, day, methods)))
            tests = [(f"{r.when:%H:%M} {kind_title(r.kind)}: {way_of(r, methods)}", r) for r in visits[day]]
            self.tests.offer(reversed(tests), None)

    def _remove(self) -> None:
        question = _("Remove this result for good? {test}", test=self.tests.currentText())
        if dialogs.confirm(self, question, _("Keep it"), _("Remove it")):
            Records(self.session.person).remove(self.tests.value)
            self.shell.bench.refresh()  # this page goes with the last result
