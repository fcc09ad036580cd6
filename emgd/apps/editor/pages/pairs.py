"""Pairs of muscles: watching them, calibrating them, and changing their thresholds."""

from typing import Any

from emgd.apps.editor.model import changes
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import Choice, button, column, row, scrolling
from emgd.apps.editor.widgets.form import Form
from emgd.apps.editor.widgets.pair_view import PairView
from emgd.apps.editor.widgets.screen import Screen
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.profile.pair import SIDES, PairSettings


class PairsPage(Screen):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.group, self.order = _("Left and right"), "signal", 20
        self.about = _("Two muscles that work as a pair: one, the other, or both together.")
        self.view = PairView(session)
        self.pairs = Choice(_("Pair"), lambda name: self.refresh())
        self._calibrate = button(
            _("Calibrate…"),
            lambda: self.shell.calibrate(list(self.document.profile.pairs[self.pairs.value].sites)),
            primary=True,
        )
        self._remove = button(_("Remove"), lambda: changes.remove(self.document, "pairs", self.pairs.value))
        self.form = Form(self._set)
        self.setLayout(
            column(
                row(self.pairs, self._calibrate, button(_("Add…"), self._add), self._remove, None),
                (row((self.view, 1), scrolling(column(self.form, None), 390)), 1),
            )
        )

    @property
    def device(self) -> str | None:
        return self.view.device

    def applies(self) -> bool:
        return bool(self.document.table("pairs"))

    def refresh(self) -> None:
        self.pairs.offer_names(self.document.table("pairs"))
        name = self.view.name = self.pairs.value
        self._calibrate.setEnabled(bool(self.device))
        self._remove.setEnabled(bool(name))
        sites = dict.fromkeys(SIDES, tuple(self.document.table("sites")))
        self.form.present(name, [PairSettings] if name else [], self.document.table("pairs", name), sites)

    def tick(self) -> None:
        self.view.tick()

    def _set(self, key: str, value: Any) -> None:
        self.document.set(("pairs", self.pairs.value), {key: value})

    def _add(self) -> None:
        def take(name: str) -> None:
            changes.add(self.document, "pairs", name, dict(zip(SIDES, sites, strict=False)))
            self.pairs.offer_names([name])

        profile = self.document.profile
        groups = ([name for name, _site in profile.sites_on(device)] for device in profile.devices)
        if not (sites := next((group for group in groups if len(group) >= len(SIDES)), [])):
            raise EmgdError(_("A pair needs two sites on one sensor. Add another under Sites."))
        dialogs.ask_name(self, _("A name for the new pair, such as shoulders:"), "", take)
