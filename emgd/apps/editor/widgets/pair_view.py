"""One pair, live: each muscle's effort against its two thresholds, and a lamp for each command."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from emgd.apps.editor.model.monitor import SHOWN_S, PairTrace
from emgd.apps.editor.model.quality import Verdict
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.widgets.basics import AMBER, BLUE, GREEN, Note, column, label, restyle, row
from emgd.apps.editor.widgets.plots import Plot
from emgd.i18n import translate as _
from emgd.runtime.status import remedy

HIGHEST = 1.5


class _SidePlot(Plot):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        dashed = pg.mkPen(AMBER, width=2, style=Qt.PenStyle.DashLine)
        self._curves = (
            self.curve(BLUE),
            self.curve(GREEN, pen=pg.mkPen(GREEN, width=2)),
            self.curve(AMBER, pen=dashed),
        )
        self.show_last_seconds()
        self.setYRange(-0.1, HIGHEST + 0.1, padding=0)
        self.mark("left", [(0, _("rest")), (0.5, "50%"), (1, _("contraction"))])

    def draw(self, times: np.ndarray, rows: np.ndarray) -> None:
        """`rows` are the level, the primary threshold and the auxiliary."""
        for curve, values in zip(self._curves, rows, strict=True):
            curve.setData(times, np.minimum(values, HIGHEST))


class PairView(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.name: str | None = None
        titles = _("Left muscle"), _("Right muscle")
        self._plots = [_SidePlot(title) for title in titles]
        words = {"left": _("left"), "both": _("both"), "right": _("right")}
        self.lamps = {command: label(word, "lamp", wrap=False) for command, word in words.items()}
        self.state = Note()
        self.setLayout(
            column(
                label(titles[0], "heading"),
                (self._plots[0], 1),
                label(titles[1], "heading"),
                (self._plots[1], 1),
                label(
                    _(
                        "Above the green line a muscle gives a command. Below the dashed one it counts as relaxed."
                    ),
                    "help",
                ),
                row(*self.lamps.values(), None),
                self.state,
            )
        )

    @property
    def device(self) -> str | None:
        profile = self._session.document.profile
        return profile.device_of(self.name) if self.name and self.name in profile.pairs else None

    def tick(self) -> None:
        monitor = self._session.monitor
        trace = monitor.pairs.get(self.name or "") if monitor else None
        self.state.give(self._verdict(trace))
        for command, lamp in self.lamps.items():
            restyle(lamp, "lit", bool(trace and trace.pair and trace.pair.held == command))
        points = np.array(trace.points if trace else ()).reshape(-1, 7)
        points[:, 0] -= monitor.t if monitor else 0
        times, *rows = points[points[:, 0] >= -SHOWN_S].T
        for plot, side in zip(self._plots, (rows[:3], rows[3:]), strict=True):
            plot.draw(times, np.array(side))

    def _verdict(self, trace: PairTrace | None) -> Verdict:
        if not self.device:
            return Verdict(
                "plain", _("A pair is two muscles that give three commands: left, right and both.")
            )
        if fault := self._session.fault or (trace and trace.misfit):
            return Verdict("problem", fault)
        if not trace:
            return Verdict("plain", _("Waiting for the sensor…"))
        if not (pair := trace.pair):
            return Verdict("warning", _("This pair does nothing until both its muscles are calibrated."))
        if pair.fault:
            return Verdict("problem", _("No commands for now: {reason}.", reason=remedy(pair.fault)))
        if pair.held:
            return Verdict("good", _("Holding: {command}.", command=self.lamps[pair.held].text()))
        if not pair.armed:
            return Verdict("plain", _("Waiting for both muscles to relax."))
        return Verdict("good", _("Ready. Tense one muscle, or both."))
