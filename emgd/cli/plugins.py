"""`emgd plugins`."""

import json
from typing import Annotated, Any

import typer

from emgd.cli.common import JsonOption, new_app

app = new_app("List the installed plugins, show one's settings, or start a new one.")


@app.callback(invoke_without_command=True, no_args_is_help=False)
def plugins(context: typer.Context, as_json: JsonOption = False) -> None:
    if not context.invoked_subcommand:
        _list(as_json)
    elif as_json:
        raise typer.BadParameter("only the list of plugins comes as JSON.", param_hint="--json")


@app.command()
def show(
    name: Annotated[str, typer.Argument(help="A device, interpreter or output, or site, pair or daemon.")],
) -> None:
    """Show what a profile may say of it: settings, events, levels and actions."""
    from emgd.cli.reference import reference
    from emgd.plugin.registry import Registry

    print(reference(name, Registry()))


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
    for row in rows:
        offers = "; ".join(f"{kind}: {', '.join(names)}" for kind, names in row["offers"].items())
        print(
            f"{row['name']:<13} {row['state']:<10} {row['package']} {row['version']}  {row['fault'] or offers}"
        )
