"""The framed protocols as pure decoders."""

from itertools import islice, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emgd import EmgdError
from emgd_serial.device import PROTOCOLS
from emgd_serial.protocols.outliers import Outliers
from tests.support.boards import CLOSING, FRAMES, NAMES, OPENING, emg, encode, presses
from tests.support.contractions import real_and_simulated

CHANNELS = {"spikerbox": 2, "chords": 6, "olimex": 6, "bitalino": 2, "emgd": 7}
RATES = {"spikerbox": 5000, "chords": 250, "olimex": 250, "bitalino": 1000, "emgd": 1000}
each = pytest.mark.parametrize("protocol", FRAMES)
counted = pytest.mark.parametrize("protocol", [name for name in FRAMES if name != "spikerbox"])


def greeted(protocol, channels=None, name=None):
    decoder = PROTOCOLS[protocol](wanted=channels or CHANNELS[protocol])
    decoder.feed(NAMES.get(protocol, b"") if name is None else name)
    list(islice(decoder.greet(), 12))
    return decoder


def decode(decoder, data, cuts=()):
    blocks = [decoder.feed(data[a:b]) for a, b in pairwise([0, *sorted(cuts), len(data)])]
    return np.concatenate([block for block in blocks if len(block)] or [np.empty((0, 1))])


def ramp(protocol, count=200):
    """No two values of a channel are alike, so a row shows which frame it came from."""
    return 100 + np.arange(count)[:, None] + 90 * np.arange(CHANNELS[protocol])


@pytest.mark.parametrize(
    ("protocol", "frame", "counter", "values"),
    [
        ("spikerbox", "85 3C 02 2C", 0, [700, 300]),
        ("chords", "C7 7C 2A 02 BC 01 2C 02 00 01", 42, [700, 300, 512]),
        ("olimex", "A5 5A 02 63 02 12 02 0B 02 06 02 01 01 FC 01 F1 01", 99, [530, 523, 518, 513, 508, 497]),
        ("bitalino", "F0 0A 5F", 5, [700]),
        ("bitalino", "2C F1 0A 55", 5, [700, 300]),
    ],
)
def test_the_worked_frames(protocol, frame, counter, values):
    data = bytes.fromhex(frame) + b"".join(encode(protocol, [[0] * len(values)] * 60, counter + 1))
    assert decode(greeted(protocol, len(values)), data)[0].tolist() == values
    assert encode(protocol, [values], counter) == [bytes.fromhex(frame)]


@pytest.mark.parametrize("count", range(1, 7))
def test_each_size_of_bitalino_frame(count):
    rows = 16 * np.random.default_rng(count).integers(0, 64, (30, count))
    decoder = greeted("bitalino", count)
    assert np.array_equal(decode(decoder, b"".join(encode("bitalino", rows))), rows[:-1])
    assert decoder.channels[-1] == f"A{count}"


@pytest.mark.parametrize(
    ("protocol", "name", "count", "rate", "top"),
    [
        ("chords", b"UNO-R4\r\n", 6, 500, 16383),
        ("chords", b"\x01\xc7MEGA-2560-CLONE\r\n", 16, 250, 1023),
        ("chords", b"UNKNOWN COMMAND\r\nNPG-LITE\r\n", 3, 500, 4095),
        ("chords", b"NEW-BOARD\r\n", 1, 500, None),
        ("chords", b"", 2, 500, None),
        ("spikerbox", OPENING + b"HWT:HUMANSB;" + CLOSING, 2, 5000, 16383),
        ("spikerbox", OPENING + b"HWT:MSBPCDC;" + CLOSING, 2, 10_000, 1023),
        ("spikerbox", OPENING + b"HWT:MSBPCDC;" + CLOSING, 4, 5000, 1023),
        ("spikerbox", NAMES["spikerbox"], 5, 2000, 1023),
        ("spikerbox", b"StartUp!\r\n", 1, 10_000, 1023),
    ],
)
def test_a_board_s_name_gives_its_rate_and_range(protocol, name, count, rate, top):
    decoder, rows = greeted(protocol, name=name), [[top or 40_000] * count] * 120
    assert decode(decoder, b"".join(encode(protocol, rows))).tolist() == rows[:-1]
    assert (decoder.nominal_rate, decoder.limits) == (rate, top and (0, top))


@each
@given(start=st.integers(0, 40), counter=st.integers(0, 255), cuts=st.lists(st.integers(0, 3000)))
def test_it_starts_anywhere_and_takes_any_cuts(protocol, start, counter, cuts):
    rows = ramp(protocol)
    frames = encode(protocol, rows, counter)
    decoder = greeted(protocol)
    got = decode(decoder, b"".join(frames)[start:], cuts)
    assert np.array_equal(got, rows[-(-start // len(frames[0])) : len(rows) - decoder.ahead])


@each
@given(at=st.integers(300, 400), gone=st.integers(0, 40), junk=st.binary(max_size=60), data=st.data())
def test_damage_costs_only_the_frames_that_it_touches(protocol, at, gone, junk, data):
    rows = ramp(protocol)
    frames = encode(protocol, rows)
    whole, size = b"".join(frames), len(frames[0])
    damaged = whole[:at] + junk + whole[at + gone :]
    decoder = greeted(protocol)
    got = decode(decoder, damaged, data.draw(st.lists(st.integers(0, len(damaged)))))
    assert np.array_equal(got, decode(greeted(protocol), damaged), equal_nan=True)
    before, after = at // size - 1, len(rows) - (at + gone) // size - 3
    assert np.array_equal(got[:before], rows[:before])
    assert np.array_equal(got[-after:], rows[: len(rows) - decoder.ahead][-after:])
    if protocol == "emgd":
        assert {tuple(row) for row in got[~np.isnan(got[:, 0])]} <= set(map(tuple, rows))


@counted
@given(at=st.integers(300, 400), frames_gone=st.integers(0, 10), bytes_gone=st.integers(0, 2))
def test_lost_frames_are_counted_so_that_time_keeps_its_place(protocol, at, frames_gone, bytes_gone):
    rows = ramp(protocol)
    frames = encode(protocol, rows, 200)
    whole, decoder = b"".join(frames), greeted(protocol)
    got = decode(decoder, whole[:at] + whole[at + frames_gone * len(frames[0]) + bytes_gone :])
    assert len(got) == len(rows) - decoder.ahead
    assert frames_gone <= np.isnan(got[:, 0]).sum() <= frames_gone + 3


def test_a_repeated_frame_or_a_damaged_counter_is_no_long_gap():
    frames = encode("olimex", ramp("olimex"))
    frames[50] *= 2
    frames[90] = frames[90][:3] + b"\x07" + frames[90][4:]
    assert np.isnan(decode(greeted("olimex"), b"".join(frames))[:, 0]).sum() == 2


@given(at=st.integers(0, 700), cuts=st.lists(st.integers(0, 800)))
def test_a_spikerbox_message_may_interrupt_anywhere(at, cuts):
    rows = ramp("spikerbox")
    whole = b"".join(encode("spikerbox", rows))
    data = whole[:at] + OPENING + b"EVNT:2;" + CLOSING + whole[at:]
    assert np.array_equal(decode(greeted("spikerbox"), data, [*cuts, at + 3, at + 15]), rows[:-1])


@each
def test_noise_is_never_taken_for_a_board_and_lasting_noise_ends_the_connection(protocol):
    noise = np.random.default_rng(0).bytes(70_000)
    decoder = greeted(protocol)
    assert not len(decoder.feed(noise[:10_000])) and not decoder.channels
    decoder.feed(b"".join(encode(protocol, ramp(protocol))))
    assert np.isnan(decoder.feed(noise[:3000])[3:]).all()
    with pytest.raises(EmgdError, match="check the cable"):
        decoder.feed(noise)


@each
@pytest.mark.parametrize("damage", ["burst", "cut", "byte"])
@real_and_simulated
def test_garbage_in_a_resting_muscle_never_presses(source, protocol, damage):
    rate, random = RATES[protocol], np.random.default_rng(1)
    rest = emg(source, rate)[0]
    rest = np.resize(np.r_[rest, rest[::-1]], min(12 * rate, 20_000))
    frames = encode(protocol, np.repeat(rest[:, None], CHANNELS[protocol], axis=1))
    for number in range(rate, len(frames), rate // 2):
        frame, at = frames[number], random.integers(len(frames[number]))
        junk = {"burst": random.bytes(random.integers(2, 200)), "cut": b"", "byte": random.bytes(1)}[damage]
        frames[number] = frame[:at] + junk + frame[at + 1 :]
    samples = decode(decoder := greeted(protocol), b"".join(frames))[:, :1]
    assert (
        presses((Outliers(1).sift(samples) if decoder.fragile else samples)[:, 0], rate, emg(source, rate))
        == []
    )


@each
def test_a_board_that_never_answers_is_still_read(protocol):
    rows = ramp(protocol)
    assert np.array_equal(
        decode(greeted(protocol, name=b""), b"".join(encode(protocol, rows)))[:99], rows[:99]
    )
