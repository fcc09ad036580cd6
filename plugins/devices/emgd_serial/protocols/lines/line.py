"""One line of a sketch's output, as its numbers and the text around them."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

NUMBER = r"(?a:(?:\d{1,20}(?:\.\d{0,30})?|\.\d{1,30})(?:[eE][-+]?\d{1,2})?)"
_NOT_A_VALUE = (
    # A date, and a time of day that is not all of the line.
    r"\d{1,4}(?P<mark>[-/])\d\d?(?P=mark)\d{1,4}[ T,]+(?=\d\d?:\d\d?:)",
    r"\d\d?:\d\d?:\d\d?(?:[.:]\d{1,6})?+(?=[^\d:].*\d)",
    r"(?<=\d[ ,;\t])\d\d?:\d\d?:\d\d?(?:[.:]\d{1,6})?+(?![\d:])",
    # The number in a label: `Sensor 2: `, `ch[0] = `, `Sensor 2 value: `.
    r"(?:(?<=[^\W\d][ \[(#.-])|(?<=[^\W\d] #))\d++[\])]? *[:=](?!\d+:)",
    r"(?i:(?:sensor|channel|ch|canal|kanal|pin|input) \d|(?:emg|muscle|myoware) [1-9])(?= [^\W\d][^\d,;|:=]*[:=])",
)
_FREE = rf"(?<!\w)(?<!\d\.)(?!(?<=\.)\.)(?:[-+]?+(?>{NUMBER})|(?:nan|-?inf|ovf)\b(?! *[:=]))"
_TOKEN = re.compile(rf"(?<!\d)(?:{'|'.join(_NOT_A_VALUE)})|(?P<value>{_FREE})")
_JOINED = re.compile(rf"(?P<value>(?:(?<!\d)-)?(?>{NUMBER}))")
_NUMBERED = re.compile(rf"(?:^|(?<=[ \t,]))\d++ *:(?=[ \t]*[-+]?{NUMBER}(?:[ \t,]|$))")
_BAR = re.compile(r"[ \t][ \t#*=|+.\[\]<>█-]*+$")
_COLOURS = re.compile(r"\x1b\[[\d;]*[A-Za-z]")
_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f\x7f]")
_LETTER = re.compile(r"[^\W\d_]")
_STATE = re.compile(
    r"\b(?:relax|relaj|rest|repos|idle|flex|contra|tense|clench|(?:in)?ac?tiv|open|clos|abiert|cerrad|weak|strong)"
    r"[a-z]*|\b(?:on|off|high|low|true|false)\b"
)


class Line(NamedTuple):
    text: str
    gaps: tuple[str, ...]
    """The text before, between and after the values. Lines of one kind have the same."""
    values: tuple[float, ...]
    starts: tuple[int, ...]
    ends: tuple[int, ...]
    """Where each value is in the text."""

    @property
    def clean(self) -> bool:
        """Whether it is all text, with none of the bytes that noise or a wrong speed gives."""
        return "\ufffd" not in self.text and not _CONTROL.search(self.text)

    @property
    def readable(self) -> bool:
        """Clean, but for the odd µ or é in another code page."""
        return not _CONTROL.search(self.text) and 2 * self.text.count("\ufffd") <= letters(self.text)

    @property
    def labelled(self) -> bool:
        return any(map(letters, self.gaps[:-1]))


def parse(data: bytes) -> Line:
    text = _COLOURS.sub("", data.decode(errors="replace")).strip(" \t\r")
    found = [each for each in _TOKEN.finditer(text) if each["value"]]
    if not found and ":" not in text and "=" not in text:  # only then is the 512 of `A512` a value
        found = list(_JOINED.finditer(text))
    if ":" in text:  # to Arduino's plotter, the 1 of `1:512` is a label
        labels = {each.start() for each in _NUMBERED.finditer(text)}
        found = [each for each in found if each.start() not in labels]
    edges = [0, *(edge for each in found for edge in each.span()), len(text)]
    gaps = [text[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]
    gaps[-1] = (_BAR.sub("", gaps[-1]) if found else gaps[-1]).rstrip(" \t,")
    values = tuple(math.nan if each[0] == "ovf" else float(each[0]) for each in found)
    return Line(text, tuple(map(_tidy, gaps)), values, tuple(edges[1:-1:2]), tuple(edges[2::2]))


def letters(text: str) -> int:
    return len(_LETTER.findall(text))


@lru_cache(256)
def _tidy(gap: str) -> str:
    """Without what changes from line to line and means nothing: padding, and the digits of a clock."""
    gap = re.sub(r"\d+(?:[-/]\d+[-/]\d+|:\d+:\d+(?:[.:]\d+)?)", "0:0:0", gap)
    return re.sub(r"[ \t]*,[ \t]*|[ \t]+$|^[ \t]+", lambda found: found[0].strip(), gap).replace(
        "\t", " "
    ) or ("," * bool(gap))


@lru_cache(256)
def labels(gap: str) -> tuple[str, ...]:
    """What names a value in the text before it, leaving out what may change: `Hand: OPEN | EMG:` is hand, emg."""
    gap = _STATE.sub("state", re.sub(r"\d+", "0", gap).casefold())
    found = []
    for part in re.split(r"[|,;]| -+>? ", gap + "\0"):
        *named, rest = re.split("[:=]", part)
        phrases = [re.findall(r"\w+", each) for each in [*named, rest if rest.endswith("\0") else ""]]
        # After a colon, the first words are the last label's value.
        found += [" ".join(words[-1:] if at else words) for at, words in enumerate(phrases) if words]
    return tuple(found)


def outline(line: Line) -> tuple[object, ...]:
    """What lines of one kind keep when a word for the muscle's state, a bar or a count changes."""
    return tuple(gap if not gap.strip(",;-") else labels(gap) for gap in line.gaps[:-1])
