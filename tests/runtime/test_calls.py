"""When emgd calls somebody. The engine is the real one, with its clock and its sensor's signal in the test's hand."""

import io
import json
import time
from contextlib import closing
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import psutil
import pytest

import emgd
import emgd_home
import emgd_serial
from emgd import Call, Signal
from emgd.plugin.registry import Registry
from emgd.profile.bindings import bind
from emgd.runtime.control import requests
from emgd.runtime.daemon.handler import RequestHandler
from emgd.runtime.dispatch.block import Block, gap
from emgd.runtime.engine import Engine
from emgd.runtime.listener import Listener
from emgd.runtime.workers.devices import DeviceWorker
from emgd.runtime.workers.worker import Worker
from emgd.system import power, processes
from emgd.system.processes import RestartingProcess
from emgd.testing import FakeClock
from emgd_desktop.glider import Glider
from emgd_simulator.muscle import Muscle
from tests.support.daemon import profile_text, write_profile
from tests.support.hub import MockHub
from tests.support.sensor import counts
from tests.support.witness import wait_until

SIGNAL = Signal(1000, ("1",), ("",))
BODY = """
[outputs.phone]
[always]
"forearm.hold" = { action = "phone.ring", text = "held" }
"daemon.fault" = { action = "phone.ring", text = "come" }
"""


class Ward(Listener):
    def __init__(self, body=BODY, device="", saved=None, api=3):
        self.events, self.percent = [], None
        rung, observed, broken = self.rung, self.observed, self.broken = [], [], set()

        class Phone(emgd.Output):
            def open(self):
                if self.context.name in broken:
                    raise emgd.EmgdError("no line")

            @emgd.action
            def ring(self, text: str) -> None:
                rung.append(text)
                if text in ("busy", *broken):
                    raise emgd.EmgdError("engaged")

            def observe(self, event):
                observed.append((event.name, self.context.situation().call))

        class Band(emgd.Interpreter):
            @classmethod
            def events(cls, settings):
                return ["fist"]

            def process(self, block):
                self.fault = "put the band back" if "band" in broken else None
                return []

        toys = SimpleNamespace(
            EMGD_API=api,
            emgd_outputs=emgd.hookimpl(lambda: {"phone": Phone}),
            emgd_interpreters=emgd.hookimpl(lambda: {"band": Band}),
        )
        self.engine, self._muscle = Engine(FakeClock()), Muscle(1000, 0)
        self.handler = RequestHandler(
            self.engine, Registry({"toys": toys, "serial": emgd_serial, "home": emgd_home}), str
        )
        self.handler.calls._battery = lambda: self.percent
        self.handler.calls.resume(saved)
        self.engine.listeners.append(self)
        text = profile_text("port", body).replace("rate = 1000", f"rate = 1000\n{device}")
        self.path = write_profile("mine", text)

    def start(self):
        self.handler.reloader.start(self.path)
        wait_until(lambda: all(w.state != "starting" for w in self.engine.workers.outputs.values()))
        return self

    def on_event(self, routed):
        if routed.event.source == "daemon":
            self.events.append(routed.event.kind)

    def live(self, seconds, signal="rest"):
        """With the muscle at `rest`, its electrode `off`, or the sensor `unplugged`. Gives the kind of call."""
        engine, worker = self.engine, self.engine.workers.devices["arm"]
        for _ in range(round(seconds * 2)):
            engine.clock.sleep(0.5)
            was, worker.state = worker.state, "trouble" if signal == "unplugged" else "streaming"
            if signal != "unplugged":
                samples = counts(self._muscle.emit(500, 0)) if signal == "rest" else np.full((500, 1), 512.0)
                engine._on_block(worker, Block(SIGNAL, samples, engine.clock.now()))
            elif was == "streaming":
                engine._on_block(worker, gap(SIGNAL, engine.clock.now()))
            engine._tick(0.5)
        return (self.status()["call"] or {}).get("kind")

    def do(self, action, **arguments):
        self.handler._answer(requests.Do(command="do", action=f"daemon.{action}", arguments=arguments))

    def status(self):
        return json.loads(json.dumps(self.handler.status()))


@pytest.fixture
def make(monkeypatch):
    monkeypatch.setattr(DeviceWorker, "start", lambda self, after: None)
    monkeypatch.setattr(DeviceWorker, "join", lambda self, timeout_s: None)
    wards = []
    yield lambda *arguments, **options: wards.append(Ward(*arguments, **options)) or wards[-1]
    for ward in wards:
        ward.engine.workers.stop()


@pytest.fixture
def ward(make):
    ward = make().start()
    ward.live(2)
    return ward


def test_a_lasting_fault_reaches_a_phone_and_the_call_says_so(make):
    with closing(MockHub()) as hub:
        table = f'[outputs.room]\nplugin = "home"\nurl = "{hub.url}"\nphones = ["notify.mobile_app_bo"]\n'
        ward = make(f'{table}entities = ["light.lamp"]{BODY}').start()
        published = ward.engine.workers.outputs["phone"].context.published
        wait_until(lambda: published("home")["entities"][0].get("state") == "off")
        ward.live(2)
        ward.do("pause")
        assert ward.live(32, "off") == "fault" and published("speech") == {}

        def shown():
            while not ward.engine._work.empty():
                ward.engine._work.get()()
            return ward.status()["call"]["text"]

        wait_until(lambda: shown().endswith(". Sent to Bo"))
        assert "the signal is flat" in hub.calls[0][1]["message"] and ward.events == ["fault"]
        ward.do("call", kind="bell")
        assert shown() == "Ringing the bell"


@pytest.mark.parametrize(
    ("signal", "words"), [("off", "Site 'forearm': the signal is flat"), ("unplugged", "'arm'")]
)
@pytest.mark.parametrize("paused", [False, True])
def test_a_fault_that_lasts_calls_by_name_until_it_is_mended(ward, signal, words, paused):
    ward.do("pause" if paused else "wake")
    assert [ward.live(28, signal), ward.live(4, signal), ward.live(200, signal)] == [None, "fault", "fault"]
    assert words in ward.status()["call"]["text"]
    wait_until(lambda: ward.rung == ["come"])
    assert (ward.live(8), ward.events) == (None, ["fault", "call_ended"])
    wait_until(lambda: ("daemon.call_ended", None) in ward.observed)


def test_a_loose_electrode_calls_and_a_glitch_now_and_then_does_not(ward):
    assert {ward.live(0.5, "unplugged") or ward.live(8) for _ in range(20)} == {None}
    assert "fault" in {ward.live(10, "unplugged") or ward.live(2) for _ in range(5)}


def test_a_silenced_fault_stays_silent_and_the_next_one_calls(ward):
    ward.live(32, "off")
    ward.do("silence")
    assert [ward.live(60, "off"), ward.live(60, "unplugged"), ward.live(8)] == [None] * 3
    assert ward.live(32, "off") == "fault"


@pytest.mark.parametrize(("seconds", "calls"), [(5, "fault"), (0, None)])
def test_a_sensor_has_its_own_wait(make, seconds, calls):
    ward = make(device=f"call_after_s = {seconds}").start()
    assert ward.live(6 if calls else 60, "unplugged") == calls


def test_a_sensor_whose_plugin_does_not_load_calls(make):
    ward = make()
    broken = SimpleNamespace(emgd_devices=emgd.hookimpl(lambda: 1 / 0))
    ward.handler.reloader._registry = Registry({"serial": broken})
    ward.start()
    for _ in range(32):
        ward.engine._tick(1)
    assert "'arm' gives no signal" in ward.status()["call"]["text"]


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ('[outputs.keys]\n[always]\n"forearm.press" = "keys.select"', "keys"),
        ('[interpreters.hand]\ndevice = "arm"\n[modes.a]\nhand.fist = { action = "daemon.pause" }', "hand"),
        ('[outputs.glide]\nsteered_by = ["forearm"]\n[outputs.rat]\nplugin = "mouse"\n'
         '[always]\n"forearm.press" = "glide.click"', "rat"),
        ('[outputs.lamp]\n[always]\n"daemon.help" = "lamp.on"', None),
        ('[outputs.keys]\n[modes.a]\n[modes.b]\n"forearm.press" = "keys.select"', None),
    ],
)  # fmt: skip
def test_what_the_muscles_work_calls_if_its_plugin_does_not_load(make, body, named):
    ward = make(body)
    broken = SimpleNamespace(emgd_interpreters=emgd.hookimpl(lambda: 1 / 0))
    glide = SimpleNamespace(EMGD_API=3, emgd_outputs=emgd.hookimpl(lambda: {"glide": Glider}))
    ward.handler.reloader._registry = Registry({"serial": emgd_serial, "glide": glide, "broken": broken})
    assert ward.start().live(32) == (named and "fault")
    assert not named or f"'{named}' did not load" in ward.status()["call"]["text"]


def test_nobody_is_called_during_a_calibration(ward):
    with_editor = ward.handler._answer(requests.Watch(command="watch", hold_off=True))
    assert ward.live(40, "off") is None
    with_editor.close()
    assert ward.live(32, "off") == "fault"


def test_an_armband_that_comes_off_calls(make):
    ward = make('[interpreters.band]\ndevice = "arm"\n' + BODY)
    ward.broken.add("band")
    ward.start().live(1)
    wait_until(lambda: ward.status()["interpreters"]["band"]["fault"] == "put the band back")
    assert ward.live(31) == "fault" and "put the band back" in ward.status()["call"]["text"]


@pytest.mark.parametrize(("broken", "calls"), [("phone", "fault"), ("lamp", None)])
def test_an_output_calls_only_if_the_muscle_works_it(make, broken, calls):
    ward = make('[outputs.lamp]\nplugin = "phone"\n' + BODY)
    ward.broken.add(broken)
    assert ward.start().live(32) == calls


def test_an_output_whose_window_keeps_crashing_calls(ward, monkeypatch):
    ward.engine.workers.windows["phone"] = window = RestartingProcess("no_such_window", output=str)
    for _ in range(80):
        ward.live(0.5)
        if window._process:
            window._process.kill()
            window._process.wait()
    assert "'phone'" in ward.status()["call"]["text"]
    monkeypatch.setattr("emgd.runtime.status.has_display", lambda: True)
    assert "window keeps closing" in ward.status()["outputs"]["phone"]["fault"]


@pytest.mark.parametrize(("display", "calls"), [(True, "fault"), (False, None)])
def test_a_window_that_can_never_open_calls_unless_the_computer_has_no_screen(
    ward, monkeypatch, display, calls
):
    ended = Mock(stdout=io.BytesIO(), **{"poll.return_value": processes.NO_DISPLAY})
    monkeypatch.setattr(processes, "spawn", lambda *_, **__: ended)
    monkeypatch.setattr(processes, "has_display", lambda: display)
    ward.engine.workers.windows["phone"] = RestartingProcess("window", output=str)
    assert ward.live(34) == calls


def test_an_action_that_fails_is_shown_and_one_that_keeps_failing_calls(ward, monkeypatch):
    monkeypatch.setattr(Worker, "retry_s", 0.001)
    phone = ward.engine.workers.outputs["phone"]

    def ring(text, times=1):
        for _ in range(times):
            count = len(ward.rung)
            phone.act(bind("phone.ring", {"text": text}, ward.engine.profile.outputs, ()), None)
            wait_until(lambda: len(ward.rung) > count)  # noqa: B023
        wait_until(lambda: phone.state == "ready" and not phone._doing)
        return ward.status()["outputs"]["phone"]["fault"]

    assert (ring("busy"), ward.live(61), ward.status()["outputs"]["phone"]["fault"]) == (
        "engaged",
        None,
        None,
    )
    ward.broken.add("come")
    assert (ring("busy", 3), ward.live(61)) == ("engaged", "fault")
    assert (ring("hello"), ward.live(4)) == (None, None)


def test_the_user_s_own_call_comes_first_and_ends_by_itself(ward):
    ward.live(32, "off")
    ward.do("call", kind="bell")
    assert ward.live(1, "off") == "bell"
    ward.do("call", seconds=20)
    ward.do("call", kind="bell")
    assert ward.engine.situation("phone").call == Call("help", "Calling for help", ward.engine.clock.now())
    assert [ward.live(19, "off"), ward.live(2, "off")] == ["help", "fault"]
    assert ward.events == ["fault", "call_ended", "bell", "call_ended", "help", "call_ended", "fault"]
    assert ward.engine.situation("phone").sources == ("forearm",)


def test_a_low_battery_calls_twice_and_the_mains_ends_it(ward):
    def at(percent):
        ward.percent = percent
        return ward.live(1)

    assert [at(40), at(15), at(16)] == [None, "battery", "battery"]
    ward.do("silence")
    assert [at(10), at(5), at(None), at(14)] == [None, "battery", None, "battery"]


@pytest.mark.parametrize(("plugged", "percent"), [(False, 12), (True, None), (None, None)])
def test_only_a_battery_that_is_running_down_is_read(monkeypatch, plugged, percent):
    monkeypatch.setattr(psutil, "sensors_battery", lambda: SimpleNamespace(percent=12, power_plugged=plugged))
    (battery := power.Battery()).percent()
    battery._reader.join()
    assert battery.percent() == percent


@pytest.mark.parametrize("paused", [False, True])
def test_standing_down_lasts_through_the_night_and_a_reboot_and_ends_with_the_signal(make, ward, paused):
    ward.do("pause" if paused else "wake")
    ward.do("call")
    ward.do("stand_down")
    ward.percent = 3
    assert [ward.live(30), ward.live(60, "off"), ward.live(5), ward.live(900, "unplugged")] == [None] * 4
    assert (ward.status()["stood_down"], ward.status()["state"]) == (True, "paused")
    assert ward.engine.situation("phone").stood_down and not ward.handler.calls.depended_on

    morning = make().start()
    assert (morning.live(60, "unplugged"), morning.status()["stood_down"]) == (None, True)
    morning.live(14)
    assert (morning.status()["stood_down"], morning.engine.router.paused) == (False, paused)
    assert morning.handler.calls.depended_on and morning.live(32, "off") == "fault"
    assert not make().start().status()["stood_down"]


@pytest.mark.parametrize("how", ["waking", "electrodes left on"])
def test_standing_down_never_outlasts_a_user_who_relies_on_emgd(ward, how):
    ward.do("stand_down")
    if how == "waking":
        ward.do("wake")
    ward.live(1 if how == "waking" else 601)
    assert (ward.status()["stood_down"], ward.status()["state"]) == (False, "running")


def test_a_dry_run_stands_no_later_run_down(make, ward):
    ward.engine.dry_run = True
    ward.do("stand_down")
    assert ward.status()["stood_down"] and not make().start().status()["stood_down"]


def test_the_next_engine_goes_on_with_the_call_and_with_the_silence(make, ward):
    ward.live(32, "off")
    ward.do("silence")
    ward.do("call", seconds=60)
    ward.live(50, "off")
    after = make(saved=json.loads(json.dumps(ward.handler.calls.save()))).start()
    assert [after.live(9, "off"), after.live(2, "off"), after.live(60, "off")] == ["help", None, None]
    assert after.events == ["call_ended"]


def test_an_output_of_an_earlier_api_hears_only_the_user(make):
    ward = make(api=2).start()
    ward.live(32, "off")
    wait_until(lambda: ward.rung)
    time.sleep(0.05)
    assert ward.observed == []
