"""The user recalibrates, and changes the sensitivity. The engine is the real one, on the test's clock and signal."""

import pytest

from emgd import CalibrationCue, Signal
from emgd.plugin.registry import Registry
from emgd.runtime.control import requests
from emgd.runtime.daemon.handler import RequestHandler
from emgd.runtime.dispatch.block import Block, gap
from emgd.runtime.engine import Engine
from emgd.runtime.listener import Listener
from emgd.runtime.workers.devices import DeviceWorker
from emgd.testing import FakeClock
from emgd_simulator.muscle import Muscle
from tests.support.daemon import profile_text, write_profile
from tests.support.sensor import EFFORT
from tests.support.witness import wait_until

SIGNAL = Signal(1000, ("1",), ("",))
BODY = """
[modes.default]
"forearm.press" = { action = "daemon.mode", name = "default" }
[always]
"forearm.help" = "daemon.call"
"forearm.again" = "daemon.recalibrate"
"""
SITE = 'patterns = { help = "long long long short", again = "long long short short short" }'
WEAK = 0.05


class Bed(Listener):
    def __init__(self, body=BODY):
        self.engine, self._muscle = Engine(FakeClock()), Muscle(1000, 1)
        self.handler = RequestHandler(self.engine, Registry(), str)
        self.path = write_profile("mine", profile_text("port", body, site=SITE))
        self.text, self.notices, self.presses = self.path.read_text(), [], 0
        self.engine.listeners.append(self)
        self.handler.reloader.start(self.path)
        self.live(2.5)

    def on_event(self, routed):
        self.presses += routed.event.kind == "press" and routed.binding is not None

    def on_notice(self, text):
        self.notices.append(text)

    @property
    def cue(self):
        return self.engine.situation("any").cue

    def live(self, seconds, effort=0.0):
        engine = self.engine
        for _ in range(round(seconds * 10)):
            engine.clock.sleep(0.1)
            samples = 512 + 200 * self._muscle.emit(100, effort)
            engine._on_block(engine.workers.devices["arm"], Block(SIGNAL, samples, engine.clock.now()))
            self.work(0.1)

    def work(self, elapsed_s=0.0):
        while not self.engine._work.empty():
            self.engine._work.get()()
        self.engine._tick(elapsed_s)

    def do(self, action, **arguments):
        self.handler._answer(requests.Do(command="do", action=f"daemon.{action}", arguments=arguments))
        self.work()

    def answers(self, effort):
        """Of three contractions."""
        before = self.presses
        for _ in range(3):
            self.live(0.5, effort)
            self.live(2.5)
        return self.presses - before

    def rhythm(self, words):
        for word in words.split():
            self.live(1.3 if word == "long" else 0.3, EFFORT)
            self.live(0.6)
        self.live(1)

    def follow(self, effort):
        """`effort(cue)` after a reaction of 0.4 s. Gives the verdict."""
        seen = [self.cue] * 4
        while self.cue.kind != "wait":
            seen.append(self.cue)
            self.live(0.1, effort(seen[-5]))
        wait_until(lambda: self.work() or self.cue.kind != "wait")
        return self.cue


@pytest.fixture
def bed(monkeypatch):
    monkeypatch.setattr(DeviceWorker, "start", lambda self, after: None)
    monkeypatch.setattr(DeviceWorker, "join", lambda self, timeout_s: None)
    bed = Bed()
    yield bed
    bed.engine.workers.stop()


def test_a_rhythm_recalibrates_a_muscle_that_has_faded_and_the_cues_choose_nothing(bed):
    bed.rhythm("long long short short short")
    presses = bed.presses
    assert bed.engine.situation("any").paused
    assert bed.follow(lambda cue: WEAK * (cue.kind == "tense")) == CalibrationCue(
        "good", "Recalibrated", 0, 6, 6
    )
    bed.live(4)
    assert bed.presses == presses and not bed.cue and not bed.engine.situation("any").paused
    assert bed.answers(WEAK) == 3
    wait_until(lambda: bed.path.read_text() == bed.engine.profile.text != bed.text)


def test_the_faded_muscle_is_too_weak_for_the_old_calibration(bed):
    assert bed.answers(WEAK) < 3


@pytest.mark.parametrize(
    ("effort", "why"),
    [
        (lambda cue: 0, "too near rest"),
        (lambda cue: EFFORT * (cue.kind == "tense" and cue.step != 5), "missed"),
        (lambda cue: EFFORT * (cue.kind == "tense" or cue.step == 4), ""),
    ],
    ids=["nothing", "a miss", "never relaxing"],
)
def test_the_old_calibration_stays_unless_the_new_proves_itself(bed, effort, why):
    bed.do("recalibrate")
    verdict = bed.follow(effort)
    assert verdict.kind == "bad" and why in verdict.text
    bed.live(8)
    assert bed.engine.profile.text == bed.path.read_text() == bed.text and not bed.cue


def test_a_twitch_between_the_cues_of_the_proof_refuses_it(bed):
    rests = iter(range(1000))
    bed.do("recalibrate")
    verdict = bed.follow(
        lambda cue: EFFORT * (cue.kind == "tense" or (cue.step == 4 and 22 <= next(rests) < 26))
    )
    assert "by itself" in verdict.text


def test_the_call_for_help_works_meanwhile_and_ends_it(bed):
    bed.do("recalibrate")
    bed.rhythm("long long long short")
    assert bed.engine.call.kind == "help" and not bed.cue and bed.answers(EFFORT) == 3


@pytest.mark.parametrize("loss", ["gap", "silence"])
def test_a_lost_signal_ends_it(bed, loss):
    bed.do("recalibrate")
    if loss == "gap":
        bed.engine._on_block(bed.engine.workers.devices["arm"], gap(SIGNAL, bed.engine.clock.now()))
    bed.work(4 if loss == "silence" else 0)
    assert "signal was lost" in bed.cue.text
    bed.work(8)
    assert not bed.engine.situation("any").paused


def test_more_sensitive_is_felt_at_once_and_saved_only_when_kept(bed):
    assert bed.answers(0.06) == 0
    for _ in range(3):
        bed.do("sensitivity", change="more")
    bed.live(1)
    assert bed.answers(0.06) == 3 and bed.path.read_text() == bed.text
    bed.do("sensitivity", change="keep")
    wait_until(lambda: bed.path.read_text() == bed.engine.profile.text != bed.text)


@pytest.mark.parametrize("way_back", ["undo", "time"])
def test_less_sensitive_is_taken_back_even_if_the_keyboard_has_died(bed, way_back):
    for _ in range(12):
        bed.do("sensitivity", change="less")
    assert "no further" in bed.notices[-1] and bed.answers(EFFORT / 3) == 0
    bed.do("sensitivity", change="undo") if way_back == "undo" else bed.engine.clock.sleep(121)
    bed.live(2)
    assert bed.engine.profile.text == bed.text and bed.answers(EFFORT / 3) == 3


@pytest.mark.parametrize("action", ["recalibrate", "sensitivity"])
def test_a_site_that_is_not_there_is_refused(bed, action):
    bed.do(action, site="jaw", **{"change": "more"} if action == "sensitivity" else {})
    assert "no calibrated muscle" in bed.notices[-1] and not bed.cue
