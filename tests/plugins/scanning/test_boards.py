from dataclasses import replace

import pytest

from emgd import Call
from emgd.boards import page_of
from emgd.boards.starters import starters
from emgd.profile import archive, bundle
from tests.support.picture_boards import board, doing, give

LAMP = ("home.toggle", {"entity": "light.bed"})


def sent(rig):
    return [action for action, _ in rig.sent if not action.startswith("speech.")]


def test_two_cells_take_one_press_and_words_never_reach_a_program(make):
    give(board(["Yes", "No"]))
    rig = make()
    rig.choose("No")
    assert (rig.said, rig.presses, sent(rig)) == (["No"], 1, [])
    assert [cells[0]["area"] for cells in rig.view["page"]["groups"]] == [(0, 0, 0.5, 1), (0.5, 0, 0.5, 1)]
    assert not rig.view["page"]["has_back"]


def test_a_sentence_is_built_corrected_and_spoken_though_the_board_has_no_key_for_that(make):
    give(board(["I", "like"], ["cat", doing("+s", ("spell", {"text": "s"}))], strip=True, quiet=True))
    rig = make()
    assert "Speak" not in rig.labels()
    rig.choose("I", "like", "like", "Delete", "cat", "+s")
    assert [word for word, _ in rig.view["page"]["grid"]["strip"]] == ["I", "like", "cats"]
    rig.choose("Speak")
    assert (rig.said, rig.view["page"]["grid"]["strip"]) == (["I like cats"], [])


def test_links_lead_on_and_back_and_the_keyboard_has_a_key_only_once_there_are_boards(make):
    rig = make(use="talk")
    assert "Boards" not in rig.labels()
    food = board(["Soup", {"label": "Top", "link": "top"}], id="food", listed=False)
    give(board(["Hello", {"label": "Food", "link": "food"}], id="top"), food, start=False)
    rig.wait(0.3)
    rig.choose("Boards", "Food", "Soup", "Top", "Food")
    for expected in ("Hello", "Boards"):
        rig.pick("back")
        assert expected in rig.labels()
    assert rig.said == ["Soup"]


def test_of_several_boards_one_is_chosen_and_a_cell_that_cannot_work_keeps_its_place(make):
    give(board(["a", "b"]), start=False)
    give(
        board([doing("Room", ("source", {"name": "home"})), doing("Keys", "write")], title="Two"),
        start=False,
        allow=True,
    )
    rig = make(use="talk-only")
    rig.choose("Boards", "Two", "Room")
    assert (rig.view["notice"], rig.labels()) == ("Nothing to choose", ["Room", "Keys"])
    rig.choose("Keys")
    assert "Boards" in rig.labels()


def test_a_linked_board_follows_the_editor(make):
    inner = board(["Old", "x"], id="inner")
    library, rig = give(board(["a", {"label": "On", "link": "inner"}]), inner), make()
    rig.choose("On")
    library.change(lambda boards: boards.replace(board(["New", "x"], id="inner")))
    rig.wait(0.3)
    assert rig.labels() == ["New", "x"]
    library.change(lambda boards: boards.remove("inner"))
    rig.wait(0.3)
    assert rig.labels() == ["a", "On"]


def test_an_action_waits_until_it_is_allowed_and_then_needs_no_restart(make):
    library = give(board([doing("Lamp", LAMP, words="Light, please"), "No"]))
    rig = make()
    rig.choose("Lamp")
    assert (rig.said, sent(rig)) == (["Light, please"], [])
    assert "not been allowed" in rig.view["notice"]
    library.allow(library.held())
    rig.wait(0.3)
    rig.choose("Lamp")
    assert rig.sent[-1] == LAMP


TYPE, ENTER = ("keyboard.type", {"text": "rm x"}), ("keyboard.press", {"key": "enter"})


@pytest.mark.parametrize(
    "steps",
    [
        [TYPE, ENTER],
        [("keys.press", {"key": "alt+f2"}), ("keys.type", {"text": "x"})],
        [TYPE, "mouse.click"],
        [TYPE, ("apps.launch", {"name": "terminal"})],
        [("keyboard.type", {"text": "rm x\n"})],
        [("keyboard.press", {"key": "ctrl+v"}), ENTER],
        ["chair.arm"],
        [("home.turn_off", {"entity": "switch.ventilator"}), "home.confirm"],
        [("press", {"key": "enter"})],
        [("run", {"command": "x"})],
    ],
)
def test_no_permission_lets_a_cell_run_a_command_or_arm_a_chair(steps):
    library = give(made := board([doing("Bad", *steps)]))
    library.allow([(made, made.buttons[0])])
    assert [action.name for action in page_of(library, made).cells[0].actions] == ["held"]


def test_talk_only_never_types(make):
    give(board([doing("Type", TYPE), "No"]), allow=True)
    for use, expected in (("talk-only", []), ("talk", ["keyboard.type"])):
        rig = make(use=use)
        rig.choose("Type")
        assert sent(rig) == expected


def test_a_call_can_be_stopped_from_a_board(make):
    give(board(["Yes", "No"]))
    rig = make()
    rig.host.situation = replace(rig.SITUATION, call=Call("help", "Calling for help", 0))
    rig.wait(0.3)
    assert rig.view["page"]["urgent"]
    rig.choose("Stop the call", "Stop the call")
    assert (sent(rig), rig.labels()[-1]) == (["daemon.silence"], "No")


def test_cues_name_the_cells_and_a_sound_plays_in_place_of_the_voice(make):
    sound = "a" * 24 + ".wav"
    give(board(["a", "b"], [{"label": "Laugh", "words": "Ha", "sound": sound, "cue": "funny"}, "d"]))
    rig = make(cues=True)
    rig.choose("Laugh")
    assert rig.texts("speech.cue")[:3] == ["a, b", "funny, d", "funny"]
    assert ("speech.play", {"sound": sound, "text": "Ha"}) in rig.sent
    assert rig.said == []


@pytest.mark.parametrize("method", ["step", "hold"])
def test_the_other_methods_choose_a_cell(make, method):
    give(board(["Yes", "No"]))
    rig = make(method=method)
    rig.until(0)
    rig.do("next" if method == "step" else "select")
    rig.until(1)
    rig.wait(0.05)
    rig.do("select" if method == "step" else "release")
    assert rig.said == ["No"]


def test_the_starters_lead_from_a_need_to_its_degree_and_home_again(make):
    made = {name: make_set() for name, (_, make_set) in starters().items()}
    assert len(made["core"].boards[0].buttons) == 40
    assert all(b"<svg" in content for each in made.values() for content in each.files.values())
    give(*made["needs"].boards)
    rig = make()
    rig.choose("Pain", "Left leg", "A lot")
    assert rig.said == ["I am in pain", "My left leg hurts", "It hurts a lot"]
    assert "Toilet" in rig.labels()


def test_a_layout_in_an_archive_waits_for_permission_even_when_copied(make, tmp_path):
    from emgd.apps.cli.app import invoke

    (tmp_path / "my.toml").write_text(
        'version = 1\n[pages.one]\ngroups = ["<run> <hi>"]\n[keys]\nrun = {press = "alt+f2"}\n'
        'hi = {say = "Hi", picture = "👋", colour = "#c8f0c0"}\n',
        encoding="utf-8",
    )
    (tmp_path / "p.toml").write_text('version = 1\n[outputs.scanning]\nlayout = "my.toml"\n')
    archive.export(tmp_path / "p.toml", tmp_path / "p.emgd")
    copy = bundle.install(bundle.gather(bundle.install(archive.read(tmp_path / "p.emgd"), "sent")), "copy")
    layout = str(bundle.models_folder(copy) / "my.toml")
    rig = make(layout=layout)
    rig.choose("Run", "Hi")
    assert (sent(rig), rig.said) == ([], ["Hi"])
    assert rig.view["page"]["groups"][0][1]["picture"].endswith("1F44B.svg")
    assert invoke(["boards", "allow", "--profile", "copy", "--yes"]) == 0
    rig = make(layout=layout)
    rig.choose("Run")
    assert sent(rig) == ["keyboard.press"]
