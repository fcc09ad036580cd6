"""A guided measurement. It waits for readings, so it runs in a thread that the page feeds and watches."""

from collections.abc import Iterator
from pathlib import Path
from queue import SimpleQueue
from typing import Any, cast

from emgd import EmgdError
from emgd import translate as _
from emgd_glove.assessment.visits import Visit, instruction
from emgd_glove.calibration.model import Calibration
from emgd_glove.guide import BELL, Guide, Phase, Pose
from emgd_glove.hand import FINGERS, MUSCLES_OF, Finger, Movement, Posture, title
from emgd_glove.meter import Voltages
from emgd_glove.posture import Tracker
from emgd_glove.settings import GloveSettings

HOLD_S = 2.0
RELAXED = Pose(1, 1, "index", "flexion", 0)


class Task:
    def __init__(self, rate: float, move_s: float) -> None:
        self.readings: SimpleQueue[Voltages | None] = SimpleQueue()
        self.shown: tuple[Phase, str, float] = "rest", "", 0.0
        self.remark, self.bells, self.pose = "", 0, RELAXED
        self._pressed = self._stopped = False
        self.guide = Guide(
            self._arriving(), rate, self._say, move_s, HOLD_S, self._key, self._adopt, self._show
        )

    def press(self) -> None:
        """Repeat the last step, or go on after a wait."""
        self._pressed = True

    def stop(self) -> None:
        self._stopped = True
        self.readings.put(None)

    def visit(self, visit: Visit, calibration: Calibration, folder: Path) -> Path:
        def postures() -> Iterator[Posture]:
            tracker, turn = Tracker(calibration), round(visit.seconds * self.guide.rate)
            self.remark = instruction()[:1].upper() + instruction()[1:]
            for number, (name, (__, furthest)) in enumerate(visit.spans.items()):
                finger, movement = cast(tuple[Finger, Movement], name.split("_"))
                self.bells += 1
                for count in range(turn):
                    self._show("move", title(name), (number + count / turn) / len(visit.spans))
                    self.pose = Pose(1, 1, finger, movement, 0.7 * furthest * (count < turn / 2))
                    yield tracker.posture(next(self.guide.readings))

        return visit.conduct(folder, postures(), self.guide.rate, lambda text: None)

    def _arriving(self) -> Iterator[Voltages]:
        while (reading := self.readings.get()) and not self._stopped:
            yield reading
        raise EmgdError(_("it was stopped"))

    def _say(self, text: str) -> None:
        """What rings is news. The rest repeats what is shown."""
        if text.startswith(BELL):
            self.remark, self.bells = text.removeprefix(BELL).strip(), self.bells + 1

    def _show(self, phase: Phase, words: str, done: float) -> None:
        self.shown = phase, words, done
        if phase == "hold":
            self.remark = ""

    def _adopt(self, pose: Pose) -> None:
        self.pose = pose

    def _key(self) -> bool:
        pressed, self._pressed = self._pressed, False
        return pressed


def acted(pose: Pose, settings: GloveSettings, channels: int) -> list[dict[str, Any]]:
    """The messages that have the simulator take this pose."""
    offsets = [0.0] * channels
    for finger in FINGERS:
        bent = pose.degrees if (finger, "flexion") == (pose.finger, pose.movement) else 0
        offsets[settings.channel(finger) - 1] = 3200 - 18 * bent
    messages: list[dict[str, Any]] = [{"offsets": offsets}, {"effort": 0.0}]
    if pose.movement != "flexion" and pose.degrees:
        share = min(pose.degrees / (settings.reach(pose.finger, "abduction") or pose.degrees), 1)
        messages.append(
            {"effort": 0.8 * share, "channel": list(map(settings.channel, MUSCLES_OF[pose.finger]))}
        )
    return messages
