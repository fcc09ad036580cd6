"""A training's results: the confusion matrix, the canonical map, the channels and the advice."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from emgd.apps.editor.widgets.basics import GREEN, GREY, RED, Note, column, label, row
from emgd.apps.editor.widgets.plots import Plot, tint
from emgd.i18n import translate as _
from emgd.training import GestureSettings, Trained, verdict

SYMBOLS = "ostd+"


class Confusion(QTableWidget):
    """Columns go by the rows' numbers, since fourteen names would not fit."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(_("Confusion matrix"))
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        for header, least in ((self.horizontalHeader(), 28), (self.verticalHeader(), 18)):
            header.setMinimumSectionSize(least)
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)

    def present(self, trained: Trained) -> None:
        names = trained.names
        self.setRowCount(len(names))
        self.setColumnCount(len(names))
        self.setVerticalHeaderLabels([f"{number}  {name}" for number, name in enumerate(names)])
        self.setHorizontalHeaderLabels([str(number) for number in range(len(names))])
        for meant, shares in enumerate(trained.model.assessment.confusion):
            for found, share in enumerate(shares):
                item = QTableWidgetItem(str(round(100 * share) or ""))
                item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                item.setBackground(tint(GREEN if meant == found else RED, round(130 * share**0.5)))
                words = _(
                    "{meant} was taken for {found}: {share:.0%}",
                    meant=names[meant],
                    found=names[found],
                    share=share,
                )
                item.setToolTip(words)
                item.setData(Qt.ItemDataRole.AccessibleTextRole, words)
                self.setItem(meant, found, item)


class CanonicalMap(Plot):
    def __init__(self) -> None:
        super().__init__(_("Canonical map"))
        for side, name in (("bottom", "z1"), ("left", "z2")):
            self.mark(side, [])
            self.getPlotItem().setLabel(side, name)
        self.getPlotItem().getAxis("left").setWidth(24)

    def present(self, trained: Trained) -> None:
        assessment = trained.model.assessment
        points, labels = np.array(assessment.points), np.array(assessment.point_labels)
        self.getPlotItem().clear()
        low, span = points.min(axis=0), np.maximum(np.ptp(points, axis=0), 1e-9)
        points, taken = (points - low) / span, list[tuple[float, float]]()
        for number, name in enumerate(trained.names):
            mine = points[labels == number]
            colour = QColor.fromHsvF(number * 0.382 % 1, 0.85, 0.75) if number else QColor(GREY)
            self.addItem(
                pg.ScatterPlotItem(pos=mine, size=7, pen=None, brush=colour, symbol=SYMBOLS[number % 5])
            )
            x, y = np.median(mine, axis=0).tolist()
            above = y + 0.05
            # Gestures that lie together are the ones whose names matter most.
            while any(abs(x - a) < 0.17 and abs(above - b) < 0.05 for a, b in taken):
                above += 0.02
            taken.append((x, above))
            self.addItem(pg.PlotCurveItem([x, x], [y, above], pen=pg.mkPen(colour)))
            ground = tint(self.palette().base().color().name(), 170)
            text = pg.TextItem(name, self.palette().text().color(), anchor=(0.5, 0.6), fill=ground)
            text.setPos(x, above)
            text.setZValue(1)
            self.addItem(text)
        self.setRange(xRange=(-0.12, 1.12), yRange=(-0.04, max(1, *(y for _x, y in taken)) + 0.06), padding=0)


class TrainingView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.trained: Trained | None = None
        self.confusion, self._map, self._advice = Confusion(), CanonicalMap(), Note()
        matrix = column(
            label(_("What was meant (rows) and recognised (columns), in %"), "heading"), self.confusion
        )
        chart = column(label(_("Canonical map: the further apart, the easier to tell"), "heading"), self._map)
        self.setLayout(column(self._advice, (row((matrix, 6), (chart, 5)), 1)))

    def present(self, trained: Trained, settings: GestureSettings) -> None:
        if trained is not self.trained:
            self.trained = trained
            self.confusion.present(trained)
            self._map.present(trained)
        said = [say(trained) for say in (verdict.summary, verdict.advice, verdict.channels)]
        words = " ".join(filter(None, [*said, verdict.timing(trained, settings), verdict.everyday(trained)]))
        self._advice.say(words, "warning" if trained.model.assessment.drop else "good")
