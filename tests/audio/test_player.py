"""Voices from outside the package, and the real espeak-ng, played through real processes."""

import shutil
import sys
import threading
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
import soundfile
from pydantic import TypeAdapter

from emgd import Call, Situation, hookimpl
from emgd.audio import Audio, Playable, Player, Program, Utterance, Voice, players, ways_to_say, write_wav
from emgd.plugin.registry import Registry
from emgd.testing import Host
from emgd_speech.speech import Speech, SpeechSettings
from emgd_system_voices.voices import Espeak, Say
from tests.support.daemon import alive
from tests.support.witness import wait_until

ESPEAK, APLAY, CAT, SLEEP, SH = map(shutil.which, ("espeak-ng", "aplay", "cat", "sleep", "sh"))


def block(value):
    return Audio(np.full(800, value, np.int16), 8000)


class Rig:
    def __init__(self, folder):
        self.host, self.heard_file, self.failures = Host(folder), folder / "heard", []
        self.player = Player(self.host.clock.now, lambda: self.failures.append(True))
        self.heard_file.touch()
        self.install("aplay", f'exec {CAT} "$1" > {self.heard_file}')

    def install(self, name, script):
        (self.host.folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (self.host.folder / name).chmod(0o755)

    def play(self, *ways):
        self.player.play(ways, 10)
        wait_until(lambda: not self.player.busy())

    def heard(self):
        return set(np.frombuffer(self.heard_file.read_bytes()[44:], np.int16))


@pytest.fixture
def rig(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    made = Rig(tmp_path)
    yield made
    made.player.stop()


def test_sound_begins_while_samples_still_come(rig):
    go_on = threading.Event()

    def slow():
        yield block(1)
        go_on.wait(30)
        yield block(2)

    rig.player.play([slow], 10)
    wait_until(lambda: rig.heard() == {1})
    assert rig.player.busy()
    go_on.set()
    wait_until(lambda: not rig.player.busy())
    assert rig.heard() == {1, 2} and not rig.failures


@pytest.mark.parametrize("fault", ["at once", "midway", "midway, with the system's error", "silence"])
def test_a_source_that_fails_gives_way_and_is_not_tried_on_another_player(rig, capfd, fault):
    rig.install("pw-play", "exit 1")
    tries = []

    def midway():
        yield block(1)
        raise (RuntimeError if fault == "midway" else OSError)("a secret")

    def failing():
        tries.append(True)
        if fault == "at once":
            raise RuntimeError("a secret")
        return [] if fault == "silence" else midway()

    rig.play(failing, lambda: [block(2)])
    assert (rig.heard(), len(tries), rig.failures) == ({2}, 1, [])
    assert "secret" not in capfd.readouterr().err


def test_a_voice_s_program_that_hangs_is_ended(rig):
    rig.install("voice", f'echo $$ > "$0.pid"; exec {SLEEP} 100')
    (file := rig.host.folder / "voice.pid").touch()
    ways: list[Playable] = [Program(("voice",)).samples, lambda: [block(2)]]
    rig.player.play(ways, 10)
    pid = wait_until(file.read_text).strip()
    rig.host.clock.sleep(11)
    wait_until(lambda: not rig.player.busy() and not alive(pid))
    assert rig.heard() == {2}


def test_samples_pass_from_a_failing_player_to_the_next(rig):
    rig.install("paplay", "exit 1")
    rig.play(lambda: [block(3)] * 100)
    assert rig.heard() == {3} and not rig.failures


def test_a_player_that_needs_a_file_gets_one(rig, monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr("emgd.system.sound.find_spec", lambda name: None)  # no PortAudio
    (rig.host.folder / "aplay").rename(rig.host.folder / "afplay")
    assert players() == ["afplay"]
    rig.play(lambda: [block(1), block(2)])
    assert rig.heard() == {1, 2}


@pytest.mark.skipif(not (ESPEAK and APLAY), reason="needs espeak-ng and aplay")
def test_the_real_player_gets_every_sample_of_the_real_voice(rig, monkeypatch):
    """ALSA's `file` device stands in for the loudspeaker."""
    monkeypatch.delenv("ALSA_CONFIG_PATH")  # which defines that device
    rig.install("espeak-ng", f'exec {ESPEAK} "$@"')
    rig.install("aplay", f'exec {APLAY} -D file:{rig.heard_file},raw "$@"')
    utterance = Utterance("I would like a cup of tea")
    write_wav(file := rig.host.folder / "tea.wav", Espeak().synthesize(utterance))
    samples, rate = soundfile.read(file, dtype="int16")
    rig.play(*ways_to_say(utterance, [Espeak()]))
    assert len(samples) > rate and samples.tobytes() in rig.heard_file.read_bytes()


def test_the_voice_of_macos_gives_samples_through_a_file(rig):
    write_wav(made := rig.host.folder / "made.wav", [block(4)])
    rig.install("say", f'{CAT} {made} > "$4"')
    rig.install("sh", f'exec {SH} "$@"'), rig.install("cat", f'exec {CAT} "$@"')
    assert {int(n) for each in Say().synthesize(Utterance("a")) for n in each.samples} == {4}


def test_a_plugin_s_voice_speaks_messages_but_never_the_call_for_help(rig):
    said = []

    class Toy(Voice):
        def can_say(self, utterance):
            return utterance.voice == "toy"

        def synthesize(self, utterance):
            said.append(utterance.text)
            yield block(5)

    class Plugin:
        EMGD_API = 3

        @hookimpl
        def emgd_voices(self):
            return {"espeak-ng": Espeak, "toy": Toy}

    write_wav(made := rig.host.folder / "made.wav", [block(6)])
    rig.install("espeak-ng", f"exec {CAT} {made}")
    context = replace(rig.host.make(Speech).context, offered=Registry({"toy": Plugin()}).offers)
    with closing(Speech(SpeechSettings(voice="toy"), context)) as speech:
        speech.say("Hello")
        wait_until(lambda: speech.tick() is None)
        assert rig.heard() == {5}
        rig.host.situation = Situation(call=Call("help", "", 0))
        wait_until(lambda: (rig.host.clock.sleep(0.05), speech.tick(), rig.heard() == {6})[2])
    assert said == ["Hello"]


def test_every_way_that_a_voice_gives_is_playable(monkeypatch):
    monkeypatch.setattr(Say, "can_say", lambda self, utterance: True)
    ways = ways_to_say(Utterance("tea"), [Say()])
    assert ways and [TypeAdapter(Playable).validate_python(way) for way in ways] == ways
