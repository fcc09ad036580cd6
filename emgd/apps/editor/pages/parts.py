"""The profile's outputs, or its interpreters, each with the form that its plugin declares."""

from typing import Any, Literal

from emgd.apps.editor.model import changes
from emgd.apps.editor.model.session import Session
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
from emgd.i18n import translate as _
from emgd.profile.fields import summary
from emgd.profile.model import InterpreterKeys


class PartsPage(Screen):
    def __init__(self, session: Session, kind: Literal["outputs", "interpreters"], title: str) -> None:
        super().__init__(session)
        self.title, self._kind = title, kind
        self._offers = session.registry.offers(kind)
        self.parts = Listing(title, lambda name: self.refresh())
        self.plugins = Choice(_("What to add"))
        self.plugins.offer_names(self._offers)
        add = button(_("Add"), self._add)
        add.setEnabled(bool(self._offers))
        self._remove = button(
            _("Remove, with its bindings"), lambda: changes.remove(self.document, kind, self.parts.value)
        )
        self._about, self._lacking = label(), Note()
        self.form = Form(self._set, skip=["plugin"], several=["device"] if kind == "interpreters" else [])
        self.form.setMaximumWidth(680)
        left = panel(column((self.parts, 1), row((self.plugins, 1), add), self._remove), 260)
        layout = row(left, (scrolling(column(self._about, self._lacking, self.form, None)), 1))
        layout.setSpacing(20)
        self.setLayout(layout)

    def refresh(self) -> None:
        self.parts.offer_names(self.document.table(self._kind))
        name = self.parts.value
        factory = self._offers.get(changes.plugin_of(self.document, self._kind, name)) if name else None
        own = [InterpreterKeys] if self._kind == "interpreters" else []
        devices = {"device": list(self.document.table("devices"))} if own else None
        self.form.present(
            name, [*own, factory.Settings] if factory else [], self.document.table(self._kind, name), devices
        )
        lacking = self.document.lacking(name) if own else []
        warnings = lacking or self.document.warnings(self._kind, self.session.signals)
        self._lacking.say("\n".join(warnings), "warning")
        self._remove.setEnabled(bool(name))
        if factory:
            self._about.setText(
                f"{_(summary(factory))} {'' if self.form.rows else _('It has no settings.')}".strip()
            )
        elif name:
            self._about.setText(
                _("Its plugin is not installed on this computer. Its settings are kept as they are.")
            )
        else:
            self._about.setText(_("There is none yet. Choose one below the list, and press Add."))

    def _set(self, key: str, value: Any) -> None:
        self.document.set((self._kind, self.parts.value), {key: value})

    def _add(self) -> None:
        plugin = self.plugins.value
        name = changes.free_name(self.document, self._kind, plugin)
        values = {"plugin": None if name == plugin else plugin}
        if self._kind == "interpreters":
            values["device"] = next(iter(self.document.table("devices")), None)
        changes.add(self.document, self._kind, name, values)
        self.parts.offer_names([name])
