"""Pairs of muscles: watching them, calibrating them, and changing their thresholds."""

from typing import Any

from emgd.apps.editor.model import changes
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.model.wording import part_title
from emgd.apps.editor.widgets.basics import Choice, button, column, row, scrolling
from emgd.apps.editor.widgets.form import Form
from emgd.apps.editor.widgets.pair_view import PairView
from emgd.apps.editor.widgets.screen import Screen
from emgd.i18n import translate as _
from emgd.profile.fields import spoken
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
        self.form = Form(self._set, label_width=0)
        self.setLayout(
            column(
                row(self.pairs, self._calibrate, self._remove, None),
                (row((self.view, 1), scrolling(column(self.form, None), 330)), 1),
            )
        )

    @property
    def device(self) -> str | None:
        return self.view.device

    def applies(self) -> bool:
        return bool(self.document.table("pairs"))

    def refresh(self) -> None:
        self.pairs.offer([(spoken(name), name) for name in self.document.table("pairs")], self.pairs.value)
        name = self.view.name = self.pairs.value
        self._calibrate.setEnabled(bool(self.device))
        self._remove.setEnabled(bool(name))
        titles = {site: part_title(self.document, "sites", site) for site in self.document.table("sites")}
        sites = dict.fromkeys(SIDES, titles)
        self.form.present(name, [PairSettings] if name else [], self.document.table("pairs", name), sites)

    def tick(self) -> None:
        self.view.tick()

    def _set(self, key: str, value: Any) -> None:
        self.document.set(("pairs", self.pairs.value), {key: value})
