"""Logs of a serial monitor, rewritten as rows with tabs.

12:00:01.123 -> 512,300
EMG:512 Envelope:20
"""

import re
from collections import Counter
from dataclasses import dataclass

from emgd.errors import InvalidValue
from emgd.i18n import translate as _
from emgd.recordings.csv.cells import STAMP, is_comment

_STAMPED = re.compile(rf'\s*"?\[?((?>{STAMP.pattern}))(?:\]:?|\s*-?>| (?=[^\t]*[,:=]))\s*')
_WORD_FOR_A_VALUE = re.compile(r"[:=] ?[A-Za-z]+\b(?!\s*[:=])")
_VALUE = re.compile(
    r"(?<![\w.])((?>[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)|nan\b|inf\b|ovf\b)(?![.:]\d|\w*\s*[:=])", re.ASCII
)
_LABEL = re.compile(r"""([^\W\d][^,;|:="'\t]{0,60}?)["']?\s*[:=]\s*$""")
_UNIT = re.compile(r"\s*([mµμu]?V|[mµμu]s)\b")
# How a line starts that Python printed as bytes, a list or a tuple.
_PRINTED = ("b'", "[", "(")
_MARGIN = ' \t,;|"'


@dataclass(frozen=True)
class Monitor:
    stamped: bool
    between: tuple[str, ...]
    """What every row has before, between and after its values."""

    @classmethod
    def of(cls, lines: list[str]) -> "Monitor | None":
        """If most of `lines` have one shape, with a time stamp before it or a label on each value."""
        shapes = Counter(
            (stamp is not None, between)
            for stamp, between, values in map(_parse, lines)
            if values and len(between) < 100
        )
        for (stamped, between), count in shapes.most_common(1):
            labelled = _LABEL.search(between[0]) or any(map(_LABEL.search, between[1:-1]))
            if (stamped or labelled or between[0] in _PRINTED) and count > max(0.3 * shapes.total(), 1):
                return cls(stamped, between)
        return None

    def titles(self, above: list[str]) -> list[str]:
        """From the labels, or else from a line of names that the sketch printed first."""
        titles = []
        for index, before in enumerate(self.between[:-1]):
            before = _UNIT.sub("", before, count=1) if index and _UNIT.match(before) else before
            label, unit = _LABEL.search(before), _UNIT.match(self.between[index + 1])
            titles.append((label[1].strip() if label else "") + (f" [{unit[1]}]" if unit else ""))
        if not any(titles) and above and len(titles) > 1:
            names = re.split(r"\s*[,;\t]\s*", _STAMPED.sub("", above[-1], count=1).strip(_MARGIN))
            titles = names if len(names) == len(titles) else titles
        return ["time"] * self.stamped + titles

    def fits(self, line: str) -> bool:
        return not is_comment(line) and _parse(line)[1] == self.between

    def row(self, line: str) -> str:
        """Empty for a message without numbers."""
        stamp, between, values = _parse(line)
        if not values or is_comment(line):
            return ""
        if between != self.between or (stamp is not None) != self.stamped:
            cause = _("{line!r} is unlike the other rows", line=line[:40])
            raise InvalidValue(cause, remedy=_("mend or delete the line."))
        return "\t".join([stamp, *values] if stamp else values)


def _parse(line: str) -> tuple[str | None, tuple[str, ...], list[str]]:
    found = _STAMPED.match(line)
    parts = _VALUE.split(line[found.end() :] if found else line)
    between = (_WORD_FOR_A_VALUE.sub(",", " ".join(part.split())).strip(_MARGIN) for part in parts[::2])
    return found[1] if found else None, tuple(between), parts[1::2]
