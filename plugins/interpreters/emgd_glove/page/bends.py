"""Training the estimate of the fingers' bends, by mouse."""

import tempfile
from concurrent.futures import Future
from datetime import datetime
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QCheckBox, QLineEdit, QVBoxLayout

from emgd import EmgdError, Samples, Signal, ui, write_atomically
from emgd import translate as _
from emgd.recordings import Writer, open_recording
from emgd_glove.estimation.commands import channels
from emgd_glove.estimation.model import Model, columns
from emgd_glove.page.choices import Choices

MOVE_S, REST_S = 12, 3
MOST_S = 280
"""Within the five minutes of a hold-off."""


class ForBends(Choices):
    def __init__(self, page: "BendsPage") -> None:
        about = _("Put the glove on. The client moves the fingers freely, and rests when the cue says so.")
        super().__init__(page, about, page.make_button(_("Record and train"), page.start, primary=True))
        self.emg, self.sensors, self.envelope = QLineEdit("1-3"), QLineEdit("5-7"), QCheckBox()
        self._add(_("Channels of the muscles"), self.emg)
        self._add(_("Channels of the bend sensors"), self.sensors)
        self._add(_("The muscles' sensors smooth their signal"), self.envelope)
        self.seconds = self._number(_("Length"), 180, 30, MOST_S, " s")


class BendsPage(ui.Page):
    wizard = "step"

    def __init__(self, editor: ui.Editor) -> None:
        super().__init__(editor)
        self.title, self.order = _("Finger bends"), 30
        self.about = _("Teach emgd how the muscles bend the fingers, so that the glove can come off.")
        self._signal: Signal | None = None
        self._blocks: list[Samples] = []
        self._emg, self._sensors, self._second = list[int](), list[int](), -1
        self.choices, self.cue = ForBends(self), ui.Cue()
        self._card, self._stop = self.make_card(self.choices), self.make_button(_("Stop"), self.leave)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for part, share in ((self._card, 1), (self.cue, 1), (self._stop, 0)):
            layout.addWidget(part, share)
        self._show(busy=False)

    @property
    def device(self) -> str | None:
        named = self.editor.table(self._place()).get("device") if self.applies() else None
        return named[0] if isinstance(named, list) else named

    def applies(self) -> bool:
        return bool(self.editor.tables("interpreters", "bends"))

    def ready(self) -> bool:
        return bool(self.editor.table(self._place()).get("model")) and self.cue.isHidden()

    def start(self) -> None:
        feed, settings = self.editor.feed, self.editor.settings(self._place())
        if feed.fault or not (feed.signal and settings):
            raise EmgdError(_("the glove sends no signal that fits"), remedy=_("look at it on Sensor"))
        emg, sensors = channels(self.choices.emg.text()), channels(self.choices.sensors.text())
        if set(emg) & set(sensors) or len(sensors) != len(settings.names):
            cause = _("it takes {count} bend sensors, on channels of their own", count=len(settings.names))
            raise EmgdError(cause, remedy=_("correct the channels"))
        columns([*emg, *sensors], feed.signal)
        self._signal, self._emg, self._sensors, self._second = feed.signal, emg, sensors, -1
        self.editor.hold_off(True)
        self.editor.say(_("The simulator follows the cues by itself.") * feed.simulated)
        self._show(busy=True)
        self._stop.setFocus()

    def tick(self) -> None:
        if not (signal := self._signal):
            return
        feed = self.editor.feed
        if feed.fault or feed.signal != signal:
            self.leave()
            raise EmgdError(feed.fault or _("the signal changed"), remedy=_("begin again"))
        self._blocks.append(feed.samples)
        seconds = sum(map(len, self._blocks)) / signal.rate
        moving, done = seconds % (MOVE_S + REST_S) >= REST_S, seconds / self.choices.seconds.value()
        self.cue.say(_("Bend each finger, alone and together") if moving else _("Relax"), done, lit=moving)
        if feed.simulated and int(seconds) != self._second:
            self._second = int(seconds)
            self._simulate(signal, np.random.default_rng(self._second).random(len(self._sensors)) * moving)
        if done >= 1:
            self._train(signal)

    def leave(self) -> None:
        if self._signal and self.editor.feed.simulated:
            self._simulate(self._signal, np.zeros(len(self._sensors)))
        self._signal, self._blocks = None, []
        self.editor.hold_off(False)
        self._show(busy=False)

    def _place(self) -> tuple[str, str]:
        return self.editor.tables("interpreters", "bends")[0]

    def _show(self, *, busy: bool) -> None:
        if self._stop.hasFocus():
            self.setFocus()  # or it would pass to Start emgd
        self._card.setVisible(not busy)
        self.cue.setVisible(busy)
        self._stop.setVisible(bool(self._signal))

    def _simulate(self, signal: Signal, bends: np.ndarray) -> None:
        offsets = np.zeros(len(signal.channels))
        offsets[np.array(self._sensors) - 1] = 1000 * bends
        self.editor.tell({"offsets": offsets.tolist()})
        for channel, bend in zip(self._emg, bends.tolist(), strict=False):
            self.editor.tell({"effort": 0.8 * bend, "channel": channel})

    def _train(self, signal: Signal) -> None:
        samples, emg, sensors = np.concatenate(self._blocks), self._emg, self._sensors
        envelope = self.choices.envelope.isChecked()

        def learn() -> Model:
            with tempfile.TemporaryDirectory(prefix="emgd-") as folder:
                with Writer(path := Path(folder, "bends.csv"), signal) as writer:
                    writer.write(samples)
                return Model.train(open_recording(path), emg, sensors, envelope)

        self.leave()
        self._show(busy=True)
        self.cue.say(_("Learning…"), 1)
        self.editor.in_background(learn, self._keep)

    def _keep(self, learned: Future[Model]) -> None:
        self._show(busy=False)
        editor, text = self.editor, learned.result().to_json()
        path = editor.models_folder / self._place()[1] / f"{datetime.now():%Y-%m-%d-%H%M%S}.bends"
        write_atomically(path, text)
        editor.set(self._place(), {"model": path.relative_to(editor.profile_file.parent).as_posix()})
        editor.say(_("It is trained. The glove can come off; leave the electrodes where they are."), "good")
