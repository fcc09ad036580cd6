"""Outputs and the microphone, on a real sound server whose null sinks stand in for the devices."""

import shutil
from contextlib import closing

import numpy as np
import pytest

from emgd.audio import Audio, Player, outputs, write_wav
from emgd.audio.microphone import Microphone, peak_of
from emgd.system.sound import pipe_players, play_command
from emgd.testing import Host
from emgd_speech.speech import Speech
from tests.support.pulse import SoundServer, needs_pulse
from tests.support.witness import wait_until


@pytest.fixture
def server(monkeypatch):
    with SoundServer() as server:
        for name, value in server.env.items():
            monkeypatch.setenv(name, value)
        yield server


@needs_pulse
@pytest.mark.skipif(not shutil.which("espeak-ng"), reason="needs espeak-ng")
def test_a_cue_reaches_only_the_earphone_and_a_message_the_loudspeaker(server, tmp_path):
    ear, room = server.listen("first"), server.listen("second")
    assert list(outputs()) == ["first", "second"]
    with closing(Host(tmp_path).make(Speech, output="second", cue_output="first")) as speech:
        speech.cue("a")
        wait_until(lambda: speech.tick() is None and max(ear) > 0.1)
        assert max(room) == 0
        speech.say("Yes")
        wait_until(lambda: speech.tick() is None and max(room) > 0.1)


@needs_pulse
def test_a_boards_sound_is_played(server, tmp_path):
    room, host, name = server.listen("first"), Host(tmp_path), "a" * 24 + ".wav"
    tone = Audio((9000 * np.sin(np.arange(2400))).astype(np.int16), 8000)
    with closing(host.make(Speech)) as speech:
        write_wav(speech.context.person.folder("boards") / "media" / name, [tone])
        speech.play(name)
        wait_until(lambda: speech.tick() is None and max(room) > 0.1)
    assert host.notices == []


@needs_pulse
def test_the_microphone_hears_what_is_played_to_it(server):
    server.pactl("set-default-source", "second.monitor")
    microphone, player = Microphone(), Player(lambda: 0, pytest.fail)
    try:
        wait_until(microphone.seconds)
        player.output = "second"
        player.play([lambda: [Audio((16384 * np.sin(np.arange(44100) / 9)).astype(np.int16), 44100)]], 10)
        wait_until(lambda: microphone.level() > 0.4)
    finally:
        player.stop()
        sound = microphone.stop()
    assert peak_of(sound) == pytest.approx(0.5, abs=0.1) and not microphone.recording()


@pytest.mark.parametrize("name", ["file:|touch x", "tee:default,'|sh',raw", "sysdefault:CARD=a,b", "-v"])
def test_an_outputs_name_never_reaches_alsa_which_could_run_it(monkeypatch, name):
    monkeypatch.setattr(shutil, "which", str)
    assert pipe_players(name) == ["paplay"] and f"--device={name}" in play_command("paplay", name)
    assert pipe_players("sysdefault:CARD=USB") == ["aplay"]
