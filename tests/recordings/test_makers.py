import json
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from emgd import EmgdError, Signal
from emgd.apps.cli.app import invoke
from emgd.recordings import UnknownRate
from tests.support.formats import BIOPAC, RATE, TIMED, UNTIMED, VALUES, clock, rows
from tests.support.shared import DATA, needs_data


@pytest.mark.parametrize("form", TIMED | UNTIMED)
def test_each_form_gives_its_signal_and_no_rate_is_guessed(load, form):
    text, names, unit = (TIMED | UNTIMED)[form]
    if form in UNTIMED:
        with pytest.raises(UnknownRate, match="--rate"):
            load(text)
    rate = RATE if form in UNTIMED else None
    for saved, encoding in [
        (text, "utf-8"),
        (text.replace("\n", "\r\n") + text.splitlines()[-1][:1], "utf-16"),
    ]:
        recording = load(saved, rate, encoding)
        assert recording.signal == Signal(RATE, names, (unit, unit))
        assert_array_equal(recording.read(), VALUES)


@pytest.mark.parametrize("count", [4, 8, 16])
@pytest.mark.parametrize("after", ["", ", 0.1, 0.2, 0.9", ", 0.1, 0.2, 0.9, 10:00:00.000, 1557936053000"])
def test_the_first_openbci_files_show_their_channels_by_their_width(load, count, after):
    text = "%OpenBCI Raw EEG Data\n%\n%Sample Rate = 250.0 Hz\n" + rows(
        lambda n, a, b: f"{n}{f', {a}' * count}{after}"
    )
    assert_array_equal(load(text).read(), VALUES[:, [0] * count])


def test_a_first_biopac_row_without_its_time_is_not_taken_for_the_lengths(load):
    text = "2 msec/sample\n1 channels\nEMG\nmV\nsec,CH1\n,0.5\n" + rows(
        lambda n, a, b: f"{(n + 1) / RATE},{a}"
    )
    assert_array_equal(load(text).read()[:, 0], [0.5, *VALUES[:, 0]])


def test_brainflow_rows(load):
    text = rows(lambda n, a, b: "\t".join(map(str, [n, a, b, a, b, *[0.5] * 8, 1.7e9 + n / RATE, 0])))
    assert load(text).signal.rate == RATE
    assert_array_equal(load(text).read(), VALUES[:, [0, 1, 0, 1]])


def test_one_column_with_decimal_commas(load):
    assert_array_equal(load("emg\n0,5\n0,05\n-1,25\n", RATE).read(), [[0.5], [0.05], [-1.25]])


def test_an_envelope_that_rests_at_zero_is_no_digital_line(load):
    text = rows(lambda n, a, b: f"{a},{n % 2}") * 10 + "5,700\n"
    assert load(text, RATE).read()[-1].tolist() == [5, 700]


def test_a_counter_shows_lost_samples(load):
    lines = TIMED["opensignals"][0].splitlines(keepends=True)
    expected = VALUES.copy()
    expected[30:35] = np.nan
    assert_array_equal(load("".join(lines[:33] + lines[38:])).read(), expected)


def test_a_backlog_and_a_stall_bend_neither_the_rate_nor_the_samples(load):
    arrived = np.arange(3000) + np.random.default_rng(0).uniform(0, 0.4, 3000)
    arrived[:200], arrived[1000:1020] = 200, 1020
    recording = load("when,emg\n" + "".join(f"{clock(n)},7\n" for n in arrived))
    assert recording.signal.rate == RATE
    assert_array_equal(recording.read(), np.full((3000, 1), 7))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (UNTIMED["labels"][0] + "right:1 left:2\n", "line 121: 'right:1 left:2' is unlike"),
        (TIMED["chords"][0] + "noon,1,2,3\n", "line 122: 'noon' is not a time"),
        (TIMED["chords"][0] + "11:00:00:0,1,2,3\n", "line 122: the time goes backwards"),
        (TIMED["openbci 5"][0] + "1, 2, 3, 4\n", "line 126: 4 cell"),
        (TIMED["openbci 4"][0].replace("= 2", "= 16"), "names 17 columns"),
        ("left,right\nabout 5,6\n" + rows(lambda n, a, b: f"{a},{b}"), "line 2: 'about 5' is not"),
        ("time,counter,status\n0.1,1,2\n0.2,2,2\n", "no signal"),
        (",".join(["5"] * 5000) + "\n", "limit of 1024 channels"),
        (TIMED["biopac"][0] + "Total\t1\t2\t3\t\n", "line 132: .Total.* is no sample"),
        (TIMED["biopac"][0] + "Summe\t1\t2\t3\t\n", "line 132: 'Summe' is not"),
        ("note,emg\n" + rows(lambda n, a, b: f",{a}") + "Mean,5\n", "line 122: 'Mean,5' is no sample"),
        (TIMED["biopac"][0].replace("min\tCH1", "CH1\tmin"), "not in the order of its header"),
        (BIOPAC + "sec,CH1,CH2\n" + rows(lambda n, a, b: f"{n / RATE},{a},{b}"), "names 4 columns"),
        ("PK\3\4", "workbook"),
    ],
    ids=range(14),
)
def test_a_refusal_names_file_and_cause(load, text, cause):
    with pytest.raises(EmgdError, match=f"^[^\n]*/a.csv[:,] [^\n]*{cause}[^\n]*$"):
        load(text, RATE).read()


DAMAGE = st.sampled_from(
    ["", "\n", ",", "\t", ";", '"', "0", "-", ":", "e999", "nan", "%", "time"]
) | st.text(max_size=3)


@pytest.mark.filterwarnings("error")
@settings(max_examples=150)
@given(
    form=st.sampled_from(list(TIMED | UNTIMED)),
    edits=st.lists(st.tuples(st.integers(0, 700), st.integers(0, 20), DAMAGE), max_size=4),
    size=st.integers(0, 1500),
)
def test_damage_gives_samples_or_a_message(load, form, edits, size):
    text = (TIMED | UNTIMED)[form][0][:size]
    for at, length, new in edits:
        text = text[:at] + new + text[at + length :]
    with suppress(EmgdError):
        recording = load(text, RATE if form in UNTIMED else None)
        assert next(recording.blocks()).shape[1] == len(recording.signal.channels)


def test_inspect_counts_what_the_file_holds(tmp_path, capsys):
    (path := tmp_path / "a.csv").write_text("time,n,a (mV),b\n0.0,1,2.5,\n0.1,2,3,4\n0.2,3,3,4\n0.5,4,1,4\n")
    assert invoke(["inspect", str(path), "--json"]) == invoke(["inspect", str(path)]) == 0
    first, rest = capsys.readouterr().out.split("\n", 1)
    channels = [{"name": "a", "unit": "mV", "first": 2.5}, {"name": "b", "unit": "", "first": None}]
    assert json.loads(first) == {"rate": 10, "samples": 4, "channels": channels}
    assert "2 lost in gaps" in rest and "Not signal: 'time', 'n'" in rest


@needs_data
def test_real_files_give_their_true_values(capsys):
    for name, truth in json.loads((DATA / "formats" / "truth.json").read_text()).items():
        assert invoke(["inspect", str(DATA / "formats" / name), "--json"]) == 0
        found = json.loads(capsys.readouterr().out)
        assert (found["rate"], found["samples"]) == (truth["fs"], truth["samples"]), name
        assert len(found["channels"]) == truth["signal_channels"], name
        assert found["channels"][0]["first"] == pytest.approx(truth["first_value_of_first_channel"], abs=1e-5)
