"""The real model, which is downloaded once, and the real espeak-ng."""

import json
import os
import shutil
import signal
import unicodedata
from contextlib import closing

import numpy as np
import pytest
import soundfile
from pocketsphinx import Decoder
from scipy.signal import resample_poly

import emgd
from emgd.apps.cli.app import invoke
from emgd.audio import Audio, Program, Utterance
from emgd.audio.bank import MessageBank
from emgd.models import installed
from emgd.testing import Host
from emgd_piper.phonemes import LONGEST, phonemes, pieces
from emgd_piper.voice import Piper
from emgd_speech.speech import Speech
from tests.support import models
from tests.support.daemon import alive
from tests.support.witness import wait_until

JOHN = "en_US-john-medium"
pytestmark = pytest.mark.skipif(not shutil.which("espeak-ng"), reason="needs espeak-ng")


def speak(tmp_path, text, *options):
    file = tmp_path / "said.wav"
    assert invoke(["speak", text, "--out", str(file), *options]) == 0
    assert soundfile.info(file).subtype == "PCM_16"
    return soundfile.read(file, dtype="int16")


def helper_of(voice):
    [running] = voice._running.values()
    return running.helper._process.pid


def test_a_recogniser_understands_the_downloaded_voice_which_is_then_the_usual_one(tmp_path, capsys):
    plain, _ = speak(tmp_path, text := "Please open the window. Thank you very much.")
    models.link(JOHN)
    samples, rate = speak(tmp_path, text)
    assert capsys.readouterr().err == "" and samples[:9000].tobytes() != plain[:9000].tobytes()
    assert np.array_equal(speak(tmp_path, text, "--voice", "system")[0], plain)
    decoder = Decoder(samprate=16000, loglevel="FATAL", lm=None)
    halves = ["please open the window", "please close the door", "thank you very much", "good night to you"]
    decoder.add_jsgf_string("all", f"#JSGF V1.0; grammar all; public <all> = ({' | '.join(halves)})+;")
    decoder.activate_search("all")
    decoder.start_utt()
    decoder.process_raw(
        resample_poly(np.pad(samples, 4000) / 2, 16000, rate).astype(np.int16).tobytes(), full_utt=True
    )
    decoder.end_utt()
    assert decoder.hyp().hypstr == "please open the window thank you very much"


def test_a_killed_helper_starts_again_and_none_outlives_the_voice():
    models.link(JOHN)

    def length(text, rate=160):
        return sum(len(block.samples) for block in voice.synthesize(Utterance(text, rate)))

    with closing(Piper()) as voice:
        assert not voice.can_say(Utterance("Hallo", language="de")) and length("") == 0
        os.kill(first := helper_of(voice), signal.SIGKILL)
        wait_until(lambda: not alive(first))
        assert length("Come here, please.", 100) > 1.3 * length("Come here, please.", 240)
        second = helper_of(voice)
    assert not alive(second)


def damaged(folder, name):
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(models.cached(JOHN) / f"{JOHN}.onnx.json", folder / f"{name}.onnx.json")
    (folder / f"{name}.onnx").write_bytes(b"half a model")
    return folder


def test_the_system_speaks_for_a_damaged_model(tmp_path, monkeypatch, capsys):
    plain, _ = speak(tmp_path, "Hello")
    shutil.copy(models.cached(JOHN) / "emgd-model.json", damaged(emgd.data_folder("models") / JOHN, JOHN))
    assert np.array_equal(speak(tmp_path, "Hello")[0], plain) and "stands in" in capsys.readouterr().err
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    (tmp_path / "paplay").write_text(f"#!/bin/sh\nexec cat > {tmp_path}/heard")
    (tmp_path / "paplay").chmod(0o755)
    with closing(Host(tmp_path).make(Speech, voice=JOHN)) as speech:
        speech.say("Hello")
        wait_until(lambda: speech.tick() is None)
    assert (tmp_path / "heard").read_bytes()[44:] == plain.tobytes()


def test_a_voice_from_a_folder_must_show_that_it_loads(tmp_path, capsys):
    assert invoke(["models", "get", "mine", "--from", str(damaged(tmp_path / "stick", "mine"))]) == 1
    assert "mine.onnx: it is damaged" in capsys.readouterr().err and not installed("mine")
    (tmp_path / "stick/mine.onnx").unlink()
    (tmp_path / "stick/mine.onnx").symlink_to(models.cached(JOHN) / f"{JOHN}.onnx")
    assert invoke(["models", "get", "mine", "--from", str(tmp_path / "stick")]) == 0
    assert [(each.name, each.language) for each in Piper().names()] == [("mine", "en")]


def test_the_doctor_names_what_keeps_a_voice_silent(tmp_path, monkeypatch):
    def warnings(**settings):
        findings = Host(tmp_path).make(Speech, **settings).check()
        return [each.detail for each in findings if each.state == "warning" and each.subject == "voices"]

    assert warnings(voice=JOHN, cue_voice="en-us+f3") == [f"there is no voice '{JOHN}'"]
    (config := models.link(JOHN) / f"{JOHN}.onnx.json").unlink()
    config.write_text(json.dumps({"audio": {}}))
    assert "damaged" in warnings()[0]
    monkeypatch.setattr("emgd_piper.voice.espeak_program", lambda: None)
    assert "eSpeak NG" in warnings()[0]


def test_a_recording_and_a_voice_share_one_file(tmp_path):
    MessageBank(emgd.Person()).add("Good night", Audio(np.full(44100, 9000, np.int16), 44100))
    alone, rate = speak(tmp_path, "Sleep well.")
    both, higher = speak(tmp_path, "Good night. Sleep well.")
    assert len(both) / higher == pytest.approx(1 + len(alone) / rate, abs=0.01)


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["Hi", "--voice", JOHN], f"emgd models get {JOHN}"),
        (["Hi", "--voice", "en_US-jon-medium"], f"did you mean '{JOHN}'"),
        (["Hi", "--voice", "../../x"], "no voice"),
        (["Hi", "--language", "-w"], "no language"),
        (["Hi", "--out", "said.mp3"], ".wav"),
        ([" "], "empty"),
    ],
)
def test_a_mistake_gets_one_line(capsys, arguments, told):
    assert invoke(["speak", *arguments]) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert told in line


def test_text_is_cut_where_a_speaker_pauses():
    text = "Ask Dr. Lee. So do I. Am 3. Mai? It is 3.5, or 1,000!\nWait... no"
    assert list(pieces(text)) == [
        "Ask Dr. Lee.",
        "So do I.",
        "Am 3. Mai?",
        "It is 3.5, or 1,000!",
        "Wait...",
        "no",
    ]
    for long in ("well, " * 200, "word " * 200, "a" * 1000):
        assert max(map(len, cut := list(pieces(long)))) <= LONGEST + 20
        assert "".join(cut).replace(" ", "") == long.replace(" ", "")


def test_phonemes_keep_the_punctuation_and_take_no_commands():
    assert phonemes("Yes, tea?", "en-us") == "jˈɛs, tˈiː?"
    assert phonemes("[[w'O:t@]]", "en-us") != phonemes("water", "en-gb")
    with pytest.raises(emgd.EmgdError):
        Program(("espeak-ng", "-v", "none-such")).printed(5)


@pytest.mark.parametrize(
    ("voice", "text"),
    [
        ("de", "Mein Team ist cool, ich möchte süße Äpfel."),
        ("es", "¿Mañana llueve?"),
        ("fr", "Un bon week-end, ça va ?"),
    ],
)
def test_other_languages_give_only_phonemes_that_pipers_models_know(voice, text):
    """Their own models cannot be fetched everywhere, but all share this table."""
    known = json.loads((models.cached(JOHN) / f"{JOHN}.onnx.json").read_bytes())["phoneme_id_map"]
    sounds = unicodedata.normalize("NFD", phonemes(text, voice))
    assert len(sounds) > 10 and set(sounds) <= set(known) - set("()")
