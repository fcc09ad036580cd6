"""`emgd profile`."""

from pathlib import Path
from typing import Annotated

import typer

from emgd.apps.cli.common import new_app, say
from emgd.apps.cli.terminal import harmless
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.processes import command_line

DEFAULT_TEMPLATE = "forearm"

app = new_app("List, make, check, export and import profiles.")


@app.command("list")
def list_() -> None:
    """List your profiles, and the templates for new ones."""
    from emgd.profile import store
    from emgd.system.folders import profiles_folder

    own, current = store.profiles(), store.current()
    if own:
        print(_("Profiles in {folder}:", folder=profiles_folder()))
    else:
        print(_("No profiles yet: make one with `emgd profile new NAME`."))
    for name, path in own.items():
        print(f"{'*' if path == current else ' '} {name:<19} {_title(path)}")
    print(_("Templates:"))
    for name, path in store.templates().items():
        print(f"  {name:<19} {_title(path)}")


@app.command()
def new(
    name: Annotated[str, typer.Argument(help="The new profile's name.")],
    template: Annotated[
        str | None,
        typer.Option("--template", "-t", help=f"Otherwise the one called NAME, or {DEFAULT_TEMPLATE}."),
    ] = None,
) -> None:
    """Make a profile from a template."""
    from emgd.calibration.gesture_models import untrained
    from emgd.plugin.registry import Registry
    from emgd.profile import store
    from emgd.profile.advice import review
    from emgd.profile.parse import load

    path = store.create(name, template or (name if name in store.templates() else DEFAULT_TEMPLATE))
    made = load(path, Registry())
    arms = untrained(made)
    commands = [f"gestures train --interpreter {arm}" if len(arms) > 1 else "gestures train" for arm in arms]
    for part in made.interpreters.values():
        commands += [warning.command for warning in review(made, part) if warning.command]
    if any(not site.calibration for site in made.sites.values()):
        commands.append("calibrate")
    steps = [f"emgd {command} --profile {command_line(name)}" for command in commands or ["run"]]
    print(_("Made {path}", path=path))
    print(_("Set its sensor's port there, then run: {steps}", steps=_(", and ").join(steps)))


@app.command()
def check(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME|FILE]", help="Otherwise the last one run.")
    ] = None,
    profile: Annotated[
        str | None, typer.Option("--profile", "-p", metavar="NAME|FILE", help="The same.")
    ] = None,
) -> None:
    """Check a profile, and warn of what may hurt its user."""
    from emgd.plugin.registry import Registry
    from emgd.profile import store
    from emgd.profile.advice import advise
    from emgd.profile.parse import load

    wanted = name or profile
    path = store.find(wanted, or_template=True) if wanted else store.require(None)
    warnings = list(advise(load(path, Registry())))
    print(_("{path}: valid", path=path))
    for warning in warnings:
        print(harmless(_("warning: {warning}", warning=warning)))


@app.command()
def export(
    name: Annotated[str, typer.Argument(metavar="NAME|FILE", help="The profile.")],
    out: Annotated[
        Path | None, typer.Argument(metavar="[ARCHIVE]", help="Otherwise NAME.emgd, in this folder.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the archive if it exists.")] = False,
    with_person: Annotated[
        bool, typer.Option("--with-person", help="Add the person's private words, phrases and recordings.")
    ] = False,
) -> None:
    """Pack a profile, its trained models and its layouts into one file."""
    from emgd.profile import archive, store

    path = store.require(name)
    out = out or Path(path.stem + archive.SUFFIX)
    archive.export(path, out, overwrite=force, person=with_person)
    print(_("Made {path}", path=out))


@app.command("import")
def import_(
    file: Annotated[Path, typer.Argument(metavar="ARCHIVE|FILE", help="An archive, or a plain profile.")],
    name: Annotated[str | None, typer.Option("--name", help="Otherwise the name that it had.")] = None,
    person: Annotated[
        str | None, typer.Option("--person", help="Whose it is here. Otherwise it joins no namesake.")
    ] = None,
) -> None:
    """Add a profile that was exported. It never replaces one."""
    from emgd.boards.library import Library
    from emgd.boards.permission import waiting
    from emgd.profile import archive, bundle, persons
    from emgd.system.person import Person

    packed = bundle.for_person(
        archive.read(file), None if person is None else Person(persons.valid_name(person))
    )
    print(_("Made {path}", path=(made := bundle.install(packed, name or packed.name))))
    if waiting(Library(persons.named_in(packed.text, made)), bundle.models_folder(made)):
        say(
            _("Some keys or cells do more than speak. Allow them in the editor, or with `emgd boards allow`.")
        )
    if whose := persons.named_in(packed.text, file).name:
        print(harmless(_("It belongs to {name}.", name=whose)))


def _title(path: Path) -> str:
    from emgd.profile.tables import read_tables
    from emgd.system.text import read_text

    try:
        return harmless(str(read_tables(read_text(path), path).get("name", "")))
    except EmgdError:
        return _("(cannot be read: see `emgd profile check`)")
