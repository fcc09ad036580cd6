"""The phrase bank, by muscle."""

import json

import numpy as np
import pytest

from emgd import EmgdError, Person
from emgd.audio import Audio, recorded_phrases
from emgd.audio.bank import MessageBank
from emgd.boards import PhraseBank, Stored, Topic
from emgd.testing import Host
from emgd_scanning.preferences import PreferenceFile, Preferences
from emgd_scanning.settings import ScanningSettings
from emgd_scanning.suggestions import matching
from tests.support.scanning import Rig


def bank():
    return PhraseBank(Person(), "en")


def phrases(rig):
    return [
        cell["label"] for cells in rig.view["page"]["groups"] for cell in cells if cell["role"] == "phrase"
    ]


def test_keeping_many_phrases_loses_none_and_the_say_page_turns_to_them(make):
    rig, words = make(rest=0), [f"{letter}t" for letter in "tahsmrbiolgu"]
    for word in words:
        rig.choose(*word, "More", "Keep phrase", "Enter")
    rig = make()
    rig.choose("Say")
    assert phrases(rig)[9:] == words[:9]
    rig.choose("Next page")
    assert phrases(rig) == words[9:]


def test_the_persons_recordings_are_a_topic_from_the_moment_that_they_are_made(make):
    rig, recordings = make(), MessageBank(Person())
    for words in ("night night", "Night night!", "Are you there?"):
        last = recordings.add(words, Audio(np.ones(80, np.int16), 8000))
    rig.choose("Say", "Phrases", "My voice")
    assert phrases(rig) == ["Are you there?", "Night night!"]
    recordings.remove(last)
    assert recorded_phrases(Person()) == ("Night night!",)


def test_the_profiles_phrases_stand_first_and_take_none_away(make):
    rig = make(phrases=["Tea, please", "No"])
    rig.choose("Say")
    assert phrases(rig)[:3] == ["Tea, please", "No", "Yes"]
    assert {"I am in pain", "I need help"} < set(phrases(rig))


@pytest.mark.parametrize("text", ["Yes", "yes", "thank you.", "I need suction"])
def test_keeping_a_phrase_that_is_there_does_not_double_it(make, text):
    rig = make(rest=0)
    rig.write(text)
    rig.choose("More", "Keep phrase")
    assert "already" in rig.view["notice"] and bank().topics() == {}


def test_phrases_that_0_2_kept_move_to_the_bank_once(make):
    stored = Preferences(step=1, place="top", phrases=["Tea", "Cake"])
    PreferenceFile(Person().folder("scanning"), "scanning", ScanningSettings()).save(stored)
    make()
    bank().remove("Tea", "mine")
    make()
    assert bank().topics()["mine"].phrases == ("Cake",)


def test_a_phrase_is_added_moved_and_removed_by_muscle(make):
    rig = make(use="talk", rest=0)
    rig.write("ice")
    rig.choose("Phrases", "Food, drink", "Keep my message here")
    rig.choose("Phrases", "Food, drink", "Arrange", "ice", "First", "Later")
    rig = make(use="talk", rest=0)
    rig.choose("Phrases", "Food, drink")
    assert phrases(rig)[:3] == ["I would like a drink", "ice", "I am hungry"]
    rig.choose("Arrange", "I am hungry", "Remove", "Cancel", "I am hungry", "Remove", "Remove")
    rig.choose("Arrange", "ice", "To another topic", "My phrases")
    assert phrases(rig) == ["ice"]
    rig = make(use="talk", rest=0)
    rig.choose("Phrases", "Food, drink")
    assert phrases(rig)[:2] == ["I would like a drink", "My mouth is dry"] and "ice" not in phrases(rig)


def test_the_user_makes_a_topic(make):
    rig = make(use="talk", rest=0)
    rig.write("dog")
    rig.choose("Phrases", "New topic")
    assert (rig.view["page"]["title"], rig.view["text"]) == ("dog", "")
    rig.do("back")
    rig.do("back")
    rig.write("sit")
    rig.choose("Phrases", "dog", "Keep my message here", "Phrases", "dog", "sit")
    assert rig.said == ["sit"]


def test_a_phrase_belongs_to_its_person(tmp_path):
    def rig(name):
        host = Host(tmp_path, situation=Rig.SITUATION, person=Person(name))
        return Rig(tmp_path, host, use="talk", rest=0)

    ann = rig("Ann")
    ann.choose(*"hiv", "More", "Keep phrase", "Speak")
    for name, seen in (("Ann", ["hiv"]), ("Bob", [])):
        other = rig(name)
        other.choose("Phrases", "My phrases")
        assert phrases(other) == other.output.keyboard.state.said.messages == seen


@pytest.mark.parametrize("typed", ["iaip", "i am in p"])
def test_initials_or_first_letters_offer_a_phrase_as_one_step_of_undo(make, typed):
    rig = make(use="talk", rest=0)
    rig.write(f"no. {typed}")
    rig.choose("I am in pain")
    assert rig.view["text"] == "no. I am in pain " and not rig.said
    rig.choose("Undo")
    assert rig.view["text"] == f"no. {typed}"


def test_whole_initials_come_first_and_one_letter_offers_nothing():
    known = ["Tea is cold now", "Tickle my foot", "Turn it, Carol", "Tic"]
    assert matching("tic", known) == ["Turn it, Carol", "Tickle my foot", "Tea is cold now"]
    assert matching("t", known) == []


@pytest.mark.parametrize("content", ["{", '{"version": 2}'])
def test_a_damaged_bank_is_left_alone_and_the_starters_still_speak(make, content):
    (path := Person().folder("phrases") / "en.json").parent.mkdir(parents=True)
    path.write_text(content)
    rig = make(use="talk", rest=0)
    rig.choose("a", "More", "Keep phrase")
    assert "not be saved" in rig.view["notice"]
    rig.choose("Phrases", "Pain", "I am in pain")
    assert rig.said == ["I am in pain"] and path.read_text() == content
    [notice] = rig.host.notices
    assert "en.json" in notice


def test_starters_that_come_later_follow_the_users_order_and_removed_ones_stay_away():
    bank = PhraseBank(Person("Ann"), "en", {"care": Topic("Care", ("a", "b", "c"))})
    bank.place("c", "care", 0)
    bank.remove("a", "care")
    later = PhraseBank(Person("Ann"), "en", {"care": Topic("Care", ("new", "a", "b", "c"))})
    assert later.topics()["care"].phrases == ("c", "b", "new")
    with pytest.raises(EmgdError, match="shorter"):
        later.add("a" * 3000)


def test_a_stored_file_takes_in_another_writers_change(tmp_path):
    from emgd_scanning.said import _File

    one, other = (Stored(_File, tmp_path / "said.json") for _ in range(2))
    one.read()
    other.change(lambda file: file.messages.append("a"))
    one.change(lambda file: file.messages.append("b"))
    assert json.loads((tmp_path / "said.json").read_text())["messages"] == ["a", "b"]
