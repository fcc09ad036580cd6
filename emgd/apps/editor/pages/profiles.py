"""The open profile as a whole: its name, its client, and its earlier versions."""

from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

from emgd.apps.editor.model.session import Session
from emgd.apps.editor.model.versions import differences
from emgd.apps.editor.widgets.basics import Listing, button, card, check_box, column, label, row, scrolling
from emgd.apps.editor.widgets.screen import Screen
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.profile import store
from emgd.system import autostart
from emgd.system.text import read_text


class ProfilesPage(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.group, self.order = _("Profile and history"), "client", 20
        self.about = _("A profile is one setup: a sensor, its muscles, and what they do.")
        self._changes: dict[Path, list[str]] = {}
        self._listed: object = None
        self.versions = Listing(_("Saved changes"), lambda version: self._explain())
        self._restore = button(
            _("Go back to before this"), lambda: self.document.replace(read_text(self.versions.value))
        )
        self._name, self._details = label("", "heading"), label()
        self.at_login = check_box(
            _("Start emgd at login"), lambda on: autostart.enable() if on else autostart.disable()
        )
        buttons = row(
            button(_("Rename…"), lambda: self.shell.file_actions.rename()),
            button(_("Duplicate…"), lambda: self.shell.file_actions.duplicate()),
            button(_("Export…"), lambda: self.shell.file_actions.export()),
            button(_("Give to another client…"), lambda: self.shell.file_actions.change_person()),
            None,
            self.at_login,
        )
        comfort = label(_("Nothing is lost: you can undo it, and it counts only once saved."), "help")
        chosen = column((scrolling(column(self._details, None)), 1), row(self._restore, None), comfort)
        history = card(label(_("Saved changes"), "heading"), (row((self.versions, 3), (chosen, 2)), 1))
        self.setLayout(column(card(self._name, buttons), (history, 1)))

    def refresh(self) -> None:
        path, person = self.document.path, self.document.table().get("person") or _("this computer's owner")
        self._name.setText(_("'{profile}' belongs to {name}", profile=path.stem, name=person))
        if (listed := (store.history(path), self.document.saved)) != self._listed:
            self._listed, self._changes = listed, dict(self._read(listed[0]))
            lines = [
                (f"{_when(file)}   {'; '.join(lines):.200}", file) for file, lines in self._changes.items()
            ]
            self.versions.offer(lines, None)
        self._explain()
        self.at_login.setChecked(bool(autostart.enabled()))

    def _read(self, versions: list[Path]) -> Iterator[tuple[Path, list[str]]]:
        later = self.document.saved or ""
        for version in versions:
            try:
                text = read_text(version)
            except EmgdError as error:
                yield version, [error.cause]
            else:
                yield version, differences(text, later, self.document)
                later = text

    def _explain(self) -> None:
        nothing = [_("Nothing has been changed yet. Each save will be listed here, with what it changed.")]
        self._details.setText("\n".join(self._changes.get(self.versions.value, nothing)))
        self._restore.setEnabled(bool(self.versions.value))


def _when(version: Path) -> str:
    try:
        moment = datetime.strptime(version.stem, "%Y-%m-%dT%H-%M-%S.%fZ").replace(tzinfo=UTC).astimezone()
    except ValueError:
        return version.stem
    return f"{moment:%Y-%m-%d %H:%M}"
