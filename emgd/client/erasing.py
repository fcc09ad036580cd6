"""Erasing a person, as at discharge."""

from contextlib import suppress
from pathlib import Path

from emgd.client.connection import Client, NotRunning
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.profile import bundle, persons, store
from emgd.profile.live import LiveFile
from emgd.runtime.daemon.usage_file import UsageFile
from emgd.system.person import Person


def question(person: Person) -> str:
    """What to ask before erasing."""
    if not person.name:
        return _(
            "Erase the words, phrases, recordings, notes and results of this computer's owner, for good?"
        )
    return _(
        "Erase {name} for good, with their words, phrases, recordings, notes, results and profiles ({profiles})?",
        name=person.name,
        profiles=", ".join(path.stem for path in persons.everyone().get(person, [])) or _("none"),
    )


def erase(person: Person) -> None:
    """All their files, and their profiles with each one's models, earlier versions and daily totals.

    The owner's profiles stay, since every profile that names nobody is among them.
    """
    profiles = persons.everyone().get(person, [])
    _require_not_in_use(person, profiles)
    persons.erase_files(person)
    for path in profiles:
        UsageFile(path).erase()
        if person.name:
            LiveFile(path).forget()
            store.forget_choice(path)
            bundle.remove(path)


def _require_not_in_use(person: Person, profiles: list[Path]) -> None:
    """A running keyboard would write their words back, and they may depend on it at this moment."""
    with suppress(NotRunning):
        running = Client().request("status").get("profile_file")
        if running and (Path(running) in profiles or _is_theirs(Path(running), person)):
            cause = _("emgd is running one of this person's profiles")
            raise EmgdError(cause, remedy=_("stop emgd, or change to another person's profile, first"))


def _is_theirs(path: Path, person: Person) -> bool:
    return persons.named_in(LiveFile(path).last_good() or "", path) == person
