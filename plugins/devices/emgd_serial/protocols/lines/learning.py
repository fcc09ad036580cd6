"""Finding the lines that a sketch prints for each sample."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import NamedTuple

from emgd_serial.protocols.lines.line import Line, letters, outline

MOST_LINES = 32
"""To a sample."""
_FEWEST_LINES, _REPEATS = 4, 3
_MOST_ALIKE = 3
"""Lines to a sample that only the text between them tells apart. More would show too late."""
_UNSTEADY_LINES = 12
_LONGEST_COUNTDOWN = 32
_MUSCLE = re.compile(r"emg|musc|myo|sensor|raw", re.IGNORECASE)


class Printed(NamedTuple):
    """A line with numbers."""

    line: Line
    above: str | None
    """The line before it, if that had none."""


def find_cycle(heard: Sequence[Printed]) -> list[Printed]:
    """The lines of one sample, once the last of `heard` have repeated them. They start alike at any joining."""
    kinds = [each.line.gaps for each in heard]
    if not (period := _period(kinds)):
        return _unsteady(heard)
    if period == 1 and _is_a_countdown(heard):
        return []
    counts = Counter(kinds[-period:])
    if len(set(counts.values())) > 1:  # some lines come only with every second or third sample
        return find_cycle([each for each in heard if counts[each.line.gaps] == max(counts.values())])
    # Lines that look alike may still be of several channels: `512`, `300`, `-----`.
    marked = [(each.line.gaps, each.above) for each in heard]
    if not _repeats(marked[1 - _needed(period) :], period):
        if 0 < (longer := _period(marked)) <= _MOST_ALIKE * period:
            period = longer
        elif len(kinds) <= _needed(_MOST_ALIKE * period):
            return []
    return _from_its_start(heard[-period:])


def _needed(period: int) -> int:
    return max(_FEWEST_LINES, _REPEATS * period)


def _repeats(kinds: Sequence[Hashable], period: int) -> bool:
    return kinds[period:] == kinds[:-period]


def _period(kinds: Sequence[Hashable]) -> int:
    periods = (period for period in range(1, MOST_LINES + 1) if len(kinds) >= _needed(period))
    return next((period for period in periods if _repeats(kinds[-_needed(period) :], period)), 0)


def _unsteady(heard: Sequence[Printed]) -> list[Printed]:
    """Where the text never repeats exactly: it has a count, a bar or a word that keeps changing, or chatter."""
    counts = Counter(outline(each.line) for each in heard)
    usual = [each for each in heard if counts[outline(each.line)] > 0.7 * max(counts.values())]
    kinds = [each.line.gaps for each in usual]
    if len(usual) < _UNSTEADY_LINES or not (period := _period([outline(each.line) for each in usual])):
        return []
    if len(usual) < len(heard) and _period(kinds):
        return find_cycle(usual)

    def recurring(lag: int) -> float:
        return sum(a == b for a, b in zip(kinds, kinds[lag:], strict=False)) / (len(kinds) - lag)

    # `Sensor 1:` to `Sensor 16:` share an outline too, and need the time to come round.
    if len(set(kinds)) == len(kinds) <= MOST_LINES:
        return []
    if any(
        recurring(lag) > recurring(period) + 0.5 for lag in range(period, min(len(kinds), MOST_LINES + 1))
    ):
        return []
    return _from_its_start(usual[-period:])


def _from_its_start(cycle: Sequence[Printed]) -> list[Printed]:
    first = min(range(len(cycle)), key=lambda at: _precedence(cycle[at]))
    return [*cycle[first:], *cycle[:first]]


def _is_a_countdown(heard: Sequence[Printed]) -> bool:
    """`Starting in 5`, or `Calibrating: 20%`."""
    lines = [each.line for each in heard[-_LONGEST_COUNTDOWN:] if each.line.gaps == heard[-1].line.gaps]
    if len(lines) == _LONGEST_COUNTDOWN or not letters("".join(lines[0].gaps)):
        return False
    steps = {tuple(b - a for a, b in zip(x.values, y.values, strict=True)) for x, y in pairwise(lines)}
    return len(steps) == 1 and sum(map(bool, steps.pop())) == 1


def _precedence(printed: Printed) -> tuple[bool, bool, str]:
    """A sample starts after an empty line or a rule; or else with the muscle, or by the alphabet."""
    label = printed.line.gaps[0] or printed.above or "\uffff"
    parted = printed.above is not None and not letters(printed.above)
    name = re.sub(r"\d+", lambda digits: digits[0].zfill(4), label.casefold())
    return not parted, not _MUSCLE.search(label), f"{name} {printed.line.gaps} {printed.above}"
