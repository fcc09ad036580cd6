"""A muscle that changes is told of, in the real engine on the test's clock and signal."""

from emgd.apps.cli.status import _as_text
from emgd.runtime.daemon.faults import device_faults
from emgd.runtime.status import status
from tests.runtime.test_adjusting import Bed
from tests.support.sensor import EFFORT


def test_tone_is_let_go_told_once_and_forgotten():
    bed = Bed()
    for _ in range(2):
        bed.live(5, EFFORT / 5)
        state = status(bed.engine)
        assert (state["sites"]["forearm"]["state"], state["sites"]["forearm"]["concern"]) == ("ready", "tone")
        assert "no longer relaxes" in _as_text(state)
        assert bed.engine.situation("any").drifted == ("forearm",)
        bed.live(60)
        assert "concern" not in status(bed.engine)["sites"]["forearm"]
        assert bed.engine.situation("any").drifted == ()
    assert sum("no longer relaxes" in notice for notice in bed.notices) == 1


def test_a_signal_that_stays_up_is_a_fault_that_can_call():
    bed = Bed()
    bed.live(62, EFFORT)
    state = status(bed.engine)
    state["devices"]["arm"]["state"] = "streaming"
    assert "stayed up" in device_faults(bed.engine.profile, state)["arm"]
