"""German, Spanish and French, and what every language with spaces gains: slips, accents, capitals and signs."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emgd.prediction import (
    Guess,
    Guesser,
    Spelling,
    WordModel,
    from_frequencies,
    load,
    read_lines,
    read_messages,
)
from emgd.prediction.vocabulary import Vocabulary
from emgd.writing import Language, find_language
from tests.support.scanning import install_model


def model_of(code, tmp_path, learned=()):
    return find_language(code).model(install_model(code, tmp_path), learned)


def results(model, text, count=6):
    """What each suggestion would make of the text."""
    return [text[: len(text) - offer.erase] + offer.rest for offer in model.suggest(text, count)]


def test_signs_give_up_their_slots_once_the_user_stops_writing_them(tmp_path):
    model = model_of("en", tmp_path, ["Good night.", "Is it late?"] * 200)
    assert "See you soon. " in results(model, "See you soon ")[:2]
    model.set_recent(["open the door", "it is cold"] * 30)
    assert "See you soon. " not in results(model, "See you soon ")[:2]


OFFERED = {
    "en": {
        "I cannot braeth": "I cannot breathe ",
        "it is nesesary": "it is necessary ",
        "a blqnk": "a blanket ",
        "see you on mon": "see you on Monday ",
        "How are you ": "How are you? ",
    },
    "de": {
        "die stras": "die Straße ",
        "ich bin mude": "ich bin müde ",
        "das esse": "das Essen ",
        "etwas zu esse": "etwas zu essen ",
        "Ich möchte ins ": "Ich möchte ins Bett ",
    },
    "es": {"hasta manana": "hasta mañana ", "Me duele la ": "Me duele la cabeza ", "¿Dond": "¿Dónde "},
    "fr": {
        "il a ete": "il a été ",
        "": "j'",
        "de l'ea": "de l'eau ",
        "Quelle heure est-il ": "Quelle heure est-il ? ",
        "aujourd'": "aujourd'hui ",
    },
}


@pytest.mark.parametrize("code", OFFERED)
def test_slips_accents_capitals_and_signs(code, tmp_path):
    model = model_of(code, tmp_path)
    for text, wanted in OFFERED[code].items():
        assert wanted in results(model, text)


@pytest.mark.parametrize(("code", "slur"), [("de", "schwuchtel"), ("es", "maricón"), ("fr", "salope")])
def test_a_slur_is_neither_completed_nor_corrected_to_until_it_is_learned(code, slur, tmp_path):
    base = install_model(code, tmp_path)
    new, used = (find_language(code).model(base, learned) for learned in ([], [slur]))
    for typed in (slur[:-1], slur[:2] + slur[3:]):
        assert f"{slur} " not in map(str.lower, results(new, typed, 50))
        assert f"{slur} " in map(str.lower, results(used, typed, 50))


@pytest.mark.parametrize(
    ("code", "text", "wanted"), [("de", "Ich habe Du", "rst "), ("fr", "J'ai so", "if ")]
)
def test_without_the_extra_the_everyday_words_remain(code, text, wanted):
    assert text + wanted in results(find_language(code).model(None, []), text)


def test_a_name_keeps_the_capital_that_the_user_gave_it(tmp_path):
    assert "ask Zofka " in results(model_of("en", tmp_path, ["Where is Zofka now?"]), "ask zo")


def test_a_program_that_only_appends_is_offered_no_replacement(tmp_path):
    install_model("en", tmp_path)
    with load("en") as model:
        assert ("mon", "day ") in model.suggest("see you on mon", 6)
        assert not any(offer.erase for text in ("braeth", "thank you ") for offer in model.suggest(text, 6))
        assert model.spellings("", "word") == list[Spelling]()


def test_probabilities_of_suggestions_and_of_next_letters():
    model = WordModel(from_frequencies([("tea", 0.06), ("ten", 0.03), ("toe", 0.01), ("up", 0.5)]), [])
    found = {offer.rest: offer.probability for offer in model.suggest("t", 50)}
    assert found == pytest.approx({"ea ": 0.6, "en ": 0.3, "oe ": 0.1})
    assert model.next_letters("t") == pytest.approx({"e": 0.9, "o": 0.1})
    assert model.next_letters("tea") == {" ": 1.0}


def test_guesses_are_mixed_in_but_never_a_slur_or_half_a_word(tmp_path):
    guesses = [Guess("Zofka", 0.3, True), Guess("retard", 0.4, True), Guess("hairdress", 0.2, False)]
    offers = [offer.rest for offer in model_of("en", tmp_path).guided("I met the ", 6, guesses)]
    assert offers[:2] == ["Zofka ", "hairdresser "]
    assert "retard " not in offers


def test_a_language_may_bring_any_neural_model():
    class Oracle(Guesser):
        def guess(self, conversation, text, count):
            return [Guess("zebra", 1.0, True)]

    class Guided(Language):
        def guesser(self, patient=False):
            return Oracle()

    with load(Guided("xx")) as model:
        assert model.suggest("a ", 1) == [("", "zebra ")]


def slips_between(a, b):
    if not a or not b:
        return len(a) + len(b)
    ways = [
        slips_between(a[1:], b) + 1,
        slips_between(a, b[1:]) + 1,
        slips_between(a[1:], b[1:]) + (a[0] != b[0]),
    ]
    return min(ways + ([slips_between(a[2:], b[2:]) + 1] if len(a) > 1 and a[1::-1] == b[:2] else []))


@given(st.text("abc", min_size=2, max_size=4), st.text("abc", max_size=5))
def test_slips_are_counted_as_by_hand(typed, word):
    typed, word = f"x{typed}", f"x{word}"
    _, slips = Vocabulary(from_frequencies([(word, 1.0)])["words"]).near(typed, 2)
    fewest = min(slips_between(typed, word[:end]) for end in range(len(word) + 1))
    assert slips.tolist() == [fewest] * (0 < fewest <= 2)


@pytest.mark.parametrize(
    ("code", "before", "text", "result"),
    [
        ("fr", "Ça va", "?", "Ça va ?"),
        ("fr", "Ça va ", "?", "Ça va ?"),
        ("fr", "example.org/page", "?", "example.org/page?"),
        ("es", "Hola. Qué tal", "?", "Hola. ¿Qué tal?"),
        ("es", "Qué ", "bien! ", "¡Qué bien! "),
        ("es", "Y tú, ¿qué tal", "?", "Y tú, ¿qué tal?"),
        ("es", "", "?", "?"),
        ("de", "Wie", "?", "Wie?"),
    ],
)
def test_automatic_spacing(code, before, text, result):
    erase, typed = find_language(code).corrected(before, text)
    assert before[: len(before) - erase] + typed == result


def test_capitals():
    english, german, spanish, none = map(find_language, ("en", "de", "es", "none"))
    assert [english.capitalised(word) for word in ("monday ", "may ", "i,", "it ")] == [
        "Monday ",
        "may ",
        "I,",
        "it ",
    ]
    assert [german.capitalised(word) for word in ("übung ", "jung ", "gesungen ")] == [
        "Übung ",
        "jung ",
        "gesungen ",
    ]
    assert none.capitalised("question ") == "question "
    assert [german.starts_sentence(text) for text in ("Gut. ", "am 3. ", "z. B. ")] == [True, False, False]
    assert [spanish.starts_sentence(text) for text in ("¿", "Hola. ¡", "Y tú, ¿")] == [True, True, False]


@pytest.mark.parametrize("code", OFFERED)
def test_a_file_is_learned_as_its_language_short_lines_and_all(code, tmp_path):
    lines = read_lines(__import__(type(find_language(code)).__module__).__file__, "sentences.txt")
    (tmp_path / "mine.txt").write_text("\n".join([*lines, "Taxi", "ねこ"]), encoding="utf-8")
    *found, last = (language for language, _ in read_messages(tmp_path / "mine.txt"))
    assert (found[-1], last) == (code, "ja")
    assert found.count(code) > 0.99 * len(found)
