from pathlib import Path

import pytest

from emgd import EmgdError
from emgd.plugin.output import actions_of
from emgd.writing import KEY_NAMES, MODIFIERS
from emgd_desktop import keys
from emgd_scanning.layout import SHIPPED, load_layout
from emgd_scanning.output import Scanning

PAGE = 'version = 1\n[pages.main]\ngroups = ["a b", "c"]\n'


def load(tmp_path, text, encoding="utf-8"):
    (tmp_path / "mine.toml").write_bytes(text.encode(encoding))
    return load_layout("mine.toml", tmp_path)


@pytest.mark.parametrize("name", SHIPPED)
def test_every_shipped_page_can_be_reached(name):
    layout = load_layout(name, Path())
    reached = [layout.home.name, *filter(None, (key.value_of("page") for key in layout.talk_keys.values()))]
    reached += ["convert"] * any(key.does("kanji") for key in layout.home.cells)
    for page in reached:
        links = {key.value_of("page") for key in layout.pages[page].cells if key.does("page")}
        reached += links - set(reached)
    assert set(reached) == set(layout.pages)


def test_key_names_are_the_keyboards():
    assert set(KEY_NAMES) == set(keys.NAMED) > set(MODIFIERS)


def test_a_release_that_chooses_is_never_run_for_a_fault():
    assert not actions_of(Scanning)["release"].releases


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_reads_a_file_as_windows_saves_it(tmp_path, encoding):
    text = 'version = 1\r\n[pages.main]\r\ngroups = ["あ　い　う", "はい いいえ"]\r\n'
    assert [len(group) for group in load(tmp_path, text, encoding).home.groups] == [3, 2]


def test_a_therapists_layout_works(tmp_path, make):
    load(
        tmp_path,
        'version = 1\nextends = "en"\n[pages.letters]\ngroups = ["<yes>", "é <gap> <tab_back> <drive>"]\n[keys]\n'
        'yes = { say = "Yes!" }\ntab_back = { press = "Shift + Tab" }\ndrive = { mode = "chair" }',
    )
    rig = make(layout="mine.toml")
    rig.choose("Yes", "é", "Tab back", "Drive")
    assert rig.sent == [
        ("speech.say", {"text": "Yes!"}),
        ("keyboard.type", {"text": "é"}),
        ("keyboard.press", {"key": "shift+tab"}),
        ("daemon.mode", {"name": "chair"}),
    ]


def test_a_stored_layout_keeps_names_that_its_base_has_since_taken(tmp_path):
    text = 'version = 1\nextends = "en"\npages.yes.groups = ["y"]\nkeys.hush = { type = "shh" }\n'
    layout = load(tmp_path, text + 'pages.letters.groups = ["<yes> <hush>"]')
    yes, hush = layout.home.cells
    assert (yes.value_of("page"), hush.value_of("type"), hush.label) == ("yes", "shh", "Hush")


def test_a_layout_with_its_own_letters_talks_with_them_and_comes_back(tmp_path, make):
    load(tmp_path, 'version = 1\nextends = "en"\npages.letters.groups = ["é ß", "<speak> <more>"]')
    rig = make(layout="mine.toml")
    rig.choose("More", "Talk", "ß", "Speak", "More", "Type", "é")
    assert (rig.said, rig.field) == (["ß"], "é")


def test_a_translation_has_its_own_labels_and_only_its_own_topics(tmp_path):
    text = 'version = 1\nextends = "en"\nlanguage = "nl"\nlabels.speak = "Spreek"\ncues.left = "links"\n'
    layout = load(tmp_path, text + 'topics.care = { label = "Zorg", phrases = ["Dorst"] }')
    assert "Spreek" in [cell.label for cell in layout.home.cells] and layout.keys["left"].cue == "links"
    assert layout.topics == {"care": ("Zorg", ("Dorst",), "")}


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "version: missing; add it. Write `version = 1`"),
        ("version = 2", "upgrade emgd"),
        ("version = 1", "there is no page"),
        (PAGE.replace('"c"', "“c”"), "line 3"),
        (PAGE.replace("groups", "group"), "pages.main.group: .*did you mean 'groups'"),
        (PAGE.replace("a b", "a <undoo>"), "pages.main, group 1: .*did you mean <undo>"),
        (PAGE.replace("a b", "a <undo"), "did you mean <undo>"),
        (PAGE.replace("a b", " "), "group 1: has 0 keys"),
        (PAGE.replace("a b", "a " * 21), "has 21 keys"),
        (PAGE.replace("a b", "\\u001b"), "unprintable"),
        (PAGE.replace('"a b", "c"', '"<suggestion>"'), "nothing to choose"),
        (PAGE + 'scan = "down"', "'rows' or 'columns'"),
        (PAGE + '[keys]\nx = { press = "entr" }', "keys.x.press: .*did you mean enter"),
        (PAGE + '[keys]\nx = { type = "a", say = "a" }', "does one thing"),
        (PAGE + '[keys]\nx = { run = "ls" }', "keys.x.run: unknown key; choose from type, press"),
        (PAGE + '[keys]\nx = { do = "ls" }', "keys.x.do"),
        (PAGE + '[keys]\nx = { type = "ls\\n" }', "line break"),
        (PAGE + '[labels]\nspek = "a"', "labels: .*did you mean speak"),
        (PAGE + '[talk]\ninstead.speak = "nothing"', "talk.instead: no key or page"),
        (PAGE + '[topics.a]\nphrases = ["a\\nb"]', "topics.a.phrases.*line break"),
        ('extends = "../x"\n' + PAGE, "choose from"),
        ("a = " + "[" * 5000, "mine.toml"),
        ("#" * 300_000, "limit"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_fault_gets_one_line_with_its_place(tmp_path, text, complaint):
    with pytest.raises(EmgdError, match=complaint) as caught:
        load(tmp_path, text)
    assert "mine.toml" in str(caught.value)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    ("name", "said"),
    [("english", "en-abc"), ("a" * 300, "en-abc"), ("//host/a.toml", "another computer")],
    ids=["unknown", "too long", "remote"],
)
def test_a_name_that_leads_to_no_layout_here(tmp_path, name, said):
    with pytest.raises(EmgdError, match=said):
        load_layout(name, tmp_path)


def test_a_path_that_was_written_on_windows_is_found(tmp_path):
    load(tmp_path, PAGE)
    assert load_layout(f"{tmp_path.name}\\mine.toml", tmp_path.parent).home.name == "main"
