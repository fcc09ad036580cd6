"""What sketches print, as people download them. Each format here has the shape of a public one."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from emgd_serial.protocols.lines import Lines
from tests.plugins.serial.test_lines import CUTS, decode

HOBBY = Path(__file__).parents[2] / "samples" / "hobby"
NAN = np.nan
LEVELS = [40 + n * n % 5 for n in range(40)] + [600 + n * n % 7 for n in range(20)] + [38, 41, 39] * 4


def printed(sketch):
    return "".join(sketch(n, level) for n, level in enumerate(LEVELS)).encode()


def state(level, relaxed, tense):
    return tense if level > 300 else relaxed


@pytest.mark.parametrize(
    ("name", "channels", "first"),
    [
        ("equals", ("level",), [[40], [38], [39]]),
        ("dash", ("1", "2"), [[40, 0], [38, 0], [39, 0]]),
        ("clock", ("1",), [[40], [38], [39]]),
        ("two_lines", ("level", "volts"), [[40, 0.2], [38, 0.19]]),
        ("unit_lines", ("level", "tension"), [[40, 195.52], [38, 185.74]]),
        ("plotter_limits", ("1", "2", "3"), [[0, 900, 40]]),
        ("time_first", ("1", "2"), [[0, 510], [4000, 515]]),
        ("squared_gated", ("power",), [[0]]),
    ],
)
def test_the_samples_from_their_first_line_and_from_any_other(name, channels, first):
    data = (HOBBY / f"stream_{name}.txt").read_bytes()
    found, rows = decode(b"\n" + data)
    assert (found, rows[: len(first)].tolist()) == (channels, first)
    assert len(rows) in (80, 2000) and not np.isnan(rows).any()
    for start in range(1, 50, 3):
        found, later = decode(data[start:1500].rpartition(b"\n")[0])
        assert found == channels
        assert any(np.array_equal(later, rows[at : at + len(later)]) for at in range(12))


SKETCHES = {
    "json": (lambda n, v: f'{{"t":{n * 13},"emg":{v},"on":{state(v, "false", "true")}}}\n', ("t", "emg"), 1),
    "units": (lambda n, v: f"ADC = {v}\tVoltage = {v / 200:.2f}V\r\n", ("ADC", "Voltage"), 0),
    "padded": (lambda n, v: f"EMG:{v:5d} | Angle:{v // 9:4d}\r\n", ("EMG", "| Angle"), 0),
    "teleplot": (lambda n, v: f">emg:{v}\n>env:{v // 2}\n", (">emg", ">env"), 0),
    "tagged": (lambda n, v: f"$EMG,{n * 7},{v};\r\n", ("1", "2"), 1),
    "letters": (lambda n, v: f"A{v}B{n % 3}\n", ("A", "B"), 0),
    "hyphen": (lambda n, v: f"{v}-{n % 3}\n", ("1", "2"), 0),
    "a pin's name": (lambda n, v: f"A0 {v}\n", ("A0",), 0),
    "dated": (lambda n, v: f"2024-03-09 12:00:{n // 10:02}.{n % 10}00, {v}\n", ("1",), 0),
    "a clock last": (lambda n, v: f"{v},0:0:{n // 3}\n", ("1",), 0),
    "millis": (lambda n, v: f"{n * 101}:{v}\n", ("1", "2"), 0),
    "counted": (lambda n, v: f"Reading {n}: {v}\n", 1, 0),
    "a word after": (lambda n, v: f"EMG: {v} -> {state(v, 'Ruhe', 'Anspannung!')}\n", ("EMG",), 0),
    "a word added": (lambda n, v: f"{v}{state(v, '', ' FLEXED')}\n", ("1",), 0),
    "a field added": (lambda n, v: f"EMG: {v}{state(v, '', ' | Flexes: 3')}\n", ("EMG",), 0),
    "dots": (lambda n, v: f"Reading...{v}\n", 1, 0),
    "a word between": (lambda n, v: f"t={n} Hand: {state(v, 'auf', 'zu')} | EMG={v}\n", ("t", "EMG"), 1),
    "a word before": (lambda n, v: f"Muscle {state(v, 'relaxed', 'flexed')}: {v}\n", 1, 0),
    "a word as a field": (lambda n, v: f"{n * 9},{state(v, 'rest', 'grip')},{v}\n", 2, 1),
    "a bar": (lambda n, v: f"{v} |{'#' * (v % 7 + v // 60)}\n", ("1",), 0),
    "chatter": (
        lambda n, v: f"Value: {v}\n{state(v, 'Muscle inactive', 'Activity detected!')}\n",
        ("Value",),
        0,
    ),
    "chatter with numbers": (lambda n, v: f"{v}\n" + state(v, "", "Servo to 170\n"), ("1",), 0),
    "a tally": (lambda n, v: f"{v}\n" + "3 flexes so far\n" * (n % 9 == 8), ("1",), 0),
    "every third": (lambda n, v: f"EMG: {v}\n" + f"Battery: {n}\n" * (n % 3 == 0), ("EMG",), 0),
    "numbered lines": (
        lambda n, v: "".join(f"Sensor {k}: {v + k - 1}\n" for k in range(1, 15)),
        tuple(f"Sensor {k}" for k in range(1, 15)),
        0,
    ),
    "numbered values": (lambda n, v: f"Sensor 1 value: {v}\nSensor 2 value: 7\n", 2, 0),
    "labels above": (lambda n, v: f"Left:\n{v}\nRight:\n{n % 4}\n", ("Left", "Right"), 0),
    "ruled off": (lambda n, v: f"{v}\n{n % 4}\n--------\n", ("1", "2"), 0),
    "coloured": (lambda n, v: f"\x1b[0;32mI ({n * 10}) emg: raw={v}\x1b[0m\n", 2, 1),
    "no newline": (lambda n, v: f"<{v},{n % 4}>", ("1", "2"), 0),
    "returns only": (lambda n, v: f"{v}\r", ("1",), 0),
    "a countdown first": (
        lambda n, v: "".join(f"Starting in {k}\n" for k in range(9, 0, -1) if not n) + f"{v}\n",
        ("1",),
        0,
    ),
}


@pytest.mark.parametrize("name", SKETCHES)
def test_a_sketch_gives_every_level_and_nothing_else(name):
    sketch, channels, muscle = SKETCHES[name]
    found, rows = decode(b"\n" + printed(sketch), range(0, 1500, 7))
    assert channels in (found, len(found))
    assert rows[-len(LEVELS) + 1 :, muscle].tolist() == LEVELS[1:] and len(rows) <= len(LEVELS)


@pytest.mark.parametrize(
    ("line", "channels", "values"),
    [
        ("Gain 10 EMG: 5", ("EMG", "Gain"), [5, 10]),
        ("Limit = 500 EMG: 5", ("EMG", "Limit"), [5, 500]),
        ("Sensor 1 value: 5", ("Sensor 1 value",), [5]),
        ("A0: 5, A1: 6", ("A0", "A1"), [5, 6]),
        ("12:5", ("1", "2"), [5, 12]),
    ],
)
def test_what_a_plotter_draws_keeps_its_number(line, channels, values):
    found, rows = decode(f"{line}\n".encode() * 9)
    assert (found, rows[-1].tolist()) == (channels, values)


@pytest.mark.parametrize(
    "line",
    ["Battery: 900", "EMG: ", "EMG: 9EMG: 900", "EMG: 9x0", "EMG: 900 900", "MG: 900", "900", "EMG: 90\xff"],
)
def test_what_departs_from_the_shape_is_never_a_sample(line):
    __, rows = decode(b"EMG: 40\n" * 6 + (line + "\n").encode("latin-1") * 5 + b"EMG: 40\n" * 3)
    assert set(rows[~np.isnan(rows)]) == {40}


def test_a_lost_line_costs_only_its_own_channel():
    lines = [f"{name}: {value + n}\n" for n in range(6) for name, value in (("left", 10), ("right", 20))]
    lines += ["right: 26\n", "left: 17\n", "r\xffght: 27\n", "left: 18\n", "left: 19\n", "right: 29\n"]
    rows = Lines().feed("".join(lines).encode("latin-1"))
    assert_array_equal(rows[-4:], [[NAN, 26], [17, NAN], [18, NAN], [19, 29]])


WORDS = ["EMG", "raw value", "Envelope", "Spannung", "筋電", "A0", "Sensor 2", "ch_3", "señal"]


@st.composite
def formats(draw):
    """A sketch's `print` calls, as a format for its values, and how many those are."""
    labels = draw(st.lists(st.sampled_from(WORDS), min_size=1, max_size=4, unique=True))
    joint = draw(st.sampled_from([None, ":", ": ", " = ", "=", " -> ", ":\t"]))
    unit = draw(st.sampled_from(["", "", " mV", "V", " %"]))
    end = draw(st.sampled_from(["\n", "\r\n"]))
    between = draw(
        st.sampled_from([",", ", ", "\t", " ", ";", " | ", " / ", " - ", *[end] * 3 * bool(joint)])
    )
    if joint == " -> ":
        labels = [label.replace(" 2", "") for label in labels]
    value = draw(st.sampled_from(["{}", "{:.2f}", "{:5d}"]))
    fields = between.join((label + joint if joint else "") + value + unit for label in labels)
    clock = draw(st.sampled_from(["", "", "0:1:{n} ", "[10:02:{n:02}.250] "]))
    after = draw(st.sampled_from(["", "", end, "-----" + end, "Muscle relaxed" + end]))
    return clock + fields + end + after, len(labels)


@settings(max_examples=150)
@given(formats(), st.integers(0, 60), CUTS, st.integers(0, 99), st.booleans())
def test_any_format_joined_and_cut_anywhere(sketch, start, cuts, seed, signed):
    text, count = sketch
    values = np.random.default_rng(seed).integers(-500 * signed, 1024, (60, count))
    data = "".join(text.format(*row, n=n // 20) for n, row in enumerate(values.tolist())).encode()
    channels, rows = decode(data[start:], cuts)
    assert channels == decode(data)[0] and len(channels) == count
    assert len(rows) >= len(values) - 2 - start // 2
    # Each channel is one of the sketch's values, in order and whole. Lines may be grouped from another start.
    columns = ["," + ",".join(map(str, column)) + "," for column in values.T]
    found = [[f",{','.join(str(int(v)) for v in each)}," in column for column in columns] for each in rows.T]
    assert np.array_equal(np.sum(found, axis=0), [1] * count)
