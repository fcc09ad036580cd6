import pytest

from emgd.runtime.workers.freshness import Freshness


class Stream:
    def __init__(self, declared=1000):
        self.now, self.freshness = 0.0, Freshness(declared, 0.5, 0.0)

    def send(self, seconds, rate, every=0.01):
        """The share of reads that were admitted."""
        verdicts = []
        for _ in range(round(seconds / every)):
            self.now += every
            verdicts.append(self.freshness.admit(round(rate * every), self.now))
        return sum(verdicts) / len(verdicts)


@pytest.mark.parametrize(("rate", "every"), [(1000, 0.001), (1000, 0.4), (200, 0.01), (4000, 0.01)])
def test_a_steady_stream_is_fresh_whatever_its_true_rate_and_recovers_from_a_stall(rate, every):
    stream = Stream()
    assert stream.send(30, rate, every) == 1
    assert stream.send(2, 0, 0.1) <= 0.25
    stream.send(2, rate, every)
    assert stream.send(5, rate, every) == 1


def test_a_slow_envelope_may_skip_a_beat():
    stream = Stream(declared=2)
    assert stream.send(10, 1, every=1) == 1


@pytest.mark.parametrize("speed", [1.1, 1.5, 3, 20, 400])
def test_no_part_of_a_backlog_is_admitted(speed):
    stream = Stream()
    stream.send(3, 1000)
    stream.now += 20  # a suspend: no read returned meanwhile
    assert stream.send(20 / (speed - 1), 1000 * speed) == 0
    stream.send(1.7, 1000)
    assert stream.send(1, 1000) == 1


def test_a_rush_with_no_stall_before_it_is_stopped_at_the_limit():
    stream = Stream()
    stream.send(3, 1000)
    assert stream.send(1, 20_000, every=0.001) * 20 < 0.6


@pytest.mark.parametrize(("before_s", "stall_s"), [(0.1, 1), (3, 1), (3, 0)])
def test_a_sensor_that_really_has_become_faster_is_accepted(before_s, stall_s):
    stream = Stream()
    stream.send(before_s, 1000)
    stream.now += stall_s
    stream.send(9, 1400)
    assert stream.send(20, 1400) == 1


def test_a_sensor_far_above_its_declared_rate_does_not_stay_stale():
    stream = Stream(declared=100)
    stream.send(5, 1000, every=0.06)
    assert stream.send(20, 1000, every=0.06) == 1
