"""`emgd report`."""

from pathlib import Path
from typing import Annotated

import typer

from emgd.apps.cli.common import DeviceOption, ProfileOption, RateOption, load_profile
from emgd.errors import EmgdError
from emgd.i18n import translate as _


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
        if device is not None:
            raise EmgdError(_("--device has no use with --sweep"), remedy=_("leave it out"))
        files = [file for file in (recording, second) if file]
        kinds.report_sweep(files, out, rate=rate, channel=channel, reference=reference, amplitude=amplitude)
    else:
        if option := _first_given(channel=channel, reference=reference, amplitude=amplitude):
            raise EmgdError(_("--{option} is for a sine sweep", option=option), remedy=_("add --sweep"))
        loaded = load_profile(profile)[0]
        if recording and second:
            kinds.report_comparison(recording, second, loaded, out, rate=rate, device=device)
        elif recording:
            kinds.report_recording(recording, loaded, out, rate=rate, device=device)
        else:
            if option := _first_given(rate=rate, device=device):
                raise EmgdError(_("--{option} is for a recording", option=option), remedy=_("name one"))
            kinds.report_daily_use(loaded, out)
    print(_("Saved {file}", file=out))


def _first_given(**options: object) -> str | None:
    return next((name for name, value in options.items() if value is not None), None)
