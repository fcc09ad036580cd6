"""What is chosen before each measurement. None of it is stored."""

from typing import Any

from PySide6.QtWidgets import QComboBox, QFormLayout, QHBoxLayout, QLineEdit, QSpinBox, QWidget

from emgd import translate as _
from emgd import ui
from emgd_glove.assessment.visits import LONGEST_NOTE
from emgd_glove.assessment.wise import MOST_BLOCKS, MOST_TRIALS
from emgd_glove.hand import ANGLES, FINGERS, title


class Choices(QWidget):
    """An explanation, rows to fill in, and buttons."""

    def __init__(self, page: ui.Page, about: str, *buttons: QWidget) -> None:
        super().__init__()
        self._page, self.length = page, page.make_label()
        self._rows, foot = QFormLayout(self), QHBoxLayout()
        for button in buttons:
            foot.addWidget(button)
        foot.addWidget(self.length, 1)
        self._rows.addRow(page.make_label(about))
        self._rows.addRow(foot)

    def _add(self, name: str, field: QWidget) -> None:
        (label := self._page.make_label(name)).setWordWrap(False)
        field.setAccessibleName(name)
        field.setMaximumWidth(400)
        self._rows.insertRow(self._rows.rowCount() - 1, label, field)

    def _among(self, name: str, options: dict[str, Any]) -> QComboBox:
        made = QComboBox()
        for text, value in options.items():
            made.addItem(text, value)
        self._add(name, made)
        return made

    def _number(self, name: str, value: int, least: int, most: int, unit: str = "") -> QSpinBox:
        self._add(name, made := QSpinBox(minimum=least, maximum=most, value=value, suffix=unit))
        made.setMaximumWidth(110)
        return made


class ForCalibration(Choices):
    def __init__(self, page: ui.Page, *buttons: QWidget) -> None:
        about = _(
            "Lay the hand on a protractor, and follow the cues, which go on by themselves. Set its Range of "
            "movement first: no more is asked for. New electrodes need a new calibration, if only a short one."
        )
        super().__init__(page, about, *buttons)
        self.short = self._among(_("Length"), {_("Full: every 5°"): False, _("Short: three angles"): True})
        angles = {title(name): [name] for name in ANGLES}
        self.angles = self._among(_("Movements"), {_("All"): list(ANGLES), **angles})
        self.move_s = self._number(_("Time to move"), 4, 1, 60, " s")


class ForVisit(Choices):
    def __init__(self, page: ui.Page, *buttons: QWidget) -> None:
        super().__init__(page, _("Measure the range of each movement today, for the report."), *buttons)
        self.seconds = self._number(_("Time for each movement"), 10, 1, 300, " s")
        self.note = QLineEdit(maxLength=LONGEST_NOTE)
        self._add(_("Note for the report"), self.note)


class ForWise(Choices):
    def __init__(self, page: ui.Page, *buttons: QWidget) -> None:
        super().__init__(page, _("Measure how well one posture repeats. It needs no calibration."), *buttons)
        kinds = {
            _("Repeatability: the sensors stay on"): "repeatability",
            _("Reproducibility: new electrodes for each block"): "reproducibility",
        }
        self.kind = self._among(_("Test"), kinds)
        names = (_("Thumb"), _("Index finger"), _("Middle finger"))
        fingers = {name: [finger] for name, finger in zip(names, FINGERS, strict=True)}
        self.fingers = self._among(_("Fingers"), {_("All"): list(FINGERS), **fingers})
        self.blocks = self._number(_("Blocks"), 10, 1, MOST_BLOCKS)
        self.trials = self._number(_("Trials in a block"), 10, 2, MOST_TRIALS)
        self.rest = self._number(_("Rest between trials"), 10, 0, 600, " s")
        self.block_rest = self._number(_("Rest between blocks"), 180, 0, 3600, " s")
