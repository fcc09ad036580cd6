"""`emgd autostart`."""

from typing import Annotated

import typer

from emgd.apps.cli.common import new_app
from emgd.i18n import translate as _

app = new_app("Start emgd at login.")


@app.command()
def enable(
    systemd: Annotated[
        bool, typer.Option("--systemd", help="Use a systemd user unit, not XDG autostart.")
    ] = False,
) -> None:
    """Start emgd at every login, with the profile that was last run."""
    from emgd.system import autostart

    print(_("enabled: {item}", item=autostart.enable(systemd=systemd)))


@app.command()
def disable() -> None:
    """Start emgd at login no longer. One that is running goes on."""
    from emgd.system import autostart

    autostart.disable()
    print(_("disabled"))


@app.command()
def status() -> None:
    """Say whether emgd starts at login."""
    from emgd.system import autostart

    item = autostart.enabled()
    print(_("enabled: {item}", item=item) if item else _("disabled"))
    if item and not item.starts(autostart.launch()):
        print(
            _("It starts another installation or home than this one; `emgd autostart enable` points it here.")
        )
