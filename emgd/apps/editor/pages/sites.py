"""The muscles: watching them, calibrating them, and tuning their thresholds."""

from typing import Any

from emgd.apps.editor.model import changes, naming
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.model.wording import part_title
from emgd.apps.editor.pages.research import KEYS as RESEARCH_KEYS
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import Choice, Note, button, caption, check_box, column, row, scrolling
from emgd.apps.editor.widgets.form import Form
from emgd.apps.editor.widgets.screen import Screen, tense_button
from emgd.apps.editor.widgets.site_view import SiteView
from emgd.calibration.muscles import muscle_of
from emgd.i18n import translate as _
from emgd.profile.pair import SIDES
from emgd.profile.site import SiteSettings

CALIBRATED_FOR = ("device", "channel", "envelope", "mains")


class SitesPage(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.group, self.order = _("Muscles"), "signal", 10
        self.about = _("Watch a muscle, and set how much effort counts as a press.")
        self.view = SiteView(session)
        self.sites = Choice(_("Muscle to show"), lambda name: self.refresh())
        self._calibrate = button(
            _("Calibrate…"), lambda: self.shell.calibrate([self.sites.value]), primary=True
        )
        self._remove = button(_("Remove"), self._remove_site)
        self._rename = button(_("Rename…"), self._rename_site)
        self._add_muscle = button("", self._add)
        self._pair = button(_("Pair two…"), self._add_pair)
        self._tense = tense_button(session, lambda: self.sites.value)
        self._stale = Note()
        self.form = Form(self._set, skip=RESEARCH_KEYS, label_width=0)
        self._advanced = scrolling(column(self._stale, self.form, None), 330)
        self._advanced.hide()
        self.advanced = check_box(_("More settings"), self._advanced.setVisible)
        self.setLayout(
            column(
                row(
                    self.sites,
                    self._calibrate,
                    self._add_muscle,
                    self._pair,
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
        names = self.document.table("sites")
        self.sites.offer([(part_title(self.document, "sites", n), n) for n in names], self.sites.value)
        caption(self._add_muscle, _("Add a second muscle…") if len(names) == 1 else _("Add a muscle…"))
        self._pair.setVisible(len(self._unpaired()) >= len(SIDES))
        name = self.sites.value
        self.view.present(name)
        self._calibrate.setEnabled(bool(self.device) and self.document.profile.is_muscle(self.sites.value))
        self._remove.setEnabled(bool(name))
        site = self.document.profile.sites.get(name)
        # A known muscle is shown by its own name, whatever its table is called.
        self._rename.setVisible(bool(name) and not (site and muscle_of(site)))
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
        dialogs.ask_name(self, _("The muscle's new name:"), old, take)

    def _remove_site(self) -> None:
        question = _("Remove '{name}', with all that it does?", name=self.sites.currentText())
        if dialogs.choose(self, question, _("Remove")) == 0:
            changes.remove(self.document, "sites", self.sites.value)

    def _unpaired(self) -> list[str]:
        """Of the sensor that has the most."""
        profile = self.document.profile
        paired = {site for pair in profile.pairs.values() for site in pair.sites}
        groups = (
            [n for n, _site in profile.sites_on(device) if n not in paired] for device in profile.devices
        )
        return max(groups, key=len, default=[])

    def _add_pair(self) -> None:
        def take(name: str) -> None:
            changes.add(self.document, "pairs", name, dict(zip(SIDES, self._unpaired(), strict=False)))
            self.shell.turn_to(_("Left and right"))

        question = _("A pair gives three commands: left, right and both. A name for it, such as shoulders:")
        dialogs.ask_name(self, question, "", take)

    def _add(self) -> None:
        def take(name: str) -> None:
            device = self.device or next(iter(self.document.table("devices")), "")
            changes.add(self.document, "sites", name, {"device": device})
            self.sites.offer_names([name])

        if len(self.document.table("sites")) == 1:
            self.shell.add_muscle()
        else:
            dialogs.ask_name(self, _("A name for the new muscle, such as jaw:"), "", take)
