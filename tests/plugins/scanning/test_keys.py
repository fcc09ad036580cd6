"""What the keys do."""

from dataclasses import replace

import pytest

from emgd.prediction import History
from emgd_japanese.kana import romaji
from tests.support.scanning import install_model
from tests.support.witness import wait_until


def presses(rig):
    return [arguments["key"] for action, arguments in rig.sent if action == "keyboard.press"]


@pytest.mark.parametrize("layout", ["en", "en-abc"])
def test_every_ascii_character_can_be_typed(make, layout):
    text = "".join(map(chr, range(32, 127)))
    rig = make(layout=layout, step=0.1, first_delay=0, rest=0)
    rig.write(text)
    assert rig.field == text


def test_the_kana_table_is_whole_and_in_order(make):
    page = make(layout="kana").view["page"]
    assert page["scan"] == "columns"
    assert "".join(cells[0]["label"] for cells in page["groups"][:11]) == "あかさたなはまやらわ゛"


def test_every_kana_can_be_typed(make):
    text = (
        "".join(kana for kana in map(chr, range(ord("ぁ"), ord("ゔ") + 1)) if kana not in "ゐゑ") + "ー、。"
    )
    rig = make(layout="kana", step=0.1, first_delay=0, rest=0)
    rig.write(text)
    assert rig.field == text
    assert romaji(text).isascii()


def test_romaji_takes_back_a_whole_kana_and_converts(make):
    rig = make(layout="kana", romaji=True)
    rig.choose("か", "゛", "つ", "小", "ん")
    assert rig.view["text"] == "がっん"
    rig.choose("変換", "変換・次候補", "確定")
    keys = [arguments.get("text") or arguments["key"] for _, arguments in rig.sent]
    assert keys == ["ka", "backspace", "ga", "tu", "backspace", "xtu", "nn", "space", "enter"]


def test_undo_takes_back_letters_marks_and_deletions_in_turn(make):
    rig = make(layout="kana")
    rig.choose("は", "゜", "ん", "削除")
    for text in ("ぱん", "ぱ", "は", "", ""):
        rig.do("undo")
        assert rig.field == rig.view["text"] == text
    assert rig.view["notice"]


def test_undo_erases_nothing_once_the_caret_has_moved(make):
    rig = make()
    rig.choose("a", "Edit", "←", "ABC", "Undo")
    assert presses(rig) == ["left"]


def test_delete_word(make):
    rig = make()
    rig.write("to be ")
    rig.choose("Edit", "Delete word")
    assert rig.field == "to "


def test_shift_once_then_locked_then_off(make):
    rig = make()
    rig.choose("Shift", "A", "b", "Shift", "Shift", "C", "D", "Shift", "e")
    assert rig.field == "AbCDe"


def test_sticky_modifiers_join_the_next_key_and_repeat_keeps_them(make):
    rig = make()
    rig.choose("Edit", "Ctrl", "Shift", "ABC", "T", "Edit", "Repeat", "↓", "Repeat")
    assert presses(rig) == ["ctrl+shift+t", "ctrl+shift+t", "down", "down"]
    assert rig.field == ""


def test_automatic_capitals(make):
    rig = make(auto_capitals=True)
    rig.choose("S", "o", "Space", "i", "Space", "a", "m", ".", "Space", "Shift", "x")
    assert rig.field == "So I am. x"


def test_speaks_the_message_again_a_phrase_and_the_alarm(make):
    rig = make(phrases=["Tea, please", "No"])
    rig.choose("h", "i", "Speak", "Speak", "Say", "Tea, please", "Help!", "More", "Rest")
    said = [("speech.say", {"text": text}) for text in ("hi", "hi", "Tea, please")]
    assert rig.sent[2:] == [*said, ("speech.alarm", {}), ("daemon.pause", {})]


def test_a_kept_phrase_survives_a_restart_until_it_is_kept_again(make):
    make().choose("o", "k", "More", "Keep phrase")
    rig = make()
    rig.choose("More", "Phrases", "ok", "More", "Keep phrase", "Say")
    assert rig.field == "ok"
    assert "ok" not in rig.labels()


def test_practice_types_only_into_the_pad_and_keeps_nothing(make, tmp_path):
    install_model("en", tmp_path)
    rig = make(practice=True, prediction=True)
    rig.write("hello qzx")
    rig.choose("Enter", "a", "More", "Mouse", "Click", "ABC", "More", "Settings", "Faster")
    rig.output.close()
    assert rig.view["text"].startswith("hello qzx\na")
    assert rig.sent == []
    assert not History().path.exists()
    assert not (tmp_path / "data").exists()


def test_suggestions_leave_the_letters_in_place_and_give_up_their_space(make, tmp_path):
    install_model("en", tmp_path)
    rig = make(prediction=True)
    letters = rig.view["page"]["groups"][1:]
    rig.choose("Shift", "T", "h", "a", "n", "Thank", "you")
    assert rig.view["page"]["groups"][1:] == letters
    rig.pick(5)
    rig.pick(3)  # the key for a full stop, which may be suggested too
    assert rig.field == "Thank you."
    rig.choose("Undo", "Undo")
    assert rig.field == "Thank "


def test_a_new_word_is_suggested_at_once_and_after_a_restart(make, tmp_path):
    install_model("en", tmp_path)
    rig = make(prediction=True)
    rig.write("qzxv qz")
    assert "qzxv" in rig.labels("suggestion")
    wait_until(lambda: list(History().messages("en")) == ["qzxv "], 60)
    again = make(prediction=True)
    again.choose("q", "qzxv")
    assert again.field == "qzxv "


def test_private_text_is_typed_but_not_shown_learned_spoken_or_repeated(make, tmp_path):
    install_model("en", tmp_path)
    rig = make(prediction=True)
    rig.choose("a", "More", "Private", "q", "z", "Space", "x")
    assert rig.view["text"] == "a\n••••"
    assert rig.labels("suggestion") == []
    rig.choose("Speak", "More", "Keep phrase", "More", "Private", "Edit", "Repeat", "ABC", "Undo")
    rig.output.close()
    assert rig.field == "aqz x"
    assert len(rig.sent) == 5
    assert list(History().messages("en")) == ["a"]
    assert not any("qz" in view["text"] + view["notice"] for view in rig.host.published)


def test_kana_works_without_the_japanese_extra_and_says_what_to_install(make, monkeypatch):
    monkeypatch.setattr("emgd_japanese.language.Japanese.packages", ["not-installed"])
    rig = make(layout="kana", prediction=True)
    for _ in range(3):
        rig.write("ねこがすき")
        rig.choose("改行")
    assert rig.field == "ねこがすき" * 3
    assert any(label.startswith("ねこ") for label in rig.labels("suggestion"))
    assert ["-m pip install not-installed" in notice for notice in rig.host.notices] == [True]
    assert rig.output.check()[1].remedy.endswith("-m pip install not-installed`")


@pytest.mark.parametrize(("practice", "counts"), [(False, {"selections": 6, "corrections": 2}), (True, {})])
def test_selections_and_corrections_are_counted_for_the_report(make, practice, counts):
    rig = make(practice=practice)
    rig.choose("t", "Undo")
    rig.pick(1)
    rig.pick("back")
    assert rig.host.counts == counts


def test_the_next_mode_key_is_a_way_out_of_a_mode(make):
    rig = make()
    rig.choose("More", "Settings")
    assert "Next mode" not in rig.labels()
    rig.host.situation = replace(rig.host.situation, modes=("default", "other"))
    rig.choose("Slower", "Next mode")
    assert rig.output.changes_mode and rig.sent == [("daemon.next_mode", {})]
