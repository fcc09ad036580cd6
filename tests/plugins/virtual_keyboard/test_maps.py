import pytest

from emgd import EmgdError
from emgd.apps.cli.app import invoke
from emgd_virtual_keyboard.keymap import SHIPPED, load_map
from tests.support.gesture_typist import TWO_ARMS, Typist


def test_a_copy_can_be_changed_and_saved_as_notepad_would(tmp_path):
    path = tmp_path / "mine.toml"
    assert [invoke(["virtual-keyboard", "copy", "two-arms", str(path)]) for _ in range(2)] == [0, 1]
    path.write_text(path.read_text().replace('"a", "s"', '"é", "ctrl+c"'), encoding="utf-16", newline="\r\n")
    assert invoke(["virtual-keyboard", "check", str(path)]) == 0
    typist = Typist(tmp_path, TWO_ARMS, map="mine.toml")
    typist.make("left.flexion", "left.little", "left.ring")
    assert typist.text == "É<ctrl+c>"


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        ("two-arms", "version = 1", "version = 2", "upgrade emgd"),
        ("two-arms", "version = 1", "", "version: missing; add it. Write `version = 1`"),
        ("two-arms", 'method = "rows"', "", 'method = "rows"'),
        ("two-arms", '"a", "s", ', '"a", ', "rows.home: 9 keys for 10 fingers"),
        (
            "two-arms",
            '= "enter"',
            '= "entre"',
            "movements.\"right.grasp\": 'entre' is no key; did you mean 'enter'",
        ),
        ("two-arms", '= "row:top"', '= "row:tip"', "did you mean 'top'"),
        ("two-arms", '"left.grasp" =', '"left.ring" =', "'left.ring' is given twice"),
        ("two-arms", '"left.grasp" =', "left.grasp =", "in quotes"),
        ("two-arms", "[movements]", "[movement]", "did you mean 'movements'"),
        ("two-arms", "shifted =", "shiftd =", "shift.shiftd: unknown key; did you mean 'shifted'"),
        ("two-arms", 'plain = "`', 'plain = "', "differ in length"),
        ("two-arms", '"q"', "“q”", "straight"),
        ("one-arm", '"rstuvwxyz", "choose"', '"rstuvwxyz", "word"', 'gestures.5: give "choose"'),
        ("one-arm", '"abcdefgh"', '"abcdefghi"', "'i' is there twice"),
        ("one-arm", '"abcdefgh"', '"abc1"', "small letters only"),
        ("one-arm", '5 = ["abcdefgh", ', "5 = [", "as many as"),
        ("one-arm", '"ctrl+z"', '"cntrl+z"', "menu.Keys, item 7"),
    ],
)
def test_a_mistake_gets_one_line_with_its_file_and_place(tmp_path, name, old, new, said):
    path = tmp_path / "mine.toml"
    path.write_text(SHIPPED[name].read_text(encoding="utf-8").replace(old, new, 1), encoding="utf-8")
    with pytest.raises(EmgdError) as caught:
        load_map("mine.toml", tmp_path)
    assert said in str(caught.value) and str(path) in str(caught.value) and "\n" not in str(caught.value)


@pytest.mark.parametrize(
    ("name", "said"), [("onearm", "two-arms, one-arm"), ("//host/a.toml", "another computer")]
)
def test_a_name_that_leads_to_no_map_here(tmp_path, name, said):
    with pytest.raises(EmgdError, match=said):
        load_map(name, tmp_path)


@pytest.mark.parametrize(
    ("name", "old", "new"), [("one-arm", '"abcde"', '"abcd"'), ("two-arms", '"e"', '""')]
)
def test_check_names_a_letter_that_was_left_out(tmp_path, capsys, name, old, new):
    assert invoke(["virtual-keyboard", "check", name]) == 0 and "But" not in capsys.readouterr().out
    (path := tmp_path / "mine.toml").write_text(SHIPPED[name].read_text().replace(old, new))
    assert invoke(["virtual-keyboard", "check", str(path)]) == 0
    assert "no way to type e." in capsys.readouterr().out
