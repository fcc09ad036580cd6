import threading
import time
from types import SimpleNamespace

import numpy as np
import pytest

import emgd
from emgd.plugin.registry import Registry
from emgd.profile.parse import parse
from emgd.runtime.replay import replay
from emgd.testing import Clip, Contraction, Outcome, Recorder, fake_emg, run_profile

SITE = 'version = 1\n[devices.serial]\nport = "none"\nrate = 1000\n[sites.arm]\ndevice = "serial"\n'
THRESHOLDS = "rest = 0.01\nactive = 0.3\non = 0.06\noff = 0.03\n"
HOLDING = f"""{SITE}[outputs.recorder]
[modes.default]
"arm.press" = {{ action = "recorder.hold", key = "a" }}
"""


def plugin(**hooks):
    offers = {f"emgd_{kind}": emgd.hookimpl(lambda *, found=found: found) for kind, found in hooks.items()}
    return SimpleNamespace(EMGD_API=2, **offers)


class Timer(emgd.Output):
    due = None

    @emgd.action
    def start(self, event: emgd.Event, then: str = "recorder.note") -> None:
        self.due, self.then = event.at + 1, then
        self.context.publish({"sources": self.context.situation().sources})

    @emgd.action
    def echo(self) -> None:
        self.context.send("timer.echo")

    def tick(self):
        if self.due and self.context.clock.now() >= self.due:
            self.due, self.rang = None, self.context.clock.now()
            self.context.send(self.then)
            self.context.notify("rang")
        return self.due and self.due - self.context.clock.now()


class Knob(emgd.Interpreter):
    @classmethod
    def events(cls, settings):
        return ["top"]

    @classmethod
    def levels(cls, settings):
        return ["turn"]

    def process(self, block):
        self.turn = block[-1, 0]
        return [(row, "top", {"value": 1}) for row in np.flatnonzero(block[:, 0] == 1)]

    def measure(self):
        return {} if np.isnan(self.turn) else {"turn": self.turn}


class Mute(emgd.Device):
    def open(self):
        return emgd.Signal(100, ("a",), ("",))

    def read(self):
        return np.empty((0, 1))


KIT = plugin(outputs={"timer": Timer}, interpreters={"knob": Knob}, devices={"mute": Mute})


def test_it_gives_what_replay_does_and_neither_clicks_nor_waits(tmp_path, monkeypatch):
    text = f'{SITE}{THRESHOLDS}[outputs.mouse]\n[modes.default]\n"arm.press" = "mouse.click"'
    clip, threads = fake_emg(6, [(2, 2.3), (4, 5.2)]), threading.active_count()
    monkeypatch.setattr(time, "sleep", None)
    outcome = run_profile(text, recording=clip)
    replayed = replay(clip, parse(text, tmp_path / "p.toml", Registry()), "serial", print)
    assert outcome.events == [routed.event for routed in replayed]
    assert isinstance(outcome, Outcome) and outcome.sent == [("mouse.click", {"button": "left"})] * 2
    assert not outcome.outputs and threading.active_count() <= threads


def test_a_site_is_calibrated_on_its_own_channel_and_what_it_holds_is_let_go_at_the_end():
    clip = fake_emg(5, [Contraction(1.5, 2.5, channel=1), Contraction(3, 4, channel=2)], channels=2)
    outcome = run_profile(HOLDING.replace("[outputs", "channel = 2\n[outputs"), recording=clip)
    recorder = outcome.outputs["recorder"]
    assert isinstance(recorder, Recorder) and recorder.calls == [("hold", "a"), ("release_all", "a")]
    assert outcome.events[0].t == pytest.approx(3.05, abs=0.05)


def test_a_gap_and_a_pause_let_go():
    text = HOLDING + '"arm.release" = { action = "recorder.note", label = "up" }\n"arm.hold" = "daemon.pause"'
    clip = fake_emg(11, [(2, 2.5), (4, 4.6), (7, 8.5), (9.5, 10)], gaps=[(4.3, 5)])
    outcome = run_profile(text, recording=clip)
    held, freed = ("hold", "a"), ("release_all", "a")
    assert outcome.outputs["recorder"].calls == [held, ("note", "up"), held, freed, held, freed]
    assert outcome.actions[-1] == "daemon.pause" and outcome.events[-1].t > 10


def test_a_plugin_s_output_ticks_on_the_signal_s_time_and_sends():
    text = f'{SITE}[outputs.timer]\n[outputs.recorder]\n[always]\n"arm.press" = "timer.start"'
    outcome = run_profile(text, KIT, recording=fake_emg(4, [(2, 2.5)]))
    assert (outcome.actions, outcome.notices) == (["timer.start", "recorder.note"], ["rang"])
    assert outcome.outputs["timer"].rang == pytest.approx(outcome.events[0].t + 1, abs=0.03)
    assert outcome.published == [{"sources": ("arm",)}]


def test_a_gap_also_lets_go_of_what_an_output_had_another_hold():
    binding = '"arm.press" = { action = "timer.start", then = "recorder.hold" }\n"arm.tap" = "recorder.note"'
    text = f"{SITE}[outputs.timer]\n[outputs.recorder]\n[always]\n{binding}"
    clip = fake_emg(7, [(2, 3.3), (6.2, 6.5)], gaps=[(4, 4.5)])
    calls = run_profile(text, KIT, recording=clip).outputs["recorder"].calls
    assert calls == [("hold", "key"), ("release_all", "key"), ("note", "")]


def test_an_interpreter_s_details_and_levels_arrive_and_a_lost_level_lets_go():
    text = """version = 1
    devices.simulator = {}
    interpreters.knob.device = "simulator"
    outputs.recorder = {}
    always = { "knob.turn" = "recorder.follow", "knob.top" = "recorder.hold" }
    """
    clip = Clip([[0.25], [1], [np.nan], [7]], emgd.Signal(10, ("a",), ("",)))
    outcome = run_profile(text, KIT, recording=clip)
    expected = [("follow", 0.25), ("hold", "key"), ("follow", 1), ("release_all", "key"), ("follow", 1)]
    assert outcome.outputs["recorder"].calls == expected
    assert [(event.t, event.details) for event in outcome.events] == [(0.1, {"value": 1})]


def test_without_a_recording_it_reads_the_profile_s_own_device():
    text = f'version = 1\n[devices.simulator]\n[sites.arm]\ndevice = "simulator"\n{THRESHOLDS}'
    presses = [event.t for event in run_profile(text, seconds=4.5).events if event.kind == "press"]
    assert presses == [pytest.approx(3.1, abs=0.1)]


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (SITE, {"recording": None}, "is a real sensor"),
        (SITE, {"recording": fake_emg(1)}, "not calibrated"),
        (SITE, {"device": "serail"}, "did you mean 'serial'"),
        (SITE + '[always]\n"arm.press" = "timer.start"', {}, r"line 8.*\[outputs.timer\]"),
        (SITE + '[outputs.timer]\n[always]\n"arm.press" = "timer.echo"', {}, "without end"),
        (
            SITE + '[outputs.timer]\n[always]\n"arm.press" = { action = "timer.start", then = "timer.no" }',
            {},
            "no action 'timer.no'",
        ),
        ('version = 1\n[devices.mute]\n[sites.arm]\ndevice = "mute"', {"recording": None}, "no samples"),
    ],
)
def test_a_slip_gets_a_remedy(text, options, words):
    with pytest.raises(emgd.EmgdError, match=words):
        run_profile(text, KIT, **{"recording": fake_emg(3, [(1.5, 2)])} | options)


def test_a_plugin_that_emgd_would_set_aside_is_refused():
    with pytest.raises(emgd.EmgdError, match="already offers 'mouse'"):
        run_profile(SITE, plugin(outputs={"mouse": Timer}))


class Follower(Recorder):
    @classmethod
    def follows(cls, settings):
        return ["arm"]

    def sense(self, readings):
        if self.calls[-1:] != [call := ("sense", readings["arm"].held or readings["arm"].fault)]:
            self.calls.append(call)

    def release_all(self):
        self.calls.append(("release_all", self.context.clock.now()))


def test_a_gap_in_mid_contraction_releases_a_follower_as_the_engine_would():
    clip = fake_emg(6, [(2, 4)], gaps=[(3, 3.6)])
    outcome = run_profile(
        f"{SITE}{THRESHOLDS}[outputs.chair]", plugin(outputs={"chair": Follower}), recording=clip
    )
    calls = outcome.outputs["chair"].calls
    after = calls[calls.index(("sense", "press")) :]
    assert 3 <= next(when for call, when in after if call == "release_all") < 3.2
    assert after.count(("sense", "press")) == 1


def test_a_silent_device_releases_what_an_interpreter_held():
    text = """version = 1
    devices.simulator = {}
    interpreters.knob.device = "simulator"
    outputs.recorder = {}
    always = { "knob.top" = "recorder.hold" }
    """
    samples = [[1], [np.nan], [0], [1], *[[np.nan]] * 6, [1]]
    calls = (
        run_profile(text, KIT, recording=Clip(samples, emgd.Signal(10, ("a",), ("",))))
        .outputs["recorder"]
        .calls
    )
    assert [call for call, _ in calls] == ["hold", "hold", "release_all", "hold", "release_all"]
