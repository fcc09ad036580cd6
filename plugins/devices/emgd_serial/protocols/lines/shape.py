"""Reading samples by the lines that were learnt. Any other line is chatter or damage, and never a sample."""

import math
import re

from emgd_serial.protocols.lines import naming
from emgd_serial.protocols.lines.learning import Printed
from emgd_serial.protocols.lines.line import Line, letters, outline

Row = list[float]

_PLAIN = rb"(-?+\d{1,12}+(?:\.\d{1,9}+)?+)"
_PAIR = re.compile(r"(\d+): *-?[\d.]+")
_WORD = re.compile(r"[A-Za-z]{2}|[^\W\d\x00-\xff]")


class Shape:
    def __init__(self, cycle: list[Printed], heading: list[str]) -> None:
        """`heading` names the channels, if they have no labels and it has as many."""
        self.cycle = cycle
        self.strangers = 0
        """Lines with numbers since the last that fitted."""
        self.damaged = 0
        """Lines in a row."""
        self._outlines = [outline(each.line) for each in cycle]
        self._places: dict[tuple[str, ...], list[int]] = {}
        self._fields: list[list[int]] = []
        names: list[str] = []
        for place, (line, above) in enumerate(cycle):
            self._places.setdefault(line.gaps, []).append(place)
            fields, own_line = naming.fields(line), naming.heading(above or "")
            self._fields.append([at for at, _name in fields])
            names += (
                own_line if len(own_line) == len(fields) and not line.labelled else [n for _at, n in fields]
            )
        # In `512:300` the first number is a label to Arduino's plotter, but may be a muscle.
        self._paired = len(cycle) == 1 and bool(_PAIR.fullmatch(cycle[0].line.text))
        names = ["", ""] if self._paired else names
        self.channels = naming.unique(heading if len(heading) == len(names) and not any(names) else names)
        line = cycle[0].line
        around = (line.text[a:b].encode() for a, b in zip((0, *line.ends), (*line.starts, None), strict=True))
        self._exact = re.compile(rb"(?m)^%b[ \t\r]*+\n" % _PLAIN.join(map(re.escape, around)))
        self._row: Row = []
        self._next = 0
        self._held: Line | None = None

    def quickly(self, text: bytes) -> list[Row]:
        """A short cut for the usual read: whole lines, just like the one that was learnt, after a sound one."""
        if len(self.cycle) > 1 or self._paired or self.damaged or self.strangers:
            return []
        found = list(self._exact.finditer(text))
        if len(found) != text.count(b"\n"):
            return []
        return [[float(each[at + 1]) for at in self._fields[0]] for each in found]

    def places(self, line: Line) -> list[int]:
        """Where in a sample this line may stand."""
        if line.gaps in self._places or not (line.values and line.clean):
            return self._places.get(line.gaps, [])
        seen = outline(line)
        return [
            at
            for at, each in enumerate(self._outlines)
            if (self._may_end(line, at) if each == seen else self._adds_a_field(line, at))
        ]

    def take(self, line: Line, above: str | None) -> list[Row]:
        """The samples that this line completes."""
        held, rows = self._held, []
        if line.values:
            self._held = None
            # `512 FLEXED` is a sample and `3 flexes` is not. Only the first comes twice with no sample between.
            if held and held.gaps == line.gaps and len(self._places) < 100:
                self._places[line.gaps] = [0]
                rows = self._fill(0, held)
        if places := self.places(line):
            return rows + self._fill(self._choose(places, above), line)
        self.strangers += bool(line.values and line.readable)
        if line.clean and len(self.cycle) == 1 and self._adds_words(line):
            self._held = line
        elif not self._is_chatter(line):
            return self.lose()
        return []

    def lose(self) -> list[Row]:
        """The line that was due is damaged."""
        self.damaged += 1
        return self._advance(self._next + 1)

    def _choose(self, places: list[int], above: str | None) -> int:
        places = [at for at in places if self.cycle[at].above == above] or places
        return next((at for at in places if at >= self._next), places[0])

    def _fill(self, place: int, line: Line) -> list[Row]:
        rows = self._advance(len(self.cycle)) if place < self._next else []
        self._advance(place)
        # Noise holds newlines too, so the line that ends a spell of it may be only part of one.
        if self.damaged < 2:
            self._row += [line.values[at] for at in self._fields[place]]
            if self._paired and (pair := _PAIR.fullmatch(line.text)):
                self._row.append(float(pair[1]))
        self.damaged = self.strangers = 0
        return rows + self._advance(place + 1)

    def _advance(self, place: int) -> list[Row]:
        """Go on to this line of the sample. What has not come before it is lost."""
        whole = place == len(self.cycle)
        width = len(self.channels) if whole else sum(map(len, self._fields[:place]))
        row = self._row + [math.nan] * (width - len(self._row))
        self._row, self._next = ([], 0) if whole else (row, place)
        return [row] if whole else []

    def _may_end(self, line: Line, place: int) -> bool:
        """A line that its labels vouch for may end in any remark, and any line in a bar."""
        known, end = self.cycle[place].line, line.gaps[-1]
        if end == known.gaps[-1]:
            return True
        apart = not end or bool(
            re.search(rf"[ \t,;|]{re.escape(end.split()[0])}|^[,;|]", line.text[line.starts[-1] :])
        )
        if not (apart or end[:1] == known.gaps[-1][:1]):
            return False
        return known.labelled or len(self.cycle) > 1 or not letters(end + known.gaps[-1])

    def _adds_a_field(self, line: Line, place: int) -> bool:
        """`EMG: 600 | Flexes: 3`, where `EMG: 40` was learnt. With `EMG` again, two lines have run together."""
        known = self.cycle[place].line
        count = len(known.values)
        if not (letters(known.gaps[0]) and len(line.values) > count and line.gaps[:count] == known.gaps[:-1]):
            return False
        added = line.text[line.ends[count - 1] :]
        return added[0] in " \t,;|" and bool(_WORD.search(line.gaps[count])) and known.gaps[0] not in added

    def _adds_words(self, line: Line) -> bool:
        return bool(line.values) and outline(line) == self._outlines[0] and bool(_WORD.search(line.gaps[-1]))

    def _is_chatter(self, line: Line) -> bool:
        if not line.text or any(line.text == each.above for each in self.cycle):
            return True
        if not line.clean:
            return False
        # A line that starts as a sample does has been cut short, or run into the next.
        starts = [each.line.gaps[0] for each in self.cycle if letters(each.line.gaps[0])]
        if line.gaps[0] in starts:
            return False
        if line.values and not letters(line.text):
            return len(starts) == len(self.cycle) and line.gaps == ("", "")
        return (
            bool(_WORD.search(line.text)) or line.text.isalpha() or (not line.values and len(line.text) > 2)
        )
