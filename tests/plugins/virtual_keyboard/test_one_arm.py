import string
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emgd import EmgdError
from emgd.prediction import WordModel
from emgd_virtual_keyboard.keymap import load_map
from emgd_virtual_keyboard.view import label_of
from tests.support.gesture_typist import Typist, one_arm

COUNTS = range(5, 9)


class Predictor:
    """The real model, knowing only these phrases."""

    def __init__(self, *phrases):
        self.suggest = WordModel(None, phrases or ["i want water", "that's good", "the cat is here"]).suggest
        self.heard = []
        self.draft = self.finish = self.heard.append


@pytest.fixture(params=COUNTS)
def typist(tmp_path, request):
    return Typist(tmp_path, one_arm(request.param), Predictor(), map="one-arm")


def test_words_capitals_and_punctuation(typist):
    for word in ("i", "want", "water"):
        typist.word(word)
    typist.menu("Punctuation", ".")
    assert typist.board["flags"] == ["Capital"]
    typist.word("that's")
    typist.menu("Capital")
    typist.word("good")
    typist.menu("Punctuation", "!")
    assert typist.text == "I want water. That's Good! "
    assert typist.host.counts == {"selections": len(typist.made)}


def test_any_word_can_be_spelt(typist):
    typist.word(string.ascii_lowercase)
    assert typist.text == f"{string.ascii_lowercase} "


def test_every_key_of_the_menu_can_be_reached(typist, tmp_path):
    menu = load_map("one-arm", tmp_path).menu
    keys = [(part, key) for part in menu for key in menu[part] if key not in ("capital", "private")]
    for part, key in keys:
        typist.menu(part, label_of(key))
    assert [next(iter(sent.values())) for _action, sent in typist.host.sent] == [
        " " if key == "space" else key for _part, key in keys
    ]


def test_a_word_among_many_that_fit_is_on_some_page(tmp_path):
    words = [a + b for a in "abcd" for b in "abcd"]
    typist = Typist(tmp_path, one_arm(5), Predictor(*["abandon able about"] * 5, *words), map="one-arm")
    for word in words:
        typist.group(word)
        typist.pick("Choose")
        typist.reach(word)
    assert typist.text.split() == words


def test_delete_takes_back_a_group_then_a_word_then_characters(typist):
    typist.word("the")
    typist.word("cat")
    typist.group("x")
    seen = []
    for _ in range(4):
        typist.pick("Delete")
        seen.append(typist.text)
    assert seen == ["the cat ", "the ", "the", "th"]
    assert typist.host.counts["corrections"] == 4


def test_back_takes_back_a_spelt_letter(typist):
    typist.group("zq")
    typist.spell("y")
    typist.pick("Back")
    typist.reach("z")
    typist.reach("q")
    assert typist.text == "zq"


def test_a_menu_lapses_first_and_the_word_in_hand_later(typist):
    typist.group("wa")
    typist.pick("Choose")
    typist.wait(15)
    assert typist.board["title"].startswith("••") and "Delete" in typist.labels
    typist.wait(120)
    assert "•" not in typist.board["title"] and not typist.text


def test_nothing_private_is_learnt(typist):
    typist.word("the")
    typist.menu("Keys", "Private")
    typist.word("secret")
    assert "Private" in Typist(typist.host.folder, one_arm(), map="one-arm").board["flags"], (
        "a restart would end privacy"
    )
    typist.keyboard.release_all()
    for events in ((), typist.host.situation.events):  # to another mode, and back
        typist.host.situation = replace(typist.host.situation, events=events)
        typist.wait(0)
    typist.menu("Keys", "Private")
    typist.word("cat")
    assert typist.text == "the secret cat "
    assert set(typist.keyboard.predictor.heard) == {"the ", "cat "}


@given(st.sampled_from(COUNTS), st.lists(st.integers(0, 7), max_size=60))
def test_any_gestures_leave_a_way_back(tmp_path, count, numbers):
    events = one_arm(count)
    typist = Typist(tmp_path, events, Predictor(), map="one-arm")
    typist.make(*(events[number % count] for number in numbers))
    typist.make(*[events[-1]] * (len(numbers) + 1))
    assert typist.labels[-1] == "Delete" and "•" not in typist.board["title"]


def test_too_few_gestures_are_told_what_to_bind(tmp_path):
    with pytest.raises(EmgdError, match=r"4 gestures are bound.*5, 6, 7, 8"):
        Typist(tmp_path, one_arm(4), map="one-arm")
