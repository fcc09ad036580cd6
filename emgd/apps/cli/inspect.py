"""`emgd inspect`."""

import json
import math
from pathlib import Path
from typing import Annotated

import typer

from emgd.apps.cli.common import JsonOption, RateOption, say
from emgd.apps.cli.terminal import harmless
from emgd.i18n import plural
from emgd.i18n import translate as _


def inspect(
    file: Annotated[
        Path, typer.Argument(help="The recording: CSV or text, a workbook, MATLAB, WAV, EDF, BDF or XDF.")
    ],
    rate: RateOption = None,
    as_json: JsonOption = False,
) -> None:
    """Show a recording's rate, length and signal channels, as emgd reads them."""
    from emgd.recordings import open_recording

    recording = open_recording(file, rate)
    signal, held, skipped = recording.signal, 0, 0
    first: list[float | None] = [None] * len(signal.channels)
    for stretch in recording.stretches():
        if isinstance(stretch, int):
            skipped += stretch
        elif len(stretch):
            if not held:
                first = [value if math.isfinite(value) else None for value in stretch[0].tolist()]
            held += len(stretch)
    channels = list(zip(signal.channels, signal.units, first, strict=True))
    if as_json:
        listed = [{"name": name, "unit": unit, "first": value} for name, unit, value in channels]
        print(json.dumps({"rate": signal.rate, "samples": held, "channels": listed}))
        for remark in recording.remarks:
            say(remark)
        return
    length = {"seconds": (held + skipped) / signal.rate, "rate": signal.rate, "lost": skipped}
    if skipped:
        print(
            plural(
                "{seconds:.1f} s at {rate:.10g} Hz: {count} sample, and {lost} lost in gaps",
                "{seconds:.1f} s at {rate:.10g} Hz: {count} samples, and {lost} lost in gaps",
                held,
                **length,
            )
        )
    else:
        print(
            plural(
                "{seconds:.1f} s at {rate:.10g} Hz: {count} sample",
                "{seconds:.1f} s at {rate:.10g} Hz: {count} samples",
                held,
                **length,
            )
        )
    width = max(map(len, signal.channels))
    for number, (name, unit, value) in enumerate(channels, 1):
        start = (
            _("starts with a lost sample")
            if value is None
            else _("starts with {value:.10g} {unit}", value=value, unit=unit).strip()
        )
        print(f"{number:4}  {name:{width}}  {start}")
    if recording.left_out:
        print(_("Not signal: {columns}", columns=", ".join(map(repr, recording.left_out))))
    for remark in recording.remarks:
        print(harmless(remark))
