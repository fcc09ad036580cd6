"""Recordings may be irreplaceable: whatever is done to the bank, each stays, byte for byte."""

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from emgd import EmgdError, Person
from emgd.apps.cli.app import invoke
from emgd.audio import Audio
from emgd.audio.bank import MessageBank, file_stem
from emgd.profile.bundle import is_plain
from tests.support.daemon import profile_text, write_profile


def sound(value):
    return Audio(np.full(800, value, np.int16), 8000)


def contents(folder):
    return sorted(path.read_bytes() for path in folder.rglob("*.*") if path.suffix not in (".json", ".lock"))


@pytest.fixture
def bank():
    return MessageBank(Person("Ann"))


def test_a_new_take_plays_and_no_take_is_ever_lost(bank):
    first, second = bank.add("Hello!", sound(1)), bank.add("hello", sound(2))
    kept = contents(bank.folder)
    assert len(kept) == 2 and bank.find("HELLO.") == second
    assert bank.listed() == [(first, False), (second, True)]
    first = bank.rename(first, "hello")
    assert bank.find("hello") == first
    bank.remove(first), bank.remove(bank.rename(second, "hello"))
    assert bank.find("hello") is None and contents(bank.folder) == kept
    assert len(bank.import_folder(bank.folder / "removed").added) == 2
    assert MessageBank(Person("Bob")).find("hello") is None


def test_a_question_prefers_a_question(bank):
    asked, told = bank.add("Now?", sound(1)), bank.add("Now", sound(2))
    assert (bank.find("now?"), bank.find("now."), bank.find("?")) == (asked, told, None)
    bank.remove(told)
    assert bank.find("now") == asked


@settings(max_examples=20)
@given(st.text(max_size=80) | st.sampled_from(["CON", "nul.", "../x", "take (2)", ".a", "a" * 200]))
def test_any_words_are_kept_under_a_portable_name_or_refused(tmp_path_factory, words):
    bank = MessageBank(Person(home=tmp_path_factory.mktemp("person")))
    try:
        file_stem(words)
    except EmgdError:
        return
    recording = bank.add(words, sound(1))
    assert recording.path.parent == bank.folder and is_plain(recording.path.name)
    assert bank.find(words) == recording


def test_a_folder_as_people_have_it_is_imported_unchanged_and_only_once(bank, tmp_path):
    tone = np.pad(0.3 * np.sin(np.arange(24000) / 9), (48000, 0))
    (folder := tmp_path / "stick/family").mkdir(parents=True)
    names = {
        "001 I love you.WAV": "I love you",
        "12_dont_go.flac": "Don't go",
        "2 sugars, please.mp3": "2 sugars please",
        "Cafe\u0301.ogg": "café",
        "ありがとう.aiff": "ありがとう。",
    }
    for name in names:
        soundfile.write(folder / name, np.c_[tone, tone], 48000)
    originals = contents(folder)
    for name in ("._junk.wav", "notes.txt", "empty.wav", "memo.m4a"):
        (folder / name).write_bytes(b"" if name == "empty.wav" else b"\0\0\0 ftypM4A ")
    soundfile.write(folder / "!!!.wav", tone, 48000)
    done = bank.import_folder(folder.parent)
    assert sorted(error.place.rpartition("/")[2] for error in done.refused) == [
        "!!!.wav",
        "empty.wav",
        "memo.m4a",
    ]
    assert contents(bank.folder) == originals
    for said in names.values():
        [block] = bank.find(said).samples()
        assert 0.5 < len(block.samples) / block.rate < 0.8 and block.samples.max() > 25_000, said
    again = bank.import_folder(folder)
    assert (again.added, again.known) == ([], 5)


@pytest.mark.parametrize("name", ["", "nowhere"])
def test_a_folder_without_sounds_is_refused(bank, tmp_path, name):
    with pytest.raises(EmgdError, match="no sound file"):
        bank.import_folder(tmp_path / name)


def test_a_backup_restores_the_bank_and_replaces_no_earlier_one(bank, tmp_path):
    for value, words in enumerate(["Yes", "Yes", "007 is here", "Why?", "Gone"], 1):
        last = bank.add(words, sound(value))
    bank.remove(last)
    assert bank.without_backup() == 4
    first, second = bank.back_up(tmp_path), bank.back_up(tmp_path)
    assert first != second and contents(first) == contents(bank.folder) and bank.without_backup() == 0
    restored = MessageBank(Person("Ann again"))
    restored.import_folder(first)
    assert [(each.path.name, each.path.read_bytes()) for each in restored.recordings()] == [
        (each.path.name, each.path.read_bytes()) for each in bank.recordings()
    ]
    bank.add("More", sound(9))
    assert bank.without_backup() == 1


def test_a_backup_that_fails_is_not_taken_for_one(bank, tmp_path, monkeypatch):
    bank.add("Yes", sound(1))
    with pytest.raises(EmgdError, match="inside"):
        bank.back_up(bank.folder)
    (stick := tmp_path / "stick").mkdir()
    monkeypatch.setattr(
        "emgd.audio.bank.write_atomically", lambda path, content: path.write_bytes(content[:9])
    )
    with pytest.raises(EmgdError, match="faulty"):
        bank.back_up(stick)
    assert list(stick.iterdir()) == [] and bank.without_backup() == 1


def test_recordings_travel_with_their_person(bank, tmp_path, monkeypatch):
    words = "Whatever happens, remember that I am proud of every one of you, and that I always will be. OK?"
    content = bank.add(words, sound(1)).path.read_bytes()
    write_profile("ann", 'person = "Ann"\n' + profile_text(tmp_path / "port"))
    assert invoke(["profile", "export", "ann", archive := str(tmp_path / "ann.emgd"), "--with-person"]) == 0
    monkeypatch.setenv("EMGD_HOME", str(tmp_path / "another computer"))
    assert invoke(["profile", "import", archive]) == 0
    assert MessageBank(Person("Ann")).find(words).path.read_bytes() == content
