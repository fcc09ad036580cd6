"""What a column's title says: its name and unit, and whether it tells the time."""

import re

from emgd.recordings.channels import is_muscle, words

_SECONDS = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds", "秒"], 1.0),
    **dict.fromkeys(["ms", "msec", "millis", "millisec", "millisecond", "milliseconds"], 1e-3),
    **dict.fromkeys(["us", "μs", "usec", "micros", "microsec", "microsecond", "microseconds"], 1e-6),
    **dict.fromkeys(["ns", "nanoseconds"], 1e-9),
    **dict.fromkeys(["min", "minutes"], 60.0),
}
_UNITS = (
    r"[mµμun]?[Vv]|(?:[Mm]i(?:lli|cro))?[Vv]olts?|counts|[mµμu]?s|sec|seconds|m?[gG]|(?:deg|°|rad)(?:/s)?"
    r"|kg|N|%|mm|N[.·]?mm?|On"
)
_UNIT = re.compile(rf"(.*?)(?:\[([^\[\]]*)\]|\(({_UNITS})\)|, ?({_UNITS}))")
_DESCRIPTION = re.compile(
    rf"[(\[]?(?:{_UNITS}|-|no_units|m/\(?s\S*|h?h:mm:ss\S*|[\d.,eE+-]+ ?(?:k?Hz|m?s|samples))[)\]]?",
    re.IGNORECASE,
)
_TIME = {
    "t", "time", "times", "zeit", "temps", "tiempo", "tempo", "tijd", "waktu", "czas", "время", "時間", "時刻", "时间",
}  # fmt: skip
_STAMP = {"timestamp", "timestamps", "ts", "datetime", "clock", "elapsed", "epoch", "unix", "zeitstempel"}


def name_and_unit(title: str) -> tuple[str, str]:
    found = _UNIT.fullmatch(title)
    return (found[1].strip(), (found[2] or found[3] or found[4] or "").strip()) if found else (title, "")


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
