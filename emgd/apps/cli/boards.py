"""`emgd boards`."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from emgd.apps.cli.common import JsonOption, ProfileOption, new_app, say
from emgd.apps.cli.terminal import harmless
from emgd.errors import EmgdError, suggest
from emgd.i18n import translate as _

if TYPE_CHECKING:
    from emgd.boards.library import Library
    from emgd.boards.model import Board
    from emgd.boards.obf import Reading

app = new_app("Import, export and allow a person's picture boards.")

FileArgument = Annotated[Path, typer.Argument(help="An .obf or .obz file.")]
SkipOption = Annotated[
    bool, typer.Option("--skip-damaged", help="Leave out a picture or sound that is refused.")
]
StartOption = Annotated[
    bool, typer.Option("--start", help="The user begins on it, in place of the keyboard.")
]


@app.command()
def inspect(file: FileArgument, as_json: JsonOption = False, skip_damaged: SkipOption = False) -> None:
    """Count the boards, cells and pictures in a file, and say what an import would leave out."""
    reading = _read(file, skip_damaged)
    if as_json:
        print(
            json.dumps({"boards": len(reading.boards), "cells": reading.cells, "pictures": reading.pictures})
        )
    else:
        _describe(reading)


@app.command("import")
def import_(
    file: FileArgument,
    profile: ProfileOption = None,
    start: StartOption = False,
    skip_damaged: SkipOption = False,
) -> None:
    """Add a file's boards to the person's. Until they are allowed more, they only speak and compose."""
    library, reading = _library(profile), _read(file, skip_damaged)
    library.add(reading, start=start)
    _describe(reading)
    if library.held():
        print(
            _("Some keys or cells do more than speak. Allow them in the editor, or with `emgd boards allow`.")
        )


@app.command()
def export(
    file: FileArgument,
    profile: ProfileOption = None,
    board: Annotated[
        str | None, typer.Option(metavar="TITLE", help="Only this board and those that it leads to.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Write the person's boards, imported or made, as Open Board Format."""
    from emgd.boards import obf

    library = _library(profile)
    if file.exists() and not force:
        raise EmgdError(_("{out} exists already", out=file), remedy=_("choose another name, or add --force"))
    written = obf.write(library, file, _titled(library, board) if board else None)
    print(harmless(_("Boards written to {file}: {count}", file=file, count=len(written))))


@app.command("list")
def list_(profile: ProfileOption = None) -> None:
    """List the person's boards. A star marks the one on which they begin."""
    collection = _library(profile).read()
    for board in collection.boards:
        mark = "*" if board.id == collection.start else " "
        print(
            harmless(f"{mark} {'' if board.listed else '  '}{board.title}  ({board.rows} × {board.columns})")
        )


@app.command()
def starter(
    name: Annotated[str, typer.Argument(help="yes-no, needs, pain or core.")],
    profile: ProfileOption = None,
    start: StartOption = False,
) -> None:
    """Give the person one of the boards that come with emgd."""
    from emgd.boards.starters import starters

    if name not in starters():
        raise EmgdError(_("no starter is called '{name}'", name=name), remedy=suggest(name, starters()))
    library, made = _library(profile), starters()[name][1]()
    library.add(made, start=start)
    library.allow((board, button) for board in made.boards for button in board.buttons)
    print(_("Added: {title}", title=made.boards[0].title))


@app.command()
def allow(
    profile: ProfileOption = None,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask first.")] = False,
) -> None:
    """Show what imported boards and layouts would do beyond speaking, and allow it."""
    from emgd.boards.permission import waiting
    from emgd.profile import store
    from emgd.profile.bundle import models_folder

    path = store.find(profile, or_template=True) if profile else store.current()
    if not (requests := waiting(_library(profile), path and models_folder(path))):
        print(_("Nothing is waiting to be allowed."))
        return
    for request in requests:
        print(harmless(request.text))
    if not yes:
        if not sys.stdin.isatty():
            raise EmgdError(_("nothing was allowed"), remedy=_("add --yes if you are sure"))
        typer.confirm(_("Allow all of these?"), abort=True)
    for request in requests:
        request.allow()
    say(_("Allowed."))


def _library(profile: str | None) -> Library:
    from emgd.boards.library import Library
    from emgd.profile.persons import person_of

    return Library(person_of(profile))


def _read(file: Path, skip_damaged: bool) -> Reading:
    from emgd.boards import obf

    try:
        return obf.read(file, skip_damaged=skip_damaged)
    except obf.DamagedMedia as error:
        remedy = _("{remedy}, or add --skip-damaged to do without it", remedy=error.remedy)
        raise EmgdError(error.cause, remedy=remedy, place=error.place) from None


def _titled(library: Library, title: str) -> Board:
    boards = {board.title: board for board in reversed(library.read().boards)}
    if title not in boards:
        remedy = suggest(title, boards, _("see `emgd boards list`"))
        raise EmgdError(_("no board is called '{title}'", title=title), remedy=remedy)
    return boards[title]


def _describe(reading: Reading) -> None:
    for line in reading.summary():
        print(harmless(line))
