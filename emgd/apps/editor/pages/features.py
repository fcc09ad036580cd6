"""The profile's outputs and interpreters, each with the form that its plugin declares."""

from typing import Any

from emgd.apps.editor.model import changes
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.model.wording import part_title, plugin_title
from emgd.apps.editor.widgets.basics import (
    Choice,
    Listing,
    Note,
    button,
    caption,
    card,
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

KINDS = ("interpreters", "outputs")


class FeaturesPage(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.group, self.order = _("Features"), "control", 90
        self.about = _("All that this profile can work, with its settings. Add more below the list.")
        self.parts = Listing(_("Features of this profile"), lambda place: self.refresh())
        self.plugins = Choice(_("What to add"), lambda plugin: self.refresh())
        self._add_button = button(_("Add"), self._add)
        self._remove = button(
            _("Remove this feature"), lambda: changes.remove(self.document, *self.parts.value)
        )
        self._about, self._lacking = label(), Note()
        self._to_page = button("", lambda: self.shell.turn_to(session.page_for(self.parts.value[1])))
        self.form = Form(self._set, skip=["plugin"], several=["device"], label_width=170)
        self.form.setMaximumWidth(720)
        left = panel(column((self.parts, 1), row((self.plugins, 1), self._add_button), self._remove), 270)
        layout = row(
            left,
            (
                card(
                    scrolling(column(self._about, self._lacking, row(self._to_page, None), self.form, None))
                ),
                1,
            ),
        )
        layout.setSpacing(14)
        self.setLayout(layout)

    def refresh(self) -> None:
        document, registry = self.document, self.session.registry
        places = [(kind, name) for kind in KINDS for name in document.table(kind)]
        self.parts.offer([(part_title(document, *place), place) for place in places], self.parts.value)
        present = {(kind, changes.plugin_of(document, kind, name)) for kind, name in places}
        offered = [(kind, plugin) for kind in KINDS[::-1] for plugin in registry.offers(kind)]
        offered.sort(key=present.__contains__)
        titled = [(_(plugin_title(registry, *each)), each) for each in offered]
        self.plugins.offer([(_("Another feature…"), None), *titled], self.plugins.value)
        self._add_button.setEnabled(bool(self.plugins.value))
        kind, name = self.parts.value or ("outputs", "")
        factory = registry.offers(kind).get(changes.plugin_of(document, kind, name))
        own = [InterpreterKeys] if kind == "interpreters" else []
        devices = {"device": list(document.table("devices"))} if own else None
        models = [*own, factory.Settings] if factory else []
        self.form.present((kind, name), models, document.table(kind, name), devices)
        warnings = document.warnings(kind, name, self.session.signals)
        lines = [self.session.explain(each, name if own else "") for each in warnings]
        lines = lines or (document.lacking(name) if own else [])
        self._lacking.say("\n".join(line[:1].upper() + line[1:] for line in lines), "warning")
        page = self.session.page_for(name) if own and lines else ""
        caption(self._to_page, _("Go to {page}", page=page))
        self._to_page.setVisible(bool(page))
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
        self.document.set(self.parts.value, {key: value})

    def _add(self) -> None:
        kind, plugin = self.plugins.value
        name = changes.free_name(self.document, kind, plugin)
        values = {"plugin": None if name == plugin else plugin}
        if kind == "interpreters":
            values["device"] = next(iter(self.document.table("devices")), None)
        changes.add(self.document, kind, name, values)
        self.plugins.setCurrentIndex(0)
        self.parts.offer([(name, (kind, name))], None)
