"""Choosing the sensor, putting on the electrodes, and trying the result."""

from emgd.apps.editor.model import templates
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets.basics import Choice, Note, column, label, row
from emgd.apps.editor.widgets.plots import SignalPlot
from emgd.apps.editor.widgets.screen import tense_button
from emgd.apps.editor.widgets.sensor_view import SensorView
from emgd.apps.editor.widgets.site_view import SiteView
from emgd.apps.editor.wizard.flow import Step, offer_sites
from emgd.calibration.gesture_models import trainable
from emgd.calibration.muscles import Placement, band_drawing, placement
from emgd.i18n import translate as _
from emgd.ui.drawing import Drawing


class SensorStep(Step):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.heading = _("Sensor"), _("Plug in the sensor, and choose it")
        self.view = SensorView(session)
        self._chosen_for: object = None
        self.setLayout(column(self.view))
        self.first = self.view.found

    @property
    def wanted(self) -> bool:
        return not self.session.recording

    @property
    def device(self) -> str | None:
        return None if self.view.unchosen else self.view.name

    @property
    def ready(self) -> bool:
        return self.session.settled and not self.session.fault

    def enter(self) -> None:
        self.session.link.hold(True)
        self.view.unchosen = self._chosen_for is not self.document and templates.has_example_sensor(
            self.document
        )

    def refresh(self) -> None:
        self.view.present(next(iter(self.document.table("devices")), None))

    def tick(self) -> None:
        self.view.tick()

    def accept(self) -> bool:
        self.view.take_rate()  # every filter and time depends on it
        self._chosen_for = self.document
        return True

    def leave(self) -> None:
        self.view.stop()


class PlacementStep(Step):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.heading = _("Electrodes"), _("Put on the electrodes")
        self.sites = Choice(_("Muscle"), lambda name: self.refresh())
        self.drawing, self._where, self._verdict = Drawing(), Note(), Note()
        self._plot = SignalPlot(_("The sensor's signal"))
        self._tense = tense_button(session, lambda: None)
        self._tips = label(
            _(
                "Clean and dry the skin. Keep the two electrodes about 2 cm apart, and tape the leads down. Run a "
                "laptop from its battery. Then ask for a gentle contraction: the signal should grow, and be thin "
                "again at rest."
            )
        )
        right = column(self._tips, (self._plot, 1), self._verdict, row(None, self._tense))
        self.setLayout(column(row(self.sites, (self._where, 1)), (row((self.drawing, 2), (right, 3)), 1)))

    @property
    def wanted(self) -> bool:
        return not self.session.recording and not self.document.profile.is_button(self.device or "")

    @property
    def device(self) -> str | None:
        return next(iter(self.document.table("devices")), None)

    def enter(self) -> None:
        self.session.link.hold(True)

    def refresh(self) -> None:
        profile = self.document.profile
        offer_sites(self.sites, self.document, profile.sites)
        self.sites.setVisible(self.sites.count() > 1)
        if profile.interpreters or not profile.sites:
            hint = _(templates.hint(self.document.text))
            found = Placement(band_drawing() if trainable(profile) else None, hint)
        else:
            found = placement(profile.sites[self.sites.value])
        self.drawing.present(*found)
        self._where.say(found.sentence)
        self._tips.setVisible(bool(profile.sites))  # they are not for a band

    def tick(self) -> None:
        self._tense.setVisible(self.session.simulated)
        self._plot.follow(self.session.monitor)
        self._verdict.give(self.session.verdict())


class TryStep(Step):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.heading = _("Try it"), _("Try it: nothing is clicked yet")
        self.view = SiteView(session)
        self._sites = Choice(_("Muscle"), self.view.present)
        self._tense = tense_button(session, lambda: self.view.name)
        advice = label(
            _(
                "Tense a few times. If presses are missed, drag the green line down. "
                "If some come by themselves, drag it up."
            )
        )
        self.setLayout(column(row(self._sites, (advice, 1), self._tense), (self.view, 1)))

    @property
    def wanted(self) -> bool:
        return bool(self.document.profile.sites)

    @property
    def device(self) -> str | None:
        return self.view.device

    def enter(self) -> None:
        for trace in self.session.monitor.traces.values() if self.session.monitor else ():
            trace.presses = 0

    def refresh(self) -> None:
        self.session.link.hold(True)  # afresh with each adjustment, which shows that a helper is there
        offer_sites(self._sites, self.document, self.document.profile.sites)
        self._sites.setVisible(self._sites.count() > 1)
        self.view.present(self._sites.value)

    def tick(self) -> None:
        self.view.tick()
        self._tense.setVisible(self.session.simulated)
        live = self.session.link.status and not self.session.link.holding
        self.heading = (
            _("Try it: emgd is no longer held off") if live else _("Try it: nothing is clicked yet")
        )
