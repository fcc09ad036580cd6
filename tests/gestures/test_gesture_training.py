import numpy as np
import pytest

from emgd.gestures import GestureError, GestureModel
from tests.benchmarks.score_gestures import score_person
from tests.support.shared import DATA, needs_data


@pytest.mark.parametrize("method", ["default", "cda"])
def test_training_is_repeatable_and_reports_progress(arm, method):
    pieces, seen = arm.pieces(), []
    first = GestureModel.train(pieces, arm.rate, method, progress=seen.append)
    assert first.to_bytes() == GestureModel.train(iter(pieces), arm.rate, method).to_bytes()
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)


def test_the_map_separates_the_gestures(any_kind):
    found = any_kind[0].assessment
    points, labels = np.array(found.points), np.array(found.point_labels)
    centres = np.array([points[labels == k].mean(axis=0) for k in found.labels])
    nearest = np.linalg.norm(points[:, None] - centres, axis=2).argmin(axis=1)
    assert np.mean(np.array(found.labels)[nearest] == labels) > 0.9
    assert found.accuracy > 0.95
    assert found.drop == ()


def test_of_two_alike_gestures_one_is_to_be_dropped(arm):
    twins = [(arm.make(5), np.full(300, 6)) for _ in range(3)]
    found = GestureModel.train(arm.pieces() + twins, arm.rate).assessment
    assert found.drop in [(5,), (6,)]
    assert np.sum(found.confusion, axis=1) == pytest.approx(1)


def test_the_confusion_matrix_is_from_held_out_repetitions(arm):
    """Two labels swap movements between their repetitions, which only a held-out test gets wholly wrong."""
    pieces = [
        (arm.make(made), np.full(300, label))
        for made, label in [(0, 0), (2, 1), (5, 2), (0, 0), (5, 1), (2, 2)]
    ]
    assert np.diag(GestureModel.train(pieces, arm.rate).assessment.confusion).tolist() == [1, 0, 0]


def test_the_channel_search_finds_the_channels_that_tell():
    random, gains = np.random.default_rng(0), np.ones((4, 30))
    gains[[1, 2, 3], [4, 17, 29]] = 3
    pieces = [(random.normal(size=(200, 30)) * gains[k], np.full(200, k)) for k in [0, 1, 2, 3] * 2]
    chosen = GestureModel.train(pieces, 200, "cda").assessment.channels
    assert len(chosen) == 12
    assert {4, 17, 29} <= set(chosen)


@pytest.mark.parametrize("method", ["default", "cda"])
@pytest.mark.parametrize("columns", [[0], [0, 0, 5]])
def test_the_least_that_can_be_learnt(arm, method, columns):
    """One repetition of one gesture, with a gap, on one channel or on bridged ones."""
    signal = arm.make(0, 2)[:, columns]
    signal[400] = np.nan
    model = GestureModel.train([(signal, np.repeat([0, 1], 300))], arm.rate, method)
    stream = GestureModel.from_bytes(model.to_bytes()).stream()
    assert model.assessment.repetitions == 1
    assert stream.process(arm.make(2)[:, columns])[-1].label == 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda p: {"pieces": []}, "needs rest"),
        (lambda p: {"pieces": p[1:4]}, "needs rest"),
        (lambda p: {"pieces": [*p, (p[0][0][:20], np.full(20, 3))]}, "too little .* label 3"),
        (lambda p: {"pieces": [*p, (p[0][0][:, :3], p[0][1])]}, "number of channels"),
        (lambda p: {"pieces": [(p[0][0], p[0][1][1:])]}, "one label for each"),
        (lambda p: {"pieces": [(p[0][0], p[0][1] - 0.5)]}, "whole numbers"),
        (lambda p: {"pieces": [p[0][0]]}, "a pair"),
        (lambda p: {"pieces": [(0 * x, y) for x, y in p]}, "flat"),
        (lambda p: {"rate": np.nan}, "rate"),
        (lambda p: {"method": "svm"}, "no method"),
        (lambda p: {"distance": "city"}, "no distance"),
        (lambda p: {"ring": [0, 1, 1, 2]}, "at most once"),
        (lambda p: {"ring": [[0, 1], [2]]}, "same number"),
    ],
)
def test_bad_training_input_is_explained(arm, change, message):
    pieces = arm.pieces(repetitions=1)
    with pytest.raises(GestureError, match=message):
        GestureModel.train(**{"pieces": pieces, "rate": arm.rate} | change(pieces))


@needs_data
def test_a_real_turned_band():
    (accuracy,), rest, changes = score_person("shift", DATA / "gestures/shift_p02_train.npz", "default")
    assert accuracy > 92
    assert rest > 95
    assert np.median(changes) <= 350
