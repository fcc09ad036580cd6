"""Leading the client through a course of cues."""

import math

from PySide6.QtWidgets import QWidget

from emgd import Signal
from emgd import translate as _
from emgd.training import Course, GestureSettings, how_to
from emgd.ui import Cue, Drawing, Editor
from emgd_gestures.page import hands
from emgd_gestures.page.widgets import button, column, label, row

RENEW_S = 20
FLICK_S = 0.5
"""How long the simulator's flick lasts."""


def play(editor: Editor, settings: GestureSettings, signal: Signal, gesture: str | None) -> None:
    """Have the simulator, if that is the sensor, make this gesture with this arm, or rest."""
    if editor.feed.simulated:
        number = sum(map(ord, gesture or "")) * 100 + len(gesture or "")  # the same for it in every training
        channels = [column + 1 for column in settings.columns(signal)]
        editor.tell({"effort": 0.5 if gesture else 0.0, "gesture": number, "channel": channels})


class Leading(QWidget):
    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor, self._progress = editor, 0.0
        self._course: Course | None = None
        self._cued: object = None
        self._played: str | None = None
        self.cue, self.drawing, self._stage = Cue(), Drawing(), label("", "heading")
        self.skip = button(editor, _("Skip this part"), self._skip)
        self.setLayout(column(row((self._stage, 1), self.skip), (row((self.drawing, 2), (self.cue, 3)), 1)))

    def start(self, course: Course, settings: GestureSettings, arm: str) -> None:
        self._course, self._settings, self._cued = course, settings, None
        self._side = next((side for side in ("left", "right") if side in arm), "")

    def stop(self) -> None:
        if course := self._course:
            self._play(course, None)
            self._course = None
            self._editor.hold_off(False)

    def learning(self, done: float) -> None:
        """It may be called from any thread."""
        self._progress = done

    def tick(self) -> Course | None:
        """The course, once it is complete."""
        course, feed = self._course, self._editor.feed
        self.skip.setVisible(bool(course and course.cue.stage != "hold"))
        if not course:
            self._stage.clear()
            self.drawing.present(None)
            self.cue.say(_("Learning…"), self._progress)
            return None
        if feed.fault or feed.gap or feed.signal != course.signal:
            course.repeat()
            self.cue.say(_("Waiting for the sensor…"), course.progress)
            again = _("The signal broke off. Check the cable: this gesture will come again.")
            self._editor.say(
                again if course.cue.gesture else _("The signal broke off. Check the cable."), "problem"
            )
            self._cued = None
            return None
        if len(feed.samples):
            course.add(feed.samples)
        if course.done:
            self.stop()
            self.cue.say(_("Learning…"))
            return course
        if (period := (course.step, course.left_s // RENEW_S)) != self._cued:
            self._cued = period
            self._editor.hold_off(True)  # afresh, since a hold lapses sooner than a course may end
            self._editor.say("")
        self._say(course)
        cue = course.cue
        making = cue.hold and (cue.stage == "hold" or cue.seconds - course.left_s < FLICK_S)
        self._play(course, cue.gesture if making and cue.gesture else None)
        return None

    def _skip(self) -> None:
        if self._course:
            self._course.skip()

    def _play(self, course: Course, gesture: str | None) -> None:
        if gesture != self._played:
            self._played = gesture
            play(self._editor, self._settings, course.signal, gesture)

    def _say(self, course: Course) -> None:
        (gesture, now, stage, _seconds), left = course.cue, math.ceil(course.left_s)
        stages = {
            "hold": _("Hold each gesture steady while the words are green, and go loose in between."),
            "flick": _("Now flick each gesture when it turns green: once and briefly, as when typing."),
            "everyday": _(
                "Use the arm as on any day: reach, hold a phone, shift about, let it be moved. Make no gestures."
            ),
        }
        self._stage.setText(stages[stage])
        how = how_to(gesture) or gesture.replace("_", " ")
        hand = {"left": _("LEFT hand"), "right": _("RIGHT hand")}.get(self._side, "")
        if stage == "everyday":
            words = _("Everyday activity") if now else _("Relax")
            detail = _("{minutes}:{seconds:02} left", minutes=left // 60, seconds=left % 60)
        elif now:
            words, detail = how, _("Hold it") if stage == "hold" else _("Flick it, once")
        else:
            words, detail = _("Relax"), _("In {seconds}: {how}", seconds=left, how=how.lower())
        self.drawing.present(hands.drawing(gesture, left=self._side == "left"), how)
        self.cue.say(words, course.progress, lit=now, detail=f"{hand}. {detail}" if hand else detail)
