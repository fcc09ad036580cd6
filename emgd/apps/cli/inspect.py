"""`emgd inspect`."""

import json
import math
from pathlib import Path
from typing import Annotated

import typer

from emgd.apps.cli.common import JsonOption, RateOption


def inspect(
    file: Annotated[Path, typer.Argument(help="The recording: CSV or text, WAV, EDF, BDF or XDF.")],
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
        return
    gaps = f", and {skipped} lost in gaps" if skipped else ""
    print(f"{(held + skipped) / signal.rate:.1f} s at {signal.rate:.10g} Hz: {held} samples{gaps}")
    width = max(map(len, signal.channels))
    for number, (name, unit, value) in enumerate(channels, 1):
        start = "a lost sample" if value is None else f"{value:.10g} {unit}".strip()
        print(f"{number:4}  {name:{width}}  starts with {start}")
    if recording.left_out:
        print("Not signal:", ", ".join(map(repr, recording.left_out)))
