from contextlib import suppress

import edfio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from emgd import EmgdError, Signal
from emgd.recordings import Writer, open_recording

SIGNAL = Signal(1000, ("left", "咬筋 [a]"), ("µV", ""), (0, 1023))
COUNTS = np.random.default_rng(0).integers(0, 1024, (2345, 2)).astype(float)
ENDINGS = pytest.mark.parametrize("ending", ["edf", "bdf"])


def record(path, signal, values, size=100):
    with Writer(path, signal, overwrite=True) as writer:
        for start in range(0, len(values), size):
            writer.write(values[start : start + size])
    return open_recording(path)


def foreign(ending="edf"):
    """Written by edfio: three records, with channels of other kinds and rates around the EMG."""
    kind, signal = (edfio.Edf, edfio.EdfSignal) if ending == "edf" else (edfio.Bdf, edfio.BdfSignal)
    rates = {"Status": 100, "Sound": 400, "EMG chin": 100, "Leg": 100, "Acc X": 100, "Breath": 10}
    signals = [
        signal(COUNTS[: 3 * rate, 0] - 500, rate, label=label, physical_dimension="uV")
        for label, rate in rates.items()
    ]
    return kind(signals, annotations=[edfio.EdfAnnotation(1, None, "go")])


def patched(at, text):
    data = foreign().to_bytes()
    return data[:at] + text.encode() + data[at + len(text) :]


@ENDINGS
def test_it_reads_what_edfio_writes(load, ending):
    recording = load((file := foreign(ending)).to_bytes())
    assert recording.signal == Signal(100, ("EMG chin", "Leg"), ("uV", "uV"))
    assert_allclose(recording.read()[:, 0], file.signals[2].data, atol=1e-9)


def test_an_unfinished_file_gives_its_whole_records(load):
    assert len(load(patched(236, "-1")[:-10]).read()) == 200


def test_a_discontinuous_file_has_gaps(load):
    found = load(patched(192, "EDF+D").replace(b"+2\x14\x14", b"+5\x14\x14")).read()
    assert np.flatnonzero(np.isnan(found[:, 0])).tolist() == list(range(200, 500))


@pytest.mark.parametrize(
    ("at", "text", "cause"),
    [(236, "99999999", "claims 99,999,999 records"), (252, "9999", "9999 signals"), (244, "0", "duration"),
     (184, "256 ", "256 bytes"), (244, "0.00001", "outside 1 to 200000 Hz")],
)  # fmt: skip
def test_a_header_that_lies_is_refused(load, at, text, cause):
    with pytest.raises(EmgdError, match=f"/a.csv: .*{cause}"):
        load(patched(at, text))


@pytest.mark.filterwarnings("error")
@settings(max_examples=100)
@given(
    edits=st.lists(
        st.tuples(st.integers(20, 130), st.sampled_from([b"0", b"-1", b"1e308", b"nan", b"1e-308", b"\xff"])),
        max_size=3,
    ),
    size=st.none() | st.integers(0, 3000),
)
def test_damage_gives_samples_or_a_message(load, tmp_path, edits, size):
    if not (whole := tmp_path / "whole.edf").exists():
        record(whole, SIGNAL, COUNTS)
    data = bytearray(whole.read_bytes())
    for field, new in edits:
        at = 8 * field + 4 * (field in (29, 30, 31))
        data[at : at + 8] = new.ljust(8)
    with suppress(EmgdError):
        recording = load(data[:size])
        assert recording.read().shape[1] == len(recording.signal.channels)


@ENDINGS
@settings(max_examples=15)
@given(
    rate=st.sampled_from([1, 34.81, 1000, 1259.2592592592594, 44100]) | st.floats(1, 5000),
    count=st.integers(1, 300),
    size=st.integers(1, 300),
    lost=st.sets(st.integers(0, 299)),
)
def test_counts_gaps_and_the_signal_read_back_exactly(tmp_path, ending, rate, count, size, lost):
    values = COUNTS[:300].copy()
    values[list(lost), 0] = np.nan
    signal = Signal(rate, SIGNAL.channels, SIGNAL.units, SIGNAL.limits)
    recording = record(tmp_path / f"a.{ending}", signal, values[:count], size)
    assert recording.signal == signal
    assert_array_equal(recording.read(), values[:count])


@pytest.mark.parametrize(("ending", "share"), [("edf", 1e-4), ("bdf", 1e-6)])
@pytest.mark.parametrize(("size", "offset"), [(1e-6, 0), (1e-3, 1.65), (0.37, -60_000), (1e7, 0)])
def test_the_steps_follow_a_signal_of_any_size_as_it_grows(tmp_path, ending, share, size, offset):
    values = offset + size * (COUNTS - 511.5) * np.geomspace(0.01, 1, len(COUNTS))[:, None]
    values[:200] = offset
    found = record(tmp_path / f"a.{ending}", Signal(1000, ("a", "b"), ("", "")), values).read()
    assert_allclose(found, values, rtol=0, atol=share * np.ptp(values))
    assert [path.name for path in tmp_path.iterdir()] == [f"a.{ending}"]


def test_clipping_survives_rounding_and_a_wild_sample_coarsens_nothing(tmp_path):
    values = (COUNTS / 307).clip(0.123456, 3.210987)
    values[1500] = 1e9
    found = record(
        tmp_path / "a.edf", Signal(1000, ("a", "b"), ("V", "V"), (0.123456, 3.210987)), values
    ).read()
    assert np.argwhere(np.isnan(found))[:, 0].tolist() == [1500, 1500]
    assert_array_equal(found[:1500] == 3.210987, values[:1500] == 3.210987)


@ENDINGS
def test_mne_and_edfio_read_the_samples_and_every_annotation(tmp_path, ending):
    import mne

    events = [(n / 50, f"腕.press {n}") for n in range(90)]
    with Writer(path := tmp_path / f"a.{ending}", Signal(1259.259, ("a", "b"), ("uV", "uV"))) as writer:
        writer.write(COUNTS)
        for event in events:
            writer.annotate(*event)
    raw = mne.io.read_raw(path, verbose="error")
    assert raw.info["sfreq"] == pytest.approx(1259.259, rel=1e-7)
    assert_allclose(raw.get_data().T[: len(COUNTS)] * 1e6, COUNTS, atol=1e-6)
    assert [
        (note["onset"], note["description"]) for note in raw.annotations if "BAD" not in note["description"]
    ] == events
    assert_allclose(getattr(edfio, f"read_{ending}")(path).signals[1].data[: len(COUNTS)], COUNTS[:, 1])
    assert_array_equal(open_recording(path).read(), COUNTS)


def test_the_file_is_whole_after_every_write(tmp_path):
    with Writer(path := tmp_path / "a.edf", SIGNAL) as writer:
        for end in range(130, len(COUNTS), 130):
            writer.write(COUNTS[end - 130 : end])
            found = open_recording(path).read()
            assert end - 100 < len(found) <= end
            assert_array_equal(found, COUNTS[: len(found)])


def test_an_ending_that_would_mislead_is_refused(tmp_path):
    with pytest.raises(EmgdError, match="writes no .wav"):  # noqa: RUF043
        Writer(tmp_path / "a.wav", SIGNAL)
