"""Column titles, and the note by which emgd's own header carries a whole Signal.

    time,left [mV],right [mV] # emgd-csv 1 rate=1000.0 limits=-5.0:5.0

The note shares the last title's cell, so that every other line of the file is numbers alone. It gives
the format's version, the exact rate and, if known, the converter's limits. In names and units, characters
that a spreadsheet would run or split on are percent-encoded: `=x` is written `%3Dx`.
"""

import re
from dataclasses import dataclass
from urllib.parse import quote, unquote

from emgd.errors import EmgdError
from emgd.plugin.device import Signal
from emgd.recordings.channels import is_muscle, words

VERSION = 1

_NOTE = re.compile(r" ?# emgd-csv (\d{1,9})\b(.*)")
_FACTS = re.compile(r" rate=(\S+)(?: limits=(\S+):(\S+))?")
# What a spreadsheet would run or split on, and what this header itself gives a meaning to.
_UNSAFE = re.compile(r"""^[=+\-@＝＋－＠'\s]|\s$|[%#,;"\[\]\x00-\x1f\x7f-\x9f\u2028\u2029]""")
_SECONDS = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds", "秒"], 1.0),
    **dict.fromkeys(["ms", "msec", "millis", "millisec", "millisecond", "milliseconds"], 1e-3),
    **dict.fromkeys(["us", "μs", "usec", "micros", "microsec", "microsecond", "microseconds"], 1e-6),
    **dict.fromkeys(["ns", "nanoseconds"], 1e-9),
    **dict.fromkeys(["min", "minutes"], 60.0),
}
_UNITS = r"[mµμun]?[Vv]|(?:[Mm]i(?:lli|cro))?[Vv]olts?|counts|[mµμu]?s|sec|seconds|m?[gG]|(?:deg|°|rad)(?:/s)?|kg|N|%"
_UNIT = re.compile(rf"(.*?)(?:\[([^\[\]]*)\]|\(({_UNITS})\))")
_DESCRIPTION = re.compile(
    rf"[(\[]?(?:{_UNITS}|-|h?h:mm:ss\S*|[\d.,eE+-]+ ?(?:k?Hz|m?s|samples))[)\]]?", re.IGNORECASE
)
_TIME = {
    "t",
    "time",
    "times",
    "zeit",
    "temps",
    "tiempo",
    "tempo",
    "tijd",
    "waktu",
    "czas",
    "время",
    "時間",
    "時刻",
    "时间",
}
_STAMP = {"timestamp", "timestamps", "ts", "datetime", "clock", "elapsed", "epoch", "unix", "zeitstempel"}


@dataclass(frozen=True)
class Note:
    rate: float
    limits: tuple[float, float] | None


def header(signal: Signal) -> str:
    titles = [
        _escape(name) + (f" [{_escape(unit)}]" if unit else "")
        for name, unit in zip(signal.channels, signal.units, strict=True)
    ]
    note = f"# emgd-csv {VERSION} rate={float(signal.rate)!r}"
    if signal.limits:
        note += " limits={!r}:{!r}".format(*map(float, signal.limits))
    return f"time,{','.join(titles)} {note}\n"


def is_own_header(line: str) -> bool:
    return line.startswith("time,") and bool(_NOTE.search(line))


def _escape(text: str) -> str:
    return _UNSAFE.sub(lambda found: "%2D" if found[0] == "-" else quote(found[0]), text)


def take_note(titles: list[str]) -> tuple[list[str], Note | None]:
    """The titles without emgd's note, and the note if there was one."""
    for index, title in enumerate(titles):
        if found := _NOTE.search(title):
            if int(found[1]) > VERSION:
                raise EmgdError(f"it was written by a newer emgd (format {found[1]}); update emgd.")
            return [*titles[:index], title[: found.start()], *titles[index + 1 :]], _note(found[2])
    return titles, None


def _note(text: str) -> Note:
    try:
        if facts := _FACTS.fullmatch(text):
            return Note(float(facts[1]), (float(facts[2]), float(facts[3])) if facts[2] else None)
    except ValueError:
        pass
    raise EmgdError("the note after '# emgd-csv' is damaged; delete it from the header.")


def name_and_unit(title: str, escaped: bool = False) -> tuple[str, str]:
    found = _UNIT.fullmatch(title)
    if escaped:
        name, unit = (found[1].strip(), found[2]) if found and found[2] else (title, "")
        return unquote(name), unquote(unit)
    return (found[1].strip(), (found[2] or found[3] or "").strip()) if found else (title, "")


def describes_a_column(cell: str) -> bool:
    """True of a unit, a rate or a period, such as stand in lines under the titles."""
    return bool(_DESCRIPTION.fullmatch(cell))


def is_clock(title: str) -> bool:
    said = words(title).replace("milli sec", "ms").split()
    if len(said) == 1 and said[0] in _SECONDS:
        return said[0] not in ("s", "min", "second")
    if said[:1] in (["t"], ["x"], ["ts"]):  # T3 is an electrode, and X an axis
        return said in (["t"], ["ts"]) or (said[1:2] != [] and said[1] in _SECONDS)
    if is_muscle(title) and said[-1] not in {*_TIME, *_STAMP, *_SECONDS}:
        return False
    return len(title) < 120 and bool(_TIME.union(_STAMP).difference(["t"]).intersection(said))


def clock_unit_s(title: str) -> float | None:
    """Seconds in one unit of a time column, if its title says."""
    said = words(title).replace("milli sec", "ms").split()
    return next((_SECONDS[word] for word in reversed(said) if word in _SECONDS), None)


def is_plain_time(title: str) -> bool:
    """Such a column is in seconds by custom."""
    return words(title) in _TIME
