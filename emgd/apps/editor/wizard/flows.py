"""The steps of each guided task."""

from emgd.apps.editor.model.session import Session
from emgd.apps.editor.wizard.choosing import GoalStep, MuscleStep
from emgd.apps.editor.wizard.cued import CuedStep
from emgd.apps.editor.wizard.finishing import SaveStep, VoiceStep, plugin_steps
from emgd.apps.editor.wizard.flow import Flow, Step
from emgd.apps.editor.wizard.ignoring import IgnoreStep
from emgd.apps.editor.wizard.pair import PairStep
from emgd.apps.editor.wizard.picking import PickedStep
from emgd.apps.editor.wizard.rhythms import RhythmStep
from emgd.apps.editor.wizard.setup import PlacementStep, SensorStep, TryStep


def set_up(session: Session, *, new: bool) -> list[Step]:
    """With `new`, the session is given a new document."""
    return [
        *([GoalStep(session), MuscleStep(session)] if new else []),
        SensorStep(session),
        PlacementStep(session),
        *calibration(session, None),
        TryStep(session),
        PairStep(session),
        practice := RhythmStep(session),
        *plugin_steps(session),
        VoiceStep(session),
        SaveStep(session, practice),
    ]


def is_set_up(flow: Flow) -> bool:
    return isinstance(flow.steps[-1], SaveStep)


def calibration(session: Session, names: list[str] | None) -> list[Step]:
    if session.recording:
        return [PickedStep(session, session.recording, names)]
    cued = CuedStep(session, names)
    return [cued, IgnoreStep(session, cued)]
