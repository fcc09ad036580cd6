"""The editor's page: the fingers as they move, and a trial of how well they are told apart."""

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from emgd import Signal, ui
from emgd import translate as _
from emgd_braille.live.lanes import Lanes
from emgd_braille.live.reader import StrokeReader, SwitchReader
from emgd_braille.live.trial import ALL, CHORDS, Trial, finger_name
from emgd_braille.strokes.found import Stroke
from emgd_braille.writing.settings import BraillerSettings

STRIKE_S = 1.2, 1.45, 2.2
"""After a cue: when the simulator tenses, when it relaxes, and when it begins again."""


class BraillePage(ui.Page):
    wizard = "end"

    def __init__(self, editor: ui.Editor) -> None:
        super().__init__(editor)
        self.title, self.order = _("Braille"), 30
        self.about = _(
            "Watch the fingers, and try how well they are told apart. This page holds typing off for five minutes."
        )
        self.trial: Trial | None = None
        self.reader: StrokeReader | SwitchReader | None = None
        self._read_with: object = None
        self._strengths: list[float] = []
        self._channels: list[int] = []
        self._cued_s, self._tense = 0.0, False
        self.lanes, self.cue, self.result = Lanes(""), ui.Cue(), self.make_label()
        self.lanes.setAccessibleName(_("The fingers now"))
        self.cue.words.setStyleSheet("font-size: 24pt")
        self._start = self.make_button(_("Start the trial"), self._begin, primary=True)
        self._skip = self.make_button(_("Nothing was found: go on"), lambda: self._answer(None))
        self._stop = self.make_button(_("Stop"), self._end)
        self._balance = self.make_button(_("Even out the sensors"), self._use_strengths)
        self._side = QWidget()
        self._side.setFixedWidth(260)
        side, layout = QVBoxLayout(self._side), QHBoxLayout(self)
        for part in (self.make_label(_("Trial"), "heading"), self.cue, self.result):
            side.addWidget(part)
        for button in (self._skip, self._stop, self._balance, self._start):
            side.addWidget(button)
        side.addStretch()
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.lanes, 1)
        layout.addWidget(self._side)

    @property
    def device(self) -> str | None:
        places = self._strokes() or [("sites", name) for name in self._writing().switches]
        named = self.editor.table(places[0]).get("device") if places else None
        return named[0] if isinstance(named, list) else named

    def applies(self) -> bool:
        return bool(self._strokes() or self._writing().switches)

    def enter(self) -> None:
        self._strengths = []
        self.editor.hold_off(True)
        self._end(_("It asks for {count} chords, one at a time, and waits for each.", count=len(CHORDS)))

    def tick(self) -> None:
        feed = self.editor.feed
        self._adopt(None if feed.fault else feed.signal)
        about = _("A shaded stroke is one that the finger took part in.")
        self.lanes.about = feed.fault or (about if self.reader else _("Waiting for the sensor…"))
        self.lanes.update()
        if not (self.reader and feed.signal):
            return
        seconds = len(feed.samples) / feed.signal.rate
        if isinstance(self.reader, SwitchReader):
            strokes = self.reader.read(feed.events, seconds)
        else:
            strokes = [each for each in self.reader.read(feed.samples) if isinstance(each, Stroke)]
            if unusable := self.reader.finder.unusable:
                self.lanes.about = _(
                    "No signal from {sensors}: check the electrodes.", sensors=", ".join(unusable)
                )
        for stroke in strokes[:1]:
            self._answer(stroke)
        self._cued_s += seconds
        tense = bool(self.trial) and STRIKE_S[0] <= self._cued_s % STRIKE_S[2] < STRIKE_S[1]
        if feed.simulated and tense != self._tense:
            self._simulate(tense)

    def leave(self) -> None:
        self._simulate(False)
        self._adopt(None)
        self.editor.say("")

    def _strokes(self) -> list[tuple[str, str]]:
        return self.editor.tables("interpreters", "braille")

    def _writing(self) -> BraillerSettings:
        places = self.editor.tables("outputs", "brailler")
        return (self.editor.settings(places[0]) if places else None) or BraillerSettings()

    def _adopt(self, signal: Signal | None) -> None:
        places, writing = self._strokes(), self._writing()
        settings = self.editor.settings(places[0]) if places else None
        if self._read_with == (basis := (signal, settings, writing)):
            return
        self._read_with, self.reader, self.lanes.reader = basis, None, None
        if self.trial:
            self._end(_("The signal or the settings changed. Begin again."))
        self._start.setEnabled(False)
        self._side.setVisible(not settings or settings.fingers)
        if not signal:
            return
        if settings:
            self.reader = StrokeReader(settings, writing, signal, pause_is_space=bool(writing.space_after_ms))
            self._channels = [module.channels[0] + 1 for module in settings.modules(signal).values()]
            if settings.fingers:
                self.reader.names = list(map(finger_name, ALL))
        elif writing.switches:
            self.reader = SwitchReader(writing)
            self._channels = [
                self.editor.table(("sites", name)).get("channel", 1) for name in writing.switches
            ]
        self.lanes.reader = self.reader
        self._start.setEnabled(bool(self.reader))

    def _begin(self) -> None:
        self.trial, self._strengths = Trial(), []
        self.editor.say(_("The simulator follows the cues by itself.") * self.editor.feed.simulated)
        self.editor.hold_off(True)
        self._show("")
        self._stop.setFocus()

    def _answer(self, stroke: Stroke | None) -> None:
        if not (trial := self.trial):
            return
        right = stroke and stroke.fingers == trial.wanted
        trial.answers.append(stroke)
        if trial.wanted:
            self._show(_("The last was right.") if right else _("The last was not what was asked for."))
        else:
            self._strengths = trial.strengths()
            self.editor.say(_("This result is simulated.") * self.editor.feed.simulated)
            self._end("\n".join(trial.summary()))

    def _end(self, words: str = "") -> None:
        self.trial = None
        self._show(words)

    def _show(self, words: str) -> None:
        self._cued_s = 0.0
        self.result.setText(words)
        self._start.setVisible(not self.trial)
        self._balance.setVisible(bool(self._strengths))
        for part in (self.cue, self._skip, self._stop):
            part.setVisible(bool(self.trial))
        if self.trial:
            self.cue.say(self.trial.cue(), len(self.trial.answers) / len(CHORDS))

    def _use_strengths(self) -> None:
        self.editor.set(self._strokes()[0], {"strengths": self._strengths})
        self._strengths = []
        self._end(_("Each finger is now judged by its own strength. Try again, and Save if it is better."))

    def _simulate(self, tense: bool) -> None:
        if tense and self.trial:
            self.editor.tell({"effort": 0.5, "channel": [self._channels[n - 1] for n in self.trial.wanted]})
        elif self._tense:
            self.editor.tell({"effort": 0.0})
        self._tense = tense
