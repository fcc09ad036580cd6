"""The user's profiles, and the open one's earlier versions."""

from datetime import UTC, datetime
from pathlib import Path

from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets.basics import Listing, button, check_box, column, label, row
from emgd.apps.editor.widgets.screen import Screen
from emgd.i18n import translate as _
from emgd.profile import store
from emgd.system import autostart
from emgd.system.text import read_text


class ProfilesPage(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.group, self.order = _("Profiles"), "client", 20
        self.about = _("A profile is one setup: a sensor, its muscles, and what they do.")
        self.profiles = Listing(_("Profiles on this computer"))
        self.versions = Listing(_("Earlier versions"))
        self._open = button(_("Open"), lambda: self.shell.file_actions.open(self.profiles.value))
        self.profiles.itemActivated.connect(self._open.click)
        self._restore = button(
            _("Restore this version"), lambda: self.document.replace(read_text(self.versions.value))
        )
        self._heading = label("", "heading")
        self._person = label("", "heading")
        self._running: object = None
        self._own = [
            button(_("Duplicate…"), lambda: self.shell.file_actions.duplicate()),
            button(_("Rename…"), lambda: self.shell.file_actions.rename()),
            button(_("Export…"), lambda: self.shell.file_actions.export()),
            button(_("Change the person…"), lambda: self.shell.file_actions.change_person()),
            button(_("Erase the person…"), lambda: self.shell.file_actions.erase_person()),
        ]
        self.at_login = check_box(
            _("Start emgd at login"), lambda on: autostart.enable() if on else autostart.disable()
        )
        left = column(
            label(_("Profiles on this computer"), "heading"),
            (self.profiles, 1),
            row(
                self._open,
                button(_("New…"), lambda: self.shell.set_up()),
                button(_("Import…"), lambda: self.shell.file_actions.import_()),
                None,
            ),
            self.at_login,
        )
        right = column(
            self._heading,
            row(*self._own[:3], None),
            label(_("Trained models and layouts go with it."), "help"),
            self._person,
            row(*self._own[3:], None),
            label(_("Each person has their own learned words, phrases and recordings."), "help"),
            label(_("Earlier versions"), "heading"),
            (self.versions, 1),
            row(
                self._restore,
                (label(_("Nothing is lost: you can undo it, and it counts only once saved."), "help"), 1),
            ),
        )
        layout = row((left, 2), (right, 3))
        layout.setSpacing(24)
        self.setLayout(layout)

    def refresh(self) -> None:
        path, has_profile = self.document.path, self.session.has_profile
        self.profiles.offer([(self._line(file), file) for file in store.profiles().values()], path)
        self.versions.offer([(_when(version), version) for version in store.history(path)], None)
        self._heading.setText(
            _("The open profile: {name}", name=path.stem) if has_profile else _("No profile is open")
        )
        person = self.document.table().get("person") or _("this computer's owner")
        self._person.setText(_("It belongs to {name}.", name=person) if has_profile else "")
        self._open.setEnabled(bool(self.profiles.value))
        self._restore.setEnabled(bool(self.versions.value))
        for each in self._own:
            each.setEnabled(has_profile)
        self.at_login.setChecked(bool(autostart.enabled()))

    def tick(self) -> None:
        if (running := (self.session.link.status or {}).get("profile_file")) != self._running:
            self._running = running
            self.refresh()

    def _line(self, file: Path) -> str:
        return _("{name} (running)", name=file.stem) if self.session.link.runs(file) else file.stem


def _when(version: Path) -> str:
    try:
        moment = datetime.strptime(version.stem, "%Y-%m-%dT%H-%M-%S.%fZ").replace(tzinfo=UTC).astimezone()
    except ValueError:
        return version.stem
    return _("As it was until {time}", time=f"{moment:%Y-%m-%d %H:%M:%S}")
