"""The live plots. pyqtgraph takes text for markup, so no name of the user's is ever drawn here."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QWheelEvent
from PySide6.QtWidgets import QApplication

from emgd import dsp
from emgd.apps.editor.model.monitor import SHOWN_S, Monitor, Trace
from emgd.apps.editor.model.quality import spectrum
from emgd.apps.editor.widgets.basics import AMBER, BLUE, GREEN, GREY
from emgd.i18n import translate as _
from emgd.plugin.device import Samples

COLUMNS = 400
MOST_LANES = 16
AXIS_WIDTH = 86


class Plot(pg.PlotWidget):  # type: ignore[misc]
    def __init__(self, name: str) -> None:
        palette = QApplication.palette()
        super().__init__(background=palette.base().color(), enableMenu=False)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumHeight(110)
        self.frames = 0
        """How often it has been painted."""
        item = self.getPlotItem()
        item.setMouseEnabled(False, False)
        item.hideButtons()
        item.disableAutoRange()
        item.setContentsMargins(0, 6, 14, 2)
        item.getAxis("left").setWidth(AXIS_WIDTH)
        for side in ("left", "bottom"):
            item.getAxis(side).setTextPen(palette.text().color())
            item.getAxis(side).setPen(GREY)
            item.getAxis(side).setStyle(hideOverlappingLabels=False, maxTickLevel=0)

    def curve(self, colour: str, **options: Any) -> Any:
        made = pg.PlotCurveItem(**{"pen": pg.mkPen(colour), "connect": "finite"} | options)
        self.addItem(made)
        return made

    def mark(self, side: str, ticks: list[tuple[float, str]]) -> None:
        self.getPlotItem().getAxis(side).setTicks([ticks])

    def show_last_seconds(self) -> None:
        self.setXRange(-SHOWN_S, 0, padding=0.02)
        past = [(-ago, _("{} s ago").format(ago)) for ago in range(2, int(SHOWN_S) + 1, 2)]
        self.mark("bottom", [*past, (0, _("now"))])

    def paintEvent(self, event: Any) -> None:
        super().paintEvent(event)
        self.frames += 1

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def tint(colour: str, alpha: int = 50) -> QColor:
    made = QColor(colour)
    made.setAlpha(alpha)
    return made


class SignalPlot(Plot):
    """A lane for each channel, scaled to itself."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._curves: list[Any] = []
        self._dependents: Samples = np.empty(0)
        self.show_last_seconds()
        self._lay_out(1)

    def draw(self, samples: Samples, rate: float, count: int, span_s: float = SHOWN_S) -> None:
        """`count` samples have come in all, and the last of them is drawn at zero."""
        samples, size = samples[:, :MOST_LANES], max(1, math.ceil(span_s * rate / COLUMNS))
        if samples.shape[1] != len(self._curves):
            self._lay_out(samples.shape[1])
        # Columns begin at fixed samples, or the picture would shimmer as it scrolls.
        whole = samples[: max(len(samples) - count % size, 0)]
        width = len(whole) // size
        columns = np.ascontiguousarray(whole[len(whole) % size :].T).reshape(len(self._curves), width, size)
        extremes = np.stack([np.fmin.reduce(columns, 2), np.fmax.reduce(columns, 2)], 2)
        x = (np.repeat(np.arange(1 - width, 1), 2) * size - count % size) / rate
        for lane, curve in enumerate(self._curves):
            y = extremes[lane].ravel()
            if len(good := extremes[lane][np.isfinite(extremes[lane]).all(1)]):
                centre = np.median(good.mean(1))
                away = np.abs(good - centre)
                # Rest stays thin, and the scale shrinks back slowly, so that a contraction looks like one.
                self._dependents[lane] = max(
                    away.max(), 8 * np.median(away), self._dependents[lane] * 0.998, 1e-30
                )
                y = (y - centre) / self._dependents[lane] * 0.48 - lane
            curve.setData(x, y)

    def follow(self, monitor: Monitor | None) -> None:
        if monitor:
            self.draw(monitor.samples, monitor.signal.rate, monitor.count)
        else:
            self.blank()

    def blank(self) -> None:
        self._dependents[:] = 0
        for curve in self._curves:
            curve.setData([], [])

    def _lay_out(self, lanes: int) -> None:
        for curve in self._curves:
            self.removeItem(curve)
        self._curves, self._dependents = [self.curve(BLUE) for _lane in range(lanes)], np.zeros(lanes)
        self.setYRange(0.5 - lanes, 0.5, padding=0)
        names = [_("channel {}").format(lane + 1) for lane in range(lanes)] if lanes > 1 else [_("signal")]
        self.mark("left", [(-lane, name) for lane, name in enumerate(names)])


class EnvelopePlot(Plot):
    """The detector's amplitude, with thresholds to drag. Its scale is roomy near rest, where they are."""

    def __init__(self, moved: Callable[[str, float], object]) -> None:
        super().__init__(_("Effort and thresholds"))
        self._calibration: dsp.Calibration | None = None
        self._pressed = self.curve(GREEN, pen=None, fillLevel=-9, brush=tint(GREEN))
        self._in_force = self.curve(GREEN, pen=pg.mkPen(GREEN, style=Qt.PenStyle.DotLine))
        self._amplitude = self.curve(BLUE)
        self.lines: dict[str, Any] = {}
        for which, colour, text, side in (("on", GREEN, _("press"), 1), ("off", AMBER, _("release"), 0)):
            line = self.lines[which] = pg.InfiniteLine(
                angle=0, movable=True, bounds=(0.02, 4.6), pen=pg.mkPen(colour, width=2),
                hoverPen=pg.mkPen(colour, width=4), label=text,
                labelOpts={"position": 0.01, "color": colour, "anchors": [(0, side)] * 2},
            )  # fmt: skip
            line.setCursor(Qt.CursorShape.SizeVerCursor)
            line.sigPositionChangeFinished.connect(
                lambda line, which=which: moved(which, self.amplitude_at(line.value()))
            )
            self.addItem(line)
        self.show_last_seconds()
        self.setYRange(-0.5, 4.7, padding=0)
        self.mark("left", [(0, _("rest")), (math.asinh(15), _("contraction"))])

    def present(self, calibration: dsp.Calibration | None) -> None:
        self._calibration = calibration
        for which, line in self.lines.items():
            line.setVisible(bool(calibration))
            if calibration:
                line.setValue(float(self.height_of(getattr(calibration, which))))

    def draw(self, trace: Trace | None, t: float) -> None:
        if not (trace and trace.points and self._calibration):
            for curve in (self._pressed, self._in_force, self._amplitude):
                curve.setData([], [])
            return
        points = np.array(trace.points)
        times, amplitude, in_force, pressed = points[points[:, 0] >= min(t - SHOWN_S, points[-1, 0])].T
        self._amplitude.setData(times - t, self.height_of(amplitude))
        self._in_force.setData(times - t, self.height_of(in_force))
        steps = np.repeat(np.r_[0, np.flatnonzero(np.diff(pressed)) + 1, len(times) - 1], 2)[1:-1]
        self._pressed.setData(times[steps] - t, np.repeat(pressed[steps[::2]], 2) * 18 - 9)

    def height_of(self, amplitude: Any) -> Any:
        assert self._calibration
        rest, active = self._calibration.rest, self._calibration.active
        return np.arcsinh(15 * (amplitude - rest) / (active - rest))

    def amplitude_at(self, height: float) -> float:
        assert self._calibration
        rest, span = self._calibration.rest, self._calibration.active - self._calibration.rest
        return round(rest + math.sinh(height) * span / 15, 3 - math.floor(math.log10(span)))


class SpectrumPlot(Plot):
    def __init__(self) -> None:
        super().__init__(_("Spectrum"))
        self._curve = self.curve(BLUE)
        self.setYRange(-20, 60, padding=0.05)
        self.mark("left", [(level, _("{} dB").format(level)) for level in (0, 25, 50)])
        self.mark("bottom", [(hertz, _("{} Hz").format(hertz)) for hertz in range(0, 501, 50)])

    def draw(self, channel: Samples, rate: float) -> None:
        self.setXRange(0, min(rate / 2, 500), padding=0.03)
        self._curve.setData(*spectrum(channel, rate))
