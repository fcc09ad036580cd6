import struct
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from emgd import EmgdError, Signal
from emgd.recordings import UnknownRate
from tests.support.formats import RATE, VALUES, wav, xdf_chunk, xdf_header, xdf_samples

SIGNED = VALUES - 500
PCM = SIGNED.astype("<i2").tobytes()
STAMPS = (100 + np.arange(len(VALUES)) / RATE).tolist()
EMG = b"XDF:" + xdf_header(1, "EMG", ["left", "right"])
XDF = EMG + xdf_samples(1, VALUES[:60], STAMPS[:60]) + xdf_samples(1, VALUES[60:], STAMPS[60:])


@pytest.mark.parametrize(("code", "width"), [(1, 2), (1, 3), (1, 4), (3, 4), (3, 8)])
@pytest.mark.parametrize(("order", "extensible"), [("<", False), ("<", True), (">", False)])
def test_wav_samples(load, code, width, order, extensible):
    ends = "little" if order == "<" else "big"
    whole = b"".join(int(value).to_bytes(width, ends, signed=True) for value in SIGNED.ravel())
    data = whole if code == 1 else SIGNED.astype(f"{order}f{width}").tobytes()
    recording = load(wav(data, code, width, order=order, extensible=extensible))
    assert recording.signal.rate == RATE
    assert_array_equal(recording.read(), SIGNED)


@pytest.mark.parametrize(
    ("code", "values"), [(1, [0, 128, 213, 255]), (6, [-5504, 5504, 8, 848]), (7, [-32124, 32124, 716, 0])]
)
def test_wav_bytes(load, code, values):
    assert load(wav(bytes([0, 128, 213, 255]), code, width=1)).read().ravel().tolist() == values


@pytest.mark.parametrize(
    "data",
    [
        *(wav(PCM, claimed=claimed) for claimed in (0, 100, len(PCM) + 44, 0x7FFFFFFF, 0xFFFFFFFF)),
        wav(PCM + b"\1", claimed=0),
        wav(PCM, after=b"LIST\4\0\0\0INFO"),
        b"RF64\0\0\0\0WAVEds64"
        + struct.pack("<I3Q", 24, 0, len(PCM), 0)
        + wav(PCM, claimed=2**32 - 1)[12:]
        + b"TAG..",
    ],
    ids=range(8),
)
def test_wav_ends_where_its_samples_do(load, data):
    assert_array_equal(load(data).read(), SIGNED)


@given(
    cuts=st.lists(st.integers(0, 120), max_size=4), stamped=st.sets(st.integers(0, 119)) | st.just(range(120))
)
def test_xdf_in_any_chunks_with_any_stamps_left_out(load, cuts, stamped):
    stamps, ends = (
        [stamp if n in stamped else None for n, stamp in enumerate(STAMPS)],
        [0, *sorted(cuts), 120],
    )
    chunks = [xdf_samples(1, VALUES[a:b], stamps[a:b]) for a, b in zip(ends, ends[1:], strict=False)]  # noqa: RUF007
    recording = load(EMG + xdf_chunk(4, 1, bytes(16)).join(chunks))
    assert recording.signal == Signal(RATE, ("left", "right"), ("uV", "uV"))
    assert_array_equal(recording.read(), VALUES)


def test_xdf_takes_the_emg_stream_and_its_signal_channels(load):
    data = b"XDF:" + xdf_header(7, "Markers", ["m"], 0, "string") + xdf_header(3, "EMG", ["empty"], 2000)
    data += xdf_header(2, "EEG", ["Cz"], 1000) + xdf_samples(2, [[1]], [0.0])
    data += xdf_header(1, "EMG", ["nSeq", "left", "right", "AccX"], form="int16")
    recording = load(data + xdf_samples(1, VALUES[:, [1, 0, 1, 0]], STAMPS, "<i2"))
    assert recording.signal.channels == ("left", "right")
    assert_array_equal(recording.read(), VALUES)


def test_xdf_gaps_and_a_killed_recorder(load):
    late = xdf_samples(1, VALUES[60:], np.add(STAMPS[60:], 1))
    found = load(EMG + xdf_samples(1, VALUES[:60], STAMPS[:60]) + late + late[:100]).read()
    assert_array_equal(found, np.insert(VALUES, [60] * RATE, np.nan, axis=0))


def test_an_irregular_xdf_stream_is_timed_or_asks(load):
    start = b"XDF:" + xdf_header(1, "EMG", "ab", rate=0)
    assert load(start + xdf_samples(1, VALUES, STAMPS)).signal.rate == RATE
    with pytest.raises(UnknownRate):
        load(start + xdf_samples(1, VALUES, [None] * 120))


REFUSED = {
    "claims 1,000,000 bytes": wav(PCM, claimed=10**6),
    "compressed": wav(PCM, code=85),
    "2000 channels": wav(PCM, channels=2000),
    "no samples": wav(b""),
    "cut off": wav(PCM)[:30],
    "claims 4,000,000,000 bytes": EMG + struct.pack("<BIHI", 4, 4 * 10**9, 3, 1) + PCM,
    "do not fit their stream": EMG + xdf_samples(1, VALUES[:, :1], STAMPS),
    "none of its streams": EMG,
    "streams is damaged": b"XDF:" + xdf_chunk(2, 1, b'<!DOCTYPE a [<!ENTITY b "c">]><info>&b;</info>'),
    "time jumps": XDF + xdf_samples(1, VALUES[:1], [1e6]),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_file_and_cause(load, cause):
    with pytest.raises(EmgdError, match=f"^[^\n]*a.csv: [^\n]*{cause}[^\n]*$"):
        load(REFUSED[cause]).read()


@pytest.mark.filterwarnings("error")
@settings(max_examples=150)
@given(
    data=st.sampled_from([wav(PCM, extensible=True), wav(PCM, 3, 4), XDF]),
    edits=st.lists(st.tuples(st.integers(4, 80) | st.integers(4, 400), st.binary(max_size=4)), max_size=3),
    size=st.none() | st.integers(0, 2000),
)
def test_damage_gives_samples_or_a_message(load, data, edits, size):
    data = bytearray(data)
    for at, new in edits:
        data[at : at + len(new)] = new
    with suppress(EmgdError):
        recording = load(data[:size])
        assert next(recording.blocks()).shape[1] == len(recording.signal.channels)
