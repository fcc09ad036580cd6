"""The papers' presets and derivations, which daily use never needs."""

from typing import Any

from emgd.apps.editor.model.session import Session
from emgd.apps.editor.model.wording import part_title
from emgd.apps.editor.widgets.basics import Choice, Note, button, card, column, row, scrolling
from emgd.apps.editor.widgets.form import Form
from emgd.apps.editor.widgets.screen import Screen
from emgd.i18n import translate as _
from emgd.profile.fields import RESEARCH, fields_of
from emgd.profile.site import SiteSettings

KEYS = [field.key for field in fields_of(SiteSettings) if field.group == RESEARCH]


class ResearchPage(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.group, self.order = _("Papers' methods"), "research", 10
        self.about = _("Read a muscle as one of the published papers did. Daily use needs none of this.")
        self.sites = Choice(_("Muscle"), lambda name: self.refresh())
        self._stale = Note()
        others = [key for key in SiteSettings.model_fields if key not in (*KEYS, "channel")]
        self.form = Form(self._set, skip=others, plain=True)
        self.form.setMaximumWidth(760)
        top = row(self.sites, button(_("Calibrate…"), lambda: self.shell.calibrate([self.sites.value])), None)
        self.setLayout(column(top, self._stale, (card(scrolling(column(self.form, None))), 1)))

    def applies(self) -> bool:
        return any(map(self.document.profile.is_muscle, self.document.profile.sites)) or (
            self.isVisible() and bool(self.document.table("sites"))  # a half-made change must not hide it
        )

    def refresh(self) -> None:
        document = self.document
        self.sites.offer(
            [(part_title(document, "sites", n), n) for n in document.table("sites")], self.sites.value
        )
        self.form.present(self.sites.value, [SiteSettings], document.table("sites", self.sites.value))

    def leave(self) -> None:
        self._stale.say(None)

    def _set(self, key: str, value: Any) -> None:
        self.document.set(("sites", self.sites.value), {key: value})
        self._stale.say(_("The thresholds were found for the old setting. Calibrate again."), "warning")
