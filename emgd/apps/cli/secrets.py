"""`emgd secrets`."""

import sys
from typing import Annotated

import typer

from emgd.apps.cli.common import ProfileOption, load_profile, new_app
from emgd.apps.cli.terminal import harmless
from emgd.errors import EmgdError, suggest
from emgd.i18n import translate as _

app = new_app("Store and forget this computer's tokens and passwords.")


@app.command("list")
def list_() -> None:
    """List the name of each stored secret, and the address that it is for."""
    from emgd.plugin.secrets import stored_secrets

    for each in stored_secrets():
        print(harmless(f"{each.name:<24} {each.address}"))


@app.command("set")
def set_(
    setting: Annotated[str, typer.Argument(help="Its table and its key, such as home.token.")],
    profile: ProfileOption = None,
) -> None:
    """Store a secret that a profile needs. It is asked for, or read from standard input."""
    from getpass import getpass

    from emgd.plugin.secrets import LONGEST
    from emgd.profile.secrets import secrets_of

    needed = secrets_of(load_profile(profile)[0])
    if setting not in needed:
        raise EmgdError(
            _("the profile has no secret '{name}'", name=setting), remedy=suggest(setting, needed)
        )
    secret = needed[setting]
    if isinstance(secret, EmgdError):
        raise secret
    asked = harmless(_("{name} for {address}: ", name=setting, address=secret.address or "emgd"))
    if not (value := getpass(asked) if sys.stdin.isatty() else sys.stdin.read(2 * LONGEST)).strip():
        raise EmgdError(_("nothing was given, so nothing has changed"))
    secret.write(value.removeprefix("\ufeff"))
    print(_("Stored."))


@app.command()
def forget(
    name: Annotated[str, typer.Argument(help="As `emgd secrets list` gives it.")],
    address: Annotated[str, typer.Argument(help="Only the one for this address.")] = "",
) -> None:
    """Remove stored secrets from this computer."""
    from emgd.plugin.secrets import stored_secrets

    found = [each for each in stored_secrets() if each.name == name and address in ("", each.address)]
    if not found:
        raise EmgdError(_("no such secret is stored"), remedy=_("see `emgd secrets list`"))
    for each in found:
        each.write("")
    print(_("Forgotten."))
