"""The keyboard in each language."""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

import emgd
from emgd.writing import Message, find_language
from emgd_scanning.commands import app
from emgd_scanning.layout import load_layout
from tests.support.scanning import install_model

LAYOUTS = {"de": "de", "es": "es", "fr": "fr", "kana": "ja"}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_has_every_letter_and_topic_and_its_own_labels(name):
    layout, english = load_layout(name, Path()), load_layout("en", Path())
    language = find_language(layout.language)
    typed = {cell.value_of("type") for page in layout.pages.values() for cell in page.cells}
    marked = {letter for mark in language.marks.values() for letter in mark.values()}
    assert set(language.letters) - typed - marked <= set("ゐゑ")
    topics = {name: set(topic.phrases) for name, topic in layout.topics.items()}
    assert {"care", "position", "pain", "where", "breathing", "feelings", "company"} <= set(topics)
    assert all(len(phrases) >= 15 for phrases in topics.values())
    # A key that is new in English may go untranslated for a while.
    words = {key: cell.label for key, cell in english.keys.items() if len(cell.label) > 3}
    assert sum(layout.keys[key].label != label for key, label in words.items()) > 0.8 * len(words)


@pytest.mark.parametrize("code", ["de", "es", "fr"])
def test_each_language_names_a_voice_that_can_be_fetched(code):
    assert emgd.offered("models")[find_language(code).voice].language.startswith(code)


@pytest.mark.parametrize(
    ("layout", "text"),
    [
        ("de", "Grüße an Jürgen, es ist schön draußen."),
        ("es", "Hola, ¿cómo está el niño? ¡Qué bien!"),
        ("fr", "Où est ma sœur ? J'ai déjà reçu l'œuf."),
    ],
)
def test_a_sentence_arrives_exactly_and_suggestions_save_presses(make, tmp_path, layout, text):
    install_model(layout, tmp_path)
    plain, helped = make(layout=layout), make(layout=layout, prediction=True, auto_capitals=True)
    for rig in (plain, helped):
        rig.write(text)
        assert rig.field.rstrip() == text
    assert helped.presses < 0.7 * plain.presses


def test_a_capital_sharp_s_is_one_letter(make):
    rig = make(layout="de", auto_capitals=True)
    rig.choose("ẞ")
    assert rig.field == "ẞ"


def test_kanji_phrase_by_phrase_and_undo(make, tmp_path):
    install_model("ja", tmp_path)
    rig = make(layout="kana", prediction=True)
    rig.write("はしをとってください")
    rig.choose("変換", "箸を")
    assert rig.field == "箸をとってください"
    rig.choose("取ってください")
    assert (rig.field, rig.view["page"]["name"]) == ("箸を取ってください", "letters")
    rig.choose("取消")
    assert rig.field == "箸をとってください"
    rig.choose("取ってください", "読む")
    assert rig.sent[-1][1]["text"] == "箸を取ってください"


def test_nothing_secret_is_converted_and_an_input_method_keeps_its_page(make, tmp_path):
    install_model("ja", tmp_path)
    rig = make(layout="kana", prediction=True, romaji=True)
    rig.choose("み", "変換")
    assert rig.view["page"]["name"] == "convert"
    rig = make(layout="kana", prediction=True)
    rig.choose("その他", "秘密", "み", "変換")
    assert rig.view["page"]["name"] == "letters"


def typed(code, keys):
    message = Message(find_language(code), capitals=True)
    for key in keys:
        message.undo() if key == "↶" else message.type(key, suggested=len(key) > 1)
    return message.text


@pytest.mark.parametrize(
    ("code", "keys", "text"),
    [
        ("en", "yes,on monday?i can", "Yes, on Monday? I can"),
        ("en", "yes, no", "Yes, no"),
        ("en", ["thanks ", ".", *"see a.org/b?c 1,5"], "Thanks. See a.org/b?c 1,5"),
        ("en", "a monday ↶ ", "A monday "),
        ("fr", [*"oui?", "merci ", "!", "peut ", "-"], "Oui ? Merci ! Peut-"),
        ("es", ["qué ", "tal ", "?", *"bien!"], "¿Qué tal? ¡Bien! "),
        ("es", "ya?↶", "Ya"),
        ("de", "am 3. die übung,", "Am 3. die Übung, "),
    ],
)
def test_capitals_and_spaces_come_by_themselves_and_undo_takes_them_back(code, keys, text):
    assert typed(code, keys) == text


def test_suggest_takes_the_profiles_layout_and_person(tmp_path):
    def suggest(*arguments):
        return json.loads(CliRunner().invoke(app, ["suggest", *map(str, arguments), "--json"]).stdout)

    install_model("en", tmp_path)
    assert {"breathe", "breath"} <= set(suggest("braeth"))
    profile, text = tmp_path / "mine.toml", tmp_path / "mine.txt"
    profile.write_text('version = 1\nperson = "a"\n[outputs.keys]\nplugin = "scanning"\nlayout = "de"')
    assert emgd.settings_of(str(profile), "scanning")[0]["layout"] == "de"
    text.write_text("Ich bin mit Zofka da.")
    CliRunner().invoke(app, ["learn", str(text), "--profile", str(profile)])
    assert "Zofka" in suggest("mit zof", "--profile", profile)
    assert "Zofka" not in suggest("mit zof", "--layout", "de")
