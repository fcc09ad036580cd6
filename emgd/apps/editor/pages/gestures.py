"""The gestures that are in use: how their training went, and a place to try them."""

from typing import TYPE_CHECKING

from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets.basics import Choice, Note, button, column, label, restyle, row
from emgd.apps.editor.widgets.screen import Screen
from emgd.apps.editor.widgets.training_view import TrainingView
from emgd.calibration.gesture_models import trainable
from emgd.errors import EmgdError
from emgd.i18n import plural
from emgd.i18n import translate as _
from emgd.plugin.device import Signal
from emgd.training import Adapted, Guard, Trained

if TYPE_CHECKING:
    from emgd.gestures import Stream


class GesturesPage(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.group, self.order = _("Gestures"), "signal", 30
        self.arms = Choice(_("Arm"), lambda name: self.refresh())
        self._train = button(_("Train…"), lambda: self.shell.train(self.arms.value), primary=True)
        self.forget = button(_("Back to as trained"), self._forget)
        self._adapted: Adapted | None = None
        self._learnt = label("", wrap=False)
        self.now, self._note, self.view = label("", "lamp", wrap=False), Note(), TrainingView()
        self._read: object = None
        self._trained: Trained | None = None
        self._trial: tuple[Signal, Guard, Stream] | None = None
        layout = column(
            row(self.arms, self._train, self.forget, self._learnt, None, self.now), self._note, (self.view, 1)
        )
        layout.addStretch()
        self.setLayout(layout)

    @property
    def device(self) -> str | None:
        part = self.document.profile.interpreters.get(self.arms.value)
        return part.keys.only_device if part and self._trained else None

    def applies(self) -> bool:
        return bool(trainable(self.document.profile))

    def enter(self) -> None:
        self._read = self._trial = None

    def refresh(self) -> None:
        arms = trainable(self.document.profile)
        self.arms.offer_names(arms)
        self.arms.setVisible(len(arms) > 1)
        self._train.setEnabled(bool(arms))
        settings = arms.get(self.arms.value)
        if (wanted := (settings, self.document.path)) == self._read:
            return
        self._read, self._trained, self._trial = wanted, None, None
        if not settings:
            self._note.say(
                _("This profile has no gestures. Under Profiles, make one from a gesture template.")
            )
        elif not settings.model:
            self._note.say(_("These gestures are not trained yet. Press Train."), "warning")
        else:
            try:
                self._trained = Trained.read(settings, self.document.path.parent)
            except EmgdError as error:
                self._note.say(str(error), "problem")
            else:
                self.view.present(self._trained, settings)
                self._note.say(None)
        self._look_at_adaptation()
        self.view.setVisible(bool(self._trained))
        self.now.setVisible(bool(self._trained))

    def tick(self) -> None:
        session, settings = self.session, trainable(self.document.profile).get(self.arms.value)
        if not (trained := self._trained) or not settings:
            return
        if self._adapted and self._adapted.outdated:
            self._look_at_adaptation()
        if not self.device:
            self._show(_("No signal"), _("Gestures that read several sensors cannot be tried here."))
            return
        if session.fault or not session.monitor:
            self._show(_("No signal"), session.fault)
            return
        signal = session.monitor.signal
        try:
            misfit = trained.misfit(settings, signal)
        except EmgdError as error:
            misfit = str(error)
        if misfit:
            self._show(_("Train again"), _("The model does not suit the signal: {reason}.", reason=misfit))
            return
        if not self._trial or self._trial[0] != signal:
            adaptation = self._adapted.adaptation if self._adapted else None
            self._trial = signal, Guard(trained, signal), trained.model.stream(adaptation)
        _signal, guard, stream = self._trial
        for block in session.blocks:
            if fault := guard.judge(samples := block.samples[:, trained.columns]):
                stream.gap()
                self._show(_("No signal"), _("Gestures are ignored: {reason}.", reason=fault))
                continue
            for decision in stream.process(samples)[-1:]:
                sure = decision.sure and (not decision.label or decision.strangeness < settings.tolerance)
                name = trained.names[decision.label] if sure else _("unsure")
                words = _("Now: {gesture}", gesture=name)
                if decision.label and not sure:
                    words = _("Now: like {gesture}, but refused", gesture=trained.names[decision.label])
                self._show(words, None, lit=sure and name in settings.gestures)

    def _look_at_adaptation(self) -> None:
        self._adapted = Adapted(self._trained, self.document.profile.person) if self._trained else None
        count = self._adapted.adaptation.accepted if self._adapted and self._adapted.adaptation else 0
        self._learnt.setText(
            plural(
                "It has learnt from {count} gesture since training.",
                "It has learnt from {count} gestures since training.",
                count,
            )
        )
        self._trial = None
        for widget in (self._learnt, self.forget):
            widget.setVisible(bool(count))

    def _forget(self) -> None:
        if self._adapted:
            self._adapted.forget()
            self._look_at_adaptation()

    def _show(self, words: str, fault: str | None, *, lit: bool = False) -> None:
        self.now.setText(words)
        restyle(self.now, "lit", lit)
        self._note.say(fault, "problem")
