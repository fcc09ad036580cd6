"""`emgd virtual-keyboard`."""

from pathlib import Path
from string import ascii_lowercase
from typing import Annotated

import typer

from emgd import EmgdError, suggest, write_atomically
from emgd import translate as _
from emgd_virtual_keyboard.keymap import SHIPPED, load_map

app = typer.Typer(no_args_is_help=True, add_completion=False, help="Maps of the gesture keyboard.")


@app.command()
def copy(
    name: Annotated[str, typer.Argument(help=f"{', '.join(SHIPPED)}.")],
    file: Annotated[Path, typer.Argument(help="The new .toml file, best kept beside the profile.")],
) -> None:
    """Copy a shipped map to a file, to change it."""
    if name not in SHIPPED:
        raise EmgdError(_("no map is called '{name}'", name=name), remedy=suggest(name, SHIPPED))
    if file.exists():
        raise EmgdError(_("already exists"), remedy=_("choose another name."), place=file)
    write_atomically(file, SHIPPED[name].read_bytes())
    typer.echo(
        _(
            "Wrote {file}. To use it, give its path as `map` in the profile's [outputs.virtual_keyboard].",
            file=file,
        )
    )


@app.command()
def check(file: Annotated[str, typer.Argument(help="The map.")]) -> None:
    """Say what is wrong with a map, if anything."""
    keymap = load_map(file, Path())
    typer.echo(_("{file} is sound.", file=file))
    # No mistake in every alphabet, so the map is not refused.
    if lacking := [letter for letter in ascii_lowercase if not keymap.can_type(letter)]:
        typer.echo(_("But it may have no way to type {lacking}.", lacking=", ".join(lacking)))
