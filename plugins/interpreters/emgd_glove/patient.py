"""One hand's files and the tests that suit it, for the commands and the editor alike."""

from collections.abc import Collection
from pathlib import Path

from emgd import EmgdError
from emgd import translate as _
from emgd.report import Page
from emgd_glove.assessment.report import report
from emgd_glove.assessment.visits import Visit
from emgd_glove.assessment.wise import Kind, WiseTest
from emgd_glove.calibration import course
from emgd_glove.calibration.model import Calibration
from emgd_glove.guide import Step
from emgd_glove.hand import Finger
from emgd_glove.settings import GloveSettings


class Patient:
    def __init__(self, settings: GloveSettings, profile: Path, folder: Path) -> None:
        self.settings, self.profile, self.folder = settings, profile, folder
        self.records = folder / ".records"
        """Visits and Wise tests. The dot keeps them out of an export, and of a copy for another patient."""

    def calibration(self) -> Calibration:
        return Calibration.of(self.settings, self.profile.parent)

    def plan(self, *, short: bool, angles: Collection[str], rounds: int = 1) -> list[Step]:
        if not (steps := course.plan(self.settings, short=short, rounds=rounds, angles=angles)):
            cause = _("it leaves those angles out")
            raise EmgdError(cause, remedy=_("give each its reach in degrees"), place=self.profile)
        return steps

    def new_wise(self, kind: Kind, fingers: Collection[Finger], blocks: int, trials: int) -> WiseTest:
        reaches = {finger: reach for finger in fingers if (reach := self.settings.reach(finger, "abduction"))}
        if not reaches:
            cause = _("it leaves that abduction out")
            raise EmgdError(cause, remedy=_("give its reach in degrees"), place=self.profile)
        return WiseTest(kind=kind, blocks=blocks, trials=trials, reaches=reaches)

    def unfinished_wise(self) -> tuple[WiseTest, Path] | None:
        path = next(reversed(WiseTest.paths(self.records)), None)
        return (test, path) if path and (test := WiseTest.read(path)).steps() else None

    def new_visit(self, note: str, seconds: float) -> Visit:
        return Visit(
            note=note.encode(errors="replace").decode(),
            calibration=Path(self.settings.calibration).name,
            seconds=seconds,
            spans=self.calibration().spans(),
        )

    def report(self) -> Page:
        heading = _("Hand assessment: {profile}, {hand}", profile=self.profile.stem, hand=self.folder.name)
        return report(heading, self.records, self.calibration if self.settings.calibration else None)
