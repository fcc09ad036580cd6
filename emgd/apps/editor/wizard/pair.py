"""Trying a pair, once both its sites are calibrated."""

from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets.basics import Choice, column, label, row
from emgd.apps.editor.widgets.pair_view import PairView
from emgd.apps.editor.wizard.flow import Step
from emgd.i18n import translate as _


class PairStep(Step):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.heading = _("Try the pair"), _("Try left, right and both")
        self.view = PairView(session)
        self._pairs = Choice(_("Pair"), lambda name: self.refresh())
        advice = label(_("Relax between motions. The thresholds can be changed later."))
        self.setLayout(column(row(self._pairs, (advice, 1)), (self.view, 1)))

    @property
    def wanted(self) -> bool:
        return bool(self.document.profile.pairs)

    @property
    def device(self) -> str | None:
        return self.view.device

    def refresh(self) -> None:
        self.session.link.hold(True)
        self._pairs.offer_names(self.document.profile.pairs)
        self._pairs.setVisible(self._pairs.count() > 1)
        self.view.name = self._pairs.value

    def tick(self) -> None:
        self.view.tick()
