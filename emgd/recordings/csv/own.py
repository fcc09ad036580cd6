"""The header of emgd's own tables, whose note makes it carry a whole Signal.

    time,left [mV],right [mV] # emgd-csv 1 rate=1000.0 limits=-5.0:5.0

The note shares the last title's cell, so that every other line of the file is numbers alone. It gives
the format's version, the exact rate and, if known, the converter's limits. In names and units, characters
that a spreadsheet would run or split on are percent-encoded: `=x` is written `%3Dx`.
"""

import re
from dataclasses import dataclass
from urllib.parse import quote, unquote

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.device import Signal

VERSION = 1

_NOTE = re.compile(r" ?# emgd-csv (\d{1,9})\b(.*)")
_FACTS = re.compile(r" rate=(\S+)(?: limits=(\S+):(\S+))?")
# What a spreadsheet would run or split on, and what this header itself gives a meaning to.
_UNSAFE = re.compile(r"""^[=+\-@＝＋－＠'\s]|\s$|[%#,;"\[\]\x00-\x1f\x7f-\x9f\u2028\u2029]""")
_TITLE = re.compile(r"(.*?)\[([^\[\]]+)\]")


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
                cause = _("it was written by a newer emgd (format {found})", found=found[1])
                raise EmgdError(cause, remedy=_("update emgd."))
            return [*titles[:index], title[: found.start()], *titles[index + 1 :]], _note(found[2])
    return titles, None


def _note(text: str) -> Note:
    try:
        if facts := _FACTS.fullmatch(text):
            return Note(float(facts[1]), (float(facts[2]), float(facts[3])) if facts[2] else None)
    except ValueError:
        pass
    raise EmgdError(_("the note after '# emgd-csv' is damaged"), remedy=_("delete it from the header."))


def own_name_and_unit(title: str) -> tuple[str, str]:
    found = _TITLE.fullmatch(title)
    return (unquote(found[1].strip()), unquote(found[2])) if found else (unquote(title), "")
