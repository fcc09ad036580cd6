"""The glove's calibration, visits, Wise test and report, by mouse."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QApplication, QHBoxLayout, QTabBar, QTextBrowser, QVBoxLayout, QWidget

from emgd import EmgdError, plural, ui
from emgd import translate as _
from emgd_glove.assessment import tables, wise
from emgd_glove.calibration import course
from emgd_glove.calibration.model import Calibration
from emgd_glove.guide import Pose, Step, minutes_of
from emgd_glove.hand import ANGLES
from emgd_glove.meter import Meter
from emgd_glove.page.choices import Choices, ForCalibration, ForVisit, ForWise
from emgd_glove.page.live import Angles, as_html
from emgd_glove.page.task import HOLD_S, RELAXED, Task, acted
from emgd_glove.patient import Patient
from emgd_glove.posture import Tracker
from emgd_glove.settings import GloveSettings
from emgd_glove.view import bars

T = TypeVar("T")
RENEW_S = 60.0
"""A hold-off lapses after five minutes, and a test may last hours."""


class GlovePage(ui.Page):
    wizard = "step"

    def __init__(self, editor: ui.Editor) -> None:
        super().__init__(editor)
        self.title, self.order = _("Glove"), 30
        self.about = _("Calibrate the glove, and measure the hand from visit to visit.")
        self.task: Task | None = None
        self._patient: Patient | None = None
        self._calibration: Calibration | None = None
        self._tracker: Tracker | None = None
        self._meter: Meter | None = None
        self._metered: object = None
        self._acted: Pose | None = None
        self._bells, self._held_at = 0, 0.0
        self._lay_out()

    def _lay_out(self) -> None:
        button = self.make_button
        self._resume = button(_("Go on with the unfinished one"), lambda: self._calibrate(resume=True))
        self._resume_wise = button(_("Go on with the unfinished test"), lambda: self._wise(resume=True))
        self.calibrating = ForCalibration(
            self, button(_("Calibrate"), self._calibrate, primary=True), self._resume
        )
        self.visiting = ForVisit(self, button(_("Start the visit"), self._visit, primary=True))
        self.testing = ForWise(self, button(_("Start the test"), self._wise, primary=True), self._resume_wise)
        about = _(
            "One page compares the visits, with the Wise tests and the calibration. It is kept with the client."
        )
        parts = {
            _("Calibration"): self.calibrating,
            _("Visit"): self.visiting,
            _("Wise test"): self.testing,
            _("Report"): Choices(self, about, button(_("Open the report"), self._report, primary=True)),
            _("Range of movement"): self.editor.form(GloveSettings, ANGLES, self._place),
        }
        self._tabs = self.make_tabs({title: self.make_card(part) for title, part in parts.items()})
        self.cue, self.angles, self.results = ui.Cue(), Angles(), QTextBrowser()
        self.cue.words.setStyleSheet("font-size: 26pt; padding: 16px")
        self.results.setAccessibleName(_("Results"))
        [self._bar] = self._tabs.findChildren(QTabBar)
        self._bar.currentChanged.connect(self.results.hide)
        self._repeat = button(_("Repeat the last step"), lambda: self.task.press() if self.task else None)
        self._repeat.setShortcut("Return")  # which a pedal can type
        self._running, buttons = QWidget(), QHBoxLayout()
        buttons.addWidget(self._repeat)
        buttons.addWidget(button(_("Stop"), lambda: self._stop(_("Stopped."))))
        buttons.addStretch()
        running, left, layout = QVBoxLayout(self._running), QVBoxLayout(), QHBoxLayout(self)
        running.addWidget(self.cue, 1)
        running.addLayout(buttons)
        for part, share in ((self._tabs, 4), (self._running, 1), (self.results, 3)):
            left.addWidget(part, share)
        for each in (running, layout):
            each.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(left, 1)
        layout.addWidget(self.angles)
        self._running.hide()
        self.results.hide()

    @property
    def device(self) -> str | None:
        named = self.editor.table(self._place()).get("device") if self.applies() else None
        return named[0] if isinstance(named, list) else named

    def applies(self) -> bool:
        return bool(self.editor.tables("interpreters", "glove"))

    def ready(self) -> bool:
        return bool(self._calibration) and not self.task

    def refresh(self) -> None:
        editor, before = self.editor, self._patient
        settings = editor.settings(self._place()) if self.applies() else None
        if not before or (before.settings, before.profile) != (settings, editor.profile_file):
            self._stop(_("The glove's settings changed."))
        self._patient = self._calibration = self._tracker = None
        if settings:
            self._patient = Patient(settings, editor.profile_file, editor.models_folder / self._place()[1])
            if settings.calibration:
                self._calibration = self._patient.calibration()
                self._tracker = Tracker(self._calibration)
            self._offer_to_resume()

    def tick(self) -> None:
        feed, patient = self.editor.feed, self._patient
        if feed.fault or not (feed.signal and patient):
            self._meter = self._metered = self._acted = None
            self._stop(trouble := feed.fault or _("Waiting for the glove…"))
            self.angles.present([], trouble)
            return
        if self._metered != (metered := (feed.signal, patient.settings)):
            self._stop(_("The signal changed."))
            self._meter, self._metered = None, metered
            self.angles.present([], "")
            self._meter = Meter(patient.settings, feed.signal)
        if not self._meter:
            return
        if feed.simulated and self._acted != (pose := self.task.pose if self.task else RELAXED):
            self._acted = pose
            for message in acted(pose, patient.settings, len(feed.signal.channels)):
                self.editor.tell(message)
        for reading in self._meter.process(feed.samples):
            if self.task:
                self.task.readings.put(reading)
            if self._tracker and self._calibration:
                shown = bars(self._tracker.posture(reading), self._calibration.spans())
                self.angles.present(shown, self._tracker.fault(reading) or _("Simulated") * feed.simulated)
            else:
                self.angles.present([], _("The angles show here once the glove is calibrated."))
        if self.task:
            self._follow(self.task)
        else:
            self._estimate()

    def leave(self) -> None:
        self._stop("")
        self.editor.say("")
        self.results.hide()
        self._metered = self._acted = None

    def _place(self) -> tuple[str, str]:
        return self.editor.tables("interpreters", "glove")[0]

    def _required(self) -> Patient:
        if not self._patient:
            raise EmgdError(_("the glove's settings have a fault"), remedy=_("mend it on Features"))
        return self._patient

    def _steps(self) -> list[Step]:
        choices = self.calibrating
        return self._required().plan(short=choices.short.currentData(), angles=choices.angles.currentData())

    def _new_wise(self) -> wise.WiseTest:
        test = self.testing
        return self._required().new_wise(
            test.kind.currentData(), test.fingers.currentData(), test.blocks.value(), test.trials.value()
        )

    def _estimate(self) -> None:
        rests = self.testing.rest.value(), self.testing.block_rest.value()
        plans: dict[Choices, Callable[[], list[Step]]] = {
            self.calibrating: self._steps,
            self.testing: lambda: self._new_wise().steps(*rests),
        }
        for choices, plan in plans.items():
            with suppress(EmgdError):  # starting says what is wrong
                if choices.isVisible():
                    minutes = minutes_of(plan(), self.calibrating.move_s.value(), HOLD_S)
                    choices.length.setText(plural("About {count} minute", "About {count} minutes", minutes))

    def _calibrate(self, *, resume: bool = False) -> None:
        patient, steps = self._required(), self._steps()
        earlier = self._calibration if self.calibrating.angles.currentIndex() else None

        def done(made: tuple[Calibration, Path]) -> None:
            self.editor.set(
                self._place(), {"calibration": made[1].relative_to(patient.profile.parent).as_posix()}
            )
            self._conclude(
                _("The glove is calibrated. Move the fingers to try it."), tables.calibration_tables(made[0])
            )

        self._start(lambda task: course.calibrate(task.guide, steps, patient.folder, earlier, resume), done)

    def _visit(self) -> None:
        patient = self._required()
        if not (calibration := self._calibration):
            raise EmgdError(_("the glove is not calibrated"), remedy=_("begin with Calibration"))
        visit = patient.new_visit(self.visiting.note.text(), self.visiting.seconds.value())

        def done(path: Path) -> None:
            self.visiting.note.clear()
            self._conclude(_("The visit is saved."), [tables.range_table(visit.turns(visit.traces(path)))])

        self._start(lambda task: task.visit(visit, calibration, patient.records), done, repeats=False)
        if (made := calibration.made.date()) < visit.made.date():
            words = _(
                "The calibration is from {date}. New electrodes need a new one, if only a short one.",
                date=made,
            )
            self.editor.say(words, "warning")

    def _wise(self, *, resume: bool = False) -> None:
        patient, rests = self._required(), (self.testing.rest.value(), self.testing.block_rest.value())
        test, path = (resume and patient.unfinished_wise()) or (self._new_wise(), None)
        self._start(
            lambda task: wise.conduct(task.guide, test, path or test.add_to(patient.records), *rests),
            lambda test: self._conclude(_("The test is saved."), [tables.wise_table(test)]),
        )

    def _report(self) -> None:
        patient, folder = self._required(), self.editor.person.folder("sheets")
        folder.mkdir(parents=True, exist_ok=True)
        patient.report().save(path := folder / f"{date.today()} Hand assessment, {patient.profile.stem}.html")
        self.editor.say(
            _("The report is listed on the client's Overview. Print it from the browser."), "good"
        )
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))

    def _start(self, work: Callable[[Task], T], done: Callable[[T], None], *, repeats: bool = True) -> None:
        if not self._meter:
            raise EmgdError(_("the glove sends no signal that fits"), remedy=_("look at it on Sensor"))
        self.task = task = Task(self._meter.rate, self.calibrating.move_s.value())
        self._bells, self._held_at = 0, -RENEW_S

        def ended(future: Future[T]) -> None:
            if self.task is task:
                self._stop("")
                done(future.result())

        self.editor.in_background(lambda: work(task), ended)
        self.editor.say(_("The simulator follows the cues by itself.") * self.editor.feed.simulated)
        self._tabs.hide()
        self.results.hide()
        self._repeat.setVisible(repeats)
        self._running.show()
        self._repeat.setFocus()

    def _follow(self, task: Task) -> None:
        phase, words, done = task.shown
        self.cue.say(words, done, lit=phase == "hold", detail=task.remark or " ")
        if self._repeat.text() != (
            text := _("The hand is ready") if phase == "wait" else _("Repeat the last step")
        ):
            self._repeat.setText(text)
            self._repeat.setAccessibleName(text)
            self._repeat.setShortcut("Return")  # a new text takes it away
        if task.bells != self._bells:
            self._bells = task.bells
            QApplication.beep()
        if phase != "wait" and time.monotonic() - self._held_at > RENEW_S:  # a wait may never end
            self._held_at = time.monotonic()
            self.editor.hold_off(True)

    def _stop(self, why: str) -> None:
        if not self.task:
            return
        self.task.stop()
        self.task = None
        self.editor.hold_off(False)
        self.editor.say(why and f"{why.rstrip('.')}. {_('What was measured is kept.')}", "warning")
        self._tabs.show()
        self._bar.setFocus()
        self._running.hide()
        self._offer_to_resume()

    def _offer_to_resume(self) -> None:
        if patient := self._patient:
            self._resume.setVisible((patient.folder / course.DRAFT).exists())
            self._resume_wise.hide()
            with suppress(EmgdError):  # the report names a file that cannot be read
                self._resume_wise.setVisible(bool(patient.unfinished_wise()))

    def _conclude(self, words: str, results: Sequence[tables.Table]) -> None:
        self.editor.say(words, "good")
        self.results.setHtml("".join(map(as_html, results)))
        self.results.show()
