"""Options that several of the commands take."""

from typing import Annotated, Any

import typer

from emgd import translate as _


def duration(help: str, least: float, most: float) -> Any:
    def finite(value: float | None) -> float | None:
        if value != value:  # NaN passes any range
            raise typer.BadParameter(_("it is not a number."))
        return value

    return typer.Option(metavar="SECONDS", min=least, max=most, help=help, callback=finite)


Profile = Annotated[
    str | None,
    typer.Option("--profile", "-p", metavar="NAME|FILE", help="The profile, if not the last one run."),
]
Hand = Annotated[str | None, typer.Option(metavar="NAME", help="The glove's table, if there are several.")]
Move = Annotated[float, duration("The time to take up each posture.", 0.5, 120)]
Hold = Annotated[float, duration("The time for which it is measured.", 0.5, 30)]
Resume = Annotated[bool, typer.Option("--resume", help="Go on from where the last one stopped.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, for programs.")]
Rate = Annotated[float | None, typer.Option(metavar="HZ", help="The sample rate, if the file holds none.")]
