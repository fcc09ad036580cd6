"""Calibrating from two stretches of a recording."""

import pyqtgraph as pg

from emgd.apps.editor.model.session import Session
from emgd.apps.editor.model.streams import Playback
from emgd.apps.editor.widgets.basics import BLUE, GREEN, Seconds, button, column, label, row
from emgd.apps.editor.widgets.plots import SignalPlot, tint
from emgd.apps.editor.wizard.calibration import Calibrating
from emgd.calibration.candidates import rank
from emgd.i18n import translate as _
from emgd.plugin.device import Samples
from emgd.profile.site import SiteSettings


class PickedStep(Calibrating):
    def __init__(self, session: Session, recording: Playback, names: list[str] | None = None) -> None:
        super().__init__(session, names)
        self.heading = _("Calibrate: mark a rest and a contraction")
        self._recording, seconds = recording, recording.seconds
        self._plot = SignalPlot(_("The recording"))
        self._plot.draw(recording.samples, recording.signal.rate, len(recording.samples), seconds)
        self._plot.setXRange(-seconds, 0, padding=0.02)
        ticks = [seconds * eighth / 8 for eighth in range(9)]
        self._plot.mark("bottom", [(at - seconds, _("{} s").format(f"{at:.1f}")) for at in ticks])
        length = min(3.0, seconds / 2)
        self.rest = self._span(BLUE, _("Rest"), _("Rest begins"), _("Rest ends"), 0, length)
        self.active = self._span(
            GREEN, _("Contraction"), _("Contraction begins"), _("Contraction ends"), length, 2 * length
        )
        self.start = button(_("Calibrate"), self._calibrate, primary=True)
        advice = _("Drag the two bands, or type their seconds. The green one may hold several contractions.")
        if not recording.whole:
            advice += " " + _("Only the start of this long recording is shown.")
        advice = " ".join([advice, *recording.remarks])
        self.setLayout(
            column(
                row(self.sites, (label(advice), 1)),
                (row((self._plot, 1), self.ranking), 1),
                row(
                    label(_("Rest"), "heading", wrap=False),
                    *self.rest,
                    None,
                    label(_("Contraction"), "heading", wrap=False),
                    *self.active,
                    None,
                    self.start,
                ),
                row((self.result, 1), self.another),
            )
        )
        self.first = self.rest[0]

    @property
    def device(self) -> str | None:
        return None

    def _span(self, colour: str, name: str, begins: str, ends: str, *at: float) -> list[Seconds]:
        seconds = self._recording.seconds
        boxes = [Seconds(begins, seconds, at[0]), Seconds(ends, seconds, at[1])]
        band = pg.LinearRegionItem(
            bounds=(-seconds, 0),
            brush=tint(colour),
            hoverBrush=tint(colour, 80),
            pen=pg.mkPen(colour, width=2),
        )
        pg.InfLineLabel(band.lines[0], name, position=0.97, color=colour, anchors=[(0, 0)] * 2)
        self._plot.addItem(band)

        def typed() -> None:
            band.blockSignals(True)
            band.setRegion([box.value() - seconds for box in boxes])
            band.blockSignals(False)

        def dragged() -> None:
            for box, edge in zip(boxes, band.getRegion(), strict=True):
                box.setValue(edge + seconds)

        typed()
        band.sigRegionChangeFinished.connect(dragged)
        for box in boxes:
            box.valueChanged.connect(typed)
        return boxes

    def _calibrate(self) -> None:
        signal, samples = self._recording.signal, self._recording.samples
        rest, active = (
            samples[slice(*sorted(round(box.value() * signal.rate) for box in span))]
            for span in (self.rest, self.active)
        )

        def stretches(site: SiteSettings) -> tuple[Samples, Samples]:
            return rest, active

        self.analyse(signal, stretches, lambda site: rank(site, signal, stretches))
