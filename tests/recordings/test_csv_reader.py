import numpy as np
import pytest
from numpy.testing import assert_array_equal

from emgd import EmgdError, Signal

VALUES = np.column_stack([np.arange(40) * 1.25 - 20, 500.5 + np.arange(40)])
CLEAN = "time,left,right\n" + "".join(f"{i / 1000:.3f},{a},{b}\n" for i, (a, b) in enumerate(VALUES))
LINES = CLEAN.splitlines(keepends=True)


def with_line(number, text):
    return "".join([*LINES[: number - 1], text, *LINES[number:]])


def quoted(text, delimiter):
    return "".join('"' + line.replace(";", f'"{delimiter}"') + '"\n' for line in text.splitlines())


def stamped(times, digits):
    return "time,emg\n" + "".join(f"{time:.{digits}f},1\n" for time in times)


GERMAN = CLEAN.replace(",", ";").replace(".", ",")
FORMS = {
    "clean": CLEAN,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "  "),
    "padded": CLEAN.replace(",", " , "),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": GERMAN,
    "tabs and decimal commas": GERMAN.replace(";", "\t"),
    "quotes": quoted(CLEAN.replace(",", ";"), ","),
    "quoted decimal commas": quoted(GERMAN, ","),
    "title rows": "Session 3, left arm\n2024\nTime,10:30\nthe time of day\n\n" + CLEAN,
    "sep line": "sep=;\n" + GERMAN,
    "numpy header": "# " + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n\n"),
    "empty rows": with_line(9, ",,\n" + LINES[8]) + ",,\n",
    "comments": with_line(9, "# tense\n" + LINES[8]),
    "margins": "".join(f",{line[:-1]},\n" for line in LINES),
    "row numbers": "".join(f"{n or ''},{line}" for n, line in enumerate(LINES)),
    "no last newline": CLEAN[:-1],
    "cut between cells": CLEAN + "0.040,3",
    "cut after a comma": CLEAN + "0.040,3,",
    "cut in a number": CLEAN + "0.040,3,54",
    "power cut": CLEAN + "0.0" + "\0" * 4000,
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_like_the_clean_file(load, form):
    recording = load(FORMS[form])
    assert recording.signal == Signal(1000, ("left", "right"), ("", ""))
    assert_array_equal(recording.read(), VALUES)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp932"])
def test_encodings(load, encoding):
    recording = load(CLEAN.replace("left", "咬筋"), encoding=encoding)
    assert recording.signal.channels == ("咬筋", "right")
    assert_array_equal(recording.read(), VALUES)


def test_units_come_from_titles(load):
    recording = load("a (mV),Time (ms),b [µV],flexor (left)\n1,0,2,3\n1,2,2,3\n")
    assert recording.signal == Signal(500, ("a", "b", "flexor (left)"), ("mV", "µV", ""))


@pytest.mark.parametrize("rate", [10, 200, 256, 600, 800, 990, 1000, 1024, 1926, 2048, 44100])
@pytest.mark.parametrize(("digits", "start"), [(3, 0), (4, 12.3), (6, 1.7e9)])
def test_rounded_stamps_give_the_rate_and_no_gaps(load, rate, digits, start):
    recording = load(stamped(start + np.arange(5000) / rate, digits))
    assert recording.signal.rate == (rate if rate < 44100 else pytest.approx(rate, rel=1e-3))
    assert_array_equal(recording.read(), np.ones((5000, 1)))


def test_a_rate_that_is_not_whole_is_kept(load):
    assert load(stamped(np.arange(5000) / 1259.259, 6)).signal.rate == pytest.approx(1259.259, abs=1e-3)


@pytest.mark.parametrize("digits", [3, 6])
def test_stamps_made_on_arrival_give_the_rate_and_only_the_real_gap(load, digits):
    random = np.random.default_rng(0)
    times = np.repeat(np.arange(600) * 0.016 + random.uniform(0, 0.004, 600), 16)
    times += np.tile(np.arange(16) * 4e-5, 600) + (np.arange(9600) >= 4800)
    recording = load(stamped(times, digits))
    assert recording.signal.rate == pytest.approx(1000, abs=1)
    lost = np.flatnonzero(np.isnan(recording.read()))
    assert lost[0] == 4800
    assert len(lost) == lost[-1] - 4799 == pytest.approx(1000, abs=25)


@pytest.mark.parametrize(
    "lost",
    [
        [1],
        [700],
        [5, 90, 91, 400, 1333, 2000],
        range(100, 2500),
        [row for row in range(2900) if row % 500 >= 300],
        np.unique(np.random.default_rng(0).integers(1, 2999, 300)),
    ],
)
@pytest.mark.parametrize(("rate", "digits"), [(1000, 3), (2048, 6)])
def test_a_gap_is_nan_in_its_place(load, lost, rate, digits):
    recording = load(stamped(np.delete(np.arange(3000), lost) / rate, digits))
    assert recording.signal.rate == rate
    assert np.flatnonzero(np.isnan(recording.read())).tolist() == list(lost)


@pytest.mark.parametrize("cell", ["", "nan", "NaN", "#N/A", "#DIV/0!", "inf", '""'])
def test_a_missing_value_is_nan(load, cell):
    expected = VALUES.copy()
    expected[3, 0] = np.nan
    assert_array_equal(load(with_line(5, f"0.003,{cell},503.5\n")).read(), expected)


@pytest.mark.parametrize(
    ("text", "names"), [("a,b\n1,2\n,\n3,4\n", ("a", "b")), ("1 2\nnan nan\n3 4\n", ("1", "2"))]
)
def test_without_a_time_column_the_rate_must_be_given(load, text, names):
    with pytest.raises(EmgdError, match="--rate"):
        load(text)
    recording = load(text, rate=250)
    assert recording.signal == Signal(250, names, ("", ""))
    assert_array_equal(recording.read(), [[1, 2], [np.nan, np.nan], [3, 4]])


def test_a_given_rate_overrides_the_time_column(load):
    recording = load(CLEAN, rate=500)
    assert recording.signal.rate == 500
    assert_array_equal(recording.read(), VALUES)


REFUSED = {
    "line 5: 'abc' is not a number": with_line(5, "0.003,abc,1\n"),
    "line 5: '1_0' is not a number": with_line(5, "0.003,1_0,1\n"),
    "line 5: 2 cell": with_line(5, "0.003,1\n"),
    "line 5: 4 cell": with_line(5, "0.003,1,2,3\n"),
    "line 5: the time is missing": with_line(5, ",1,2\n"),
    "line 2: the time is missing": with_line(2, "#REF!,1,2\n"),
    "line 5: the time goes backwards": with_line(5, "0.001,1,2\n"),
    "line 22: the time goes backwards": with_line(22, "0,1,2\n"),
    "line 42: 'right' is not a number": CLEAN + "time,right,left\n" + CLEAN.partition("\n")[2],
    "line 42: the time jumps": CLEAN + "1e12,1,2\n",
    "line 2: longer than": "time,a\n" + "1" * 300_000,
    "line 2: 2 cell": "emg\n0,5\n0,7\n",
    "one decimal mark": "time;a\n0,001;1.234\n0,002;1.240\n",
    "thousands or decimals": 'time,a\n1,"1,234"\n2,"1,240"\n',
    "no rows of numbers": "Dear Sir,\nhello\n",
    "no rows": "",
    "no samples": "time,a\n",
    "does not show its sample rate": "timestamp,a\n1000,5\n1001,6\n",
    "time \\(ms\\)": "time,a\n0,5\n4,6\n",
    "rate changes": stamped([*np.arange(30_000) / 1000, *(30 + np.arange(30_000) / 2000)], 4),
    "newer emgd": "time,a # emgd-csv 2 rate=1.0\n0,1\n",
    "damaged": "time,a # emgd-csv 1 rate=fast\n0,1\n",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_file_and_cause(load, cause):
    with pytest.raises(EmgdError, match=f"^[^\n]*a.csv[^\n]*{cause}[^\n]*$"):
        load(REFUSED[cause]).read()


def test_a_span(load):
    recording = load(CLEAN)
    assert_array_equal(recording.read(0.01, 0.02), VALUES[10:20])
    assert_array_equal(recording.read(0.03), VALUES[30:])
    with pytest.raises(EmgdError, match=r"ends at 0\.04 s, before 3 s"):
        recording.read(0, 3)
    with pytest.raises(EmgdError, match="not a span"):
        recording.read(2, 1)


def test_a_long_file_keeps_its_line_numbers_and_gaps(load):
    recording = load(stamped(np.delete(np.arange(90_000), 70_000) / 1000, 3) + "90.000,oops\n")
    assert_array_equal(recording.read(69.999, 70.002), [[1], [np.nan], [1]])
    with pytest.raises(EmgdError, match="line 90001: 'oops'"):
        recording.read()


def test_a_long_gap_comes_in_small_blocks(load):
    sizes = [len(block) for block in load(CLEAN + "3000.000,1,2\n").blocks()]
    assert sum(sizes) == 3_000_001
    assert max(sizes) < 10_000
