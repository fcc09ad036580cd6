import unicodedata
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emgd import EmgdError, data_folder
from emgd.prediction import Arrays, base, read_messages
from emgd.prediction.backoff import general
from emgd.prediction.ngrams import Ngrams
from emgd_english import sphinx
from emgd_english.language import English
from emgd_japanese.language import Japanese
from tests.support.scanning import install_model


def offers(model, text, count=6):
    return [(offer.start + offer.rest).strip() for offer in model.suggest(text, count)]


@given(st.lists(st.integers(0, 3), max_size=50), st.lists(st.integers(0, 3), max_size=3))
def test_counts_agree_with_counting_by_hand(symbols, context):
    n = len(context)
    expected = Counter(symbols[i + n] for i in range(len(symbols) - n) if symbols[i : i + n] == context)
    found = Ngrams.count(np.array(symbols, np.uint16), 4, 16).after(context)
    assert dict(zip(*found, strict=True)) == expected


def test_counts_are_whole_in_arrays_that_went_through_a_file(tmp_path):
    np.savez(tmp_path / "base.npz", **Ngrams.count(np.array([1, 2, 1, 3, 1, 2], np.uint16), 2, 16).arrays)
    with np.load(tmp_path / "base.npz") as file:
        found = Ngrams(Arrays(file), 16).after([1])
    assert dict(zip(*found, strict=True)) == {2: 2, 3: 1}


def test_the_base_model_gives_the_probabilities_that_pocketsphinx_does(tmp_path):
    from pocketsphinx import NGramModel

    arrays = install_model("en", tmp_path)
    theirs = NGramModel.readfile(str(sphinx.model_file()))
    words = [word.decode() for word in arrays["words"]]
    for context in (["<s>", "i"], ["want", "to"], ["purple", "zebra"], ["<s>"]):
        ours = general(arrays, [words.index(word) for word in context])
        for n in [*np.argsort(-ours)[:20], *range(1, len(words), 997)]:
            expected = theirs.prob([words[n] if n else "</s>", *reversed(context)]) * sphinx.TO_NATURAL_LOG
            assert np.log(ours[n]) == pytest.approx(expected, abs=0.02)


def test_english_follows_the_context_and_completes_in_the_typed_case(tmp_path):
    model = English().model(install_model("en", tmp_path), [])
    assert offers(model, "Thank ")[0] == "you"
    assert "TOMOrrow" in offers(model, "see you TOMO")[:2]
    assert offers(model, "me@exa") == []


def test_slurs_wait_until_the_user_has_written_them(tmp_path):
    arrays = install_model("en", tmp_path)
    assert "retard" not in offers(English().model(arrays, []), "retar", 50)
    assert "retard" in offers(English().model(arrays, ["retard"]), "retar", 50)
    assert "vagina" in offers(English().model(arrays, []), "vagin")


def test_a_kana_slur_is_not_completed_from_innocent_pieces():
    pieces = ["ちがい", "きちがえ"] * 5
    assert not any(offer.startswith("い") for offer in offers(Japanese().model(None, pieces), "きちが"))
    assert any(
        offer.startswith("い") for offer in offers(Japanese().model(None, [*pieces, "きちがい"]), "きちが")
    )


def test_a_habitual_phrase_comes_whole(tmp_path):
    model = English().model(install_model("en", tmp_path), ["Please suction my tube."] * 3)
    assert "suction my tube" in offers(model, "please ")


def test_a_missed_word_is_never_away_for_two_letters_running(tmp_path):
    model = English().model(install_model("en", tmp_path), [])
    shown = ["because" in offers(model, "it is " + "because"[:n]) for n in range(1, 7)]
    assert all(a or b for a, b in pairwise(shown))


def test_kana_offers_polite_endings_and_a_name_written_twice(tmp_path):
    arrays = install_model("ja", tmp_path)
    assert "す" in offers(Japanese().model(arrays, []), "おいしいで")
    assert any(
        len(offer) > 1 and "ぴょろたん".startswith(offer, 2)
        for offer in offers(Japanese().model(arrays, ["ぴょろたん"] * 2), "ぴょ")
    )


@given(st.text(), st.lists(st.text(), max_size=3))
def test_any_text_is_safe(text, learned):
    for model in (English().model(None, learned), Japanese().model(None, learned)):
        model.set_recent([text])
        for offer in model.suggest(text[:-1], 5):
            assert text[:-1].endswith(offer.start)
            assert not any(unicodedata.category(character) == "Cc" for character in offer.rest)


def test_a_damaged_base_model_is_not_used(tmp_path):
    install_model("en", tmp_path)
    folder = data_folder("prediction") / "models"
    [path] = folder.glob("en-*/unigram.npy")
    whole = path.read_bytes()
    path.unlink()
    path.write_bytes(whole[:1000])
    assert base.cached("en", folder) is None


def test_reading_sorts_lines_by_language(tmp_path):
    (tmp_path / "mine.txt").write_text("I’m here\r\n\r\n123\r\nｺｰﾋｰがすき\r\n", encoding="utf-16")
    assert read_messages(tmp_path / "mine.txt") == [("en", "I'm here"), ("ja", "こーひーがすき")]


def test_kanji_are_read_with_the_extra_and_refused_without(tmp_path, monkeypatch):
    (tmp_path / "mine.txt").write_text("私は学校へ行く", encoding="utf-8")
    if not base.missing("ja"):
        assert read_messages(tmp_path / "mine.txt") == [("ja", "わたしはがっこうへいく")]
    monkeypatch.setattr(Japanese, "packages", ["not-installed"])
    with pytest.raises(EmgdError, match=r"line 1.*pip install not-installed"):
        read_messages(tmp_path / "mine.txt")
