"""Damaged recordings, read to their end."""

from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emgd import Signal
from emgd.recordings import open_recording
from emgd.training.examples import Examples
from emgd.training.settings import GestureSettings
from emgd_brainflow.device import _length
from tests.recordings.test_edf import record
from tests.recordings.test_wav_and_xdf import PCM, XDF
from tests.support.formats import RATE, TIMED, UNTIMED, VALUES, rows, wav
from tests.support.fuzz import damaged, in_little_memory, mistyped, or_one_line

TABLES = [text for text, _, _ in (TIMED | UNTIMED).values()]
RATES = st.sampled_from([None, RATE])


def read(path, data, rate=None):
    path.write_bytes(data)
    with or_one_line(path):
        recording = open_recording(path, rate)
        assert 0 < recording.signal.rate < np.inf
        assert len(set(recording.signal.channels)) == len(recording.signal.units)
        for block in islice(recording.blocks(), 50):  # a gap may be an hour long
            assert block.shape[1] == len(recording.signal.channels) and not np.isinf(block).any()


@given(st.sampled_from(TABLES).flatmap(lambda text: mistyped(text, 150) | mistyped(text)), RATES)
def test_a_makers_table(tmp_path, text, rate):
    read(tmp_path / "a", text.encode(), rate)


@given(st.sampled_from([wav(PCM), wav(PCM, extensible=True), wav(PCM, 3, 4), wav(PCM, 1, 3)]), st.data())
def test_wav(tmp_path, whole, data):
    with in_little_memory():
        read(tmp_path / "a", data.draw(damaged(whole, 80)))


@given(damaged(XDF, 400), RATES)
def test_xdf(tmp_path, data, rate):
    with in_little_memory():
        read(tmp_path / "a", data, rate)


@pytest.mark.parametrize("ending", ["edf", "bdf", "csv"])
@given(data=st.data())
def test_what_emgd_recorded(tmp_path, ending, data):
    if not (whole := tmp_path / f"whole.{ending}").exists():
        record(whole, Signal(RATE, ("left", "right"), ("uV", "uV"), (0, 1023)), VALUES)
    with in_little_memory():
        read(tmp_path / "a", data.draw(damaged(whole.read_bytes(), 200 if ending == "csv" else 1024)))


@given(mistyped("left,right,label\n" + rows(lambda n, a, b: f"{a},{b},{n // 10 % 3}"), 60))
def test_labelled_examples(tmp_path, text):
    (path := tmp_path / "a").write_bytes(text.encode())
    with or_one_line(path):
        [(samples, labels)] = Examples.read(path, GestureSettings(gestures=("a", "b")), rate=RATE).pieces
        assert len(samples) == len(labels) and set(labels) <= {-1, 0, 1, 2}


@pytest.mark.filterwarnings("ignore:loadtxt")
@given(damaged(rows(lambda n, a, b: f"{a}\t{b}\t{n / RATE}").encode()))
def test_brainflow_is_given_only_a_whole_table(tmp_path, data):
    (path := tmp_path / "a").write_bytes(data)
    with or_one_line(path):
        count = _length(path, 3, 2)
        assert len([float(cell) for cell in data.decode().split()]) == 3 * count
