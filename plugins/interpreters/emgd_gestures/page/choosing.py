"""Which gestures to train, and at what pace."""

import math

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QCheckBox, QComboBox, QListView, QListWidget, QListWidgetItem, QWidget

from emgd import EmgdError, Signal, plural
from emgd import translate as _
from emgd.training import Course, GestureSettings, how_to
from emgd.ui import Feed
from emgd_gestures.page import hands
from emgd_gestures.page.widgets import column, label, restyle, row

PACES = ((3, 2.0), (4, 3.0), (6, 3.0), (4, 5.0), (3, 8.0))
"""Repetitions, and the seconds of each hold and rest."""
FLICKS, EVERYDAY_S = 3, 120.0
ENOUGH, USUAL = 5, 8
"""The fewest and the most gestures that the keyboard for one arm takes."""
ICON = QSize(96, 84)
NAME = Qt.ItemDataRole.UserRole


class Choosing(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._least, self._most = ENOUGH, USUAL
        self.gestures = QListWidget()
        self.gestures.setViewMode(QListView.ViewMode.IconMode)
        self.gestures.setIconSize(ICON)
        self.gestures.setWordWrap(True)
        self.gestures.setAccessibleName(_("Gestures to train"))
        self.gestures.setMovement(QListView.Movement.Static)
        self.gestures.setResizeMode(QListView.ResizeMode.Adjust)
        self.gestures.setSelectionMode(QListView.SelectionMode.NoSelection)
        self.gestures.itemPressed.connect(self._press)
        self.gestures.itemClicked.connect(self._click)
        self.pace = QComboBox()
        self.pace.setAccessibleName(_("Pace"))
        for count, seconds in PACES:
            self.pace.addItem(
                plural(
                    "{count} time, {seconds:g} s each",
                    "{count} times, {seconds:g} s each",
                    count,
                    seconds=seconds,
                )
            )
        self.pace.setCurrentIndex(1)
        self.flicks = QCheckBox(_("Then flick each one, so that typing can be quick"))
        self.everyday = QCheckBox(_("End with two minutes of everyday activity, to be ignored"))
        self._envelope = QCheckBox(_("The sensor sends smoothed levels, not raw EMG"))
        for box in (self.flicks, self.everyday, self._envelope):
            box.setAccessibleName(box.text())
            box.setChecked(box is not self._envelope)
        self._advice, self._state = label(), label("", "note")
        options = column(self.flicks, self.everyday, self._envelope)
        options.setSpacing(2)
        self.setLayout(
            column(self._advice, (self.gestures, 1), row(options, (column(self.pace, self._state), 1)))
        )

    def present(self, settings: GestureSettings, arm: str) -> None:
        self._usual, self._least = settings, min(ENOUGH, len(settings.gestures))
        self._most = (
            USUAL if len(settings.gestures) <= USUAL else max(len(settings.gestures), len(hands.GESTURES))
        )
        self._envelope.setChecked(settings.envelope)
        advice = _("Tick from {least} to {most} gestures that the client can make in comfort.")
        cost = _("With fewer, each stands for more letters.")
        if self._most > USUAL:
            cost = _("One that is left out loses its keys, until the keyboard's map gives them to another.")
        self._advice.setText(f"{advice.format(least=self._least, most=self._most)} {cost}")
        self.gestures.clear()
        for name in dict.fromkeys([*settings.gestures, *hands.GESTURES]):
            if name not in settings.ignore:
                item = QListWidgetItem(_icon(name, arm), f"{how_to(name)} ({name})" if how_to(name) else name)
                item.setData(NAME, name)
                item.setSizeHint(QSize(180, ICON.height() + 44))
                item.setCheckState(
                    Qt.CheckState.Checked if name in settings.gestures else Qt.CheckState.Unchecked
                )
                self.gestures.addItem(item)

    def settings(self, usual: GestureSettings) -> GestureSettings:
        items = map(self.gestures.item, range(self.gestures.count()))
        ticked = tuple(item.data(NAME) for item in items if item.checkState() == Qt.CheckState.Checked)
        if not self._least <= len(ticked) <= self._most:
            cause = plural("{count} gesture is ticked", "{count} gestures are ticked", len(ticked))
            raise EmgdError(
                cause, remedy=_("tick from {least} to {most}", least=self._least, most=self._most)
            )
        return usual.model_copy(update={"gestures": ticked, "envelope": self._envelope.isChecked()})

    def course(self, settings: GestureSettings, signal: Signal) -> Course:
        extras = FLICKS * self.flicks.isChecked(), EVERYDAY_S * self.everyday.isChecked()
        return Course(settings, signal, *PACES[self.pace.currentIndex()], *extras)

    def tick(self, feed: Feed) -> None:
        text, tone = feed.fault or _("Waiting for the sensor…"), "problem" if feed.fault else "plain"
        if feed.signal and not feed.fault:
            try:
                seconds = sum(
                    cue.seconds for cue in self.course(self.settings(self._usual), feed.signal).cues
                )
                text = _("It will take about {minutes} min.", minutes=math.ceil(seconds / 60))
            except EmgdError as error:
                text, tone = str(error)[:1].upper() + str(error)[1:], "warning"
        self._state.setText(text)
        restyle(self._state, "tone", tone)

    def _press(self, item: QListWidgetItem) -> None:
        self._pressed = item.checkState()

    def _click(self, item: QListWidgetItem) -> None:
        """The whole picture ticks, and not only its small box."""
        ticked = self._pressed == Qt.CheckState.Checked
        item.setCheckState(Qt.CheckState.Unchecked if ticked else Qt.CheckState.Checked)


def _icon(gesture: str, arm: str) -> QIcon:
    picture = QPixmap(ICON * 2)
    picture.fill(Qt.GlobalColor.transparent)
    if svg := hands.drawing(gesture, left="left" in arm):
        with QPainter(picture) as painter:
            QSvgRenderer(svg).render(painter)
    return QIcon(picture)
