"""`emgd edit`."""

from pathlib import Path
from typing import Annotated

import typer

from emgd.apps.cli.common import ProfileOption, RateOption


def edit(
    profile: ProfileOption = None,
    calibrate: Annotated[bool, typer.Option("--calibrate", help="Go straight to calibration.")] = False,
    recording: Annotated[
        Path | None, typer.Option("--recording", metavar="FILE", help="Work on a recording, not the sensor.")
    ] = None,
    rate: RateOption = None,
) -> None:
    """Open the therapist's editor: set up a sensor, calibrate, and choose what the muscles do."""
    from emgd.apps.editor.instance import Request, only_editor
    from emgd.profile import store

    file = str(store.find(profile)) if profile else None
    request = Request(file, calibrate, str(recording.absolute()) if recording else None, rate)
    with only_editor(request) as first:
        if first:
            from emgd.ui import application

            application()  # says what is missing before Qt's own imports fail
            from emgd.apps.editor.launch import run

            run(request)
