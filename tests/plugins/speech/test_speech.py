"""With real processes in place of the system's voices and players, and the real espeak-ng writing to a file."""

import os
import shutil
import sys
import wave
from contextlib import closing

import numpy as np
import pytest
from pydantic import ValidationError

from emgd import Call, Event, Situation, use_language
from emgd.audio import Audio, Program, espeak_program, players, ways_to_say, working_player, write_wav
from emgd.plugin.output import actions_of
from emgd.testing import Host
from emgd_speech.speech import Speech, SpeechSettings
from emgd_system_voices import emgd_voices
from tests.support.daemon import alive
from tests.support.witness import wait_until

ESPEAK, CAT, SLEEP = map(shutil.which, ("espeak-ng", "cat", "sleep"))
FOR_EVER = f"exec {SLEEP} 100"


@pytest.fixture
def host(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    return Host(tmp_path)


@pytest.fixture
def speech(host):
    with closing(host.make(Speech, alarm_seconds=30, alarm_volume=0)) as speech:
        speech.open()
        yield speech


def install(host, name, then="exit 0"):
    """A function that gives each run so far: its id, arguments and input. A player's are only those of files."""
    write_wav(voice := host.folder / "voice.wav", [Audio(np.full(100, 1000, np.int16), 8000)])
    program, log = host.folder / name, host.folder / f"{name}.log"
    program.write_text(f"""#!/bin/sh
case "$*" in */dev/stdin) exec {CAT};; *--stdout) {CAT} {voice};; esac
printf "%s|%s|%s\\n" $$ "$*" "$({CAT})" >> "$0.log"
{then}
""")
    program.chmod(0o755)
    log.touch()
    return lambda: [line.split("|", 2) for line in log.read_text().splitlines()]


def until(speech, condition):
    return wait_until(lambda: (speech.tick(), condition())[1])


def finish(speech):
    wait_until(lambda: speech.tick() is None)


@pytest.mark.skipif(not ESPEAK, reason="needs espeak-ng")
def test_espeak_speaks_text_as_text(host, speech):
    (program := host.folder / "espeak-ng").write_text(f'#!/bin/sh\nexec {ESPEAK} -w "$0.wav" "$@"\n')
    program.chmod(0o755)

    def spoken(text):
        """Seconds of sound, without the silences."""
        speech.say(text)
        finish(speech)
        with wave.open(f"{program}.wav") as file:
            samples = np.frombuffer(file.readframes(file.getnframes()), np.int16)
            return np.count_nonzero(abs(samples) > 300) / file.getframerate()

    assert spoken("I would like a cup of tea") > 2 * spoken("Tea") > 0
    assert (
        0.2 < spoken("ありがとう") < 1
    )  # an English voice takes seconds: "Japanese letter, Japanese letter…"
    assert spoken(".") > 0.05
    assert spoken("[[w'O:t@]]") > 1.5 * spoken("water")  # spelt out, not taken for its phonemes
    for markup in ("\x010A water", "--version water", "<water>"):
        assert spoken(markup) > 0.8 * spoken("water"), markup
    assert not host.notices


def test_messages_are_spoken_in_turn_and_only_through_standard_input(host, speech):
    runs, texts = install(host, "espeak-ng"), ["$(secret) `one`", "-w two", "みっつめ"]
    for text in texts:
        speech.say(text)
    speech.release_all()
    finish(speech)
    assert [text for _, _, text in runs()] == texts
    assert [arguments for _, arguments, _ in runs()] == ["--stdin -b 1 -s 160"] * 2 + [
        "--stdin -b 1 -s 160 -v ja"
    ]


def test_a_cue_cuts_off_a_cue_but_never_a_message(host, speech):
    runs = install(host, "espeak-ng", FOR_EVER)
    for number, (act, text) in enumerate([(speech.cue, "a"), (speech.cue, "b"), (speech.say, "message")], 1):
        act(text)
        until(speech, lambda number=number: len(runs()) == number)
    speech.cue("c")
    wait_until(lambda: [alive(pid) for pid, _, _ in runs()] == [False, False, True])
    speech.stop()
    wait_until(lambda: not any(alive(pid) for pid, _, _ in runs()))
    assert len(runs()) == 3


def test_a_voice_that_hangs_or_fails_gives_way_and_the_last_failure_is_told_once(host, speech):
    hung, failing = install(host, "espeak-ng", FOR_EVER), install(host, "spd-say", "exit 1")
    for number in (1, 2):
        speech.say("!-!secret")
        until(speech, lambda number=number: len(hung()) == number)
        host.clock.sleep(60)
        finish(speech)
    assert [text for _, _, text in failing()] == [" -!secret"] * 2
    assert len(host.notices) == 1 and "secret" not in host.notices[0]
    assert speech.fault == host.notices[0]
    install(host, "espeak-ng", "exit 0")
    speech.say("mended")
    finish(speech)
    assert speech.fault is None


def call(host, kind="help", text=""):
    """As the daemon begins one."""
    host.situation = Situation(call=Call(kind, text, host.clock.now()))


def loudness(file):
    with wave.open(file) as sound:
        samples = np.frombuffer(sound.readframes(sound.getnframes()), np.int16) / 32768
    return np.sqrt(np.mean(samples**2))


@pytest.mark.parametrize(("kind", "least", "most"), [("help", 0.9, 1), ("bell", 0.1, 0.3)])
def test_the_siren_is_loud_and_the_bell_gentle_and_neither_needs_a_voice(host, speech, kind, least, most):
    played = install(host, "aplay")
    call(host, kind)
    for number in (1, 2, 3):
        until(speech, lambda number=number: len(played()) == number)
        host.clock.sleep(9)
    host.situation = Situation()
    assert speech.tick() is None
    assert least < loudness(played()[0][1]) < most and not host.notices


def test_siren_and_call_take_turns_and_a_message_goes_between(host, speech):
    played, spoken = install(host, "paplay"), install(host, "espeak-ng")
    call(host)
    until(speech, played)
    speech.say("My mask")
    host.clock.sleep(3)
    until(speech, lambda: len(spoken()) == 2)
    assert [text for _, _, text in spoken()] == ["My mask", "I need help. Please come."]
    host.clock.sleep(3)
    until(speech, lambda: len(played()) == 2)


def test_a_translated_call_is_spoken_in_its_language(host, speech):
    spoken = install(host, "espeak-ng")
    use_language("de")
    call(host)
    [(_, arguments, text)] = until(speech, spoken)
    assert ("-v de" in arguments, text.strip()) == (True, "Ich brauche Hilfe. Bitte kommen.")


def test_a_fault_is_named_after_the_bell_and_unanswered_gets_the_siren(host, speech):
    played, spoken = install(host, "paplay"), install(host, "espeak-ng")
    call(host, "fault", "An electrode is off")
    until(speech, played)
    host.clock.sleep(3)
    assert until(speech, spoken)[0][2] == "Please come. An electrode is off."
    host.clock.sleep(120)
    until(speech, lambda: len(played()) == 2)
    assert [loudness(file) > 0.9 for _, file, _ in played()] == [False, True]


def test_the_siren_goes_on_through_a_pause_and_ends_with_the_call(host, speech):
    played, spoken = install(host, "pw-play", FOR_EVER), install(host, "espeak-ng")
    call(host)
    ((siren, _, _),) = until(speech, played)
    speech.release_all()
    speech.cue("a")
    until(speech, spoken)
    assert alive(siren)
    host.situation = Situation()
    finish(speech)
    wait_until(lambda: not alive(siren))


def test_calling_again_insists_at_first_and_later_silences_only_a_call_for_help(host, speech):
    def sent(act):
        host.sent.clear()
        act()
        return host.sent

    calling, silence = ("daemon.call", {"kind": "help", "seconds": 30}), ("daemon.silence", {})
    assert sent(speech.alarm) == [calling] and sent(speech.bell) == [("daemon.call", {"kind": "bell"})]
    call(host)
    assert sent(speech.alarm) == []
    host.clock.sleep(6)
    assert sent(speech.alarm) == [silence] and sent(speech.stop) == [silence]
    call(host, "fault")
    host.clock.sleep(6)
    assert sent(speech.alarm) == [calling] and sent(speech.close) == []
    assert all(actions_of(Speech)[name].while_paused for name in ("alarm", "bell", "stop"))


def test_a_cry_for_help_that_waited_for_the_speech_to_restart_silences_nothing(host, speech):
    call(host)
    cry = Event("arm", "help", 0, host.clock.now(), host.clock.now())
    host.clock.sleep(6)
    speech.alarm(cry), speech.stop(cry)
    assert host.sent == []


def test_an_alarm_that_cannot_sound_says_so_and_so_does_the_doctor(host, speech):
    call(host)
    until(speech, lambda: host.notices)
    assert "may not be heard" in host.notices[-1]
    assert [finding.state for finding in speech.check()][:2] == ["problem", "problem"]
    install(host, "aplay"), install(host, "spd-say")
    assert [finding.state for finding in speech.check()][:2] == ["ok", "ok"]


def test_the_doctor_is_not_content_with_programs_of_the_right_names(host, speech):
    install(host, "aplay", then="exit 1"), install(host, "espeak-ng")
    assert [finding.state for finding in speech.check()][:2] == ["ok", "problem"] and not working_player()
    write_wav(host.folder / "voice.wav", [Audio(np.zeros(100, np.int16), 8000)])
    assert espeak_program() and speech.check()[0].detail == "no voice makes any sound"


def test_without_room_for_the_siren_the_voice_still_calls(host):
    spoken, played = install(host, "espeak-ng"), install(host, "aplay")
    (host.folder / "data").write_text("in the way")
    with closing(host.make(Speech, alarm_text="Nurse")) as speech:
        speech.open()
        call(host)
        assert until(speech, spoken)[0][2] == "Nurse" and not played()


@pytest.mark.parametrize("voice", ["-w", "../../x", "a\nb", "a\n", "x'; calc; '"])
def test_a_voice_is_only_ever_a_name(host, voice):
    with pytest.raises(ValidationError):
        host.make(Speech, voice=voice)


def test_macos(monkeypatch):
    def speaking(text, rate, voice, japanese_voice):
        settings = SpeechSettings(rate=rate, voice=voice, japanese_voice=japanese_voice)
        return ways_to_say(settings.utterance(text), [each() for each in emgd_voices().values()])

    monkeypatch.setattr(shutil, "which", os.fspath)
    monkeypatch.setattr(sys, "platform", "darwin")
    chosen, usual, last = speaking("[[volm 0]]はい", 160, "Daniel", "Otoya")
    assert chosen == Program(("say", "-r", "160", "-v", "Otoya", "-f", "-"), " [volm 0]]はい\n")
    assert "Kyoko" in usual.command and "-v" not in last.command
    assert players() == ["afplay"]
