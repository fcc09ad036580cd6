import pytest

from emgd import Pacer
from emgd.testing import FakeClock


@pytest.mark.parametrize("rate", [1, 100, 1926])
def test_samples_are_due_at_their_rate_and_no_wait_is_long(rate):
    clock = FakeClock(1000)
    pacer, given = Pacer(clock, rate), 0
    while (before := clock.now()) < 1005:
        given += pacer.wait()
        assert clock.now() - before < 0.101
    assert given == pacer.sent == pytest.approx(5 * rate, rel=0.01)


def test_it_catches_up_on_a_second_at_most_and_keeps_what_was_not_taken():
    clock = FakeClock()
    pacer = Pacer(clock, 100)
    clock.sleep(3600)
    assert (pacer.wait(most=30), pacer.wait()) == (30, 70)
