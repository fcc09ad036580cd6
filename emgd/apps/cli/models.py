"""`emgd models`."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from emgd.apps.cli.common import JsonOption, new_app, say
from emgd.apps.cli.terminal import harmless
from emgd.i18n import translate as _

app = new_app("List, download or remove voices and language models.")

Name = Annotated[str, typer.Argument(help="A name that `emgd models list` shows.")]


@app.command("list")
def list_models(as_json: JsonOption = False) -> None:
    """Show each model with its size and licence, and whether it is installed. Nothing is downloaded."""
    from emgd.models.store import catalogue, installed
    from emgd.plugin.registry import offered

    models = catalogue(offered("models")).values()
    if as_json:
        keys = ("name", "kind", "title", "language", "size", "licence")
        rows = [
            {key: getattr(m, key) for key in keys} | {"installed": bool(installed(m.name))} for m in models
        ]
        print(json.dumps({"models": rows}))
        return
    width = max((len(model.name) for model in models), default=0)
    for model in models:
        state = _("installed") if installed(model.name) else "-"
        about = _("{title}. Licence: {licence}", title=_(model.title), licence=_(model.licence))
        print(harmless(f"{model.name:<{width}}  {state:<10} {model.size / 1e6:4.0f} MB  {about}"))


@app.command()
def get(
    name: Name,
    source: Annotated[
        Path | None,
        typer.Option("--from", metavar="FOLDER", help="Take its files from this folder, with no download."),
    ] = None,
) -> None:
    """Download a model. If that fails, nothing is left of it."""
    from emgd import models
    from emgd.models.model import find
    from emgd.plugin.registry import offered

    if not source and name in models.installed_models():
        print(_("{name} is installed already. To get it afresh, remove it first.", name=name))
        return
    model = find(name, offered("models"), source)
    if not source:
        size, licence = model.size / 1e6, _(model.licence)
        say(_("Downloading {name}: {size:.0f} MB. Licence: {licence}", name=name, size=size, licence=licence))
    with _progress() as progress:
        folder = models.install(model, source, progress)
    print(_("Installed {name} in {folder}", name=name, folder=folder))


@app.command()
def remove(name: Name) -> None:
    """Delete an installed model."""
    from emgd import models

    models.remove(name)
    print(_("Removed {name}", name=name))


@contextmanager
def _progress() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, and elsewhere a line for each quarter."""
    if sys.stderr.isatty():
        from rich import progress
        from rich.console import Console

        columns = progress.BarColumn(), progress.DownloadColumn(), progress.TimeRemainingColumn()
        with progress.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task("")
            yield lambda done, total: bar.update(task, completed=done, total=total)
        return
    told = {0}

    def tell(done: int, total: int) -> None:
        if (percent := 25 * (4 * done // total)) not in told:
            told.add(percent)
            say(f"{percent}%")

    yield tell
