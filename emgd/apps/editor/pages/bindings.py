"""What each event does, in each mode."""

from typing import Any

from emgd.apps.editor.model import changes, naming, wording
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import (
    Choice,
    Listing,
    Note,
    button,
    card,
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
from emgd.plugin.output import ActionSpec
from emgd.profile.choices import choices_of
from emgd.profile.fields import FOLDED, as_text, spoken
from emgd.profile.model import DAEMON
from emgd.profile.problems import Place

NEW = ("", "")
"""The line that is being added. Nothing is written until both its event and its action are chosen."""


class BindingsPage(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.group, self.order = _("What muscles do"), "control", 80
        self.about = _("Each line is something that the client does, and what then happens.")
        self._new: dict[str, str] | None = None
        self._browsed: tuple[object, str] = (None, "")
        """A line, and the output whose actions are on offer for it though it does not use that one yet."""
        self.modes = Choice(_("Mode"), lambda mode: self.refresh())
        self.modes.setMinimumContentsLength(24)
        self._of_modes = [
            self.modes,
            button(_("Rename mode…"), self._rename_mode),
            start := button(
                _("Start in this mode"), lambda: naming.start_in(self.document, self.modes.value[1])
            ),
            button(_("Remove mode"), lambda: changes.remove(self.document, *self.modes.value)),
        ]
        self._start = start
        self.bindings = Listing(_("What the muscles do"), lambda line: self.refresh())
        self.bindings.setObjectName("lines")
        self._remove = button(_("Remove"), self._remove_line)
        self.events = Choice(_("When"), self._set_event)
        self.outputs = Choice(_("Use"), self._set_output)
        self.actions_offered = Choice(_("Do"), self._set_action)
        self._about_event, self._about_action, self._overlap = label("", "help"), label("", "help"), Note()
        self.form = Form(lambda key, value: self._bind(self._binding | {key: value}), label_width=0)
        self._details = card(
            label(_("When"), "heading"), self.events, self._about_event, self._overlap,
            label(_("Then"), "heading"), self.outputs, self.actions_offered, self._about_action, self.form,
        )  # fmt: skip
        self.advice = Note()
        add_mode = button(_("Add a mode…"), self._add_mode)
        add_mode.setToolTip(_("A mode is another set of lines, which the client can change to."))
        below = row(button(_("Add a line"), self._add), self._remove, None, add_mode)
        middle = row((column((self.bindings, 1), below), 4), (scrolling(column(self._details, None)), 3))
        middle.setSpacing(20)
        self._mode_row = panel(row(*self._of_modes, None))
        self.setLayout(column(self._mode_row, (middle, 1), self.advice))

    @property
    def _line(self) -> tuple[Place, str]:
        """The table of the chosen line, and its event."""
        line = self.bindings.value
        return (self.modes.value, (self._new or {}).get("event", "")) if line in (NEW, None) else line

    @property
    def _binding(self) -> dict[str, Any]:
        if self.bindings.value == NEW:
            return {"action": (self._new or {}).get("action", "")}
        return changes.bindings(self.document, self._line[0]).get(self._line[1], {})

    def leave(self) -> None:
        self._new = None

    def refresh(self) -> None:
        document = self.document
        self._show_modes()
        if self.bindings.value != NEW:
            self._new = None
        several = len(changes.modes(document)) > 2
        lines: list[tuple[str, Any]] = [
            (
                f"{wording.event_title(document, event)}\n      →  {wording.binding_title(document, binding)}"
                + (_("  (in every mode)") if several and table != self.modes.value else ""),
                (table, event),
            )
            for table in dict.fromkeys([self.modes.value, changes.ALWAYS])
            for event, binding in changes.bindings(document, table).items()
        ]
        new = [] if self._new is None else [(_("A new line: choose when, and what then"), NEW)]
        self.bindings.offer([*lines, *new], self.bindings.value)
        self._details.setVisible(bool(self.bindings.value))
        self._remove.setEnabled(bool(self.bindings.value))
        self._show_event()
        self._show_action()
        advice = [self.session.explain(each) for each in document.advice()[:4]]
        self.advice.say("\n".join(_("Take care: {advice}.", advice=line) for line in advice), "warning")

    def _show_modes(self) -> None:
        modes = changes.modes(self.document)
        names = [_("Mode: {name}", name=mode[-1]) for mode in modes[:-1]]
        names[0] = _("Mode: {name} (at start)", name=modes[0][-1])
        self.modes.offer(zip([*names, _("In every mode")], modes, strict=True), self.modes.value)
        if len(modes) <= 2:
            self.modes.setCurrentIndex(0)
        self._mode_row.setVisible(len(modes) > 2)
        for each in self._of_modes[1:]:
            each.setEnabled(self.modes.value != changes.ALWAYS)
        self._start.setEnabled(self.modes.value in modes[1:-1])

    def _show_event(self) -> None:
        document, (table, event) = self.document, self._line
        bound = changes.bindings(document, table)
        free = [each for each in changes.events(document) if each == event or each not in bound]
        titled = [
            (wording.event_title(document, each), each) for each in dict.fromkeys([*free, event]) if each
        ]
        self.events.offer([*([] if event else [(_("Choose…"), "")]), *titled], event)
        self._about_event.setText(wording.describe_event(document, event)[1])
        other = changes.overlap(document, table, event)
        does = wording.binding_title(document, other) if other else ""
        if other and table != changes.ALWAYS and event in changes.bindings(document, changes.ALWAYS):
            self._overlap.say(_("In this mode it takes the place of '{action}'.", action=does), "warning")
        else:
            self._overlap.say(
                does and _("The same contraction also does '{action}'.", action=does), "warning"
            )

    def _show_action(self) -> None:
        document, action = self.document, as_text(self._binding.get("action"))
        actions = changes.actions(document, self._line[1])
        browsed = self._browsed[1] if self._browsed[0] == self.bindings.value else ""
        names = list(dict.fromkeys(name.partition(".")[0] for name in [*actions, action] if name))
        self.outputs.offer(
            [(self._output_title(name), name) for name in names], browsed or action.partition(".")[0]
        )
        own = {name: spec for name, spec in actions.items() if name.partition(".")[0] == self.outputs.value}
        groups = list(dict.fromkeys(spec.group for spec in sorted(own.values(), key=lambda spec: spec.order)))
        groups.sort(key=FOLDED.__contains__)
        ordered = sorted(own, key=lambda name: (groups.index(own[name].group), own[name].order))
        items = [(_with_group(own[name]), name) for name in ordered]
        if action not in own:
            unknown = action.partition(".")[0] == self.outputs.value
            items.insert(0, (spoken(action.partition(".")[2]), action) if unknown else (_("Choose…"), ""))
        self.actions_offered.offer(items, action)
        spec = own.get(action)
        missing = _("No installed feature can do this.") if self.actions_offered.value else ""
        self._about_action.setText(_(spec.help) if spec else missing)
        models = [spec.arguments] if spec and self.bindings.value != NEW else []
        self.form.present(self.bindings.value, models, self._binding, choices_of(document.profile, action))

    def _output_title(self, name: str) -> str:
        title = wording.part_title(self.document, "outputs", name)
        present = name == DAEMON or name in self.document.table("outputs")
        return title if present else _("{name} (will be added)", name=title)

    def _bind(self, binding: dict[str, Any]) -> None:
        changes.bind(self.document, *self._line, binding)

    def _set_output(self, name: str) -> None:
        self._browsed = (self.bindings.value, name)
        self.refresh()

    def _set_action(self, action: str) -> None:
        if self._new is not None:
            self._complete(action=action)
        elif action and action != self._binding.get("action"):
            self._bind({"action": action})

    def _set_event(self, event: str) -> None:
        (table, old), binding, levels = self._line, self._binding, changes.levels(self.document)
        if (event in levels) != (old in levels):  # an amount and a moment have no action in common
            if not (actions := changes.actions(self.document, event)):
                raise EmgdError(_("No installed feature can follow an amount."))
            if self._new is None:
                changes.unbind(self.document, table, old)
            self._begin({"event": event})
            if event in levels and len(actions) == 1:
                self._complete(action=next(iter(actions)))
        elif self._new is not None:
            self._complete(event=event)
        else:
            changes.bind(self.document, table, event, binding, instead=old)
            self._select((table, event))

    def _complete(self, **chosen: str) -> None:
        self._new = new = (self._new or {}) | chosen
        if new.get("event") and new.get("action"):
            changes.bind(self.document, self.modes.value, new["event"], {"action": new["action"]})
            self._select((self.modes.value, new["event"]))
        else:
            self.refresh()

    def _add(self) -> None:
        self._begin({"event": changes.unused_event(self.document, self.modes.value)})
        self.events.setFocus()

    def _begin(self, new: dict[str, str]) -> None:
        self._new, self._browsed = new, (None, "")
        self._select(NEW)

    def _remove_line(self) -> None:
        if self._new is None:
            changes.unbind(self.document, *self._line)
        else:
            self._select(None)

    def _select(self, line: object) -> None:
        self.bindings.offer([("", line)], None)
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


def _with_group(spec: ActionSpec) -> str:
    return _("{whole}: {part}", whole=_(spec.group), part=_(spec.title)) if spec.group else _(spec.title)
