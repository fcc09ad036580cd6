"""`emgd persons`."""

import sys
from typing import Annotated

import typer

from emgd.apps.cli.common import new_app
from emgd.apps.cli.terminal import harmless
from emgd.errors import EmgdError, suggest
from emgd.i18n import plural
from emgd.i18n import translate as _

app = new_app("List the people who use this computer, and erase one.")


@app.command("list")
def list_() -> None:
    """List each person, with their profiles and how many private files they have."""
    from emgd.profile import persons

    for person, profiles in persons.everyone().items():
        files = plural("{count} private file", "{count} private files", len(persons.files_of(person)))
        name = person.name or _("(the computer's owner)")
        print(harmless(f"{name:<24} {', '.join([files, *(path.stem for path in profiles)])}"))


@app.command()
def erase(
    name: Annotated[str, typer.Argument(help='The person, or "" for the computer\'s owner.')],
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask first.")] = False,
) -> None:
    """Erase a person's words, phrases, recordings, results and profiles. It cannot be undone."""
    from emgd.client import erasing
    from emgd.profile import persons
    from emgd.system.person import Person

    everyone = persons.everyone()
    if (person := Person(name)) not in everyone:
        remedy = suggest(name, [each.name for each in everyone if each.name], _("see `emgd persons list`"))
        raise EmgdError(_("there is no person '{name}'", name=name), remedy=remedy)
    if not yes:
        if not sys.stdin.isatty():
            raise EmgdError(_("erasing cannot be undone"), remedy=_("add --yes if you are sure"))
        typer.confirm(harmless(erasing.question(person)), abort=True)
    erasing.erase(person)
    print(_("Erased."))
