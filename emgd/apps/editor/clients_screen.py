"""The first screen: the clients, each with their profiles, notes, boards and results."""

import time
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit

from emgd.apps.editor.file_actions import FileActions
from emgd.apps.editor.model import clients
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import Listing, Note, button, card, column, label, panel, row, side_panel
from emgd.apps.editor.widgets.screen import Screen
from emgd.assessment.records import Records
from emgd.boards.library import Library
from emgd.errors import EmgdError, describe
from emgd.i18n import plural
from emgd.i18n import translate as _
from emgd.profile import store
from emgd.system.person import Person

KEEP_NOTES_S = 1.0
MOST_VISITS = 4


class ClientsScreen(Screen):
    def __init__(self, session: Session, file_actions: FileActions) -> None:
        super().__init__(session)
        self._files = file_actions
        self._everyone: dict[Person, list[Path]] = {}
        self._running: str | None = None
        self._typed: tuple[Person, float] | None = None
        """Whose notes are not on disk yet, and since when."""
        self.people = Listing(_("Clients"), self._choose)
        self.people.setObjectName("clients")
        self.profiles = Listing(_("The client's profiles"))
        self.profiles.setObjectName("lines")
        self.notes = QPlainTextEdit(tabChangesFocus=True, placeholderText=_("They are saved as you type."))
        self.notes.setAccessibleName(_("Notes"))
        self.notes.textChanged.connect(self._noted)
        self._name, self._trouble = label("", "title"), Note()
        self._boards, self._results = label(), label()
        self.sheets = Listing(_("Printed sheets"))
        self._open = button(_("Open"), lambda: self._open_at(""), primary=True)
        self._new = button(_("New profile…"), self._set_up)
        self._show_sheet = button(_("Open the sheet"), self._open_sheet)
        self._export = button(_("Export…"), self._after_notes(self._export_client))
        self._for_a_profile = [
            self._open,
            self._export,
            to_boards := button(_("Edit the boards"), lambda: self._open_at(_("Boards"))),
            to_results := button(_("See the progress"), lambda: self._open_at(_("Progress"))),
            to_tests := button(_("Assess"), lambda: self._open_at(_("Tests"))),
        ]
        for listing, control in (
            (self.people, self._open),
            (self.profiles, self._open),
            (self.sheets, self._show_sheet),
        ):
            listing.itemActivated.connect(control.click)
        self._progress = to_results
        self._no_profile = label(
            _("A profile is one setup, such as for talking. Press New profile to make the first.")
        )
        profiles = card(
            label(_("Profiles"), "heading"),
            self._no_profile,
            (self.profiles, 1),
            row(self._open, self._new, None),
        )
        notes = card(
            row(label(_("Notes"), "heading"), None, button(_("Add today's date"), self._date)), self.notes
        )
        results = card(
            label(_("Results"), "heading"), self._results, (self.sheets, 100), None,
            row(to_tests, to_results, self._show_sheet, None),
        )  # fmt: skip
        boards = card(label(_("Boards"), "heading"), row((self._boards, 1), to_boards))
        erase = button(_("Erase on discharge…"), self._after_notes(self._erase))
        self._client = panel(
            column(
                row((self._name, 1), self._export, erase),
                self._trouble,
                (row((column((profiles, 1), (results, 1)), 1), (column((notes, 1), boards), 1)), 1),
            )
        )
        self._welcome = panel(
            column(
                label(_("Welcome to emgd"), "title"),
                label(
                    _("Press Add a client to begin. You will need their sensor, or can try a simulated one.")
                ),
                row(button(_("Set it up for myself"), self._set_up), None),
                None,
            )
        )
        main = column(self._welcome, self._client)
        main.setContentsMargins(12, 14, 20, 12)
        adding = column(
            button(_("Add a client…"), self._add, primary=True),
            button(_("Import…"), self._after_notes(file_actions.import_)),
        )
        adding.setContentsMargins(12, 0, 12, 12)
        heading = label(_("Clients"), "title")
        heading.setContentsMargins(12, 14, 12, 0)
        self.setLayout(row(side_panel(heading, (self.people, 1), adding), (main, 1)))

    @property
    def profile(self) -> Path | None:
        """The one that is picked."""
        picked: Path | None = self.profiles.value
        return picked

    def enter(self) -> None:
        self.people.setFocus()

    def refresh(self) -> None:
        self._list_people()
        self._choose(self.people.value or Person())

    def _list_people(self) -> None:
        self._everyone = clients.everyone(self.document.path, *map(Path, filter(None, [self._running])))
        self.people.offer([(clients.title(each), each) for each in self._everyone], self.session.client)
        self._welcome.setVisible(not self._everyone)
        self._client.setVisible(bool(self._everyone))

    def tick(self) -> None:
        if self._typed and time.monotonic() - self._typed[1] > KEEP_NOTES_S:
            with suppress(EmgdError, OSError):  # it is shown, and tried again
                self._keep_notes()
        if (running := (self.session.link.status or {}).get("profile_file")) != self._running:
            self._running = running
            self._list_people()
            if self.people.value == self.session.client:  # their notes may be being typed
                self._list_profiles()
            else:
                self.refresh()

    def leave(self) -> None:
        self._keep_notes()

    def _choose(self, person: Person) -> None:
        self._keep_notes()
        self.session.client = person
        self._name.setText(clients.title(person))
        self._trouble.say(None)
        self._list_profiles()
        with QSignalBlocker(self.notes):
            self.notes.clear()
            self.notes.setEnabled(False)  # notes that cannot be read must not be written over
            for show in (self._read_notes, self._read_boards, self._read_results):
                try:
                    show(person)
                except (EmgdError, OSError) as error:
                    self._trouble.say(describe(error), "problem")

    def _list_profiles(self) -> None:
        paths, link = self._everyone.get(self.session.client, []), self.session.link
        names = {
            path: _("{name} (running)", name=path.stem) if link.runs(path) else path.stem for path in paths
        }
        lines = [
            (f"{name}\n{clients.outline(path, self.session.registry)}", path) for path, name in names.items()
        ]
        likeliest = (self.profile, *filter(link.runs, paths), self.document.path, store.chosen())
        self.profiles.offer(lines, next((path for path in likeliest if path in paths), None))
        self._no_profile.setVisible(not paths)
        for each in self._for_a_profile:
            each.setEnabled(bool(paths))

    def _read_notes(self, person: Person) -> None:
        self.notes.setPlainText(clients.notes(person))
        self.notes.setEnabled(True)

    def _read_boards(self, person: Person) -> None:
        self._boards.clear()
        names = [board.title for board in Library(person).read().boards]
        self._boards.setText(f"{', '.join(names):.200}" or _("None yet."))

    def _read_results(self, person: Person) -> None:
        self.sheets.offer([(file.stem, file) for file in clients.sheets(person)], None)
        for each in (self.sheets, self._show_sheet):
            each.setVisible(bool(self.sheets.count()))
        self._results.clear()
        visits = Records(person).visits()
        self._progress.setVisible(bool(visits))
        lines = [
            plural("{day}: {count} test", "{day}: {count} tests", len(visits[day]), day=day)
            for day in reversed(list(visits)[-MOST_VISITS:])
        ]
        self._results.setText("\n".join(lines) or _("None yet."))

    def _noted(self) -> None:
        self._typed = self._typed or (self.session.client, time.monotonic())

    def _keep_notes(self) -> None:
        if self._typed:
            self._typed = person, _since = self._typed[0], time.monotonic()
            try:
                clients.keep_notes(person, self.notes.toPlainText())
            except (EmgdError, OSError) as error:
                self._trouble.say(_("The notes are not saved: {reason}", reason=describe(error)), "problem")
                self.people.select(person)
                raise
            self._typed = None
            self._trouble.say(None)

    def _after_notes(self, work: Callable[[], object]) -> Callable[[], object]:
        def do() -> None:
            self._keep_notes()
            work()

        return do

    def _date(self) -> None:
        self.notes.moveCursor(QTextCursor.MoveOperation.End)
        self.notes.insertPlainText(("\n\n" if self.notes.toPlainText() else "") + f"{date.today()}\n")
        self.notes.setFocus(Qt.FocusReason.OtherFocusReason)

    def _add(self) -> None:
        added: list[Person] = []
        dialogs.ask_name(
            self, _("The client's name, or initials:"), "", lambda name: added.append(clients.add(name))
        )
        if added:
            self._keep_notes()
            self.session.client = added[0]
            self.refresh()
            self._set_up()

    def _set_up(self) -> None:
        self._keep_notes()
        self.shell.set_up()

    def _open_at(self, page: str) -> None:
        self._keep_notes()
        if self.profile and self._files.open(self.profile):
            self.shell.show_profile()
            self.shell.turn_to(page)
            if page and self.shell.bench.page.title != page:
                dialogs.tell(
                    self, _("This profile has no page {page}. Try another of the client's.", page=page)
                )

    def _open_sheet(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(self.sheets.value))

    def _export_client(self) -> None:
        if file := self._files.export_client(self.session.client, self._everyone[self.session.client]):
            self._trouble.say(_("Exported as {file}. It is not encrypted.", file=file), "good")

    def _erase(self) -> None:
        self._files.erase_person(self.session.client)
        self.refresh()
