"""`emgd report`."""

from pathlib import Path
from typing import Annotated

import typer

from emgd.apps.cli.common import DeviceOption, ProfileOption, RateOption, load_profile
from emgd.errors import EmgdError


def report(
    out: Annotated[Path, typer.Option("--out", "-o", metavar="FILE.html", help="The page to write.")],
    recording: Annotated[Path | None, typer.Argument(help="Without one, daily use is shown.")] = None,
    second: Annotated[Path | None, typer.Argument(help="A recording to compare with the first.")] = None,
    profile: ProfileOption = None,
    device: DeviceOption = None,
    rate: RateOption = None,
    sweep: Annotated[
        bool, typer.Option("--sweep", help="Plot a sensor's frequency response from a recorded sine sweep.")
    ] = False,
    channel: Annotated[
        str | None, typer.Option(metavar="N|NAME", help="In a sweep, the sensor's channel.")
    ] = None,
    reference: Annotated[
        str | None, typer.Option(metavar="N|NAME", help="In a sweep, the oscillator's channel.")
    ] = None,
    amplitude: Annotated[
        float | None,
        typer.Option(help="In a sweep, the oscillator's peak amplitude, in the recording's units."),
    ] = None,
) -> None:
    """Write a web page about a recording, two recordings, daily use, or a sensor's frequency response."""
    from emgd.apps.reports import kinds

    if sweep:
        _refuse("has no use with --sweep; leave it out", device=device)
        files = [file for file in (recording, second) if file]
        kinds.report_sweep(files, out, rate=rate, channel=channel, reference=reference, amplitude=amplitude)
    else:
        _refuse("is for a sine sweep; add --sweep", channel=channel, reference=reference, amplitude=amplitude)
        loaded = load_profile(profile)[0]
        if recording and second:
            kinds.report_comparison(recording, second, loaded, out, rate=rate, device=device)
        elif recording:
            kinds.report_recording(recording, loaded, out, rate=rate, device=device)
        else:
            _refuse("is for a recording; name one", rate=rate, device=device)
            kinds.report_daily_use(loaded, out)
    print(f"Saved {out}")


def _refuse(reason: str, **options: object) -> None:
    for name, value in options.items():
        if value is not None:
            raise EmgdError(f"--{name} {reason}")
