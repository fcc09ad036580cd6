"""Two devices as one signal. Each sample's value is the time at which it was taken."""

import numpy as np
import pytest

from emgd import EmgdError, Signal
from emgd.runtime.dispatch.block import Block, gap
from emgd.runtime.dispatch.joining import Joiner

SIGNAL = Signal(1000, ("A1",), ("mV",), (0, 5))


def arrivals(name, seconds, start=0.0, crystal=1.0, size=8, seed=0):
    times = start + np.arange(round(1000 * seconds)) / (1000 * crystal)
    pieces = np.split(times, range(size, len(times), size))
    late = np.random.default_rng(seed).exponential(0.004, len(pieces))
    arrived = np.maximum.accumulate([piece[-1] for piece in pieces] + late)
    return [(name, Block(SIGNAL, piece[:, None], at)) for piece, at in zip(pieces, arrived, strict=True)]


def join(*streams):
    joiner = Joiner(["left", "right"])
    merged = sorted((each for stream in streams for each in stream), key=lambda each: each[1].arrived)
    return [block for each in merged if (block := joiner.add(*each))]


@pytest.mark.parametrize("crystal", [0.995, 1.0, 1.005])
def test_devices_stay_in_step_whatever_their_start_and_crystal(crystal):
    blocks = join(arrivals("left", 60), arrivals("right", 57, 2.3, crystal, size=16, seed=1))
    rows = np.vstack([block.samples for block in blocks])
    assert blocks[0].signal == Signal(1000, ("left.A1", "right.A1"), ("mV", "mV"), (0, 5))
    assert len(rows) > 56_000
    assert np.abs(rows[2000:, 0] - rows[2000:, 1]).max() < 0.012
    assert all(-0.001 < block.arrived - block.samples[-1].min() < 0.06 for block in blocks)


def test_devices_that_agree_lose_no_sample_once_in_step():
    rows = np.vstack([block.samples for block in join(arrivals("left", 20), arrivals("right", 20, seed=1))])
    assert np.diff(rows[2100:], axis=0) == pytest.approx(0.001)


def test_a_break_in_one_is_a_break_in_all_and_nothing_old_follows_it():
    right = [*arrivals("right", 2), ("right", gap(SIGNAL, 2.5)), *arrivals("right", 2, 8)]
    blocks = join(arrivals("left", 10), right)
    [broken] = [index for index, block in enumerate(blocks) if block.gap]
    assert np.isnan(blocks[broken].samples).all() and blocks[broken].samples.shape[1] == 2
    assert min(block.samples.min() for block in blocks[broken + 1 :]) > 7.98


def test_a_device_that_ends_is_a_break_too():
    assert sum(block.gap for block in join(arrivals("left", 20), arrivals("right", 1))) == 1


def test_different_rates_are_refused_by_name():
    joiner = Joiner(["left", "right"])
    joiner.add("left", Block(SIGNAL, np.zeros((1, 1)), 0))
    with pytest.raises(EmgdError, match="'left' 1000 and 'right' 500"):
        joiner.add("right", Block(Signal(500, ("A1",), ("",)), np.zeros((1, 1)), 0))
