"""Opening, saving and copying profiles, with the questions that keep work from being lost."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from emgd.apps.editor.model import clients
from emgd.apps.editor.model.document import Document
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.model.streams import Playback
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.form import commit_typing
from emgd.client import erasing
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.profile import archive, bundle, persons, store
from emgd.profile.advice import require_usable
from emgd.profile.parse import load
from emgd.recordings import UnknownRate
from emgd.system.person import Person


class FileActions:
    def __init__(self, window: QWidget, session: Session) -> None:
        self._window, self._session = window, session

    def save(self) -> bool:
        """False if the user thought better of it."""
        document = self._session.document
        if not commit_typing(self._window):
            return False
        if document.dirty and (reason := self._session.obstacle()):
            question = _("emgd cannot use this profile as it is:\n\n{reason}\n\nSave it all the same?")
            if not dialogs.confirm(
                self._window, question.format(reason=reason), _("Keep editing"), _("Save")
            ):
                return False
        try:
            document.save()
        except store.ChangedMeanwhile:
            return self._settle_conflict()
        return True

    def may_leave(self) -> bool:
        """Whether the open profile can be put away, having offered to save it."""
        typed = commit_typing(self._window)
        if typed and not self._session.document.dirty:
            return True
        question = _("Save the changes to '{name}'?", name=self._session.document.path.stem)
        answer = dialogs.choose(self._window, question, _("Save"), _("Discard them"))
        if answer == 1:
            self._session.document.discard()
        return answer == 1 or (answer == 0 and self.save())

    def open(self, path: Path) -> bool:
        if self._session.has_profile and path.resolve() == self._session.document.path.resolve():
            return True
        if not self.may_leave():
            return False
        try:
            self._session.document = Document.open(path, self._session.registry)
        except EmgdError as error:
            if not store.history(path):
                raise
            self._session.document = Document(path, "", self._session.registry, saved="")
            dialogs.tell(
                self._window,
                f"{error}\n\n{_('You can restore an earlier version under Profile and history.')}",
            )
        self._offer_draft()
        return True

    def run(self) -> None:
        if self._saved_first():
            require_usable(load(self._session.document.path, self._session.registry))
            self._session.link.run(self._session.document.path)

    def duplicate(self) -> None:
        if self._saved_first():
            path = self._session.document.path
            self._install(bundle.gather(path), _("A name for the copy:"))

    def rename(self) -> None:
        session = self._session

        def take(name: str) -> None:
            if name != session.document.path.stem:
                session.document = Document.open(
                    session.link.rename(session.document.path, name), session.registry
                )

        if self._saved_first():
            dialogs.ask_name(self._window, _("The profile's new name:"), session.document.path.stem, take)

    def export(self) -> None:
        if not self._saved_first():
            return
        path = self._session.document.path
        answer: int | None = 0
        if persons.files_of(self._person):
            question = _(
                "Should the file also hold this person's private words, recordings, notes and results?"
            )
            answer = dialogs.choose(self._window, question, _("Only the profile"), _("Include them"))
        if answer is None:
            return
        if out := dialogs.file_to_save(self._window, _("Export"), path.stem + archive.SUFFIX):
            archive.export(path, out, overwrite=True, person=answer == 1)

    def export_client(self, person: Person, profiles: list[Path]) -> Path | None:
        """One file, with all their profiles and all that is their own."""
        name = clients.file_name(person.name) or profiles[0].stem
        if out := dialogs.file_to_save(self._window, _("Export"), name + archive.SUFFIX):
            archive.export(profiles[0], out, overwrite=True, person=True, others=profiles[1:])
        return out

    def import_(self) -> None:
        kinds = f"{_('Profiles')} (*{archive.SUFFIX} *.toml)"
        if not (file := dialogs.file_to_open(self._window, _("Import"), kinds)):
            return
        packed = archive.read(file)
        answer: int | None = 0
        named = persons.named_in(packed.text, file)
        if named.name and named in persons.everyone():
            question = _(
                "There is a {name} on this computer already. Is this profile theirs?", name=named.name
            )
            answer = dialogs.choose(
                self._window, question, _("No, someone else's"), _("Yes, the same person")
            )
        if answer is None:
            return
        if answer == 1 and packed.private and persons.files_of(named):
            question = _(
                "{name} keeps the notes, words and boards that are here. Import only the profile?",
                name=named.name,
            )
            if dialogs.choose(self._window, question, _("Only the profile")) != 0:
                return
            packed = replace(packed, private={})
        packed = bundle.for_person(packed, named if answer == 1 else None)
        self._install(packed, _("A name for the imported profile:"))

    def change_person(self) -> None:
        document = self._session.document
        question = _("Who uses this profile? Leave it empty for this computer's owner.")
        dialogs.ask_name(
            self._window,
            question,
            self._person.name,
            lambda name: document.set((), {"person": persons.valid_name(name) or None}),
        )

    def erase_person(self, person: Person) -> None:
        session = self._session
        question, yes = erasing.question(person), _("Erase")
        if running := any(map(session.link.runs, persons.everyone().get(person, []))):
            question += "\n\n" + _("emgd is running for them. Once it stops, they cannot call for help.")
            yes = _("Stop emgd and erase")
        if not dialogs.confirm(self._window, question, _("Keep them"), yes):
            return
        if running:
            session.link.stop_and_wait()
        erasing.erase(person)
        if not session.document.path.exists():
            session.document = session.blank()

    @property
    def _person(self) -> Person:
        return persons.named_in(self._session.document.text, self._session.document.path)

    def edit_text(self) -> None:
        document = self._session.document
        caption = document.parsed.problem or _("The profile as text")
        if (text := dialogs.edit_text(self._window, caption, document.text)) is not None:
            document.replace(text)

    def open_recording(self) -> None:
        def play(file: Path, rate: float | None = None) -> None:
            self._session.recording = Playback(file, rate)

        if file := dialogs.recording_to_open(self._window):
            try:
                play(file)
            except UnknownRate:
                dialogs.ask_rate(self._window, file, partial(play, file))

    def _offer_draft(self) -> None:
        document = self._session.document
        if draft := document.rescue_draft():
            question = _(
                "The editor ended before its last changes to '{name}' were saved. They are kept among the "
                "earlier versions.",
                name=document.path.stem,
            )
            if draft.outdated:
                question += " " + _("The profile has been changed since, and they would replace that.")
            if dialogs.choose(self._window, question, _("Bring them back")) == 0:
                document.replace(draft.text)

    def _install(self, packed: bundle.Bundle, question: str) -> None:
        made: list[Path] = []
        dialogs.ask_name(
            self._window,
            question,
            bundle.free_name(packed.name),
            lambda name: made.append(bundle.install(packed, name)),
        )
        if made:
            self.open(made[0])

    def _saved_first(self) -> bool:
        if commit_typing(self._window) and not self._session.document.dirty:
            return True
        return (
            dialogs.choose(self._window, _("The changes must be saved first."), _("Save")) == 0
            and self.save()
        )

    def _settle_conflict(self) -> bool:
        question = _(
            "Someone else has changed this profile since you opened it.\n\n"
            "If you save yours, theirs stays among the earlier versions. If you load theirs, Undo brings yours back."
        )
        answer = dialogs.choose(self._window, question, _("Load theirs"), _("Save mine"))
        if answer == 0:
            self._session.document.reload()
        elif answer == 1:
            self._session.document.save(overwrite=True)
        return answer == 1
