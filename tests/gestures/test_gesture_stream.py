import numpy as np
import pytest

from emgd.gestures import REST, GestureError, GestureModel
from emgd.gestures.types import TOLERANCE


def labels(stream, signal):
    stream.gap()
    return {decision.label for decision in stream.process(signal)}


def test_recognises_each_gesture_by_the_callers_label(any_kind):
    model, arm = any_kind
    assert [labels(model.stream(), arm.make(k)) for k in model.labels] == [{0}, {2}, {5}, {7}]


@pytest.mark.parametrize("size", [1, 7, 64])
def test_any_block_size_gives_the_same_decisions(any_kind, size):
    model, arm = any_kind
    signal = arm.make(0, 2, 7, seconds=0.8)
    signal[200:203, 1] = np.nan
    stream = model.stream()
    pieces = [
        d for start in range(0, len(signal), size) for d in stream.process(signal[start : start + size])
    ]
    assert pieces == model.stream().process(np.asfortranarray(signal)) != []


@pytest.mark.parametrize("bad", [np.nan, np.inf, 1e300])
def test_a_bad_sample_is_a_gap(any_kind, bad):
    model, arm = any_kind
    signal = arm.make(0, seconds=0.85)
    signal[94, 3] = bad
    decisions = model.stream().process(signal)
    assert [(d.sample, d.label) for d in decisions] == [(n, REST) for n in (59, 69, 79, 89, 154, 164)]


def test_a_change_is_followed_within_350_ms(default_kind):
    model, arm = default_kind
    assert {d.label for d in model.stream().process(arm.make(2, 5)) if d.sample >= 369} == {5}


def test_a_flat_signal_is_neither_rest_nor_a_gesture(any_kind):
    model, _ = any_kind
    assert model.stream().process(np.full((400, 8), 1023.0)) == []


@pytest.mark.parametrize("level", [0, 1023])
def test_a_channel_may_die(default_kind, level):
    model, arm = default_kind
    stream = model.stream()
    for k in model.labels:
        signal = arm.make(k)
        signal[:, 2] = level
        assert labels(stream, signal) == {k}
    assert stream.dead == (2,)
    stream.process(arm.make(0))
    assert stream.dead == ()


def test_a_channel_may_be_dead_in_training(arm):
    working = np.arange(8) != 3
    model = GestureModel.train([(x * working, y) for x, y in arm.pieces()], arm.rate, ring=np.arange(8))
    assert 3 not in model.assessment.channels
    for gains in (working, 1):
        assert [labels(model.stream(), arm.make(k) * gains) for k in model.labels] == [{0}, {2}, {5}, {7}]


@pytest.mark.parametrize("turn", [1, -3])
def test_a_turned_band_is_followed_and_remembered_over_a_gap(default_kind, turn):
    model, arm = default_kind
    stream = model.stream()
    stream.process(np.roll(arm.make(0, 2, 5, 7), turn, axis=1))
    assert [labels(stream, np.roll(arm.make(k), turn, axis=1)) for k in model.labels] == [{0}, {2}, {5}, {7}]
    assert stream.turn == pytest.approx(turn, abs=0.3)


def test_an_untaught_movement_is_unsure_or_refused_however_long(default_kind):
    model, arm = default_kind
    decisions = model.stream().process(arm.make(9, seconds=10))
    assert all(d.strangeness > TOLERANCE if d.sure else d.label == REST for d in decisions)
    assert not any(d.sure and d.label == REST for d in decisions)


@pytest.mark.parametrize("block", [np.zeros(8), np.zeros((5, 7)), [["a"] * 8]])
def test_a_block_of_the_wrong_shape_is_refused(models, block):
    with pytest.raises(GestureError):
        models["raw"].stream().process(block)
