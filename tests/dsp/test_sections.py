"""The designs and the loop, against scipy's public ones."""

import numpy as np
import pytest
from scipy import signal

from emgd.dsp import Filter, sections

NOISE = np.random.default_rng(0).normal(size=(2, 2000))


def response(rows):
    return signal.sosfilt(rows, NOISE)


@pytest.mark.parametrize("kind", ["highpass", "lowpass"])
@pytest.mark.parametrize("order", [1, 2, 3, 4, 8])
@pytest.mark.parametrize(("corner", "rate"), [(45, 1000), (1, 48_000), (490, 1000)])
def test_butterworth(kind, order, corner, rate):
    ours = sections.butterworth(order, corner, rate, kind)
    theirs = signal.butter(order, corner, kind, fs=rate, output="sos")
    assert response(ours) == pytest.approx(response(theirs), abs=1e-6 * np.abs(response(theirs)).max())
    assert sections.steady_state(ours) == pytest.approx(signal.sosfilt_zi(ours), abs=1e-6)


@pytest.mark.parametrize(("line", "width", "rate"), [(50, 4, 1000), (60, 12, 125), (450, 12, 10_000)])
def test_notch(line, width, rate):
    theirs = np.concatenate(signal.iirnotch(line, line / width, rate))
    assert sections.notch(line, width, rate)[0] == pytest.approx(theirs)


@pytest.mark.parametrize("count", [2, 3, 4, 9, 17])
def test_taps(count):
    for taps in (NOISE[0, :count], np.eye(count)[0]):
        assert response(sections.from_taps(taps)) == pytest.approx(signal.lfilter(taps, 1, NOISE), abs=1e-9)


@pytest.mark.parametrize("moved", [False, True])
def test_the_loop_is_sosfilt_even_if_scipy_moves_it(monkeypatch, moved):
    if moved:
        monkeypatch.setattr(sections, "PathFinder", None)
    run, rows = sections._find_loop(), sections.butterworth(6, 45, 1000, "highpass")
    assert (run is sections._public_loop) == moved
    pieces, state = [piece.copy() for piece in np.split(NOISE, [1, 700], axis=1)], np.zeros((2, 3, 2))
    for piece in pieces:
        run(rows, piece, state)
    assert np.array_equal(np.hstack(pieces), response(rows))


def test_a_filter_refuses_another_number_of_channels():
    chain = Filter(1000, highpass=20)
    chain.process(np.ones((5, 2)))
    with pytest.raises(ValueError, match="2 channels"):
        chain.process(np.ones((5, 3)))
