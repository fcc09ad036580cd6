"""The wizard's last steps: what plugins add, the voice, and starting emgd."""

from contextlib import suppress
from pkgutil import resolve_name

from PySide6.QtWidgets import QLineEdit

from emgd import models
from emgd.apps.doctor import check_parts
from emgd.apps.editor.model import templates
from emgd.apps.editor.model.document import Document
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.pages.plugins import PluginPage
from emgd.apps.editor.pages.voices.downloads import Downloads, greeting_in
from emgd.apps.editor.pages.voices.listening import Listening
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import Note, button, check_box, column, label, row
from emgd.apps.editor.wizard.flow import Step
from emgd.apps.editor.wizard.rhythms import NEEDED, RhythmStep, rhythms_of
from emgd.audio import Passage
from emgd.i18n import translate as _
from emgd.models.store import catalogue
from emgd.profile import persons, store
from emgd.system import autostart


def plugin_steps(session: Session) -> list[Step]:
    steps: list[Step] = []
    for name, target in session.registry.offers("pages").items():
        with suppress(Exception):  # its page in the editor shows the fault
            if resolve_name(target).wizard == "step":
                steps.append(PluginStep(session, PluginPage(session, name, target)))
    return steps


def unready(document: Document) -> list[str]:
    """The interpreters that still lack something. Their own remedies are left out, since those name commands."""
    findings = check_parts(list(document.profile.interpreters.values()), document.path.parent)
    text = _("{part} is not ready yet. Its page in the editor, or the manual under Help, says what it needs.")
    return [text.format(part=finding.subject) for finding in findings if finding.state != "ok"]


class PluginStep(Step):
    def __init__(self, session: Session, holder: PluginPage) -> None:
        super().__init__(session)
        self.holder, self.title, self.heading = holder, holder.title, holder.about or holder.title
        self._entered: str | None = None
        self.setLayout(column(holder))

    @property
    def wanted(self) -> bool:
        return self.holder.applies()

    @property
    def device(self) -> str | None:
        return self.holder.device

    @property
    def ready(self) -> bool:
        return self.holder.ready()

    @property
    def unsaved(self) -> str | None:
        changed = self._entered not in (None, self.document.text) and self.document.dirty
        return _("What was done under {step} is not saved.", step=self.title) if changed else None

    def enter(self) -> None:
        if self.document.saved is None:
            self.document.save()  # a page may keep files beside the profile, so its name must be settled
        self._entered = self._entered or self.document.text
        self.holder.enter()

    def refresh(self) -> None:
        self.holder.refresh()

    def tick(self) -> None:
        self.holder.tick()

    def leave(self) -> None:
        self.holder.leave()


class VoiceStep(Step):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.heading = _("Voice"), _("Give the client a voice")
        self._trouble = Note()
        self._had: list[str] = []
        self._listening = Listening(session, lambda text: self._trouble.say(text, "problem"))
        self.downloads = Downloads(session, self._listening)
        advice = label(
            _(
                "The computer's own voice works at once, but may sound like a robot. For a natural one, choose it "
                "below and press Download."
            )
        )
        hear = button(_("Hear the voice"), self._hear)
        self.setLayout(column(row((advice, 1), hear), self._trouble, (self.downloads, 1)))

    @property
    def wanted(self) -> bool:
        return bool(self._listening.table)

    def enter(self) -> None:
        self._had = self._installed
        self.downloads.refresh()
        language = templates.language_of(self.document)
        for model in [model for model in self._voices if model.language == language][:1]:
            self.downloads.models.select(model)

    def refresh(self) -> None:
        self.downloads.refresh()

    def accept(self) -> bool:
        """A voice that was fetched here is this client's, whatever others the computer has."""
        fetched = [name for name in self._installed if name not in self._had]
        if fetched and not self._listening.speaker.settings.voice:
            self._listening.set("voice", fetched[0])
        return True

    @property
    def _voices(self) -> list[models.Model]:
        offered = catalogue(self.session.registry.offers("models")).values()
        return [model for model in offered if model.kind == "voice"]

    @property
    def _installed(self) -> list[str]:
        return [model.name for model in self._voices if models.installed(model.name)]

    def tick(self) -> None:
        self._listening.tick()
        self.downloads.tick()

    def leave(self) -> None:
        self._listening.close()

    def _hear(self) -> None:
        language = templates.language_of(self.document)
        self._listening.play(Passage(self._listening.speaker.utterance(greeting_in(language), language)))


class SaveStep(Step):
    def __init__(self, session: Session, practice: RhythmStep) -> None:
        super().__init__(session)
        self.title, self.heading = _("Finish"), _("Save, and start")
        self._practice = practice
        self.name, self.person = QLineEdit(), QLineEdit()
        self.person.setPlaceholderText(_("This computer's owner"))
        self.person.textEdited.connect(self._name_after)
        fields = []
        for line, name in ((self.person, _("The client's name")), (self.name, _("The profile's name"))):
            line.setAccessibleName(name)
            fields.append(column(label(name, "heading"), line))
        self.run = check_box(_("Start using it now"))
        self.at_login = check_box(_("Start emgd whenever this computer is switched on and logged in"))
        self._next, self._lacking = Note(), Note()
        private = label(_("Give each client a name, so that nobody else is offered their words."), "help")
        self.setLayout(
            column(row(*fields), private, self.run, self.at_login, self._next, self._lacking, None)
        )

    def _name_after(self, client: str) -> None:
        """At a first start nobody was named yet, and a second client's "talk" would be "talk 2"."""
        if self.name.isEnabled() and not (self.name.isModified() or self.session.person.name):
            self.name.setText(templates.name_for(client, self.document.path.stem))

    def enter(self) -> None:
        document, profile = self.document, self.document.profile
        self.name.setText(document.path.stem)
        self.name.selectAll()
        self.name.setEnabled(document.saved is None)
        self.person.setText(self.session.person.name)
        self.first = self.name if self.person.text() else self.person
        live = not self.session.recording and any(part.live for part in profile.devices.values())
        self.run.setChecked(live)
        self.at_login.setChecked(live or bool(autostart.enabled()))
        lines = [
            _("Once emgd starts, the client is in control. You can pause it at the bottom of this window."),
            *(
                f"{each.title}: {' '.join(map(_, each.words))}."
                for each in rhythms_of(profile)
                if each.name in NEEDED
            ),
        ]
        self._next.say("\n".join(lines))
        lacking = unready(document)
        if self._practice.wanted and self._practice.lacking:
            lacking.append(_("The rhythms have not worked yet, so do not leave the client alone with emgd."))
        self._lacking.say("\n".join([_("Still to do:"), *lacking]) if lacking else None, "warning")

    def accept(self) -> bool:
        document, name = self.document, self.name.text().strip()
        if document.saved is None:
            document.move(store.path_for(name))
            document.set((), {"name": name})
        document.set((), {"person": persons.valid_name(self.person.text()) or None})
        if not self.shell.file_actions.save():
            return False
        document.forget_steps()  # Undo would lead back to the template's port, which nobody chose
        # The profile is saved, whatever becomes of these.
        if self.at_login.isChecked() != bool(autostart.enabled()):
            dialogs.attempt(self, autostart.enable if self.at_login.isChecked() else autostart.disable)
        if self.run.isChecked():
            dialogs.attempt(self, lambda: self.session.link.run(document.path))
        return True
