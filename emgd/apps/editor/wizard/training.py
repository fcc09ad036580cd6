"""Training gestures, by cues or from a labelled recording. Nothing is written until the profile is saved."""

import math
from collections.abc import Callable
from concurrent.futures import Future
from typing import NamedTuple

from PySide6.QtWidgets import QStackedWidget

from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import (
    Choice,
    Note,
    button,
    caption,
    check_box,
    column,
    label,
    panel,
    row,
)
from emgd.apps.editor.widgets.cue import Cue
from emgd.apps.editor.widgets.screen import in_background
from emgd.apps.editor.widgets.training_view import TrainingView
from emgd.apps.editor.wizard.flow import Step
from emgd.calibration import gesture_models
from emgd.errors import describe
from emgd.i18n import plural
from emgd.i18n import translate as _
from emgd.training import GestureSettings, Trained, verdict
from emgd.training.course import (
    EVERYDAY_S,
    FLICKS,
    REPETITIONS,
    SECONDS,
    Course,
    cues_for,
    everyday_advice,
    how_to,
)
from emgd.training.examples import Examples

PACES = ((3, 2.0), (REPETITIONS, SECONDS), (6, SECONDS), (REPETITIONS, 5.0))
"""Repetitions, and the seconds of each hold and rest."""
RENEW_S = 20


class TrainingResult(NamedTuple):
    examples: Examples
    trained: Trained
    worse: str | None
    cautions: str


class TrainStep(Step):
    def __init__(self, session: Session, first: str | None = None) -> None:
        super().__init__(session)
        self.title, self.heading = _("Gestures"), _("Train: make each gesture when it is asked for")
        self.learnt: dict[str, TrainingResult] = {}
        """By arm, until `keep`."""
        self._first = first
        self._seen: object = None
        self._course: Course | None = None
        self._cued: object = None
        self._learning: Future[TrainingResult] | None = None
        self._progress = 0.0
        self.arms = Choice(_("Arm"), lambda name: self._show())
        self.pace = Choice(_("Repetitions"))
        self.pace.setMinimumContentsLength(24)
        self.start = button(_("Start"), self._start_or_stop, primary=True)
        self.start.setMinimumWidth(120)
        self._envelope = check_box(_("The sensor sends smoothed levels, not raw EMG"), self._set_envelope)
        self.flicks = check_box(
            _("Then flick each gesture, so that typing can be quick"), lambda on: self._show()
        )
        self.everyday = check_box(
            _("End with two minutes of everyday activity, which will then type nothing"),
            lambda on: self._show(),
        )
        self.flicks.setChecked(True)
        self.everyday.setChecked(True)
        self.skip = button(_("Skip this part"), self._skip)
        self._file = button(_("From a labelled recording…"), self._from_file)
        self.drop = button(_("Drop those, and learn again"), self._drop)
        self.cue, self.view, self.result = Cue(), TrainingView(), Note()
        advice = _(
            "Make each gesture as you would all day long: comfortably, and with the arm where it will lie."
        )
        self._stack = QStackedWidget()
        self._stage = label("", "heading")
        self._options = panel(column(label(advice), self.flicks, self.everyday, self._envelope))
        self._stack.addWidget(panel(column(self._options, self._stage, (self.cue, 1))))
        self._stack.addWidget(self.view)
        controls = row(self.arms, self.pace, self.start, self.skip, self._file, None, self.drop)
        self.setLayout(column(controls, self.result, (self._stack, 1)))
        self.setFocusProxy(self.start)

    @property
    def wanted(self) -> bool:
        return bool(self._arms)

    @property
    def device(self) -> str | None:
        part = self.document.profile.interpreters.get(self.arms.value)
        return part.keys.only_device if part and not self.session.recording else None

    @property
    def busy(self) -> bool:
        return bool(self._course or self._learning)

    @property
    def ready(self) -> bool:
        return not self.busy and (
            bool(self.learnt) or (self._first is None and not gesture_models.untrained(self.document.profile))
        )

    def refresh(self) -> None:
        # What was learnt with another template or sensor counts no longer.
        if (source := (self.document, self.document.profile.devices)) != self._seen:
            self._seen, self.learnt = source, {}
        self.arms.offer([(name, name) for name in self._arms], self.arms.value or self._first)
        self.arms.setVisible(len(self._arms) > 1)
        if self._arms and not self.busy:
            self._show()

    def tick(self) -> None:
        session = self.session
        signal = bool(session.monitor and not session.fault)
        if self._course:
            self._lead(self._course)
        elif self._learning:
            self.cue.say(_("Learning…"), self._progress)
            if self._learning.done():
                self._take(self._learning)
        else:
            self.cue.say(_("Press Start when ready") if signal else _("Waiting for the sensor…"))
        self.start.setEnabled(bool(self._course) or (signal and not self._learning))
        for control in (self.arms, self.pace, self._file, self.drop):
            control.setEnabled(not self.busy)
        self._options.setVisible(not self.busy)
        self._stage.setVisible(bool(self._course))
        self.skip.setVisible(bool(self._course and self._course.cue.stage != "hold"))

    def leave(self) -> None:
        self._stop()
        self._learning = None

    def keep(self) -> None:
        """Write what was learnt beside the profile, and name it there."""
        for name, (_examples, trained, worse, _cautions) in list(self.learnt.items()):
            document = self.document
            model = gesture_models.keep(trained, name, document.profile, document.path)
            if (
                not worse
                or dialogs.choose(self, worse, _("Keep the model in use"), _("Use the new one")) == 1
            ):
                dropped = set(self._arms[name].gestures) - set(trained.gestures)
                document.replace(gesture_models.with_model(document.profile, name, model, dropped))
            del self.learnt[name]

    @property
    def _arms(self) -> dict[str, GestureSettings]:
        return gesture_models.trainable(self.document.profile)

    @property
    def _extras(self) -> tuple[int, float]:
        return FLICKS * self.flicks.isChecked(), EVERYDAY_S * self.everyday.isChecked()

    def _show(self) -> None:
        result, settings = self.learnt.get(self.arms.value), self._arms[self.arms.value]
        paces = []
        for n, s in PACES:
            cues = cues_for(settings, n, s, *self._extras)
            length = {"seconds": s, "minutes": math.ceil(sum(cue.seconds for cue in cues) / 60)}
            text = plural(
                "{count} time, {seconds:g} s each: {minutes} min",
                "{count} times, {seconds:g} s each: {minutes} min",
                n,
                **length,
            )
            paces.append((text, (n, s)))
        self.pace.offer(paces, self.pace.value or (REPETITIONS, SECONDS))
        self._envelope.setChecked(self._arms[self.arms.value].envelope)
        self._stack.setCurrentIndex(bool(result))
        self.drop.setVisible(bool(result and verdict.to_drop(result.trained)))
        caption(self.start, _("Start again") if result else _("Start"))
        joined = not self.document.profile.interpreters[self.arms.value].keys.only_device
        remedy = _("An arm is trained on one sensor. Under Interpreters, leave only one ticked.")
        self.result.say(remedy if joined else None, "warning")
        if result:
            self.view.present(result.trained, settings)
            others = [
                name for name in gesture_models.untrained(self.document.profile) if name not in self.learnt
            ]
            more = _("Now choose '{name}' above, and train it too.", name=others[0]) if others else None
            warning = " ".join(filter(None, [result.worse, result.cautions]))
            self.result.say(f"{warning} {more or ''}".strip() or None, "warning" if warning else "plain")

    def _set_envelope(self, envelope: bool) -> None:
        self.document.set(("interpreters", self.arms.value), {"envelope": envelope})

    def _start_or_stop(self) -> None:
        if self._course:
            self.leave()
            self._show()
        elif monitor := self.session.monitor:
            repetitions, seconds = self.pace.value
            self._course = Course(
                self._arms[self.arms.value], monitor.signal, repetitions, seconds, *self._extras
            )
            self._cued = None
            self._begin()
            caption(self.start, _("Stop"))

    def _skip(self) -> None:
        if self._course:
            self._course.skip()

    def _begin(self) -> None:
        self._stack.setCurrentIndex(0)
        self.result.say(None)
        self.drop.hide()

    def _stop(self) -> None:
        if self._course:
            self._course = None
            self.session.link.hold(False)

    def _lead(self, course: Course) -> None:
        session = self.session
        if session.broke(course.signal):
            course.repeat()
            self.cue.say(_("Waiting for the sensor…"), course.progress)
            again = _("The signal broke off. Check the cable: this gesture will come again.")
            self.result.say(
                again if course.cue.gesture else _("The signal broke off. Check the cable."), "problem"
            )
            self._cued = None
            return
        for block in session.blocks:
            course.add(block.samples)
        if (period := (course.step, course.left_s // RENEW_S)) != self._cued:
            self._cued = period
            session.link.hold(True)  # afresh, since a hold lapses sooner than a course may end
            self.result.say(None)
        self._stage.setText(_stage_words(course))
        self.cue.say(_cue_words(course), course.progress, lit=course.cue.hold and not course.done)
        if course.done:
            self._stop()
            self._learn(course.examples, self._arms[self.arms.value])

    def _from_file(self) -> None:
        if file := dialogs.recording_to_open(self):
            settings = self._arms[self.arms.value]
            self._learn(lambda: Examples.read(file, settings), settings)

    def _drop(self) -> None:
        examples, trained, *_warnings = self.learnt[self.arms.value]
        left = tuple(
            name for name in trained.gestures if name not in (*verdict.to_drop(trained), *trained.ignored)
        )
        self._learn(lambda: examples, self._arms[self.arms.value].model_copy(update={"gestures": left}))

    def _learn(self, gather: Callable[[], Examples], settings: GestureSettings) -> None:
        profile, name = self.document.profile, self.arms.value

        def work() -> TrainingResult:
            examples = gather()
            trained = examples.learn(settings, lambda done: setattr(self, "_progress", done))
            worse = verdict.worse(trained, gesture_models.in_use(profile, name))
            return TrainingResult(examples, trained, worse, verdict.cautions(examples, trained, settings))

        self._progress, self._learning = 0.0, in_background(work)
        self._begin()

    def _take(self, learning: Future[TrainingResult]) -> None:
        self._learning, error = None, learning.exception()
        if not error:
            self.learnt[self.arms.value] = learning.result()
        self._show()
        if error:
            self.result.say(
                _("That did not work, and nothing was changed: {reason}", reason=describe(error)), "problem"
            )


def _stage_words(course: Course) -> str:
    return {
        "hold": _("Hold each gesture steady while its name is green, and go loose in between."),
        "flick": _("Now flick each gesture when it turns green: once and briefly, as when typing."),
        "everyday": everyday_advice(),
    }[course.cue.stage]


def _cue_words(course: Course) -> str:
    (gesture, now, stage, _seconds), left = course.cue, math.ceil(course.left_s)
    if stage == "everyday":
        going = _("Everyday activity\n{minutes}:{seconds:02} left", minutes=left // 60, seconds=left % 60)
        return going if now else _("Relax. In {seconds}: everyday activity", seconds=left)
    words = _("Hold: {gesture}") if now else _("Relax. In {seconds}: {gesture}")
    if stage == "flick":
        words = _("Flick: {gesture}") if now else _("Relax. In {seconds}, flick: {gesture}")
    return f"{words.format(gesture=gesture.replace('_', ' '), seconds=left)}\n{how_to(gesture)}".strip()
