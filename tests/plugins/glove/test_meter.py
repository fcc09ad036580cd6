import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from emgd import EmgdError, Signal
from emgd_glove.hand import SENSORS, Flag
from emgd_glove.meter import Meter
from emgd_glove.settings import GloveSettings
from emgd_glove.simulation import SIGNAL, SimulatedHand

FRAMES = SimulatedHand().emit(1500)


def read(frames, source=SIGNAL, **table):
    return Meter(GloveSettings(**table), source).process(frames)


def test_it_is_the_papers_chain():
    volts = 5 * FRAMES / 1023
    band = np.vstack([signal.butter(2, f, k, fs=1000, output="sos") for f, k in ((20, "hp"), (495, "lp"))])
    emg = signal.sosfilt(band, volts[:, 1] - volts[0, 1])
    readings = read(FRAMES)
    assert len(readings) == 20
    for number in range(3, 20):
        end = 75 * (number + 1)
        assert readings[number].volts["TDI"] == pytest.approx(np.sqrt(np.mean(emg[end - 300 : end] ** 2)))
        assert readings[number].volts["index"] == pytest.approx(volts[end - 75 : end, 5].mean())
        assert not any(readings[number].flags.values())
    assert {flag for reading in readings[:3] for flag in reading.flags.values()} == {Flag.MISSING}


@pytest.mark.parametrize(
    ("rate", "unit", "limits", "per_volt"),
    [
        (250, "counts", (0, 1023), 204.6),
        (2048, "", (0, 4095), 819),
        (500, "", None, 204.6),
        (4000, "mV", None, 1e3),
    ],
)
def test_other_boards_give_the_same_volts_as_often(rate, unit, limits, per_volt):
    tone = 2.5 + 0.2 * np.sqrt(2) * np.sin(2 * np.pi * 83 * np.arange(3 * rate) / rate)
    readings = read(np.tile(tone[:, None] * per_volt, 7), Signal(rate, SIGNAL.channels, (unit,) * 7, limits))
    assert len(readings) in (39, 40)
    assert readings[-1].volts["FDI"] == pytest.approx(0.2, rel=0.02)
    assert not any(readings[-1].flags.values())


@settings(max_examples=10)
@given(st.lists(st.integers(0, 1500), max_size=12))
def test_the_block_size_changes_nothing(cuts):
    meter = Meter(GloveSettings(), SIGNAL)
    assert [r for block in np.split(FRAMES, sorted(cuts)) for r in meter.process(block)] == read(FRAMES)


HUM = 512 + 60 * np.sin(2 * np.pi * 50.3 * np.arange(600) / 1000)


@pytest.mark.parametrize(
    ("sensor", "values", "flag"),
    [
        ("FDI", [np.nan], Flag.MISSING),
        ("index", [np.inf], Flag.MISSING),
        ("TDI", [512] * 60, Flag.FLAT),
        ("STA", [0, 1023] * 3, Flag.CLIPPED),
        ("thumb", [1023] * 6, Flag.CLIPPED),
        ("TA", HUM, Flag.HUM),
    ],
)
def test_a_fault_flags_its_own_sensor_until_it_has_left_the_window(sensor, values, flag):
    frames = FRAMES.copy()
    frames[900 - len(values) : 900, SENSORS.index(sensor)] = values
    readings = read(frames)
    assert {name: found for name, found in readings[11].flags.items() if found} == {sensor: flag}
    assert not any(readings[15].flags.values())
    assert np.isfinite(list(readings[15].volts.values())).all()


def test_a_still_finger_is_sound_but_a_stuck_board_is_not():
    frames = np.tile(FRAMES, (4, 1))
    frames[:, 5] = 600
    assert not any(reading.flags["index"] for reading in read(frames)[3:])
    frames[600:] = frames[599]
    assert set(read(frames)[8].flags.values()) == {Flag.FLAT}


@pytest.mark.parametrize("frames", [4 * FRAMES, FRAMES - 512], ids=["12 bits", "signed"])
def test_a_board_of_unknown_limits_is_clipped_only_while_it_may_be_the_papers(frames):
    unknown = Signal(1000, SIGNAL.channels, ("",) * 7)
    assert not any(read(frames, unknown)[-1].flags.values())
    assert read(FRAMES * [0, 1, 1, 1, 1, 1, 1], unknown)[-1].flags["FDI"] == Flag.CLIPPED


def test_a_notch_removes_hum_that_would_be_a_fault():
    frames = FRAMES.copy()
    frames[:, 0] += 40 * np.sin(2 * np.pi * 60 * np.arange(1500) / 1000)
    assert read(frames)[-1].flags["FDI"] == Flag.HUM
    notched = read(frames, mains=60)[-1]
    assert not notched.flags["FDI"] and notched.volts["FDI"] == pytest.approx(0.03, rel=0.3)


def test_an_unfit_signal_or_table_is_refused():
    with pytest.raises(EmgdError, match="200 Hz or more"):
        read(FRAMES, Signal(100, SIGNAL.channels, SIGNAL.units))
    with pytest.raises(EmgdError, match="middle_channel is 8"):
        read(FRAMES, middle_channel=8)
    for table in ({"fdi_channel": 2}, {"index_flexion": 0}, {"thumb_abduction": 2}):
        with pytest.raises(ValueError, match="give"):
            GloveSettings(**table)
