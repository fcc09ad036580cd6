"""A training's results, and a place to try the gestures and their rhythms."""

from collections import Counter
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from emgd import EmgdError, Signal
from emgd import translate as _
from emgd.training import Adapted, GestureSettings, Guard, Trained, describe
from emgd.ui import Editor
from emgd_gestures.page.leading import play
from emgd_gestures.page.widgets import column, label, restyle, row
from emgd_gestures.settings import GesturesSettings

if TYPE_CHECKING:
    from emgd.gestures import Stream
    from emgd_gestures.arm import Arm

GREEN, RED, GREY = "#1b7a4b", "#c0392b", "#7b8794"


class Confusion(QTableWidget):
    """Columns go by the rows' numbers, since fourteen names would not fit."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(_("Confusion matrix"))
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        for header, least in ((self.horizontalHeader(), 28), (self.verticalHeader(), 16)):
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
                item, tint = (
                    QTableWidgetItem(str(round(100 * share) or "")),
                    QColor(GREEN if meant == found else RED),
                )
                tint.setAlpha(round(130 * share**0.5))
                item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                item.setBackground(tint)
                text = _("{meant} was taken for {found}: {share:.0%}")
                item.setToolTip(text.format(meant=names[meant], found=names[found], share=share))
                item.setData(Qt.ItemDataRole.AccessibleTextRole, item.toolTip())
                self.setItem(meant, found, item)


class CanonicalMap(QWidget):
    trained: Trained | None = None

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.trained:
            return
        assessment = self.trained.model.assessment
        points, labels = np.array(assessment.points), np.array(assessment.point_labels)
        points = (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-9)
        points = points * (self.width() - 90, self.height() - 50) + (45, 35)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), self.palette().base())
            painter.setPen(Qt.PenStyle.NoPen)
            for (x, y), number in zip(points.tolist(), labels.tolist(), strict=True):
                painter.setBrush(
                    QColor.fromHsvF(number * 0.382 % 1, 0.85, 0.75, 0.6) if number else QColor(GREY)
                )
                painter.drawEllipse(QPointF(x, y), 3, 3)
            painter.setPen(self.palette().text().color())
            taken: list[tuple[float, float]] = []
            for number, name in enumerate(self.trained.names):
                x, y = np.median(points[labels == number], axis=0).tolist()
                at = y - 12
                # Gestures that lie together are the ones whose names matter most.
                while any(abs(x - a) < 70 and abs(at - b) < 14 for a, b in taken):
                    at += 5
                taken.append((x, at))
                painter.drawText(QPointF(x - painter.fontMetrics().horizontalAdvance(name) / 2, at), name)


class Results(QWidget):
    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor = editor
        self._made_for: object = None
        self._running: tuple[Guard, Stream, Arm | None] | None = None
        self._worked: Counter[str] = Counter()
        self.confusion, self._map, self._advice = Confusion(), CanonicalMap(), label("", "note")
        self._map.setAccessibleName(_("Canonical map"))
        self.now, self._remark, self._rhythms = label("", "lamp"), label(), label()
        self.simulate = QComboBox()
        self.simulate.setAccessibleName(_("The simulator's gesture"))
        self.simulate.activated.connect(editor.guarded(self._play))
        matrix = column(
            label(_("What was meant (rows) and recognised (columns), in %"), "heading"), self.confusion
        )
        chart = column(label(_("The further apart, the easier to tell"), "heading"), (self._map, 1))
        trial = row(self.now, (self._remark, 1), self.simulate)
        self.setLayout(column(self._advice, (row((matrix, 6), (chart, 5)), 1), trial, self._rhythms))

    def present(self, trained: Trained, settings: GestureSettings) -> None:
        self._trained, self._settings, self._made_for = trained, settings, None
        self._worked.clear()
        self.confusion.present(trained)
        self._map.trained = trained
        self._map.update()
        self._advice.setText(describe(trained, settings))
        restyle(self._advice, "tone", "warning" if trained.model.assessment.drop else "good")
        self.simulate.clear()
        self.simulate.addItem(_("The simulator rests"))
        for name in settings.gestures:
            self.simulate.addItem(_("It makes: {gesture}", gesture=name), name)

    def tick(self, adapted: Adapted | None) -> None:
        feed, trained, settings = self._editor.feed, self._trained, self._settings
        self.simulate.setVisible(feed.simulated)
        if feed.fault or not feed.signal:
            self._show(_("No signal"), feed.fault or "")
            return
        if (wanted := (feed.signal, adapted)) != self._made_for:
            self._made_for, self._running = wanted, self._start(feed.signal, adapted)
        if not self._running or not len(feed.samples):
            return
        guard, stream, arm = self._running
        self._practise([kind for _row, kind, _movement in arm.process(feed.samples)] if arm else [])
        if fault := guard.judge(samples := feed.samples[:, trained.columns]):
            stream.gap()
            self._show(_("No signal"), _("Gestures are ignored: {reason}.", reason=fault))
            return
        for decision in stream.process(samples)[-1:]:
            sure = decision.sure and (not decision.label or decision.strangeness < settings.tolerance)
            name = trained.names[decision.label] if sure else _("unsure")
            words = _("Now: {gesture}", gesture=name)
            if decision.label and not sure:
                words = _("Now: like {gesture}, but refused", gesture=trained.names[decision.label])
            self._show(words, _("Try each gesture."), lit=sure and name in settings.gestures)

    def _start(self, signal: Signal, adapted: Adapted | None) -> "tuple[Guard, Stream, Arm | None] | None":
        from emgd_gestures.arm import Arm  # scipy would slow the editor's start

        trained, settings = self._trained, self._settings
        try:
            misfit = trained.misfit(settings, signal)
        except EmgdError as error:
            misfit = str(error)
        if misfit:
            self._show(_("Train again"), _("The model does not suit the signal: {reason}.", reason=misfit))
            return None
        adaptation = adapted.adaptation if adapted else None
        ours = isinstance(settings, GesturesSettings) and Arm(
            settings, trained, signal, adaptation, lambda told: None
        )
        return Guard(trained, signal), trained.model.stream(adaptation), ours or None

    def _practise(self, events: list[str]) -> None:
        settings = self._settings
        if not isinstance(settings, GesturesSettings):
            return
        self._worked.update(events)
        titles = {"wake": _("Pause"), "help": _("Call for help")}
        outcomes = _("not yet made"), _("worked once"), _("works ✓")
        said = [
            f"{titles.get(name, name)}: {rhythm} ({outcomes[min(self._worked[name], 2)]})."
            for name, rhythm in settings.patterns.items()
        ]
        text = _("Practise these rhythms with any one gesture. A long one lasts over {seconds:g} s.")
        self._rhythms.setText(" ".join([text.format(seconds=settings.long_ms / 1000), *said]))

    def _play(self) -> None:
        if signal := self._editor.feed.signal:
            play(self._editor, self._settings, signal, self.simulate.currentData())

    def _show(self, words: str, remark: str, *, lit: bool = False) -> None:
        self.now.setText(words)
        restyle(self.now, "lit", lit)
        self._remark.setText(remark)
