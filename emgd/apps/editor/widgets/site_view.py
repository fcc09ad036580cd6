"""One site, live: its signal, its effort against the thresholds, its lamps, and the one slider."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSizePolicy, QStackedWidget, QTabBar, QWidget

from emgd.apps.editor.model import changes, wording
from emgd.apps.editor.model.monitor import Monitor, Trace
from emgd.apps.editor.model.quality import Verdict
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets import dialogs
from emgd.apps.editor.widgets.basics import Note, Slider, column, label, panel, restyle, row
from emgd.apps.editor.widgets.plots import EnvelopePlot, SignalPlot, SpectrumPlot
from emgd.i18n import translate as _
from emgd.profile.site import EVENTS
from emgd.runtime.status import advice, remedy

LIT_S = 0.5
NOTCHES = 20
"""Of the slider for caution, and of a threshold's slider for each unit of the plot's height."""
SPECTRUM_S = 3.0


class SiteView(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.name: str | None = None
        self.signal, self.spectrum = SignalPlot(_("The muscle's signal")), SpectrumPlot()
        self.envelope = EnvelopePlot(self._move)
        self.tabs, plots = QTabBar(), QStackedWidget()
        for title, plot in ((_("Signal"), self.signal), (_("Spectrum (hum shows as spikes)"), self.spectrum)):
            self.tabs.addTab(title)
            plots.addWidget(plot)
        self.tabs.setExpanding(False)
        self.tabs.setAccessibleName(_("Signal or spectrum"))
        self.tabs.currentChanged.connect(plots.setCurrentIndex)
        top = column(self.tabs, (plots, 1))
        top.setSpacing(0)
        self.state = Note()
        self.lamps: dict[str, QLabel] = {}
        self._lamps, self._rhythms = row(), row()
        self._count = label(wrap=False)
        self.sliders = {
            "on": self._slider(_("Press threshold"), 1, 92),
            "off": self._slider(_("Release threshold"), 1, 92),
            "caution": self._slider(_("Faster, or fewer false presses"), 0, NOTCHES),
        }
        self.sliders["caution"].valueChanged.connect(self._set_caution)
        for which in ("on", "off"):
            self.sliders[which].valueChanged.connect(partial(self._slid, which))
        lamps = panel(column(row(self._lamps, None), row(self._rhythms, None)))
        lamps.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        on, off, caution = self.sliders.values()
        self.setLayout(
            column(
                (top, 4),
                (self.envelope, 5),
                row((lamps, 1), self._count),
                row(
                    label(_("Press threshold"), wrap=False),
                    on,
                    label(_("Release threshold"), wrap=False),
                    off,
                ),
                row(
                    label(_("Faster"), "heading", wrap=False),
                    caution,
                    label(_("Fewer false presses"), "heading", wrap=False),
                ),
                self.state,
            )
        )

    @property
    def device(self) -> str | None:
        site = self._session.document.profile.sites.get(self.name or "")
        return site.device if site else None

    def present(self, name: str | None) -> None:
        if name != self.name:
            self.signal.blank()
        self.name, site = name, self._session.document.profile.sites.get(name or "")
        calibration = site.calibration if site else None
        self.envelope.present(calibration)
        for which, slider in self.sliders.items():
            slider.setEnabled(
                bool(site and calibration and (which != "caution" or site.detector == "adaptive"))
            )
            if site and calibration:
                value = site.caution if which == "caution" else self.envelope.lines[which].value()
                slider.blockSignals(True)
                slider.setValue(round(value * NOTCHES))
                slider.blockSignals(False)
        if (kinds := list(site.events if site else ())) != list(self.lamps):
            for lamp in self.lamps.values():
                lamp.hide()
                lamp.deleteLater()
            self.lamps = {
                kind: label(
                    wording.describe_event(self._session.document, f"{name}.{kind}")[0], "lamp", wrap=False
                )
                for kind in kinds
            }
            for kind, lamp in self.lamps.items():
                (self._lamps if kind in EVENTS else self._rhythms).addWidget(lamp)

    def tick(self) -> None:
        session, monitor = self._session, self._session.monitor
        trace = monitor.traces.get(self.name or "") if monitor else None
        self.state.give(self._verdict(monitor, trace))
        self.envelope.draw(trace, monitor.t if monitor else 0)
        for kind, lamp in self.lamps.items():
            lit = bool(monitor and trace and monitor.t - trace.fired.get(kind, -LIT_S) < LIT_S)
            restyle(lamp, "lit", lit or bool(kind == "press" and trace and trace.site and trace.site.pressed))
        self._count.setText(_("Presses: {count}", count=trace.presses if trace else 0))
        if not monitor or not trace or trace.misfit:
            self.signal.blank()
            return
        derived = session.document.profile.sites[self.name or ""].derive(monitor.signal)(monitor.samples)
        if self.signal.isVisible():
            self.signal.draw(derived[:, None], monitor.signal.rate, monitor.count)
        else:
            self.spectrum.draw(derived[-round(SPECTRUM_S * monitor.signal.rate) :], monitor.signal.rate)

    def _verdict(self, monitor: Monitor | None, trace: Trace | None) -> Verdict:
        if not self.device:
            return Verdict("warning", _("There is no working muscle to show."))
        if fault := self._session.fault or (trace and trace.misfit):
            return Verdict("problem", fault)
        if not monitor or not trace:
            return Verdict("plain", _("Waiting for the sensor…"))
        if not trace.site:
            return Verdict(
                "warning", _("This muscle is not calibrated yet, so it does nothing. Press Calibrate.")
            )
        if trace.site.fault:
            return Verdict("problem", _("No presses for now: {reason}.", reason=remedy(trace.site.fault)))
        if concern := trace.site.concern:
            return Verdict("warning", _("Take note: {advice}.", advice=advice(concern)))
        if (last := trace.last_action) and last.binding:
            document = self._session.document
            event, action = (
                wording.describe_event(document, last.event.name)[0],
                wording.action_title(document, last.binding.name),
            )
            return Verdict("good", _("Just seen: {event}  →  {action}", event=event, action=action))
        if trace.site.detector.calibration.interval:
            return Verdict(
                "good", _("Ready. This muscle is sparse: the plot shows the height of its trains of spikes.")
            )
        return Verdict("good", _("Ready. Each contraction should cross the green line once, and rest never."))

    def _slider(self, name: str, lowest: int, highest: int) -> Slider:
        slider = Slider(Qt.Orientation.Horizontal)
        slider.setAccessibleName(name)
        slider.setRange(lowest, highest)
        slider.setPageStep(4)
        slider.setTracking(False)  # one step to undo for each drag
        return slider

    def _slid(self, which: str, notch: int) -> None:
        self._move(which, self.envelope.amplitude_at(notch / NOTCHES))

    def _move(self, which: str, value: float) -> None:
        dialogs.attempt(
            self, lambda: changes.move_threshold(self._session.document, self.name or "", which, value)
        )
        self.present(self.name)

    def _set_caution(self, notch: int) -> None:
        place = ("sites", self.name or "")
        dialogs.attempt(self, lambda: self._session.document.set(place, {"caution": notch / NOTCHES}))
