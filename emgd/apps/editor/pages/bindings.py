"""What each event does, in each mode."""

from typing import Any

from emgd.apps.editor.model import changes, naming
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import (
    Choice,
    Listing,
    Note,
    button,
    column,
    label,
    panel,
    row,
    scrolling,
)
from emgd.apps.editor.widgets.form import Form
from emgd.apps.editor.widgets.screen import Screen
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.profile.choices import choices_of
from emgd.profile.fields import as_text
from emgd.profile.model import DAEMON
from emgd.profile.site import EVENTS


class BindingsPage(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.group, self.order = _("What muscles do"), "control", 80
        self.about = _("Each line is something that the client does, and what then happens.")
        self.modes = Choice(_("Mode"), lambda mode: self.refresh())
        self.modes.setMinimumContentsLength(26)
        self._remove_mode = button(_("Remove mode"), lambda: changes.remove(self.document, *self.modes.value))
        self._rename = button(_("Rename mode…"), self._rename_mode)
        self._start = button(
            _("Start in this mode"), lambda: naming.start_in(self.document, self.modes.value[1])
        )
        self.bindings = Listing(_("Bindings of this mode"), lambda event: self.refresh())
        self._remove = button(
            _("Remove"), lambda: changes.unbind(self.document, self.modes.value, self.bindings.value)
        )
        self.events = Choice(_("When"), self._set_event)
        self.actions_offered = Choice(_("Do"), self._set_action)
        self._about_event, self._about_action = label("", "help"), label("", "help")
        self.form = Form(lambda key, value: self._bind(self._binding | {key: value}))
        self._details = panel(
            column(
                label(_("When"), "heading"), self.events, self._about_event,
                label(_("Do"), "heading"), self.actions_offered, self._about_action, self.form,
            )
        )  # fmt: skip
        self.advice = Note()
        middle = row(
            (column((self.bindings, 1), row(button(_("Add a binding"), self._add), self._remove, None)), 1),
            (scrolling(column(self._details, None)), 1),
        )
        middle.setSpacing(20)
        top = row(
            self.modes,
            button(_("Add a mode…"), self._add_mode),
            self._rename,
            self._start,
            self._remove_mode,
            None,
        )
        self.setLayout(column(top, (middle, 1), self.advice))

    @property
    def _binding(self) -> dict[str, Any]:
        return changes.bindings(self.document, self.modes.value).get(self.bindings.value, {})

    def refresh(self) -> None:
        document, modes = self.document, changes.modes(self.document)
        names = [_("Mode: {name}", name=mode[-1]) for mode in modes[:-1]]
        names[0] = _("Mode: {name} (at start)", name=modes[0][-1])
        self.modes.offer(zip([*names, _("In every mode")], modes, strict=True), self.modes.value)
        self._remove_mode.setEnabled(self.modes.value != changes.ALWAYS and len(modes) > 2)
        self._rename.setEnabled(self.modes.value != changes.ALWAYS)
        self._start.setEnabled(self.modes.value in modes[1:-1])
        bound = changes.bindings(document, self.modes.value)
        self.bindings.offer([(_line(event, bound[event]), event) for event in bound], self.bindings.value)
        event, action, actions = (
            self.bindings.value,
            as_text(self._binding.get("action")),
            changes.actions(document, self.bindings.value),
        )
        self._details.setVisible(bool(event))
        self._remove.setEnabled(bool(event))
        free = [each for each in changes.events(document) if each == event or each not in bound]
        levels = {each: _("{name} (a level)", name=each) for each in changes.levels(document)}
        self.events.offer([(levels.get(e, e), e) for e in dict.fromkeys([*free, event or ""])], event)
        self.actions_offered.offer([(each, each) for each in dict.fromkeys([*actions, action])], action)
        spec = actions.get(action)
        self._about_event.setText(self._explain(event or ""))
        self._about_action.setText(_(spec.help) if spec else _("No installed output has this action."))
        choices = choices_of(document.profile, action)
        self.form.present((self.modes.value, event), [spec.arguments] if spec else [], self._binding, choices)
        self.advice.say(
            "\n".join(
                _("Take care: {advice}.", advice=line) for line in document.advice(self.session.signals)[:4]
            ),
            "warning",
        )

    def _explain(self, event: str) -> str:
        source, _dot, kind = event.partition(".")
        if source in self.document.profile.pairs:
            return {
                "left": _("The left muscle alone has tensed."),
                "right": _("The right muscle alone has tensed."),
                "both": _("Both muscles have tensed together."),
                "release": _("That contraction has ended."),
            }.get(kind, "")
        if source == DAEMON:
            return {
                "help": _("The user has called for help."),
                "bell": _("The user has rung the bell."),
                "fault": _("A fault has lasted, so emgd calls somebody."),
                "battery": _("The computer's battery is low, so emgd calls somebody."),
                "call_ended": _("The call has ended."),
            }.get(kind, "")
        if event in changes.levels(self.document):
            return _("A level, which the action follows from moment to moment.")
        if not (site := self.document.profile.sites.get(source)):
            return ""
        if kind in site.patterns:
            return _("Contractions in this rhythm: {rhythm}.", rhythm=site.patterns[kind])
        meanings = (
            _("The moment that the muscle tenses. This is the fastest."),
            _("The moment that the muscle relaxes."),
            _("A short contraction, once it has ended."),
            _("Two short contractions, one soon after the other."),
            _("A contraction that is held."),
        )
        return dict(zip(EVENTS, meanings, strict=False)).get(kind, "")

    def _bind(self, binding: dict[str, Any]) -> None:
        changes.bind(self.document, self.modes.value, self.bindings.value, binding)

    def _set_action(self, action: str) -> None:
        if action != self._binding.get("action"):
            self._bind({"action": action})

    def _set_event(self, event: str) -> None:
        levels = changes.levels(self.document)
        alike = (event in levels) == (self.bindings.value in levels)
        binding = self._binding if alike else self._first_binding(event)
        changes.bind(self.document, self.modes.value, event, binding, instead=self.bindings.value)
        self._select(event)

    def _add(self) -> None:
        bound = changes.bindings(self.document, self.modes.value)
        if not (free := [each for each in changes.events(self.document) if each not in bound]):
            raise EmgdError(_("No event is free in this mode. Add a site, or change a binding."))
        # Last, what is bound in every mode: to bind it here would take away the user's pause.
        event = min(free, key=changes.bindings(self.document, changes.ALWAYS).__contains__)
        changes.bind(self.document, self.modes.value, event, self._first_binding(event))
        self._select(event)
        self.events.setFocus()

    def _first_binding(self, event: str) -> dict[str, Any]:
        for name, spec in changes.actions(self.document, event).items():
            if not any(field.is_required() for field in spec.arguments.model_fields.values()):
                return {"action": name}
        raise EmgdError(_("No installed output can follow a level."))

    def _select(self, event: str) -> None:
        self.bindings.offer_names([event])
        self.refresh()

    def _rename_mode(self) -> None:
        def take(name: str) -> None:
            naming.rename(self.document, "modes", old, name)
            self.modes.offer([(name, ("modes", name))], None)
            self.refresh()

        old = self.modes.value[1]
        dialogs.ask_name(self, _("The mode's new name:"), old, take)

    def _add_mode(self) -> None:
        def take(name: str) -> None:
            changes.add(self.document, "modes", name, {})
            self.modes.offer([(name, ("modes", name))], None)

        dialogs.ask_name(self, _("A name for the new mode, such as typing:"), "", take)


def _line(event: str, binding: dict[str, Any]) -> str:
    values = {key: " ".join(as_text(value).split()) for key, value in binding.items() if key != "action"}
    arguments = ", ".join(f"{key} = {text}" if len(values) > 1 else text for key, text in values.items())
    return f"{event}  →  {as_text(binding.get('action'))}" + (f" ({arguments:.60})" if arguments else "")
