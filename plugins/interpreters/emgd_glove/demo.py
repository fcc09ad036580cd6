"""The whole course of an assessment on a simulated hand, sped up. It sends no input and reads no profile."""

import tempfile
from collections.abc import Callable, Iterator
from datetime import timedelta
from pathlib import Path

import numpy as np

from emgd import EmgdError
from emgd import translate as _
from emgd.ui import has_display
from emgd_glove.assessment import tables, wise
from emgd_glove.assessment.report import report
from emgd_glove.assessment.visits import Visit
from emgd_glove.calibration import course
from emgd_glove.calibration.model import Calibration
from emgd_glove.guide import Guide, Pose
from emgd_glove.hand import FINGERS, Finger, Movement, Posture, angle_name, title
from emgd_glove.meter import Meter
from emgd_glove.posture import Tracker
from emgd_glove.simulation import SIGNAL, SimulatedHand
from emgd_glove.view import View, bars

MOVEMENTS: list[tuple[Finger, Movement]] = [(f, m) for f in FINGERS for m in ("flexion", "abduction")]
MOVEMENT_S = 4.0
RECOVERY = 0.5, 0.7, 0.9
"""The share of its reach that the hand has at each visit."""
SCATTER = 0.1
"""From hold to hold in the Wise test: about what the paper's people had."""


class Demo:
    def __init__(self) -> None:
        self.hand = SimulatedHand()
        self.meter = Meter(self.hand.settings, SIGNAL)
        self._readings = self.hand.readings(self.meter)
        self._guide = Guide(
            self._readings, self.meter.rate, lambda text: None, 0.3, 1, announce=self.hand.adopt
        )

    def assess(self, folder: Path, page: Path | None) -> Calibration:
        print(_("A simulated hand wears the glove. Calibrating it:"), end="\n\n", flush=True)
        calibration, path = course.calibrate(
            self._guide, course.plan(self.hand.settings), folder, None, False
        )
        print(*tables.calibration_tables(calibration), self._known_angles(calibration), sep="\n\n")

        self.hand.scatter = SCATTER
        test = wise.WiseTest(kind="repeatability", blocks=2, trials=4, reaches={"thumb": 40, "index": 25})
        print("", tables.wise_table(wise.conduct(self._guide, test, test.add_to(folder), 0, 0)), sep="\n")
        self.hand.scatter = 0.0
        if page:
            for number, reach in enumerate(RECOVERY):
                made = calibration.made - timedelta(weeks=len(RECOVERY) - 1 - number)
                visit = Visit(
                    made=made,
                    note=_("Simulated"),
                    calibration=path.name,
                    seconds=MOVEMENT_S,
                    spans=calibration.spans(),
                )
                postures = self.exercise(calibration, reach)
                visit.conduct(folder, postures, self.meter.rate, lambda text: None)
            report(_("Hand assessment: a simulated hand"), folder, lambda: calibration).save(page)
            print("\n" + _("Three simulated visits are compared in {path}", path=page))
        return calibration

    def exercise(self, calibration: Calibration, reach: float) -> Iterator[Posture]:
        """Each movement in turn, out and back."""
        tracker, count = Tracker(calibration), round(MOVEMENT_S * self.meter.rate)
        for finger, movement in MOVEMENTS:
            for step in range(count):
                share = reach * float(np.interp(step / count, [0, 0.2, 0.5, 0.7], [0, 1, 1, 0]))
                self.hand.adopt(
                    Pose(1, 1, finger, movement, share * self.hand.settings.reach(finger, movement))
                )
                yield tracker.posture(next(self._readings))

    def _known_angles(self, calibration: Calibration) -> tables.Table:
        tracker, rows = Tracker(calibration), []
        for finger, movement in MOVEMENTS:
            name, degrees = (
                angle_name(finger, movement),
                round(0.7 * self.hand.settings.reach(finger, movement)),
            )
            for target in (0, degrees):
                self.hand.adopt(Pose(1, 1, finger, movement, target))
                seen = [tracker.posture(next(self._readings))[name].degrees for _reading in range(20)]
            rows.append([title(name), f"{degrees}°", f"{np.nanmedian(seen[5:]):.1f}°"])
        return tables.Table(_("Angles between the calibrated ones"), ["", _("True"), _("Measured")], rows)


def run(headless: bool, page: Path | None, say: Callable[[str], None]) -> None:
    demo = Demo()
    with tempfile.TemporaryDirectory(prefix="emgd-demo-") as folder:
        calibration = demo.assess(Path(folder), page)
    if not headless and has_display():
        try:
            _show(demo, calibration, say)
        except (EmgdError, ImportError) as error:
            say(_("The bars cannot be shown: {error}", error=error))


def _show(demo: Demo, calibration: Calibration, say: Callable[[str], None]) -> None:
    from emgd.ui import application

    app = application()
    from PySide6.QtCore import QTimer

    from emgd_glove.window.floating import Bars

    say(_("The bars are at the top right of the screen, for half a minute. Ctrl-C ends them."))
    window, spans = Bars(), calibration.spans()
    postures = demo.exercise(calibration, 1.15)  # a little too far, to show a flag

    def advance() -> None:
        if posture := next(postures, None):
            window.present(View(place="top-right", bars=bars(posture, spans)), _("A simulated hand"))
        else:
            app.exit()

    timer = QTimer(interval=round(1000 / demo.meter.rate))
    timer.timeout.connect(advance)
    timer.start()
    app.exec()
