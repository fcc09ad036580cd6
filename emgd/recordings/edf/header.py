"""The header: fields of fixed width in ASCII, for the file and then for all its signals in turn."""

import math
from collections.abc import Mapping, Sequence
from typing import BinaryIO

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.device import MAX_CHANNELS
from emgd.recordings.recording import take

VERSION = 1
"""Of what emgd adds: the exact rate and names, the limits, and the marks of lost samples and of padding."""
PADDING = "BAD_ACQ_SKIP"
"""The annotation, as MNE names it, on what only fills the last record."""
ANNOTATIONS = ("EDF Annotations", "BDF Annotations")
RECORDS_AT = 236

Fields = Mapping[str, str]

_FILE = {
    "version": 8, "patient": 80, "recording": 80, "date": 8, "time": 8, "header size": 8, "kind": 44,
    "record count": 8, "record duration": 8, "signal count": 4,
}  # fmt: skip
_SIGNAL = {
    "label": 16, "transducer": 80, "unit": 8, "physical minimum": 8, "physical maximum": 8,
    "digital minimum": 8, "digital maximum": 8, "filters": 80, "samples per record": 8, "reserved": 32,
}  # fmt: skip


def read(file: BinaryIO) -> tuple[Fields, Sequence[Fields]]:
    general = {name: _text(take(file, width)) for name, width in _FILE.items()}
    count = whole(general, "signal count")
    if not 1 <= count <= MAX_CHANNELS + 1:
        cause = _("its header claims {count} signals, outside 1 to {most}", count=count, most=MAX_CHANNELS)
        raise EmgdError(cause, remedy=_("export fewer."))
    if (size := whole(general, "header size")) != 256 * (count + 1):
        raise EmgdError(
            _("its header claims {size:,} bytes, which does not fit {count} signals", size=size, count=count),
            remedy=_("export it again."),
        )
    signals: list[dict[str, str]] = [{} for __ in range(count)]
    for name, width in _SIGNAL.items():
        for signal in signals:
            signal[name] = _text(take(file, width))
    return general, signals


def write(general: Fields, signals: Sequence[Fields]) -> bytes:
    general = {**general, "header size": str(256 * (len(signals) + 1)), "signal count": str(len(signals))}
    texts = [general[name].ljust(width)[:width] for name, width in _FILE.items()]
    texts += [each.get(name, "").ljust(width)[:width] for name, width in _SIGNAL.items() for each in signals]
    return "".join(texts).encode("latin-1")


def number(fields: Fields, name: str) -> float:
    try:
        if math.isfinite(value := float(fields[name].replace(",", "."))):
            return value
    except ValueError:
        pass
    raise damaged(fields, name)


def whole(fields: Fields, name: str) -> int:
    if not (value := number(fields, name)).is_integer():
        raise damaged(fields, name)
    return int(value)


def damaged(fields: Fields, name: str) -> EmgdError:
    """`name` is the standard's, and is not translated."""
    if "label" in fields:
        cause = _(
            "its header gives {given!r} for the {name} of {label!r}",
            given=fields[name],
            name=name,
            label=fields["label"],
        )
    else:
        cause = _("its header gives {given!r} for the {name}", given=fields[name], name=name)
    return EmgdError(cause, remedy=_("copy or export it again."))


def _text(data: bytes) -> str:
    try:
        return data.decode().strip(" \0")
    except UnicodeError:
        return data.decode("latin-1").strip(" \0")
