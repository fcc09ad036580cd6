"""The steps that only a first set-up has."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit

from emgd.apps.editor.file_actions import FileActions
from emgd.apps.editor.model import templates
from emgd.apps.editor.model.document import Document
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import Choice, Listing, Note, check_box, column, label, panel, row
from emgd.apps.editor.widgets.plots import SignalPlot
from emgd.apps.editor.widgets.screen import tense_button
from emgd.apps.editor.widgets.sensor_view import SensorView
from emgd.apps.editor.widgets.site_view import SiteView
from emgd.apps.editor.wizard.flow import Step
from emgd.calibration.gesture_models import trainable
from emgd.i18n import translate as _
from emgd.profile import persons, store
from emgd.profile.model import Profile
from emgd.system import autostart


class TemplateStep(Step):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.heading = _("Template"), _("Which muscle, and what should it do?")
        self.templates = Listing(_("Templates"), self._choose)
        self.templates.offer([(_(template.title), template) for template in templates.templates()], None)
        self._about = Note()
        advice = _(
            "Choose a muscle that the user can tense at will and then relax, without tiring. "
            "All of this can be changed later."
        )
        self.setLayout(
            column(
                label(advice), (row(panel(column(self.templates), 300), (column(self._about, None), 1)), 1)
            )
        )
        self.setFocusProxy(self.templates)
        self._choose(self.templates.value)

    def _choose(self, template: templates.Template) -> None:
        path = store.path_for(templates.free_name(template.name))
        self.session.document = Document(path, template.text, self.session.registry)
        self._about.say(_(templates.hint(template.text)))


class SensorStep(Step):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.heading = _("Sensor"), _("Plug in the sensor, and choose it")
        self.view = SensorView(session)
        self.setLayout(column(self.view))
        self.setFocusProxy(self.view.found)

    @property
    def wanted(self) -> bool:
        return not self.session.recording

    @property
    def device(self) -> str | None:
        return None if self.view.unchosen else self.view.name

    @property
    def ready(self) -> bool:
        return self.session.settled and not self.session.fault

    def enter(self) -> None:
        self.session.link.hold(True)
        self.view.unchosen = any(each.text == self.document.text for each in templates.templates())

    def refresh(self) -> None:
        self.view.present(next(iter(self.document.table("devices")), None))

    def tick(self) -> None:
        self.view.tick()

    def accept(self) -> bool:
        self.view.take_rate()  # every filter and time depends on it
        return True

    def leave(self) -> None:
        self.view.stop()


class PlacementStep(Step):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.heading = _("Electrodes"), _("Put on the electrodes")
        self._hint, self._verdict = Note(), Note()
        self.hints = Choice(_("Hint for"), lambda text: self.refresh())
        self.hints.setMinimumContentsLength(22)
        others = [(_(each.title), each.text) for each in templates.templates() if each.names_a_muscle]
        self.hints.offer([(_("This template"), None), *others], None)
        self._plot = SignalPlot(_("The sensor's signal"))
        self._tense = tense_button(session, lambda: None)
        self._tips = label(
            _(
                "Clean and dry the skin. Put the two measuring electrodes about 2 cm apart, along the muscle, and the "
                "reference on a bony place nearby. Tape the leads down. Run a laptop from its battery. Then ask for a "
                "gentle contraction: the signal should grow, and be thin again at rest."
            )
        )
        self.setLayout(
            column(
                row(label(_("Hint for"), wrap=False), self.hints, None),
                self._hint,
                self._tips,
                (self._plot, 1),
                row((self._verdict, 1), self._tense),
            )
        )

    @property
    def wanted(self) -> bool:
        return not self.session.recording and not self.document.profile.is_button(self.device or "")

    @property
    def device(self) -> str | None:
        return next(iter(self.document.table("devices")), None)

    def enter(self) -> None:
        self.session.link.hold(True)

    def refresh(self) -> None:
        self._hint.say(_(templates.hint(self.hints.value or self.document.text)))
        self._tips.setVisible(bool(self.document.profile.sites))  # they are not for a band

    def tick(self) -> None:
        self._tense.setVisible(self.session.simulated)
        self._plot.follow(self.session.monitor)
        self._verdict.give(self.session.verdict())


class TryStep(Step):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.heading = _("Try it"), _("Try it: nothing is clicked yet")
        self.view = SiteView(session)
        self._sites = Choice(_("Site"), self.view.present)
        self._tense = tense_button(session, lambda: self.view.name)
        advice = label(
            _(
                "Tense a few times. If presses are missed, drag the green line down. "
                "If some come by themselves, drag it up."
            )
        )
        self.setLayout(column(row(self._sites, (advice, 1), self._tense), (self.view, 1)))

    @property
    def wanted(self) -> bool:
        return bool(self.document.profile.sites)

    @property
    def device(self) -> str | None:
        return self.view.device

    def enter(self) -> None:
        for trace in self.session.monitor.traces.values() if self.session.monitor else ():
            trace.presses = 0

    def refresh(self) -> None:
        self.session.link.hold(True)  # afresh with each adjustment, which shows that a helper is there
        self._sites.offer_names(self.document.profile.sites)
        self._sites.setVisible(self._sites.count() > 1)
        self.view.present(self._sites.value)

    def tick(self) -> None:
        self.view.tick()
        self._tense.setVisible(self.session.simulated)
        live = self.session.link.status and not self.session.link.holding
        self.heading = (
            _("Try it: emgd is no longer held off") if live else _("Try it: nothing is clicked yet")
        )


class SaveStep(Step):
    def __init__(self, session: Session, file_actions: FileActions, named: Callable[[], None]) -> None:
        """`named` is called once the profile has its path, before it is saved."""
        super().__init__(session)
        self.title, self.heading = _("Save"), _("Save the profile")
        self._file_actions, self._named = file_actions, named
        self.name = QLineEdit()
        self.name.setAccessibleName(_("The profile's name"))
        self.name.setMaximumWidth(420)
        self.person = QLineEdit()
        self.person.setAccessibleName(_("Who will use it?"))
        self.person.setPlaceholderText(_("This computer's owner"))
        self.person.setMaximumWidth(420)
        self.run = check_box(_("Start using it now"))
        self.at_login = check_box(_("Start emgd at login"))
        self._wake, self._lacking = Note(), Note()
        self.setLayout(
            column(
                label(_("The profile's name"), "heading"),
                self.name,
                label(_("Who will use it?"), "heading"),
                self.person,
                label(_("Give each client a name, so that nobody else is offered their words."), "help"),
                self.run,
                self.at_login,
                self._wake,
                self._lacking,
                None,
            )
        )
        self.setFocusProxy(self.name)

    def enter(self) -> None:
        profile = self.document.profile
        self.name.setText(self.document.path.stem)
        self.name.selectAll()
        self.name.setEnabled(self.document.saved is None)
        live = not self.session.recording and any(part.live for part in profile.devices.values())
        self.run.setChecked(live)
        self.at_login.setChecked(live or bool(autostart.enabled()))
        self._wake.say(_how_to_pause(profile))
        # What this wizard has trained is written only with the profile.
        others = [name for name in profile.interpreters if name not in trainable(profile)]
        lines = [line for name in others for line in self.document.lacking(name)]
        self._lacking.say(
            "\n".join([_("Still to do, once it is saved:"), *lines]) if lines else None, "warning"
        )

    def accept(self) -> bool:
        document, name = self.document, self.name.text().strip()
        if document.saved is None:
            document.move(store.path_for(name))
            document.set((), {"name": name})
        document.set((), {"person": persons.valid_name(self.person.text()) or None})
        self._named()
        if not self._file_actions.save():
            return False
        document.forget_steps()  # Undo would lead back to the template's port, which nobody chose
        # The profile is saved, whatever becomes of these.
        if self.at_login.isChecked() != bool(autostart.enabled()):
            dialogs.attempt(self, autostart.enable if self.at_login.isChecked() else autostart.disable)
        if self.run.isChecked():
            dialogs.attempt(self, lambda: self.session.link.run(document.path))
        return True


def _how_to_pause(profile: Profile) -> str | None:
    event = next((name for name, binding in profile.always.items() if binding.name == "daemon.pause"), None)
    if not event:
        return None
    source, _dot, kind = event.partition(".")
    sources = profile.sites | {name: part.settings for name, part in profile.interpreters.items()}
    if rhythm := getattr(sources.get(source), "patterns", {}).get(kind):
        text = _(
            "Teach the user this rhythm of contractions, which pauses emgd and wakes it again: {rhythm}."
        )
        return text.format(rhythm=rhythm)
    return _("Teach the user to make '{event}', which pauses emgd. The manual says how.", event=event)
