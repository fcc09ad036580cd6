"""A trial of six fingers: each alone, some neighbours, and all together."""

from statistics import median

from emgd import translate as _
from emgd_braille.settings import FINGERS
from emgd_braille.strokes.found import Stroke

ALL = tuple(range(1, FINGERS + 1))
CHORDS = (*((finger,) for finger in ALL), (1, 2), (5, 6), (1, 3), (4, 6), (3, 4), (2, 5), ALL, ALL, ALL)


def finger_name(finger: int) -> str:
    left = (_("Left ring"), _("Left middle"), _("Left index"))
    return (*left, _("Right index"), _("Right middle"), _("Right ring"))[finger - 1]


class Trial:
    def __init__(self) -> None:
        self.answers: list[Stroke | None] = []
        """None where nothing was found."""

    @property
    def wanted(self) -> tuple[int, ...]:
        """Empty once it is over."""
        return CHORDS[len(self.answers)] if len(self.answers) < len(CHORDS) else ()

    def cue(self) -> str:
        return _("All six") if self.wanted == ALL else "\n".join(map(finger_name, self.wanted))

    def summary(self) -> list[str]:
        pairs = [
            (set(chord), set(s.fingers if s else ())) for chord, s in zip(CHORDS, self.answers, strict=True)
        ]
        lines = [
            _("{right} of {count} chords were right.", right=sum(a == b for a, b in pairs), count=len(pairs))
        ]
        for finger in ALL:
            missed, extra = sum(finger in a - b for a, b in pairs), sum(finger in b - a for a, b in pairs)
            if missed or extra:
                words = _("{finger}: {missed} missed, {extra} unasked.")
                lines.append(words.format(finger=finger_name(finger), missed=missed, extra=extra))
        return lines

    def strengths(self) -> list[float]:
        """Each finger's usual effort in the strokes of all six. Empty unless every one was felt."""
        efforts = [s.efforts for chord, s in zip(CHORDS, self.answers, strict=True) if s and chord == ALL]
        usual = [float(f"{median(each):.4g}") for each in zip(*efforts, strict=True)]
        return usual if usual and min(usual) > 0 else []
