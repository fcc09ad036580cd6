"""The muscles: watching them, calibrating them, and tuning their thresholds."""

from typing import Any

from emgd.apps.editor.model import changes, naming
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import Choice, Note, button, check_box, column, row, scrolling
from emgd.apps.editor.widgets.form import Form
from emgd.apps.editor.widgets.screen import Screen, tense_button
from emgd.apps.editor.widgets.site_view import SiteView
from emgd.i18n import translate as _
from emgd.profile.site import SiteSettings

CALIBRATED_FOR = ("device", "channel", "derivation", "radius_mm", "envelope", "detector", "preset", "mains")


class SitesPage(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.group, self.order = _("Muscles"), "signal", 10
        self.about = _("Watch a muscle, and set how much effort counts as a press.")
        self.view = SiteView(session)
        self.sites = Choice(_("Site"), lambda name: self.refresh())
        self._calibrate = button(
            _("Calibrate…"), lambda: self.shell.calibrate([self.sites.value]), primary=True
        )
        self._remove = button(_("Remove"), lambda: changes.remove(self.document, "sites", self.sites.value))
        self._rename = button(_("Rename…"), self._rename_site)
        self._tense = tense_button(session, lambda: self.sites.value)
        self._stale = Note()
        self.form = Form(self._set, skip=["learned"])
        self._advanced = scrolling(column(self._stale, self.form, None), 390)
        self._advanced.hide()
        self.advanced = check_box(_("Advanced"), self._advanced.setVisible)
        self.setLayout(
            column(
                row(
                    self.sites,
                    self._calibrate,
                    button(_("Add…"), self._add),
                    self._rename,
                    self._remove,
                    None,
                    self.advanced,
                ),
                (row((self.view, 1), self._advanced), 1),
                row(None, self._tense),
            )
        )

    @property
    def device(self) -> str | None:
        return self.view.device

    def applies(self) -> bool:
        return bool(self.document.table("sites")) or not self.document.table("interpreters")

    def refresh(self) -> None:
        self.sites.offer_names(self.document.table("sites"))
        name = self.sites.value
        self.view.present(name)
        self._calibrate.setEnabled(bool(self.device) and self.document.profile.is_muscle(self.sites.value))
        self._remove.setEnabled(bool(name))
        self._rename.setEnabled(bool(name))
        devices = {"device": list(self.document.table("devices"))}
        self.form.present(name, [SiteSettings] if name else [], self.document.table("sites", name), devices)

    def tick(self) -> None:
        self.view.tick()
        self._tense.setVisible(self.session.simulated)

    def leave(self) -> None:
        self._stale.say(None)

    def _set(self, key: str, value: Any) -> None:
        self.document.set(("sites", self.sites.value), {key: value})
        if key in CALIBRATED_FOR:
            self._stale.say(_("The thresholds were found for the old setting. Calibrate again."), "warning")

    def _rename_site(self) -> None:
        def take(name: str) -> None:
            naming.rename(self.document, "sites", old, name)
            self.sites.offer_names([name])
            self.refresh()

        old = self.sites.value
        dialogs.ask_name(self, _("The site's new name:"), old, take)

    def _add(self) -> None:
        def take(name: str) -> None:
            device = self.device or next(iter(self.document.table("devices")), "")
            changes.add(self.document, "sites", name, {"device": device})
            self.sites.offer_names([name])

        dialogs.ask_name(self, _("A name for the new site, such as jaw:"), "", take)
