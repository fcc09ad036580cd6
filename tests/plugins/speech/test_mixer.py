"""A call's volume and loudspeaker: on a real PulseAudio server, and on stand-ins for what it lacks here."""

import json
import shutil
import signal
import sys
import threading
from contextlib import closing
from types import SimpleNamespace

import pytest

from emgd import Call, Situation
from emgd.system.clock import Clock
from emgd.testing import Host
from emgd_speech.mixer import Loudness, loudness, systems
from emgd_speech.mixer.base import Mixer, Port
from emgd_speech.speech import Speech
from tests.support.pulse import SoundServer, needs_pulse
from tests.support.witness import wait_until


@pytest.fixture
def server(monkeypatch):
    with SoundServer() as server:
        for name, value in server.env.items():
            monkeypatch.setenv(name, value)
        server.set("first", 30, muted=True)
        server.set("second", 10, muted=True)
        yield server


@pytest.fixture
def mixer(tmp_path):
    failures = []
    with closing(Loudness(tmp_path / "mixer.json", lambda: failures.append(True))) as mixer:
        yield mixer
    assert not failures


def want(mixer, volume):
    mixer.want(volume)
    wait_until(lambda: mixer._done == volume)


@needs_pulse
def test_the_bell_rings_on_the_loudspeaker_less_loudly_and_all_is_put_back(tmp_path, server):
    host, ears, room = Host(tmp_path, Clock()), server.listen("first"), server.listen("second")
    server.set("first", 100, muted=False)
    with closing(host.make(Speech)) as speech:
        speech.open()
        host.situation = Situation(call=Call("bell", "", host.clock.now()))
        wait_until(lambda: speech.tick() and max(room) > 0.05)
        assert server.get("second") == (75, False) and server.pactl("get-default-sink") == "first\n"
    assert (server.get("second"), max(ears), host.notices) == ((10, True), 0, [])


@needs_pulse
def test_what_a_carer_changes_during_a_call_stays(server, mixer):
    want(mixer, 0.75)
    want(mixer, 1)
    server.set("second", 40, muted=False)
    want(mixer, 0)
    assert server.get("second") == (40, True)


@needs_pulse
def test_with_only_headphones_they_are_unmuted_and_never_loud(server, mixer):
    modules = server.pactl("list", "short", "modules").splitlines()
    server.pactl("unload-module", next(line.split()[0] for line in modules if "second" in line))
    want(mixer, 1)
    assert (mixer.outputs, server.get("first")) == (["first"], (50, False))


@needs_pulse
def test_where_no_player_can_be_aimed_the_default_moves(server, mixer, monkeypatch):
    monkeypatch.setattr(loudness, "players", lambda: ["pw-play"])
    for volume, default in ((1, "second\n"), (0, "first\n")):
        want(mixer, volume)
        assert server.pactl("get-default-sink") == default


@needs_pulse
def test_the_next_start_puts_back_what_a_crash_left(tmp_path, server, mixer):
    want(mixer, 1)
    shutil.copy(tmp_path / "mixer.json", left := tmp_path / "left.json")
    assert json.loads(left.read_text())["version"] == 1
    with closing(Loudness(left, pytest.fail)) as after:
        want(after, 0)
        assert (server.get("second"), left.exists()) == ((10, True), False)


@needs_pulse
def test_a_server_that_hangs_does_not_hold_up_the_call(tmp_path, server, monkeypatch):
    (player := tmp_path / "aplay").write_text('#!/bin/sh\n: > "$0.ran"\n')
    player.chmod(0o755)
    server.process.send_signal(signal.SIGSTOP)
    monkeypatch.setenv("PATH", str(tmp_path))
    with closing((host := Host(tmp_path)).make(Speech)) as speech:
        speech.open()
        host.situation = Situation(call=Call("help", "", 0))
        speech.tick()
        host.clock.sleep(2.1)
        wait_until(lambda: speech.tick() and player.with_suffix(".ran").exists())
        wait_until(lambda: any("cannot raise the volume" in notice for notice in host.notices))


JACK, BUILT_IN = Port("card", "jack", "headphones"), Port("card", "inside", "speaker", active=False)
TELEVISION, SPARE = Port("hdmi"), Port("usb", usual=False)
UNUSED = Port("card", "inside", "speaker", usual=False)


@pytest.mark.parametrize(
    ("ports", "chosen"),
    [
        ([JACK, BUILT_IN, SPARE], [BUILT_IN]),
        ([JACK, SPARE], [SPARE]),
        ([JACK], [JACK]),
        ([UNUSED, TELEVISION, SPARE], [UNUSED, TELEVISION]),
        ([BUILT_IN, Port("card", "line")], [Port("card", "line")]),
        ([], []),
    ],
)
def test_where_a_call_sounds(ports, chosen):
    assert loudness.where_to_call(ports) == chosen


def test_a_speaker_that_cannot_be_chosen_leaves_the_headphones_unmuted_and_not_loud(tmp_path, monkeypatch):
    state = {"port": "jack", "muted": True, "volume": [0.1]}

    class Stubborn(Mixer):
        def ports(self):
            return [JACK, BUILT_IN]

        def get(self, output, control):
            return state[control]

        def set(self, output, control, value):
            assert control != "port"
            state[control] = value

    monkeypatch.setattr(loudness, "open_mixer", Stubborn)
    with closing(Loudness(tmp_path / "mixer.json", (failed := threading.Event()).set)) as mixer:
        want(mixer, 1)
        assert (state, failed.is_set()) == ({"port": "jack", "muted": False, "volume": [0.5]}, True)


def test_windows_changes_the_default_device_and_changes_it_back(monkeypatch, mixer):
    class Device:
        def __init__(self, name, form):
            self.id, self.EndpointVolume, self.level, self.muted = name, self, 0.2, 1
            self.properties = {"{1DA5D803-D492-4EDD-8C23-E0C0FFEE7F0E} 0": form}
            self.GetMute, self.GetMasterVolumeLevelScalar = lambda: self.muted, lambda: self.level
            self.SetMute = lambda muted, _: setattr(self, "muted", muted)
            self.SetMasterVolumeLevelScalar = lambda level, _: setattr(self, "level", level)

    devices, default = {"ears": Device("ears", 3), "room": Device("room", 1)}, ["ears"]
    audio = SimpleNamespace(
        GetAllDevices=lambda flow, state: devices.values(),
        GetSpeakers=lambda: devices[default[-1]],
        SetDefaultDevice=lambda name, roles: default.append(name),
    )
    fake = SimpleNamespace(
        CoInitialize=int,
        CoUninitialize=int,
        AudioUtilities=audio,
        ERole=SimpleNamespace(eConsole=0, eMultimedia=1),
    )
    monkeypatch.setattr(systems, "import_module", lambda name: fake)
    monkeypatch.setattr(systems, "sys", SimpleNamespace(platform="win32"))
    for volume, state in ((1, ("room", [(0.2, 1), (1, False)])), (0, ("ears", [(0.2, 1)] * 2))):
        want(mixer, volume)
        assert (default[-1], [(each.level, each.muted) for each in devices.values()]) == state


@pytest.mark.parametrize(
    ("platform", "program", "answers", "commands"),
    [
        (
            "darwin", "osascript", {"output muted of": "true", "output volume of": "25"},
            ["-e set volume output volume 100", "-e set volume output muted false"],
        ),
        (
            "linux", "amixer", {"sget": "Front Left: Playback 9 [25%] [off]\nFront Right: Playback 7 [20%] [off]"},
            ["-M sset Master 100%,100%", "sset Master unmute"],
        ),
    ],
)  # fmt: skip
def test_macos_and_plain_alsa(tmp_path, monkeypatch, mixer, platform, program, answers, commands):
    (script := tmp_path / program).write_text(
        f"#!{sys.executable} -SE\nimport sys\nline = ' '.join(sys.argv[1:])\n"
        f"known = [answer for asked, answer in {answers!r}.items() if asked in line]\n"
        "print(known[0]) if known else print(line, file=open(sys.argv[0] + '.log', 'a'))"
    )
    script.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(systems, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(systems, "ANSWER_S", 20)
    want(mixer, 1)
    assert script.with_suffix(".log").read_text().splitlines() == commands
