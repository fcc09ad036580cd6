"""Text as Arduino's serial plotter reads it: `512,300` or `left:512 right:300`, a line for each sample.

There is no checksum, so damage that leaves a well-formed line within the converter's range cannot be seen.
"""

import math
import re

import numpy as np

from emgd import EmgdError, Samples
from emgd import translate as _
from emgd_serial.protocols.decoder import Decoder, Limits

_NUMBER = rb"[-+]?(?:\d{1,20}(?:\.\d{0,30})?|\.\d{1,30})(?:[eE][-+]?\d{1,2})?|nan|-?inf|ovf"
_LABEL = rb"[^\x00-\x20,:\x7f][^\x00-\x1f,:\x7f]{0,63}"
_BETWEEN = rb"(?:[ \t]*+,[ \t]*+|[ \t]++)"
_END = rb"[ \t,]*+\r*+"
# The label is optional and lazy, so that in `5 b:6` the 5 is a value and not the start of a label.
_FIELD = re.compile(rb"(?:(%b):[ \t]*)??(%b)(?:%b\Z|%b)" % (_LABEL, _NUMBER, _END, _BETWEEN))
_HEADING = re.compile(rb"(%b):[ \t,\r]*" % _LABEL)
_PLAIN = rb"-?+\d{1,9}+(?:\.\d{1,9}+)?+"

MAX_LINE = 16_384
_LINES_TO_LEARN = 4
_LINES_TO_CHANGE = 50

_Labels = tuple[bytes, ...]


class Lines(Decoder):
    baud = 115_200
    expects = _("lines of numbers, such as '512,300' or 'left:512 right:300'")
    least_bytes = 5

    def __init__(
        self, limits: Limits | None = None, rate: float | None = None, wanted: int | None = None
    ) -> None:
        super().__init__(limits, rate, wanted)
        self._low, self._high = limits or (-1e300, 1e300)
        self._pending = b""
        self._longest = MAX_LINE
        self._headless = True  # the start of this line was not seen
        self._bad_lines = 0
        self._heading: _Labels = ()
        self._pattern: re.Pattern[bytes] | None = None
        self._plain_lines: re.Pattern[bytes] | None = None
        # The latest run of lines that are alike, but not in the form that was learnt.
        self._run_labels: _Labels = ()
        self._run: list[list[float]] = []

    def feed(self, data: bytes) -> Samples:
        text = self._pending + data
        end = text.rfind(b"\n") + 1
        if len(text) - end <= self._longest and (values := self._plain(text[:end])):
            self._pending = text[end:]
            return np.array(values).reshape(-1, len(self.channels))
        rows: list[list[float]] = []
        *lines, pending = text.split(b"\n")
        for line in lines:
            self._take(self._shed(line, rows), rows)
            self._headless = False
        self._pending = self._shed(pending, rows)
        return np.array(rows, float).reshape(len(rows), len(self.channels))

    def _plain(self, text: bytes) -> list[float]:
        """A short cut for the usual read: whole, sound lines of bare numbers, after a sound line."""
        if self._headless or self._bad_lines or not (self._plain_lines and self._plain_lines.fullmatch(text)):
            return []
        values = list(map(float, text.replace(b",", b" ").split()))
        return values if self._low <= min(values) and max(values) <= self._high else []

    def _shed(self, line: bytes, rows: list[list[float]]) -> bytes:
        """Turn all but the end of an overlong line into lost samples, without waiting for its newline."""
        if len(line) <= self._longest:
            return line
        pieces = (len(line) - 1) // self._longest
        self._headless = True
        if self.channels:
            rows += [[math.nan] * len(self.channels)] * pieces
        return line[pieces * self._longest :]

    def _take(self, line: bytes, rows: list[list[float]]) -> None:
        found = self._pattern and not self._headless and self._pattern.fullmatch(line)
        if found:
            # Noise holds newlines too, so the line that ends a spell of it may be only part of one.
            trusted = self._bad_lines < 2
            rows.append([self._value(text) if trusted else math.nan for text in found.groups()])
            self._bad_lines = 0
            self._run.clear()
        elif (heading := _heading(line)) and not self.channels:
            self._heading = heading
        elif self._headless or (line.strip(b" \t\r") and not (heading and heading == self._heading)):
            self._follow(b"" if self._headless else line)
            if self.channels:
                self._bad_lines += 1
                rows.append([math.nan] * len(self.channels))
                if len(self._run) >= _LINES_TO_CHANGE:
                    cause = _("the sensor now sends other channels")
                    raise EmgdError(cause, remedy=_("check the sites in the profile"))
            elif len(self._run) >= _LINES_TO_LEARN:
                rows += self._run
                self._learn(self._run_labels)

    def _value(self, text: bytes) -> float:
        value = math.nan if text == b"ovf" else float(text)
        return value if self._low <= value <= self._high else math.nan

    def _follow(self, line: bytes) -> None:
        fields = _fields(line.lstrip(b" \t"))
        labels = tuple(label for label, _ in fields)
        values = [self._value(text) for _, text in fields]
        if labels != self._run_labels:
            self._run_labels, self._run = labels, []
        if not all(map(math.isnan, values)):
            self._run.append(values)

    def _learn(self, labels: _Labels) -> None:
        fields = [
            (re.escape(label) + rb" *:[ \t]*" if label else b"") + b"(%b)" % _NUMBER for label in labels
        ]
        self._pattern = re.compile(rb"[ \t]*+" + _BETWEEN.join(fields) + _END)
        if not any(labels):
            self._plain_lines = re.compile(rb"(?:%b\r?+\n)++" % rb"[, \t]".join([_PLAIN] * len(labels)))
        self._longest = 64 + sum(len(label) + 32 for label in labels)
        self._run = []
        if not any(labels) and len(self._heading) == len(labels):
            labels = self._heading
        names = tuple(label.decode(errors="replace") or str(n) for n, label in enumerate(labels, 1))
        unique = len(set(names)) == len(names)
        self.channels = names if unique else tuple(f"{name} {n}" for n, name in enumerate(names, 1))


def _fields(line: bytes) -> list[tuple[bytes, bytes]]:
    """Each label (or nothing) and value, if the whole line is made of them."""
    return [((found[1] or b"").rstrip(), found[2]) for found in _tiles(_FIELD, line)]


def _heading(line: bytes) -> _Labels:
    """The names in a line of labels alone, such as `left: right:`."""
    return tuple(found[1].rstrip() for found in _tiles(_HEADING, line))


def _tiles(pattern: re.Pattern[bytes], line: bytes) -> list[re.Match[bytes]]:
    tiles, place = [], 0
    while found := pattern.match(line, place):
        tiles.append(found)
        place = found.end()
    return tiles if place == len(line) else []
