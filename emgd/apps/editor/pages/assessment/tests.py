"""Choosing a test, today's results side by side, and the settings that they recommend."""

import time
from datetime import date
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QLineEdit, QSizePolicy, QStackedWidget

from emgd.apps.editor.model.monitor import Monitor
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.pages.assessment.garden import Notes
from emgd.apps.editor.pages.assessment.stage import Activity, Run, Stage
from emgd.apps.editor.pages.paper import markup
from emgd.apps.editor.pages.paper.sheet import Reading
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import (
    Choice,
    Listing,
    Note,
    Seconds,
    button,
    check_box,
    column,
    label,
    panel,
    row,
)
from emgd.apps.editor.widgets.screen import Screen
from emgd.assessment import rules
from emgd.assessment.advice import advise
from emgd.assessment.figures import KINDS, kind_title, method_title
from emgd.assessment.garden import Garden
from emgd.assessment.keyboard_tests import ScanTest, TypingTest
from emgd.assessment.keyboards import Keyboard
from emgd.assessment.records import Records
from emgd.assessment.results import Result, ScanResult, SwitchResult, TypingResult
from emgd.assessment.switch_test import SwitchTest
from emgd.calibration.muscles import title_of
from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _
from emgd.selection import Sandbox, Timing

LONGEST_S = 240.0
"""Of any test: the client tires, and emgd can be held off for only five minutes."""
AFTERWARDS_S = 3.0
"""emgd stays held off, for a press that was already on its way."""
LENGTHS = {"switch": (6, 12, 30), "scan": (6, 8, 12), "typing": (1, 2, 3)}
LONGEST_PHRASE = 60


class TestsPage(Screen):
    group, order = "assessment", 10

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title = _("Tests")
        self.about = _("Short tests of each muscle and method. Stop at any time: what was done is kept.")
        self._loading: Sandbox | None = None
        self._began, self._kept = 0.0, False
        self._held_until: float | None = None
        self._proposed: object = None
        self._damage = self._outcome = ""
        self.kinds = Listing(_("Tests"), lambda kind: self.refresh())
        self.kinds.setSizeAdjustPolicy(self.kinds.SizeAdjustPolicy.AdjustToContents)
        self.kinds.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.sites = Choice(_("Muscle"), lambda site: self.refresh())
        self.methods, self.length = Choice(_("Way of choosing")), Choice(_("Length"))
        self.lesson = Choice(_("Level"), lambda lesson: self.refresh())
        self.lesson.offer(
            [(_("1. Any press"), "any"), (_("2. Wait"), "wait"), (_("3. Choose"), "choose")], "any"
        )
        self.step = Seconds(_("Time on each key"), 30, Timing.step)
        self.step.setMinimum(0.1)
        self.phrase = QLineEdit(maxLength=LONGEST_PHRASE, placeholderText=_("The standard ones"))
        self.phrase.setAccessibleName(_("Phrase"))
        self.sound, self.beep = check_box(_("With sound")), check_box(_("Sound each cue too"))
        self.sound.setChecked(True)
        self._form = QFormLayout()
        for control in (self.sites, self.lesson, self.methods, self.step, self.length, self.phrase):
            self._form.addRow(label(control.accessibleName(), wrap=False), control)
        self._form.setLabelAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self._purpose, self.note = label(), Note()
        self.start = button(_("Start"), self._start, primary=True)
        self.results = Reading(_("Today's results"))
        self.advice = Reading(_("Recommended settings"))
        # Each is as high as its text, so that the client's own keyboard is less likely to hide the advice.
        self.results.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Maximum)
        self.advice.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.advice.setMaximumHeight(220)
        self.apply = button(_("Apply and save these settings"), self._apply, primary=True)
        choosing = column(self.kinds, self._purpose, self._form, self.sound, self.beep, self.start, None)
        reading = column(self.note, self.results, self.advice, row(None, self.apply), None)
        self.stage = Stage(session, self._stop)
        self._stack = QStackedWidget()
        self._stack.addWidget(panel(row(panel(choosing, 300), (reading, 1))))
        self._stack.addWidget(self.stage)
        self.setLayout(column(self._stack))

    def applies(self) -> bool:
        return bool(self.document.profile.sites)

    @property
    def device(self) -> str | None:
        site = self.document.profile.sites.get(self.sites.value)
        return site.device if site and not self.session.recording else None

    def enter(self) -> None:
        self._outcome, self._proposed = "", None
        self.sites.offer((), None)  # so that they begin at the profile's own
        self.methods.offer((), None)

    def refresh(self) -> None:
        if self.stage.run:
            return
        profile, keyboard, today = self.document.profile, Keyboard.of(self.document.profile), self._today()
        kinds = [(_("First lesson"), "lesson"), *((kind_title(kind), kind) for kind in KINDS)]
        self.kinds.offer(kinds if keyboard else kinds[:2], self.kinds.value)
        muscles = [(title_of(name, site), name) for name, site in profile.sites.items() if site.calibration]
        self.sites.offer(muscles, self.sites.value or (keyboard and keyboard.site_for("select")))
        kind, site = self.kinds.value, self.sites.value
        methods = keyboard.methods if keyboard else {}
        if keyboard and site:
            usable = [
                n for n, each in methods.items() if "next" not in each.needs or keyboard.second_to(site)
            ]
            self.methods.offer(
                [(method_title(name, methods), name) for name in usable],
                self.methods.value or keyboard.value("method"),
            )
            # Only the switch test moves it, so that methods are compared at one step.
            switch_tests = [each for each in today if each.site == site and each.kind == "switch"]
            if (step := rules.step_for(switch_tests) or keyboard.value("step")) != self._proposed:
                self._proposed = step
                self.step.setValue(step)
        self._show_options(kind)
        advice = advise(profile, today)
        self.results.present(markup.side_by_side(today, methods) or markup.paragraph(_nothing_yet()))
        self.advice.present(markup.heading(_("Recommended"), 3) + markup.advice(advice, today))
        self.advice.setVisible(bool(today))
        self.apply.setVisible(bool(advice.changes))

    def tick(self) -> None:
        session, run = self.session, self.stage.run
        if run and (session.monitor is not run.monitor or not session.link.holding):
            self._stop()
        elif run:
            self.stage.tick(run)
            if run.activity.done or run.monitor.t - self._began > LONGEST_S:
                self._stop()
        elif self._loading and self._loading.ready:
            sandbox, self._loading = self._loading, None
            self._begin(sandbox)
        elif self._held_until and time.monotonic() > self._held_until:
            self._let_go()
        if self._kept:  # not in `_stop`, which also runs while the page is being turned
            self._kept = False
            self.shell.bench.refresh()  # the first result brings the page Progress
        obstacle = self._obstacle()
        self.start.setEnabled(not (obstacle or self._loading))
        waiting = (
            _("Loading the suggested words… The first time, this can take a minute.") if self._loading else ""
        )
        trouble = self._damage or obstacle
        self.note.say(trouble or waiting or self._outcome, "warning" if trouble else "good")

    def leave(self) -> None:
        if self._loading:
            self._loading.close()
            self._loading = None
        dialogs.attempt(self, self._stop)
        self._let_go()

    def _let_go(self) -> None:
        if self._held_until:
            self._held_until = None
            self.session.link.hold(False)

    def _today(self) -> list[Result]:
        try:
            self._damage = ""
            return Records(self.session.person).visits().get(date.today(), [])
        except EmgdError as error:
            self._damage = describe(error)
            return []

    def _obstacle(self) -> str:
        session = self.session
        trace = session.monitor.traces.get(self.sites.value) if session.monitor else None
        if session.recording:
            return _("The tests need a sensor or the simulator. Close the recording first.")
        if not self.sites.value:
            return _("Calibrate a muscle first.")
        if session.fault or not (trace and trace.site and session.settled):
            return session.fault or (trace and trace.misfit) or _("Waiting for the sensor…")
        return ""

    def _show_options(self, kind: str) -> None:
        self._purpose.setText(
            {
                "lesson": _("A game of cause and effect: each press grows a flower."),
                "switch": _("Reaction, release, misses, false presses and tiring. Begin with this one."),
                "scan": _("Choose ringed keys on the client's keyboard. Repeat it to compare methods."),
                "typing": _("Copy phrases, for words a minute and errors. It ends after four minutes."),
            }[kind]
        )
        words = {"switch": _("Cues: {count}"), "scan": _("Keys: {count}")}.get(kind, _("Phrases: {count}"))
        lengths = enumerate(LENGTHS.get(kind, LENGTHS["typing"]))
        chosen = 1 if self.length.value is None else self.length.value
        self.length.offer([(words.format(count=count), index) for index, count in lengths], chosen)
        on_keyboard = kind in ("scan", "typing")
        for control, shown in (
            (self.lesson, kind == "lesson"),
            (self.methods, on_keyboard and self.methods.count() > 0),
            (self.step, on_keyboard),
            (self.length, kind != "lesson"),
            (self.phrase, kind == "typing"),
        ):
            self._form.setRowVisible(control, shown)
        self.sound.setVisible(kind == "lesson")
        self.beep.setVisible(kind == "switch")

    def _start(self) -> None:
        keyboard, self._outcome = Keyboard.of(self.document.profile), ""
        self.step.interpretText()
        if not keyboard or self.kinds.value not in ("scan", "typing"):
            self._begin(None)
            return
        pace = {"method": self.methods.value, "step": self.step.value()}
        self._loading = keyboard.sandbox(suggestions=self.kinds.value == "typing", **pace)
        if not self._loading:
            raise EmgdError(_("This keyboard cannot be tested here."), remedy=_("Use the switch test."))

    def _begin(self, sandbox: Sandbox | None) -> None:
        monitor, site, kind = self.session.monitor, self.sites.value, self.kinds.value
        if not monitor or bool(sandbox) != (kind in ("scan", "typing")):  # changed while it was loading
            if sandbox:
                sandbox.close()
            return
        self._held_until = None
        self.session.link.hold(True)
        try:
            activity = self._activity(monitor, sandbox)
        except EmgdError:
            self.session.link.hold(False)
            raise
        keyboard = Keyboard.of(self.document.profile)
        second = keyboard.second_to(site) if keyboard and sandbox and "next" in sandbox.method.needs else None
        sounds = self.sound.isChecked() if kind == "lesson" else kind == "switch" and self.beep.isChecked()
        self._began = monitor.t
        self._stack.setCurrentWidget(self.stage)
        result = None if isinstance(activity, Garden) else activity.result
        self.stage.begin(
            Run(
                activity,
                result,
                Records(self.session.person),
                monitor,
                site,
                second,
                Notes() if sounds else None,
            )
        )

    def _activity(self, monitor: Monitor, sandbox: Sandbox | None) -> Activity:
        kind, name, now = self.kinds.value, self.sites.value, monitor.t
        if kind == "lesson":
            return Garden(self.lesson.value, now, max(2.0, 1.5 * self.step.value()))
        site, count = self.document.profile.sites[name], LENGTHS[kind][self.length.value]
        given: dict[str, Any] = {
            "site": name,
            "muscle": title_of(name, site),
            "simulated": self.session.simulated,
        }
        if not sandbox:
            return SwitchTest(SwitchResult(**given, shortest=site.min_contraction_ms / 1000), now, count)
        given |= {"method": self.methods.value or "", "step": self.step.value()}
        if kind == "scan":
            return ScanTest(ScanResult(**given), sandbox, now, count)
        # Each test goes on from the last one's phrases, so that none is learnt by heart.
        results = [] if self._damage else Records(self.session.person).read().results
        first = sum(each.count for each in results if each.kind == "typing")
        phrases = [
            sandbox.phrases[(first + n) % len(sandbox.phrases)] for n in range(count) if sandbox.phrases
        ]
        if not (phrases := [own] if (own := " ".join(self.phrase.text().split())) else phrases):
            raise EmgdError(_("This keyboard has no phrases to copy."), remedy=_("Type one as Phrase."))
        return TypingTest(TypingResult(**given), sandbox, now, phrases)

    def _stop(self) -> None:
        if not (run := self.stage.run):
            return
        self.stage.end()
        self.session.tense(False)
        self._held_until = time.monotonic() + AFTERWARDS_S
        self._stack.setCurrentIndex(0)
        self.kinds.setFocus()
        if result := run.result:
            result.finished |= result.kind == "typing" and run.monitor.t - self._began > LONGEST_S
            run.records.add(result)
            self._kept = True
            self._outcome = (
                "" if result.count else _("It was stopped before the first answer, so nothing is kept.")
            )
        self.refresh()
        self.results.scrollToAnchor(result.kind if result else "")

    def _apply(self) -> None:
        if self.document.parsed.problem:  # the profile in hand would lack the faulty part
            raise EmgdError(_("Mend the profile first."))
        advice, today = advise(self.document.profile, self._today()), date.today()
        self.document.replace(advice.text)
        if self.shell.file_actions.save():
            self._outcome = _("The settings are saved. To take them back, press Undo and then Save.")
            Records(self.session.person).note_applied(today, advice.changes)


def _nothing_yet() -> str:
    return _(
        "Nothing has been tested today. Give the switch test for each muscle, and then the scanning or typing"
        " test for each method that you are weighing. The results will stand side by side here."
    )
