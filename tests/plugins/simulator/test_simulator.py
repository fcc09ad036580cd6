import numpy as np
import pytest

from emgd import EmgdError, Signal
from emgd.testing import Host
from emgd_simulator.device import Simulator


def opened(folder, **settings):
    device = Host(folder).make(Simulator, **settings)
    device.open()
    return device


def tense(device, seconds):
    """For each channel, the half seconds of the next `seconds` whose middle is tense."""
    signal = np.concatenate([device.read() for _ in range(100 * seconds)])
    sizes = signal.reshape(2 * seconds, 500, -1)[:, 50:450].std(axis=1)
    return [(np.flatnonzero(channel > 0.1) / 2).tolist() for channel in sizes.T]


def test_with_no_settings_it_rests_and_then_tenses_periodically(tmp_path):
    host = Host(tmp_path)
    device = host.make(Simulator)
    assert device.open() == Signal(1000, ("1",), ("mV",))
    assert tense(device, 10) == [[3, 5.5, 8]]
    assert host.clock.now() == pytest.approx(10)
    assert not device.live


def test_channels_take_turns(tmp_path):
    assert tense(opened(tmp_path, channels=2, rest=0, period=1), 3) == [[0, 2], [1]]


def test_a_gesture_works_its_arm_s_channels_unevenly_and_an_offset_moves_a_zero(tmp_path):
    device = opened(tmp_path, channels=32, schedule="none", crosstalk=0)
    sizes = []
    for gesture in (1, 2, 1):
        device.hear({"effort": 0.5, "gesture": gesture, "channel": list(range(1, 17))})
        sizes.append(np.concatenate([device.read() for _ in range(50)]).std(axis=0))
    assert np.allclose(sizes[0], sizes[2], rtol=0.2) and not np.allclose(sizes[0], sizes[1], rtol=0.5)
    assert sizes[0][16:].max() < 0.02 < sizes[0][:16].mean()
    device.hear({"offsets": [0] * 31 + [3000]})
    assert device.read()[:, 31].mean() == pytest.approx(3000, abs=1)
    with pytest.raises(EmgdError, match="32 numbers"):
        device.hear({"offsets": [1]})


def test_a_list_or_none(tmp_path):
    schedule = [{"start": 2, "duration": 0.5, "channel": 2}, {"start": 0.5, "duration": 1, "effort": 1}]
    assert tense(opened(tmp_path, channels=2, schedule=schedule), 4) == [[0.5, 1], [0.5, 1, 2]]
    assert tense(opened(tmp_path, schedule="none"), 4) == [[]]
    with pytest.raises(EmgdError, match="no channel 2"):
        opened(tmp_path, schedule=schedule)


def test_a_request_takes_over_from_the_schedule(tmp_path):
    device = opened(tmp_path, channels=2, rest=0, period=1)
    device.hear({"effort": 0.8, "channel": 2})
    assert tense(device, 1) == [[], [0, 0.5]]
    device.hear({"effort": 1})
    assert tense(device, 1) == [[0, 0.5], [0, 0.5]]
    device.hear({"effort": 0})
    assert tense(device, 2) == [[], []]


@pytest.mark.parametrize(
    "message", [{}, {"effort": "1"}, {"effort": 2}, {"effort": np.nan}, {"effort": 1, "channel": 0}]
)
def test_a_bad_request_is_refused(tmp_path, message):
    with pytest.raises(EmgdError):
        opened(tmp_path).hear(message)


def test_it_does_not_catch_up_after_a_suspend(tmp_path):
    device = opened(tmp_path)
    device.context.clock.sleep(8 * 3600)
    assert [len(device.read()) for _ in range(2)] == [1000, 10]
