"""The editor's page for the wiring check."""

import time
from concurrent.futures import Future
from functools import partial

from PySide6.QtWidgets import QApplication, QHBoxLayout, QVBoxLayout, QWidget

from emgd import EmgdError, ui
from emgd import translate as _
from emgd_wheelchair.attended import READY, Attended, OnBlocks
from emgd_wheelchair.check import cautious, user_switch_advice
from emgd_wheelchair.settings import WheelchairSettings

CONNECTION = ("port", "protocol", "baud", "address")
MOST_ANSWERS = 5
DEAF_S = 0.6
"""So that a double click never answers the next question, or starts a wheel."""


class WiringPage(ui.Page):
    def __init__(self, editor: ui.Editor) -> None:
        super().__init__(editor)
        self.title, self.order = _("Wheelchair"), 30
        self.about = _(
            "Find how the chair is wired, and prove that it stops by itself, before anyone drives."
        )
        self.check: Attended | None = None
        self._asked: object = None
        self._asked_at = 0.0
        self._before, self._during, self.cue = QWidget(), QWidget(), ui.Cue()
        self.cue.words.setStyleSheet("font-size: 24pt; padding: 16px")
        self._stop = self.make_button(_("Stop (Esc)"), self.leave)
        self._stop.pressed.connect(self.leave)  # a hand in alarm may hold the button down, or slip off it
        self._stop.setShortcut("Esc")
        self._stop.setStyleSheet("background: #b00020; color: white; font-size: 16pt; padding: 12px")
        self._answers = [self.make_button("", partial(self._answer, n)) for n in range(MOST_ANSWERS)]
        steps = (
            _("This turns the wheels. Nobody may be in the chair."),
            _("1. Raise the chair on blocks, with its drive wheels off the ground."),
            _("2. Give its port, and then say which chair it is."),
            _("3. Stop emgd, and keep the chair's power switch within reach."),
            _("4. Start the check, and say what the wheels do."),
            _("With the simulated chair it is a rehearsal, and changes nothing."),
        )
        before, guide = QHBoxLayout(self._before), QVBoxLayout()
        for number, step in enumerate(steps):
            guide.addWidget(self.make_label(step, "" if number else "heading"))
        guide.addWidget(self.make_button(_("Start the wiring check"), self._start, primary=True))
        guide.addStretch()
        guide.setSpacing(12)
        before.addWidget(self.make_card(editor.form(WheelchairSettings, CONNECTION, self._place)), 3)
        before.addLayout(guide, 2)
        during, answers, layout = QVBoxLayout(self._during), QHBoxLayout(), QVBoxLayout(self)
        for button in self._answers:
            button.setStyleSheet("font-size: 14pt; padding: 12px")
            answers.addWidget(button)
        answers.addStrut(54)
        during.addWidget(self.cue, 1)
        during.addLayout(answers)
        during.addWidget(self._stop)
        for each in (before, during, layout):
            each.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._before)
        layout.addWidget(self._during)
        self._during.hide()

    def applies(self) -> bool:
        return bool(self.editor.tables("outputs", "wheelchair"))

    def refresh(self) -> None:
        if self.check and self._connection() != self.check.chair.settings:
            self.leave()

    def tick(self) -> None:
        if not (check := self.check):
            return
        check.watched_at = now = time.monotonic()
        # A dialog or an open menu takes both the mouse and Esc from Stop.
        covered = QApplication.activeModalWidget() or QApplication.activePopupWidget()
        if (covered and not check.question) or (check.chair.settings.real and self.editor.status):
            self.leave()
            return
        if (question := check.question) is not self._asked:
            self._asked, self._asked_at = question, now
            self._stop.setFocus()  # a key that is pressed in alarm must not answer
            choices = question[1] if question else ()
            for button, choice in zip(self._answers, [*choices, *[""] * MOST_ANSWERS], strict=False):
                button.setText(words := _("Ready: go") if choice == READY else choice.capitalize())
                button.setAccessibleName(words)
                button.setVisible(bool(choice))
        for button in self._answers:
            button.setEnabled(now - self._asked_at >= DEAF_S)
        seen = check.chair.wheels() if isinstance(check.chair, OnBlocks) else ""
        self.cue.say(question[0] if question else _("Keep clear, and watch the wheels."), detail=seen)

    def leave(self) -> None:
        if self.check:
            self._end()
            self.editor.say(_("The check was stopped. Do not drive until it has passed."), "warning")

    def _place(self) -> tuple[str, str]:
        return self.editor.tables("outputs", "wheelchair")[0]

    def _connection(self) -> WheelchairSettings | None:
        settings = self.editor.settings(self._place()) if self.applies() else None
        return cautious(**settings.model_dump(include=set(CONNECTION))) if settings else None

    def _start(self) -> None:
        if not (settings := self._connection()):
            raise EmgdError(_("the wheelchair's settings have a fault"), remedy=_("mend it first"))
        if settings.real and self.editor.status:
            raise EmgdError(_("emgd is running, and could drive the chair"), remedy=_("stop it below first"))
        self.check = check = Attended(settings)
        self._asked = check
        self.editor.in_background(check.run, partial(self._conclude, check))
        self.editor.say("")
        self._during.show()
        self._before.hide()
        self.tick()

    def _answer(self, number: int) -> None:
        if self.check and (question := self.check.question) and question is self._asked:
            self.check.answer(question[1][number])

    def _end(self) -> None:
        if self.check:
            self.check.stop()
        self.check = None
        self.setFocus()  # or it would pass to Start emgd, where a second press of Space would land
        self._before.show()
        self._during.hide()

    def _conclude(self, check: Attended, outcome: Future[tuple[str, list[str]]]) -> None:
        if check is not self.check:
            return
        self._end()
        (key, value), settings = outcome.result(), check.chair.settings
        if not settings.real:
            self.editor.say(_("The rehearsal is over. A real chair needs a check of its own."))
            return
        self.editor.set(self._place(), {key: value})
        passed = _(
            "The check passed, and found this wiring: {wiring}. Save to keep it.", wiring=", ".join(value)
        )
        self.editor.say(f"{passed} {user_switch_advice()}" if key == "pins" else passed, "good")
