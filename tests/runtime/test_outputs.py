"""An output's worker, on a fake clock."""

import threading
from pathlib import Path
from queue import SimpleQueue

import pytest

import emgd
from emgd.profile.bindings import bind
from emgd.profile.model import Part, PartKeys
from emgd.runtime.workers import outputs, worker
from emgd.runtime.workers.contexts import idle_context
from emgd.runtime.workers.held import Held, notes
from emgd.testing import FakeClock
from tests.support.witness import wait_until


class Bench:
    def __init__(self):
        self.clock, self.notices = FakeClock(), []
        self.calls = calls = SimpleQueue()
        self.gate = gate = threading.Event()

        class Probe(emgd.Output):
            @emgd.action
            def slow(self) -> None:
                calls.put("slow")
                gate.wait(60)
                self.context.progress()
                self.context.send("late.input")
                calls.put("slow finished")

            @emgd.action
            def down(self, event: emgd.Event | None) -> None:
                calls.put("down")

            @emgd.action(releases=True)
            def up(self) -> None:
                calls.put("up")

            @emgd.action(while_paused=True)
            def alarm(self) -> None:
                calls.put("alarm")

            @emgd.action
            def type(self, text: str) -> None:
                raise KeyError(text)

            def release_all(self):
                calls.put("release_all")

        self.part = Part("probe", Probe, emgd.Settings(), PartKeys(plugin="probe"))
        lent = {"clock": self.clock, "notify": self.notices.append, "send": calls.put}
        self.worker = outputs.OutputWorker(
            self.part, emgd.OutputContext(**vars(idle_context("probe", "probe", Path(), set())) | lent)
        )

    def act(self, *actions, **arguments):
        now = self.clock.now()
        for action in actions:
            binding = bind(f"probe.{action}", arguments, {"probe": self.part}, ())
            self.worker.act(binding, emgd.Event("site", "press", 0, now, now))

    def expect(self, *calls):
        assert [self.calls.get(timeout=20) for _ in calls] == list(calls)


@pytest.fixture
def bench():
    bench = Bench()
    bench.worker.start()
    bench.expect("release_all")
    yield bench
    bench.worker.stop()
    bench.gate.set()


@pytest.fixture
def busy(bench):
    bench.act("slow")
    bench.expect("slow")
    return bench


def test_stale_presses_are_dropped_and_releases_never(busy):
    busy.act("down", "up")
    busy.clock.sleep(outputs.STALE_S + 0.1)
    busy.act("down")
    busy.gate.set()
    busy.expect("late.input", "slow finished", "up", "down")


def test_a_call_for_help_that_had_to_wait_is_still_made(busy):
    busy.act("alarm", "up")
    busy.clock.sleep(outputs.STALE_S + 0.1)
    busy.gate.set()
    busy.expect("late.input", "slow finished", "alarm")


@pytest.mark.parametrize("presses", [1, outputs.MAX_WAITING])
def test_a_call_for_help_outlasts_a_restart_of_its_output(busy, presses):
    busy.act(*["down"] * presses, "alarm")
    busy.clock.sleep(outputs.STALE_S + 0.1)
    busy.worker.watch(worker.PATIENCE_S + 0.1)
    busy.expect(*["release_all"] * (1 if presses == 1 else 2), "alarm")


def test_a_full_queue_still_lets_go(busy):
    busy.act(*["down"] * 2 * outputs.MAX_WAITING, "up")
    busy.gate.set()
    busy.expect("release_all")


def test_a_pause_cuts_short_all_but_the_alarm(busy):
    busy.act("down", "alarm")
    busy.worker.release(at_once=True)
    busy.gate.set()
    busy.expect("alarm", "release_all")


def test_a_hung_object_is_replaced_and_cannot_act_when_it_wakes(busy):
    busy.worker.watch(worker.PATIENCE_S - 0.1)
    assert not busy.notices
    busy.worker.watch(0.2)
    busy.expect("release_all")
    assert "stopped answering" in busy.notices[0]
    busy.gate.set()
    assert busy.calls.get(timeout=20) != "late.input"


def test_a_failure_never_quotes_what_was_typed(bench, caplog):
    password = "".join(["hunter", "2"])
    bench.act("type", text=password)
    bench.expect("release_all", "release_all")
    assert "KeyError in type" in wait_until(lambda: bench.notices)[0]
    assert password not in bench.notices[0] + caplog.text


def test_what_is_held_outlives_its_holder():
    held = Held("keys", "keyboard", {"route": "auto"}, Path())
    held |= {"shift", "x" * 9000}
    held.discard("x" * 9000)
    assert [(note["output"], note["held"]) for note in notes()] == [("keys", ["shift"])]
    Held("keys", "keyboard", {}, Path()).clear()
    assert not list(notes())
