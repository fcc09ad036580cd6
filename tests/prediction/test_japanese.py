"""Kana to kanji and back."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emgd.prediction import History, base
from emgd.writing import find_language
from emgd_japanese import analysis
from tests.support.scanning import install_model

JAPANESE = find_language("ja")


@pytest.fixture(scope="module")
def arrays(tmp_path_factory):
    if base.missing("ja"):
        pytest.skip(base.missing("ja"))
    shared = tmp_path_factory.getbasetemp() / "word-models"
    return base.cached("ja", shared) or base.build("ja", shared)


@pytest.fixture(scope="module")
def model(arrays):
    return JAPANESE.model(arrays, [])


def written(model, before, typed):
    return [spelling.written for spelling in model.spellings(before, typed)]


def test_a_whole_sentence_comes_first_and_then_its_first_phrase(model):
    whole, phrase, *others = model.spellings("", "しんぶんをもってきてください")
    assert (whole.written, phrase) == ("新聞を持ってきてください", ("しんぶんを", "新聞を"))
    assert {"しんぶんを", "シンブンを"} <= {each.written for each in others}
    assert {"橋を", "箸を", "端を"} <= set(written(model, "", "はしをとって"))


def test_the_users_own_spelling_wins_next_time(arrays, model):
    assert written(model, "", "さちこさん")[0] != "佐知子さん"
    assert written(JAPANESE.model(arrays, ["佐知子さんが来た"]), "", "さちこさん")[0] == "佐知子さん"


def test_suggestions_offer_kanji_and_go_on_after_it(model):
    assert ("病院", 3) in [(offer.rest, offer.erase) for offer in model.suggest("びょう", 9)]
    assert ("飲みたい", 4) in [(offer.rest, offer.erase) for offer in model.suggest("水をのみたい", 9)]
    assert any(offer.rest.startswith("します") for offer in model.suggest("宜しくお願い", 9))
    assert JAPANESE.unconverted("飲みたいのでみず") == "たいのでみず"
    letters = model.next_letters("ありがと")
    assert max(letters, key=letters.get) == "う"


def test_a_kana_that_was_typed_plain_is_offered_with_its_mark(model):
    assert any(offer.erase == 1 and offer.rest.startswith("が") for offer in model.suggest("ありか", 9))
    assert "が" in [offer.rest[0] for offer in model.suggest("あり", 9)]


def test_a_slur_is_not_completed_in_kanji_either(model):
    assert not any("違い" in offer.rest for offer in model.suggest("きちが", 9))


@settings(max_examples=40)
@given(st.text("水飲ア、a あいかんっーをはゔ", max_size=12))
def test_no_kana_is_ever_lost(model, text):
    typed = JAPANESE.unconverted(text)
    spellings = model.spellings(text.removesuffix(typed), typed)
    assert [each.typed for each in spellings[:1]] == [typed] * bool(typed)
    assert all(each.typed and each.written and typed.startswith(each.typed) for each in spellings)
    assert all(offer.erase <= len(typed) for offer in model.suggest(text, 9))


def test_kanji_and_particles_are_spoken_as_they_sound(tmp_path):
    install_model("ja", tmp_path)
    assert JAPANESE.spoken("私は病院へ行く。何を飲む？") == "わたしわびょういんえいく。なにおのむ？"
    assert JAPANESE.spoken("はい、はなしてください") == "はい、はなしてください"


def test_without_the_extra_there_is_still_katakana(monkeypatch):
    monkeypatch.setattr(analysis, "available", lambda: False)
    assert written(JAPANESE.model(None, ["水をください"]), "", "といれ") == ["トイレ"]
    assert JAPANESE.spoken("みず") == "みず"


def test_a_name_is_forgotten_in_every_script():
    History().learn([("ja", "田中さんとコーヒー")])
    History().forget(["田中", "こーひー"])
    assert "".join(History().messages("ja")).split() == ["さんと"]
