"""`emgd plugins`."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from emgd.apps.cli.common import JsonOption, new_app
from emgd.i18n import translate as _

app = new_app("List the installed plugins, show one's settings, add one, or start a new one.")


@app.callback(invoke_without_command=True, no_args_is_help=False)
def plugins(context: typer.Context, as_json: JsonOption = False) -> None:
    if not context.invoked_subcommand:
        _list(as_json)
    elif as_json:
        raise typer.BadParameter(_("only the list of plugins comes as JSON."), param_hint="--json")


@app.command()
def show(
    name: Annotated[str, typer.Argument(help="Anything that `emgd plugins` lists, or site, pair or daemon.")],
) -> None:
    """Show a plugin's settings, events, levels and actions."""
    from emgd.apps.cli.reference import reference
    from emgd.plugin.registry import Registry

    print(reference(name, Registry()))


@app.command()
def new(
    name: Annotated[str, typer.Argument(help="Its name in profiles, such as my_sensor.")],
    kind: Annotated[
        str,
        typer.Option(
            "--kind",
            metavar="device|interpreter|output",
            help="A device gives samples, an interpreter makes events of them, and an output acts.",
        ),
    ] = "",
) -> None:
    """Write a new plugin package, with its tests, into this folder."""
    from emgd.apps import scaffold
    from emgd.plugin.registry import Registry
    from emgd.system.installation import install_advice, is_folder, pipx_name

    folder = scaffold.create(name, kind, Path.cwd(), Registry())
    # A bare name would be looked up in a package index, so the folder is given as a path.
    if is_folder():
        install = _("run `{command}`", command="emgd plugins add .")
    elif pipx := pipx_name():  # its options must come first
        install = _("run `{command}`", command=f"pipx inject --editable {pipx} .")
    else:
        install = install_advice("--editable", ".")
    print(
        _(
            "Made {folder}\nIts code is {code}. In that folder:\n"
            "  To install it, {install}\n"
            '  To test it, {install_pytest} once, and `"{python}" -m pytest`\n'
            "  To try it, run `emgd run --profile profile.toml --no-tray`",
            folder=folder,
            code=f"emgd_{name}/{kind}.py",
            install=install,
            install_pytest=install_advice("pytest"),
            python=sys.executable,
        )
    )


@app.command()
def add(
    packages: Annotated[list[str], typer.Argument(help="Their names on PyPI, or their files or folders.")],
) -> None:
    """Add plugins or libraries to an emgd from an installer. A plugin is a program: add only what you trust."""
    from emgd.system import additions

    additions.add(*packages)
    print(_("Added. Stop emgd and start it again to use it."))


@app.command()
def remove(name: Annotated[str, typer.Argument(help="The name of its package.")]) -> None:
    """Remove a plugin or library that `add` added."""
    from emgd.system import additions

    additions.remove(name)
    print(_("Removed."))


def _list(as_json: bool) -> None:
    from emgd.plugin.hooks import API_VERSION
    from emgd.plugin.registry import Registry

    rows: list[dict[str, Any]] = [
        {
            "name": plugin.name,
            "package": plugin.package,
            "version": plugin.version,
            "state": "set aside" if plugin.fault else "ready",
            "fault": plugin.fault,
            "offers": {kind: names for kind, names in plugin.offers.items() if names},
        }
        for plugin in Registry().load_all().installed
    ]
    if as_json:
        print(json.dumps({"api_version": API_VERSION, "plugins": rows}))
        return
    width = max((len(row["name"]) for row in rows), default=0)
    for row in rows:
        offers = "; ".join(f"{_(kind)}: {', '.join(names)}" for kind, names in row["offers"].items())
        origin = f"{row['package']} {row['version']}"
        print(f"{row['name']:<{width}}  {_(row['state']):<10} {origin}  {row['fault'] or offers}")
