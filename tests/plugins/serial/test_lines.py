from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from emgd import EmgdError
from emgd_serial.protocols.lines import Lines

NAN = np.nan
CUTS = st.lists(st.integers(0, 1500), max_size=20)


def decode(data, cuts=(), limits=None):
    decoder = Lines(limits)
    edges = [0, *sorted(cuts), None]
    rows = [row for a, b in pairwise(edges) for row in decoder.feed(data[a:b]).tolist()]
    return decoder.channels, np.array(rows)


def learnt(line=b"1,2\r\n", limits=None):
    decoder = Lines(limits)
    decoder.feed(line * 6)
    return decoder


@pytest.mark.parametrize(
    ("line", "channels", "values"),
    [
        ("512\n", ("1",), [512]),
        ("700,300\r\n", ("1", "2"), [700, 300]),
        ("  -1.5 \t+2e3, .5,\r\n", ("1", "2", "3"), [-1.5, 2000, 0.5]),
        ("left:700,right:300\r\n", ("left", "right"), [700, 300]),
        ("left arm: 7 Sensor 2: 3\n", ("left arm", "Sensor 2"), [7, 3]),
        ("5 b:6\n", ("1", "b"), [5, 6]),
        ("1:5\t2:6\n", ("1", "2"), [5, 6]),
        ("咬筋:5\n", ("咬筋",), [5]),
        ("a:1 a:2\n", ("a 1", "a 2"), [1, 2]),
        ("ovf,nan,3\n", ("1", "2", "3"), [NAN, NAN, 3]),
    ],
)
def test_plotter_conventions(line, channels, values):
    found, rows = decode(line.encode() * 9)
    assert found == channels
    assert_array_equal(rows[-8:], [values] * 8)


def test_banners_are_passed_over_and_a_heading_names_the_channels():
    banner = b"\xff\0boot\r\nEMG v2.1\r\nRate: 1000\r\n7\r\n\r\nleft: right:\r\n"
    channels, rows = decode(banner + b"1,2\r\n" * 5 + b"left: right:\r\n\r\n3,4\r\n")
    assert channels == ("left", "right")
    assert_array_equal(rows, [[1, 2]] * 5 + [[3, 4]])


@given(st.integers(0, 17), CUTS)
def test_a_stream_joined_and_cut_anywhere_loses_only_its_first_line(start, cuts):
    data = b"".join(b"left:%d,right:%d\n" % (100 + n, 900 - n) for n in range(60))
    channels, rows = decode(data[start:], cuts)
    assert channels == ("left", "right")
    assert_array_equal(rows, [[100 + n, 900 - n] for n in range(bool(start), 60)])


@pytest.mark.parametrize(
    "line",
    [b"1", b"1,2,3", b"1,", b",2", b"1,,2", b"1,2x", b"1_0,2", b"1.2.3,4", b"1-2", b"a:1,b:2", b"a:",
     b"1,2\r3,4", b"1\0,2", "１,2".encode(), b"9" * 30 + b",1"],
)  # fmt: skip
def test_a_corrupt_line_is_a_row_of_nan(line):
    assert_array_equal(learnt().feed(line + b"\r\n3,4\r\n"), [[NAN, NAN], [3, 4]])


def test_a_value_beyond_the_converter_is_nan():
    assert_array_equal(learnt(b"5\n", (0, 1023)).feed(b"512513\n-1\n1023\n"), [[NAN], [NAN], [1023]])


def test_a_number_within_noise_is_not_trusted():
    assert_array_equal(learnt(b"5\n").feed(b"\xfe\n\x81x\n7\n8\n"), [[NAN], [NAN], [NAN], [8]])


@given(st.lists(st.tuples(st.integers(6, 59), st.integers(0, 9), st.binary(max_size=300)), max_size=4), CUTS)
def test_corruption_never_becomes_a_number_however_it_is_cut(damage, cuts):
    lines = [b"%d,%d\r\n" % (100 + n, 900 - n) for n in range(70)]
    for number, place, junk in damage:
        lines[number] = lines[number][:place] + b"\xff" + junk + b"\xff" + lines[number][place:]
    _, rows = decode(b"".join(lines), cuts)
    assert_array_equal(rows, decode(b"".join(lines))[1])
    good = rows[~np.isnan(rows).all(axis=1)]
    assert (good.sum(axis=1) == 1000).all()
    assert (np.diff(good[:, 0]) > 0).all()
    assert len(good) >= 69 - 3 * len(damage)


@pytest.mark.parametrize("junk", [b"\xff", b"7", b" "])
def test_garbage_without_newlines_is_nan_at_once_and_is_not_kept(junk):
    decoder = learnt(b"5\n")
    for _ in range(50):
        rows = decoder.feed(junk * 1000)
        assert len(rows) >= 3
        assert np.isnan(rows).all()
    assert len(decoder._pending) < 300
    assert_array_equal(decoder.feed(b"7\n8\n")[-2:], [[NAN], [8]])


def test_noise_teaches_no_channels():
    assert decode(np.random.default_rng(0).bytes(500_000))[0] == ()


def test_new_channels_ask_for_a_fresh_start():
    with pytest.raises(EmgdError, match="other channels"):
        learnt().feed(b"1,2,3\n" * 60)


PIECES = [b"5,7\r\n", b"-1.5,20\n", b"3,2000\n", b"4\t", b"8", b"\n", b"1,2,3\n", b"x\n", b"9" * 400]


@given(st.lists(st.lists(st.sampled_from(PIECES[:2] * 6 + PIECES), max_size=4).map(b"".join), min_size=8))
def test_the_short_cut_for_plain_lines_changes_nothing(reads):
    quick, slow = Lines((-10, 1023)), Lines((-10, 1023))
    for decoder in (quick, slow):
        decoder.feed(b"\n" + b"1,2\n" * 5)
    slow._shape.quickly = lambda text: []
    for data in reads:
        assert_array_equal(quick.feed(data), slow.feed(data), strict=True)
