"""What the client sees during a test or the lesson, and the muscle's events on their way to it."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QProgressBar, QWidget

from emgd.apps.editor.model.monitor import Monitor
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.pages.assessment.garden import Notes, paint_garden
from emgd.apps.editor.widgets.basics import GREEN, Note, button, caption, column, label, row
from emgd.apps.editor.widgets.screen import tense_button
from emgd.assessment.garden import Garden
from emgd.assessment.keyboard_tests import KeyboardTest, ScanTest, TypingTest
from emgd.assessment.records import Records
from emgd.assessment.results import Result
from emgd.assessment.switch_test import SwitchTest
from emgd.i18n import translate as _
from emgd.runtime.status import remedy
from emgd.selection import Method

Activity = Garden | SwitchTest | ScanTest | TypingTest


@dataclass
class Run:
    """An activity under way. Its time is the signal's own, so a sensor that stalls costs the client nothing."""

    activity: Activity
    result: Result | None
    records: Records
    """Of whoever began it."""
    monitor: Monitor
    site: str
    second: str | None = None
    """The muscle that moves the light."""
    notes: Notes | None = None


class _Picture(QWidget):
    def __init__(self, paint: Callable[[QPainter, int, int], None]) -> None:
        super().__init__()
        self._paint = paint
        self.setMinimumHeight(200)
        # It keeps the focus from the buttons, which a switch that sends Space would otherwise press.
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._paint(painter, self.width(), self.height())


class Stage(QWidget):
    def __init__(self, session: Session, stop: Callable[[], object]) -> None:
        super().__init__()
        self._session, self._stop = session, stop
        self.run: Run | None = None
        self._effort = 0.0
        self.prompt, self.hint, self.trouble = label("", "figure"), label(), Note()
        self.picture = _Picture(self._paint)
        self._progress, self._level = (QProgressBar(textVisible=False, maximum=100) for __ in range(2))
        self._progress.setFixedHeight(8)
        self._progress.setAccessibleName(_("Progress"))
        self._level.setFixedSize(140, 14)
        self._level.setAccessibleName(_("Effort"))
        self._skip = button(_("Next phrase"), self._next_phrase)
        self._tense = tense_button(session, lambda: self.run.site if self.run else None)
        self._move = tense_button(session, lambda: self.run.second if self.run else None)
        caption(self._move, _("Hold to tense the second muscle"))
        effort = (label(_("Effort"), wrap=False), self._level)
        self.setLayout(
            column(
                row((self.prompt, 1), self._skip, button(_("Stop"), stop)),
                self.trouble,
                (self.picture, 1),
                self._progress,
                row((self.hint, 1), self._move, self._tense, *effort),
            )
        )

    def begin(self, run: Run) -> None:
        self.run, simulated = run, self._session.simulated
        self._skip.setVisible(isinstance(run.activity, TypingTest))
        self._tense.setVisible(simulated)
        self._move.setVisible(simulated and bool(run.second))
        (self._tense if simulated else self.picture).setFocus()
        self._describe(run.activity)

    def end(self) -> None:
        if run := self.run:
            self.run = None
            run.activity.stop(run.monitor.t)
            if run.notes:
                run.notes.close()
            if isinstance(run.activity, KeyboardTest):
                run.activity.sandbox.close()

    def tick(self, run: Run) -> None:
        activity, now, before = run.activity, run.monitor.t, _sounded(run.activity)
        trace = run.monitor.traces.get(run.site)
        site = trace.site if trace else None
        fault = self._session.fault or (remedy(site.fault) if site and site.fault else None)
        self.trouble.say(fault and _("The test waits: {fault}", fault=fault), "problem")
        if fault or not site:
            activity.interrupt(now)
        else:
            levels = site.detector.calibration
            self._effort = max((site.detector.amplitude - levels.rest) / (levels.active - levels.rest), 0)
            self._deliver(run)
            if isinstance(activity, SwitchTest):
                activity.tick(now, self._effort)
            else:
                activity.tick(now)
        if run.notes:
            run.notes.tick()
            if (note := _sounded(activity)) not in (None, before):
                run.notes.play(note[0] if note else 0)
        self._level.setValue(round(100 * min(self._effort, 1)))
        self._progress.setValue(round(100 * activity.progress))
        self._describe(activity)
        if isinstance(activity, KeyboardTest) and (frame := activity.method.frame) and not frame.painted:
            self.picture.repaint()  # until then it cannot be chosen
        else:
            self.picture.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._stop()
        else:
            super().keyPressEvent(event)

    def _deliver(self, run: Run) -> None:
        activity = run.activity
        for event in (routed.event for routed in self._session.events):
            if event.name == f"{run.site}.press":
                activity.select(event.began, event.at)
            elif event.name == f"{run.site}.release":
                activity.release(event.at, event.at)
            elif event.name == f"{run.second}.press" and isinstance(activity, KeyboardTest):
                activity.move_on(event.at)

    def _next_phrase(self) -> None:
        if self.run and isinstance(self.run.activity, TypingTest):
            self.run.activity.skip(self.run.monitor.t)
            self.picture.setFocus()

    def _describe(self, activity: Activity) -> None:
        if isinstance(activity, Garden):
            prompt = {
                "any": _("Tense, and a flower grows"),
                "wait": _("Wait for the cloud, then tense"),
                "choose": _("Tense when the cloud is over an empty pot"),
            }[activity.lesson]
            hint = _("Presses: {count}. Nothing can go wrong, and nothing is kept.", count=activity.presses)
        elif isinstance(activity, SwitchTest):
            prompt = _("Tense when it turns green, and let go at once")
            hint = _("{done} of {cues} cues", done=activity.result.count, cues=activity.cues)
            if activity.state == "rest":
                prompt, hint = _("Stay relaxed"), _("This looks for presses that come by themselves.")
        else:
            hint = _how(activity.method)
            if isinstance(activity, ScanTest):
                prompt = _("Choose the ringed key:  {key}", key=activity.key.label)
            else:
                prompt = _("Copy:  {phrase}", phrase=activity.phrase)
        self.prompt.setText(prompt)
        self.hint.setText(hint)
        self.picture.setAccessibleName(_cue(activity) if isinstance(activity, SwitchTest) else prompt)

    def _paint(self, painter: QPainter, width: int, height: int) -> None:
        if not self.run:
            return
        activity, now = self.run.activity, self.run.monitor.t
        if isinstance(activity, Garden):
            paint_garden(painter, width, height, activity, now, self._effort)
        elif isinstance(activity, SwitchTest):
            go = activity.state == "go"
            painter.fillRect(0, 0, width, height, QColor(GREEN if go else "#e4e9f0"))
            (font := painter.font()).setPixelSize(height // (3 if go else 7))
            painter.setFont(font)
            painter.setPen(QColor("white" if go else "#2b3440"))
            painter.drawText(QRectF(0, 0, width, height), Qt.AlignmentFlag.AlignCenter, _cue(activity))
        else:
            activity.sandbox.paint(painter, width, height, now, getattr(activity, "mark", ()))
            if frame := activity.method.frame:
                activity.method.confirm(frame.id)


def _how(method: Method) -> str:
    if method.has_dials:
        return _("Tense each time that your key's hand points up, until the key is chosen.")
    if "release" in method.needs:
        return _("Stay tense to move the light, and let go on your row. Then do the same for your key.")
    if "next" in method.needs:
        return _("Move the light with the other muscle, and choose with this one.")
    return _("Tense when your row is lit, and again when your key is.")


def _cue(test: SwitchTest) -> str:
    return {"go": _("Now!"), "wait": _("Wait…"), "relax": _("Let go")}.get(test.state, _("Rest"))


def _sounded(activity: Activity) -> tuple[int, float] | None:
    """The note that belongs to this moment, with something that tells it from the last."""
    if isinstance(activity, Garden) and activity.flowers:
        return max(activity.flowers.items(), key=lambda flower: flower[1])
    return (3, 0.0) if isinstance(activity, SwitchTest) and activity.state == "go" else None
