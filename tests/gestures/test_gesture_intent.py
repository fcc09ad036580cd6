"""A simulated arm that flicks, lives and changes."""

import numpy as np
import pytest

from emgd.gestures import Adaptation, GestureError, GestureModel, Keys, ModelFileError, Movement
from emgd.gestures.intent import Onset
from emgd.gestures.tuning import Tuning
from emgd.gestures.types import Scores
from tests.gestures.conftest import Arm

GESTURES = (2, 5, 7)


def flick(arm, label, seconds=0.25):
    parts = [arm.make(0, seconds=0.8), arm.make(label, seconds=seconds), arm.make(0, seconds=0.7)]
    return np.vstack(parts), np.repeat([0, label, 0], [len(part) for part in parts])


def flicks(arm, *labels):
    return np.vstack([flick(arm, label)[0] for label in labels])


def chores(seed, envelope=False):
    """Like gesture 5 but for two channels, in bouts with rest between."""
    arm = Arm(envelope, seed)
    arm.gains = arm.gains | {1: [6.5, 5, 12, 14, 14, 12, 5, 6] if envelope else [8, 5, 12, 14, 14, 12, 5, 7]}
    return arm.make(*[0, 1] * 5, seconds=1)


def typed(model, signal, **settings):
    return [key.label for key in Keys(model.stream(), **settings).process(signal)]


@pytest.fixture(scope="module")
def flicking():
    arm = Arm(seed=0)
    pieces = arm.pieces() + [flick(arm, label) for label in GESTURES * 4]
    return GestureModel.from_bytes(GestureModel.train(pieces, arm.rate, ring=np.arange(8)).to_bytes())


def test_the_hold_is_fitted_only_to_gestures_that_were_seen_to_begin(models, flicking, arm):
    assert models["raw"].hold is None and Keys(models["raw"].stream()).hold == 0.5
    assert Keys(flicking.stream()).hold == flicking.hold <= 0.2
    signal = flicks(arm, 7, 2, 2, 5)
    assert typed(flicking, signal) == [7, 2, 2, 5] and typed(flicking, signal, hold=0.6) == []
    assert typed(flicking, arm.make(0, 5, 5, 0)) == [5]


def test_a_user_who_passes_through_another_shape_gets_a_longer_hold(flicking, arm):
    def roundabout():
        parts = [arm.make(0, seconds=0.8), arm.make(2, seconds=0.25), arm.make(7, seconds=2.5)]
        return np.vstack(parts), np.repeat([0, 7, 7], [len(part) for part in parts])

    model = GestureModel.train(arm.pieces() + [roundabout() for _ in range(5)], arm.rate)
    trials = [roundabout()[0] for _ in range(8)]
    fitted, short = (sum(typed(model, x, hold=hold) == [7] for x in trials) for hold in (None, flicking.hold))
    assert model.hold > flicking.hold and fitted > short, (fitted, short)


@pytest.mark.parametrize(("method", "envelope"), [("default", False), ("cda", False), ("default", True)])
def test_everyday_activity_types_nothing_once_it_is_taught(models, method, envelope):
    arm, everyday = Arm(envelope, 0), chores(3, envelope)
    everyday[100] = np.nan
    model = GestureModel.train(
        arm.pieces(repetitions=2), arm.rate, method, envelope, np.arange(8), everyday=everyday
    )
    model = GestureModel.from_bytes(model.to_bytes())
    assert typed(
        models["envelope" if envelope else {"default": "raw"}.get(method, method)], chores(4, envelope)
    )
    assert typed(model, np.vstack([chores(4, envelope), arm.make(0, 5, 0, 2)])) == [5, 2]
    assert model.everyday == pytest.approx(10, abs=0.1)


@pytest.mark.parametrize(
    ("everyday", "said"),
    [
        (np.ones(900), "everyday"),
        (np.ones((900, 3)), "3 channels"),
        (np.full((900, 8), np.nan), "less than"),
        (np.empty((0, 8)), "less than"),
        (np.ones((900, 8)), "flat"),
    ],
)
def test_bad_everyday_activity_is_explained(arm, everyday, said):
    with pytest.raises(GestureError, match=said):
        GestureModel.train(arm.pieces(repetitions=1), arm.rate, everyday=everyday)


def test_a_gesture_that_does_not_rise_from_stillness_is_stranger(flicking, arm):
    def strangeness(signal):
        return min(d.strangeness for d in flicking.stream().process(signal)[-5:] if d.label == 5)

    assert strangeness(arm.make(0, 7, 5)) > 1.5 * strangeness(arm.make(0, 0, 5))


def test_a_movement_loses_intent_only_while_it_is_in_doubt():
    def intents(efforts):
        onset = Onset(Tuning(lateness=0.5))
        scores = [Scores(None, None, np.array([0, effort]), np.zeros(2)) for effort in efforts]
        return [onset.intent(found, 1, 0, not row, 0.8) for row, found in enumerate(scores)]

    assert intents([1] * 100)[-1] == 1
    assert intents([0.5] * 100 + [1])[-1] == pytest.approx(0.5)


def test_a_band_that_is_put_on_again_is_followed_within_a_few_flicks(flicking, arm):
    keys = Keys(flicking.stream())
    keys.process(np.roll(flicks(arm, *GESTURES * 12), 1, axis=1))
    keys.stream.refit()
    keys.process(np.roll(flicks(arm, *GESTURES), -2, axis=1))
    assert [key.label for key in keys.process(np.roll(flicks(arm, 7, 5, 2), -2, axis=1))] == [7, 5, 2]


def drifting(model, adaptation, accept):
    """Gesture 5 changes a little at a time. Gives the keys of the last few."""
    arm, keys, found = Arm(), Keys(model.stream(adaptation)), []
    for share in np.minimum(np.arange(30) / 23, 1.06):
        arm.gains = Arm.gains | {5: np.array(Arm.gains[5]) * np.array([1, 2, 1, 0.5, 1, 1, 2, 1]) ** share}
        found.append([])
        for block in np.split(flick(arm, 5, 0.5)[0], 40):
            for key in keys.process(block):
                found[-1].append(key.label)
                movement = keys.stream.movement
        assert isinstance(movement, Movement)
        if accept and found[-1]:
            adaptation.accept(movement)
    return found[-3:], flick(arm, 5, 0.5)[0]


def test_only_accepted_movements_are_learnt_and_the_model_stays_as_it_was(flicking):
    before, adaptation = flicking.to_bytes(), flicking.adaptation()
    assert isinstance(adaptation, Adaptation) and drifting(flicking, adaptation, False)[0] == [[]] * 3
    found, changed = drifting(flicking, adaptation, True)
    assert found == [[5]] * 3 and adaptation.accepted >= 24
    again = flicking.adaptation(adaptation.to_bytes())
    assert [key.label for key in Keys(flicking.stream(again)).process(changed)] == [5]
    assert typed(flicking, changed) == [] and flicking.to_bytes() == before


def test_an_adaptation_suits_only_its_own_model(models, flicking):
    stored = flicking.adaptation().to_bytes()
    for bad in (stored[:-3], models["raw"].adaptation().to_bytes(), flicking.to_bytes()):
        with pytest.raises(ModelFileError):
            flicking.adaptation(bad)
    assert models["cda"].adaptation() is None is models["envelope"].adaptation()
