"""From bytes to lines, which first teach the shape and are then read by it."""

import math
import re
from collections import deque
from collections.abc import Collection

import numpy as np

from emgd import EmgdError, Samples
from emgd import translate as _
from emgd_serial.protocols.decoder import Decoder, Limits
from emgd_serial.protocols.lines import naming
from emgd_serial.protocols.lines.learning import MOST_LINES, Printed, find_cycle
from emgd_serial.protocols.lines.line import Line, parse
from emgd_serial.protocols.lines.shape import Row, Shape

MAX_LINE = 16_384
_LONGEST_REMARK = 200
_LINES_TO_CHANGE = 50
_OTHER_ENDS = {b"\r": 4, b"}": 8, b">": 8, b";": 70}
"""What ends a sample where no newline does, and how many must come to show that none will."""


class NewShape(EmgdError):
    """The lines that were learnt have stopped for good."""

    kinds: set[tuple[str, ...]]


class Lines(Decoder):
    baud = 115_200
    expects = _("lines with numbers, such as '512,300' or 'EMG = 512'")
    least_bytes = 5
    longest_wait_s = 30.0

    def __init__(
        self, limits: Limits | None = None, rate: float | None = None, wanted: int | None = None
    ) -> None:
        super().__init__(limits, rate, wanted)
        self.passed_over: Collection[tuple[str, ...]] = ()
        """Kinds of line that this sketch is known to print only while it starts."""
        self._pending, self._end = b"", b"\n"
        self._longest = MAX_LINE
        self._headless = True  # the start of this line was not seen
        self._above: str | None = None
        self._heading: list[str] = []
        self._heard: deque[Printed] = deque(maxlen=4 * MOST_LINES)
        self._cut_off: Printed | None = None
        self._shape: Shape | None = None

    @property
    def line_count(self) -> int:
        """The lines with numbers in each sample."""
        return len(self._shape.cycle) if self._shape else 0

    def feed(self, data: bytes) -> Samples:
        text = self._with_newlines(data)
        end = text.rfind(b"\n") + 1
        usual = not self._headless and len(text) - end <= self._longest
        if usual and self._shape and (rows := self._shape.quickly(text[:end])):
            self._pending, self._above = text[end:], None
            return self._within_limits(np.array(rows))
        rows = []
        *lines, pending = text.split(b"\n")
        for line in lines:
            last = parse(self._shed(line, rows))
            rows += self._take(last)
            self._headless, self._above = False, None if last.values else last.text
        self._pending = self._shed(pending, rows)
        return self._within_limits(np.array(rows, float).reshape(len(rows), len(self.channels)))

    def _with_newlines(self, data: bytes) -> bytes:
        """What is pending and `data`, with a newline after each sample even if the sketch prints none."""
        if self._end != b"\n":
            return self._pending + data.replace(self._end, b"\n")
        text = self._pending + data
        if not self._shape and re.fullmatch(rb"[ -~\t\r]*", rest := text[text.rfind(b"\n") + 1 :]):
            for end, count in _OTHER_ENDS.items():
                if len(re.findall(rb"\d[^\d%b]*%b" % (end, end), rest)) >= count:
                    self._end = end
                    return text.replace(end, b"\n")
        return text

    def _within_limits(self, samples: Samples) -> Samples:
        low, high = self._limits or (-1e300, 1e300)
        samples[(samples < low) | (samples > high)] = math.nan
        return samples

    def _shed(self, line: bytes, rows: list[Row]) -> bytes:
        """Turn all but the end of an overlong line into lost samples, without waiting for its newline."""
        if len(line) <= self._longest:
            return line
        pieces = (len(line) - 1) // self._longest
        self._headless = True
        if self.channels:
            rows += [[math.nan] * len(self.channels)] * pieces
        return line[pieces * self._longest :]

    def _take(self, line: Line) -> list[Row]:
        if not (shape := self._shape):
            return self._learn(line)
        rows = shape.lose() if self._headless else shape.take(line, self._above)
        if shape.strangers >= _LINES_TO_CHANGE:
            error = NewShape(
                _("the sensor now sends other channels"), remedy=_("check the sites in the profile")
            )
            error.kinds = {each.line.gaps for each in shape.cycle}
            raise error
        return rows

    def _learn(self, line: Line) -> list[Row]:
        self._heading = (not line.values and naming.heading(line.text)) or self._heading
        low, high = self._limits or (-1e300, 1e300)
        if not (line.readable and any(low <= value <= high for value in line.values)):
            return []
        if self._headless:
            self._cut_off = Printed(line, None)
        elif line.gaps not in self.passed_over:
            self._heard.append(Printed(line, self._above))
            if cycle := find_cycle(list(self._heard)):
                return self._adopt(Shape(cycle, self._heading))
        return []

    def _adopt(self, shape: Shape) -> list[Row]:
        """Gives the samples that taught it."""
        self._shape, self.channels = shape, shape.channels
        self._longest = _LONGEST_REMARK + 2 * max(len(each.line.text.encode()) for each in shape.cycle)
        self._longest += 32 * len(shape.channels)
        heard = list(self._heard)
        first = shape.cycle[0]
        # A whole label shows that the first line was not cut off after all.
        if self._cut_off and self._cut_off.line.gaps == first.line.gaps and first.line.gaps[0][:1].isalpha():
            heard.insert(0, self._cut_off._replace(above=first.above))
        alike = [each.line.gaps for each in shape.cycle].count(first.line.gaps) > 1
        start = next(
            at
            for at, each in enumerate(heard)
            if 0 in shape.places(each.line) and (each.above == first.above or not alike)
        )
        return [row for each in heard[start:] for row in shape.take(*each)]
