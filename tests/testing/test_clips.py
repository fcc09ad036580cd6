import numpy as np
import pytest

from emgd import Signal
from emgd.testing import Clip, Contraction, FakeClock, fake_emg


def test_the_signal_is_what_its_true_times_say():
    clip = fake_emg(5, [(3, 4), Contraction(1, 2, strength=0.5, channel=2)], channels=2, gaps=[(4.5, 4.6)])
    assert clip.contractions == (Contraction(1, 2, 0.5, 2), Contraction(3, 4))
    levels = [clip.read(second, second + 1).std(axis=0) for second in range(4)]
    assert np.ravel(levels) == pytest.approx([0.01, 0.01, 0.01, 0.155, 0.01, 0.01, 0.3, 0.3], rel=0.1)
    assert np.flatnonzero(np.isnan(clip.samples).any(axis=1)).tolist() == list(range(4500, 4600))


def test_hum_has_its_size_and_frequency():
    spectrum = np.abs(np.fft.rfft(fake_emg(1, rate=2000, hum=0.5, mains=60).samples[:, 0])) / 1000
    assert (spectrum.argmax(), spectrum.max()) == (60, pytest.approx(0.5, rel=0.01))


def test_a_seed_gives_the_same_signal_and_a_reader_cannot_spoil_it():
    clip = fake_emg(0.05)
    for block in clip.blocks():
        block[:] = 0
    assert [len(block) for block in clip.blocks()] == [20, 20, 10]
    assert np.array_equal(clip.samples, fake_emg(0.05).samples)
    assert not np.array_equal(clip.samples, fake_emg(0.05, seed=1).samples)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: fake_emg(2, [(1, 0.5)]), "no .start, stop."),
        (lambda: fake_emg(2, gaps=[(1, 3)]), "within 2 seconds"),
        (lambda: fake_emg(2, [Contraction(0, 1, channel=0)]), "count from 1"),
        (lambda: Clip(np.zeros(9), Signal(100, ("a",), ("",))), r"\[samples, 1\]"),
    ],
)
def test_a_slip_is_refused(make, words):
    with pytest.raises(ValueError, match=words):
        make()


def test_the_fake_clock_moves_only_forwards_and_by_sleep():
    clock = FakeClock(5)
    clock.sleep(3600)
    clock.sleep(-1)
    assert clock.now() == clock.now() == 3605
