"""The editor's page for gestures: choosing, training and trying them."""

from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QComboBox, QFileDialog, QStackedWidget

from emgd import EmgdError, plural
from emgd import translate as _
from emgd.training import Adapted, Course, GestureSettings, Lesson, Trained
from emgd.ui import Editor, Page
from emgd_gestures.page import bindings
from emgd_gestures.page.choosing import Choosing
from emgd_gestures.page.leading import Leading
from emgd_gestures.page.results import Results
from emgd_gestures.page.widgets import button, column, label, row

FEWEST_CHANNELS = 2


class GesturesPage(Page):
    """It serves any interpreter whose settings extend `GestureSettings`."""

    group, order, wizard = "signal", 30, "step"

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.title, self.about = _("Gestures"), _("Choose the gestures, train them, and try them.")
        self.lesson: Lesson | None = None
        self._trained: Trained | None = None
        self._adapted: Adapted | None = None
        self._read: object = None
        self._models: set[str] = set()
        """Every one that the profile has named: the saved profile may still name an earlier one."""
        self._learning = self._kept = False
        self.arms = QComboBox()
        self.arms.setAccessibleName(_("Arm"))
        self.arms.activated.connect(editor.guarded(self._turn))
        self.choosing, self.leading, self.results = Choosing(), Leading(editor), Results(editor)
        self._stack = QStackedWidget()
        for view in (self.choosing, self.leading, self.results):
            self._stack.addWidget(view)
        self.start = button(editor, _("Start training"), self._start, primary=True)
        self._file = button(editor, _("From a labelled recording…"), self._from_file)
        self._stop = button(editor, _("Stop training"), self._turn)
        self._back = button(editor, _("Keep the last training"), self._turn)
        self._again = button(editor, _("Train again…"), lambda: self._stack.setCurrentWidget(self.choosing))
        self._other = button(editor, _("Now the other arm"), self._next_arm, primary=True)
        self.drop = button(editor, _("Drop those, and learn again"), self._drop, primary=True)
        self._insist = button(editor, _("Use the new one all the same"), self._keep)
        self.forget = button(editor, _("Back to as trained"), self._forget)
        self._learnt = label()
        buttons = self.start, self._file, self._stop, self._back, self._again, self.drop, self._insist
        for each in (*buttons, self._other, self.forget):
            each.hide()
        self.setLayout(
            column(row(self.arms, *buttons, self._other, self.forget, (self._learnt, 1)), (self._stack, 1))
        )

    @property
    def device(self) -> str | None:
        device = self.editor.table(self._place).get("device")
        devices = device if isinstance(device, list) else [device]
        return devices[0] if len(devices) == 1 else None

    @property
    def busy(self) -> bool:
        return self._stack.currentWidget() is self.leading

    def applies(self) -> bool:
        return bool(self._arms)

    def ready(self) -> bool:
        return not self.busy and not self._untrained

    def enter(self) -> None:
        self._read = None
        self.editor.say("")

    def refresh(self) -> None:
        arms, chosen = self._arms, self.arms.currentText()
        self.arms.clear()
        self.arms.addItems(list(arms))
        self.arms.setCurrentText(chosen)
        self._models |= {settings.model for settings in arms.values()}
        if not (settings := arms.get(self._name)) or self.busy:
            return
        if (wanted := (self._name, settings, self.editor.profile_file)) != self._read:
            self._read, self._trained = wanted, None
            try:
                self._trained = (
                    Trained.read(settings, self.editor.profile_file.parent) if settings.model else None
                )
            except EmgdError as error:
                self.editor.say(_("Train again: {cause}.", cause=error.cause), "problem")
            self._look_at_adaptation()
            self.choosing.present(settings, self._name)
            self._show(self._trained, settings)
        if not self.device:
            self.editor.say(
                _("An arm is trained on one sensor, and cannot be tried here with several."), "warning"
            )
        self._arrange()

    def tick(self) -> None:
        view = self._stack.currentWidget()
        if view is self.leading and (course := self.leading.tick()):
            self._learn(course, self._chosen)
        elif view is self.results:
            if self._adapted and self._adapted.outdated:
                self._look_at_adaptation()
            self.results.tick(None if self.lesson and not self._kept else self._adapted)
        elif view is self.choosing:
            self.choosing.tick(self.editor.feed)
        self._arrange()

    def leave(self) -> None:
        self.leading.stop()
        self._learning, self.lesson, self._read = False, None, None
        self._stack.setCurrentWidget(self.choosing)

    @property
    def _arms(self) -> dict[str, GestureSettings]:
        found = {
            name: self.editor.settings(("interpreters", name)) for name in self.editor.table(["interpreters"])
        }
        return {name: settings for name, settings in found.items() if isinstance(settings, GestureSettings)}

    @property
    def _untrained(self) -> list[str]:
        return [name for name, settings in self._arms.items() if not settings.model]

    @property
    def _name(self) -> str:
        return self.arms.currentText()

    @property
    def _place(self) -> tuple[str, str]:
        return "interpreters", self._name

    @property
    def _chosen(self) -> GestureSettings:
        return self.choosing.settings(self._arms[self._name])

    def _arrange(self) -> None:
        view, lesson = self._stack.currentWidget(), self.lesson
        choosing, results = view is self.choosing, view is self.results
        adapted = bool(self._adapted and self._adapted.adaptation and self._adapted.adaptation.accepted)
        for widget, shown in {
            self.arms: self.arms.count() > 1 and not self.busy,
            self.start: choosing,
            self._file: choosing,
            self._back: choosing and self._trained,
            self._stop: self.busy and not self._learning,
            self._again: results,
            self.drop: results and lesson and lesson.to_drop,
            self._insist: results and lesson and lesson.usable and lesson.worse and not self._kept,
            self._other: results and self._trained and self._untrained,
            self.forget: results and adapted,
        }.items():
            widget.setVisible(bool(shown))
        self.start.setEnabled(bool(self.editor.feed.signal and not self.editor.feed.fault))

    def _show(self, trained: Trained | None, settings: GestureSettings) -> None:
        if trained:
            self.results.present(trained, settings)
        self._stack.setCurrentWidget(self.results if trained else self.choosing)

    def _turn(self) -> None:
        self.leave()
        self.editor.say("")
        self.refresh()

    def _next_arm(self) -> None:
        self.arms.setCurrentText(self._untrained[0])
        self._turn()

    def _start(self) -> None:
        signal, settings = self.editor.feed.signal, self._chosen
        assert signal
        if len(settings.columns(signal)) < FEWEST_CHANNELS:
            remedy = _("choose a sensor with about eight")
            raise EmgdError(_("gestures cannot be told apart on one channel"), remedy=remedy)
        self.editor.say("")
        self.lesson = None
        self.leading.start(self.choosing.course(settings, signal), settings, self._name)
        self._stack.setCurrentWidget(self.leading)
        self._arrange()
        self._stop.setFocus()  # or it would pass from the hidden Start to the wizard's Cancel

    def _from_file(self) -> None:
        settings = self._chosen
        if file := QFileDialog.getOpenFileName(self, _("Open a labelled recording"), str(Path.home()))[0]:
            self._learn(Path(file), settings)

    def _learn(self, source: Course | Path, settings: GestureSettings) -> None:
        earlier = self._trained
        self._wait_for(lambda: Lesson(source, settings, earlier, self.leading.learning))

    def _drop(self) -> None:
        if lesson := self.lesson:
            self._wait_for(lambda: lesson.without_unreliable(self.leading.learning))

    def _wait_for(self, work: Callable[[], Lesson]) -> None:
        self._learning = True
        self.leading.learning(0)
        self._stack.setCurrentWidget(self.leading)
        self.editor.in_background(work, self._take)

    def _take(self, learning: Future[Lesson]) -> None:
        self._learning = self._kept = False
        self._stack.setCurrentWidget(self.choosing)
        try:
            lesson = self.lesson = learning.result()
        except EmgdError as error:
            self.editor.say(
                _("That did not work, and nothing was changed: {reason}", reason=error), "problem"
            )
            return
        self._show(lesson.trained, lesson.settings)
        self._arrange()
        self._again.setFocus()
        if not lesson.usable:
            self.editor.say(
                _("Too few were right, so nothing was changed. Check the band, and train again."), "problem"
            )
        elif lesson.worse:
            self.editor.say(f"{lesson.worse} {_('So it stays in use.')}", "warning")
        else:
            self._keep()

    def _keep(self) -> None:
        lesson, old = self.lesson, self._arms[self._name]
        assert lesson
        new = lesson.settings
        values: dict[str, Any] = {"model": lesson.keep(self.editor.models_folder, self._name, self._models)}
        values |= {
            key: getattr(new, key)
            for key in ("gestures", "envelope")
            if getattr(new, key) != getattr(old, key)
        }
        self.editor.set(self._place, values)
        bindings.follow(self.editor, self._name, old.gestures, new.gestures)
        self._kept = True
        said = _("Trained. It is used once the profile is saved.")
        self.editor.say(f"{said} {lesson.cautions}".strip(), "warning" if lesson.cautions else "good")

    def _look_at_adaptation(self) -> None:
        self._adapted = Adapted(self._trained, self.editor.person) if self._trained else None
        count = self._adapted.adaptation.accepted if self._adapted and self._adapted.adaptation else 0
        text = plural(
            "It has learnt from {count} gesture since training.",
            "It has learnt from {count} gestures since training.",
            count,
        )
        self._learnt.setText(text if count else "")

    def _forget(self) -> None:
        if self._adapted:
            self._adapted.forget()
            self._look_at_adaptation()
            self._arrange()
