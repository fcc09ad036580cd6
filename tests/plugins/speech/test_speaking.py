"""What a person's speech sounds like, through a voice that keeps a log and a player that keeps the samples."""

import shutil
import threading
from contextlib import closing
from types import ModuleType

import numpy as np
import pytest

import emgd
from emgd.audio import Audio, Passage, Speaker, Utterance, Voice, VoiceName, VoiceSettings, outputs
from emgd.audio.bank import MessageBank
from emgd.audio.pronunciations import Pronunciations
from emgd.testing import Host
from emgd_speech.speech import Speech
from tests.support.witness import wait_until

CAT = shutil.which("cat")
LEVEL = 10_000


class Rig:
    """Ann and Bob are models for English and Cem for German. The system has Sam."""

    def __init__(self, folder):
        self.said, self.go_on, self.folder, rig = [], threading.Event(), folder, self
        self.go_on.set()

        class Model(Voice):
            def names(self):
                return [
                    VoiceName("ann", "Ann", "en"),
                    VoiceName("bob", "Bob", "en"),
                    VoiceName("cem", "Cem", "de"),
                ]

            def pick(self, utterance):
                fitting = (n for n in self.names() if utterance.voice in ("", n.name))
                return next((n.name for n in fitting if utterance.language in ("", n.language)), None)

            def can_say(self, utterance):
                return bool(self.pick(utterance))

            def synthesize(self, utterance):
                rig.said.append((self.pick(utterance), utterance.text))
                rig.go_on.wait(30)
                yield Audio(np.full(80, LEVEL, np.int16), 8000)

        class System(Model):
            system = True

            def names(self):
                return [VoiceName("sam", "Sam", "en")]

            def pick(self, utterance):
                return {"": "system", "sam": "sam"}.get(utterance.voice)

        plugin = ModuleType("toys")
        plugin.EMGD_API, plugin.emgd_voices = 3, emgd.hookimpl(lambda: {"model": Model, "own": System})
        self.voices = plugin.emgd_voices()
        self.person = emgd.Person(home=folder / "person")
        self.host = Host(folder, plugins=[plugin], person=self.person)
        (folder / "paplay").write_text(f"""#!/bin/sh
case "$*" in *=gone*) exit 1;; *=ear*) out=ear;; *) out=room;; esac
exec {CAT} > {folder}/$out""")
        (folder / "paplay").chmod(0o755)

    def speech(self, **settings):
        self.made = self.host.make(Speech, **settings)
        self.made.open()
        return closing(self.made)

    def do(self, action, *arguments):
        """What was then said, and by whom."""
        self.said.clear()
        getattr(self.made, action)(*arguments)
        wait_until(lambda: self.made.tick() is None)
        return self.said

    def level(self, output="room"):
        return int(np.frombuffer((self.folder / output).read_bytes()[44:], np.int16).max())


@pytest.fixture
def rig(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    return Rig(tmp_path)


@pytest.mark.parametrize(
    ("settings", "language", "message", "cue"),
    [
        ({}, "", "ann", "system"),
        ({}, "de", "cem", "system"),
        ({}, "fr", "system", "system"),
        ({"voice": "system"}, "en", "system", "system"),
        ({"voice": "sam"}, "en", "sam", "sam"),
        ({"voice": "sam"}, "de", "cem", "system"),
        ({"voice": "bob"}, "en", "bob", "system"),
        ({"voice": "bob", "cue_voice": "ann"}, "en", "bob", "ann"),
        ({"voice": "bob"}, "de", "cem", "system"),
    ],
)
def test_who_speaks(rig, settings, language, message, cue):
    with rig.speech(**settings):
        rig.made._speaker.names()  # which `open` only begins
        assert rig.do("say", "Hi", language) == [(message, "Hi")]
        assert rig.do("cue", "a", language) == [(cue, "a")]
        assert rig.do("repeat") == [(message, "Hi")]


def test_voices_go_round_within_the_language_and_are_remembered_for_the_person(rig):
    with rig.speech():
        assert [rig.do("next_voice", "en")[0][0] for _ in range(5)] == ["bob", "system", "sam", "ann", "bob"]
        assert rig.do("previous_voice", "de")[0][0] == "system"
    with rig.speech():
        assert [rig.do("say", "Hi", code)[0][0] for code in ("en", "de", "")] == ["bob", "system", "bob"]
    with rig.speech(voice="sam"):  # the therapist's later choice counts
        assert rig.do("say", "Hi", "en")[0][0] == "sam"
    someone_else = Speaker(VoiceSettings(), emgd.Person("Eve"), rig.voices, print)
    assert someone_else.message("Hi", "en") == [Passage(Utterance("Hi", language="en"))]
    with rig.speech():
        rig.do("usual_voice")
        assert rig.do("say", "Hi", "en")[0][0] == "ann"
    with rig.speech():  # before anything is said, so that the language is not known yet
        rig.do("next_voice")
        assert rig.do("say", "Hi", "en")[0][0] == "bob"


def test_volume_never_reaches_silence_lasts_and_leaves_cues_alone(rig):
    with rig.speech():
        levels = [(rig.do("quieter"), rig.level())[1] for _ in range(7)]
        assert levels == [7000, 5000, 3500, 2500, 1500, 1500, 1500]
    with rig.speech():
        assert (rig.do("say", "Hi"), rig.level())[1] == 1500
        assert (rig.do("cue", "a"), rig.level())[1] == LEVEL
        assert (rig.do("usual_voice"), rig.level())[1] == LEVEL
        assert 1.3 * LEVEL < (rig.do("louder"), rig.level())[1] < 1.4 * LEVEL


def test_the_volume_changes_even_on_a_full_disk(rig):
    (rig.folder / "person").write_text("in the way")
    with rig.speech():
        rig.do("quieter"), rig.do("say", "Hi")
        assert rig.level() == 7000 and len(rig.host.notices) == 1


def test_a_cue_waits_for_an_echo_and_only_the_newest_is_spoken(rig):
    with rig.speech() as speech:
        rig.go_on.clear()
        speech.echo("tea"), speech.cue("a"), speech.cue("b")
        wait_until(lambda: rig.said)
        assert rig.said == [("system", "tea")]
        rig.go_on.set()
        wait_until(lambda: speech.tick() is None)
        assert [text for _, text in rig.said] == ["tea", "b"]


def test_cues_with_an_output_of_their_own_go_on_during_a_message(rig):
    with rig.speech(cue_output="ear", cue_volume=50) as speech:
        rig.go_on.clear()
        speech.say("Hi"), speech.tick(), speech.cue("a")
        wait_until(lambda: len(rig.said) == 2)
        rig.go_on.set()
        wait_until(lambda: speech.tick() is None)
    assert (rig.level("room"), rig.level("ear"), rig.host.notices) == (LEVEL, LEVEL // 2, [])


def test_without_their_earphone_cues_still_sound_and_someone_is_told(rig):
    with rig.speech(cue_output="gone") as speech:
        rig.do("cue", "a"), rig.do("cue", "b")
        assert rig.level() == LEVEL and ["no longer private" in each for each in rig.host.notices] == [True]
        assert outputs() == {} and any("'gone'" in finding.detail for finding in speech.check())


def test_hush_leaves_the_call_for_help(rig):
    rig.host.situation = emgd.Situation(call=emgd.Call("help", "", 0))
    with rig.speech() as speech:
        speech.hush()
    assert rig.host.sent == []


def test_a_recording_stands_in_for_its_sentence_and_a_voice_for_a_damaged_recording(rig):
    with rig.speech():
        kept = MessageBank(rig.person).add("I love you", Audio(np.full(800, 15_000, np.int16), 8000))
        assert rig.do("say", "i love you!") == [] and rig.level() == 30_000
        assert rig.do("say", "Hi. Come in. I love you. Bye") == [("ann", "Hi. Come in."), ("ann", "Bye")]
        assert rig.do("say", "I love you too") == [("ann", "I love you too")]
        assert any("backup" in finding.detail for finding in rig.made.check())
        kept.path.write_bytes(b"RIFF")
        assert rig.do("say", "I love you") == [("ann", "I love you")]
    assert len(rig.host.notices) == 1 and "love" not in rig.host.notices[0]


@pytest.mark.parametrize(
    ("text", "spoken"),
    [
        ("Ask SIOBHAN's son", "Ask Shivawn's son"),
        ("Siobhana", "Siobhana"),
        ("St  John and John", "Sinjun and Siobhan"),
        ("O’Dea (C++)", "Oh Dee (see plus plus)"),
        ("Zoe\u0308", "Zoey"),
        ("東さんです", "あずまさんです"),
    ],
)
def test_pronunciations_apply_at_once_to_whole_words(rig, text, spoken):
    words = {"Siobhan": "Shivawn", "John": "Siobhan", "St John": "Sinjun", "O'Dea": "Oh Dee", "Zoë": "Zoey"}
    with rig.speech():
        for word, said in (words | {"C++": "see plus plus", "東": "あずま"}).items():
            Pronunciations(rig.person).set(word, said)
        assert rig.do("say", text)[0][1] == spoken


@pytest.mark.parametrize("content", ["{", "[]", '{"version": 2}', '{"version": 1, "words": 3}'])
def test_a_damaged_or_newer_list_is_never_replaced_and_speech_goes_on(rig, content):
    emgd.write_atomically(file := rig.person.folder("speech") / "pronunciations.json", content)
    with rig.speech():
        assert rig.do("say", "Hi") == [("ann", "Hi")]
    with pytest.raises(emgd.EmgdError):
        Pronunciations(rig.person).set("a", "b")
    assert file.read_text() == content and ["pronunciations.json" in each for each in rig.host.notices] == [
        True
    ]
