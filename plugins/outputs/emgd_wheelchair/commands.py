"""`emgd wheelchair`."""

import json
from collections.abc import Sequence
from typing import Annotated, Literal

import typer

from emgd import suggest
from emgd import translate as _

app = typer.Typer(no_args_is_help=True, help="Practise driving, or check a chair's wiring.")


@app.command()
def practice(
    scheme: Annotated[Literal["hold", "latched", "scan"], typer.Option(help="How to steer.")] = "hold",
    course: Annotated[Literal["obstacles", "maze"], typer.Option(help="Where to drive.")] = "obstacles",
) -> None:
    """Drive the simulated chair with keys in place of muscles. It needs no sensor and no profile."""
    from emgd.ui import application

    qt = application()
    from emgd_wheelchair.settings import WheelchairSettings
    from emgd_wheelchair.window.practice import Practice

    window = Practice(WheelchairSettings(scheme=scheme, course=course))
    window.show()
    qt.exec()


@app.command()
def check(
    port: Annotated[str, typer.Argument(help="As in the profile. Stop emgd first, to free it.")],
    protocol: Annotated[Literal["bridge", "sabertooth", "roboteq"], typer.Option(help="What is there.")],
    baud: Annotated[int | None, typer.Option(help="If not the controller's usual.")] = None,
    address: Annotated[int, typer.Option(help="A Sabertooth's address.")] = 128,
) -> None:
    """With the wheels off the ground: find how the chair is wired, and prove that it stops by itself."""
    from emgd_wheelchair.chairs import make_chair
    from emgd_wheelchair.chairs.base import RealClock
    from emgd_wheelchair.check import Check, cautious, user_switch_advice

    chair = make_chair(cautious(port=port, protocol=protocol, baud=baud, address=address), RealClock())
    typer.echo(_("This turns the wheels. Ctrl-C stops them."))
    key, value = Check(chair, _announce, _ask).run()
    if protocol == "bridge":
        typer.echo(user_switch_advice())
    typer.echo(
        _(
            "The check passed. Put this in the profile's [outputs.wheelchair]:\n{key} = {dumps}",
            key=key,
            dumps=json.dumps(value),
        )
    )


def _announce(text: str) -> None:
    typer.prompt(_("{step} Press Enter when ready", step=text), default="", show_default=False)


def _ask(question: str, choices: Sequence[str]) -> str:
    while (answer := typer.prompt(f"{question} ({', '.join(choices)})").strip().lower()) not in choices:
        typer.echo(suggest(answer, choices).capitalize())
    return str(answer)
