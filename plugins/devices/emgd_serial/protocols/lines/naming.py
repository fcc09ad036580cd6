"""The order and the names of a line's channels.

Profiles count channels, so the order follows from a line's text and never from its values. What Arduino's
plotter would draw comes first, under the plotter's names, as it always has. Any other number comes after.
"""

import re

from emgd_serial.protocols.lines.line import NUMBER, Line

_LABEL = r"[^\x00-\x20,:\x7f][^\x00-\x1f,:\x7f]{0,63}"
# The label is optional and lazy, so that in `5 b:6` the 5 is a value and not the start of a label.
_FIELD = re.compile(
    rf"(?:({_LABEL}):[ \t]*)??([-+]?{NUMBER}|nan|-?inf|ovf)(?:[ \t,]*+\Z|[ \t]*+,[ \t]*+|[ \t]++)"
)
_HEADING = re.compile(rf"({_LABEL}):[ \t,]*")
_NAME = re.compile(r"([^\W\d][\w .#\[\]()/-]{0,63}?)[\"']?[ :=>-]*$")


def fields(line: Line) -> list[tuple[int, str]]:
    """For each channel, which of the line's values it is, and its name if it has one."""
    names = {at: found[1] if (found := _NAME.search(gap)) else "" for at, gap in enumerate(line.gaps[:-1])}
    drawn = []
    for field in _tiles(_FIELD, line.text):
        if field.start(2) in line.starts:
            at = line.starts.index(field.start(2))
            holds_a_value = any(field.start() <= start < field.start(2) for start in line.starts)
            name = names.pop(at)
            drawn.append((at, name if holds_a_value else (field[1] or "").rstrip()))
    return [*drawn, *names.items()]


def heading(text: str) -> list[str]:
    """The names in a line of labels alone, such as `left: right:`."""
    return [found[1].rstrip() for found in _tiles(_HEADING, text)]


def unique(names: list[str]) -> tuple[str, ...]:
    names = [name or str(number) for number, name in enumerate(names, 1)]
    if len(set(names)) == len(names):
        return tuple(names)
    return tuple(f"{name} {number}" for number, name in enumerate(names, 1))


def _tiles(pattern: re.Pattern[str], text: str) -> list[re.Match[str]]:
    tiles, place = [], 0
    while found := pattern.match(text, place):
        tiles.append(found)
        place = found.end()
    return tiles if place == len(text) else []
