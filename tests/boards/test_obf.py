import json

import pytest
from PIL import Image

from emgd import EmgdError, Person
from emgd.apps.cli.app import invoke
from emgd.boards import Library, media, obf
from emgd.boards.symbols import in_folder, openmoji, search
from emgd.profile import archive, bundle, persons
from tests.support.picture_boards import SVG, board, doing, give, image, saved, uri, zipped
from tests.support.picture_boards import obf as one
from tests.support.shared import DATA


def first(tmp_path, document):
    return obf.read(saved(tmp_path / "a.obf", document)).boards[0]


def drawn(reading):
    """All but the ids and the files' names, which every import makes anew."""
    titles = {each.id: each.title for each in reading.boards}
    return {
        each.title: (
            each.but(id="", spare=(), buttons=()),
            [
                (b.but(link="", picture="", sound=""), titles.get(b.link), reading.files.get(b.picture),
                 reading.files.get(b.sound), reading.credits.get(b.picture))
                for b in each.buttons
            ],
        )
        for each in reading.boards
    }  # fmt: skip


@pytest.mark.skipif(not (DATA / "boards").is_dir(), reason="needs the sample boards; set EMGD_TEST_DATA")
@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("foreign.obf", (1, 4, 0)), ("simple.obf", (1, 2, 1)), ("inline_images.obf", (1, 2, 2)),
        ("links.obz", (3, 6, 0)), ("lots_of_stuff.obz", (5, 18, 6)), ("pageset.obz", (81, 1007, 0)),
    ],
)  # fmt: skip
def test_the_samples_survive_a_round_trip(tmp_path, name, counts):
    before = obf.read(DATA / "boards" / name)
    (library := Library(Person())).add(before)
    obf.write(library, tmp_path / "out.obz")
    after = obf.read(tmp_path / "out.obz")
    assert [(len(each.boards), each.cells, each.pictures) for each in (before, after)] == [counts, counts]
    assert drawn(after) == drawn(before)


@pytest.mark.parametrize("ending", ["obf", "obz"])
def test_a_board_of_our_own_survives_and_its_permission_does_not(tmp_path, ending):
    picture = media.picture(image())
    cells = [
        [{"label": "Big", "words": "", "columns": 2, "picture": picture.name, "fill": "#102030"}, None, "x"],
        [
            doing("Lamp", ("home.toggle", {"entity": "a b"}), "speak", cue="c"),
            doing("+", ("spell", {"text": "a "})),
        ],
    ]
    library = give(made := board(*cells, scan="columns", stay=False, licence={"type": "CC0"}), allow=True)
    library.keep(picture)
    obf.write(library, tmp_path / f"out.{ending}")
    back = obf.read(tmp_path / f"out.{ending}")
    [copy] = back.boards
    assert list(back.files.values()) == [picture.content]
    assert (
        copy.but(id=made.id, buttons=[copy.buttons[0].but(picture=picture.name), *copy.buttons[1:]]) == made
    )
    library.add(back)
    assert [(each.title, button.label) for each, button in library.held()] == [("Mine (2)", "Lamp")]


def test_paths_ids_and_links_as_programs_write_them(tmp_path):
    top = one(
        {"label": "by path", "load_board": {"path": "Boards\\two%20b.obf"}, "image_id": 1.0},
        {"label": "by id", "load_board": {"id": 2}, "image_id": "m"},
        {"label": "away", "load_board": {"url": "https://example.org/b"}, "image_id": "u"},
        images=[{"id": "1", "path": "/symbols/é.png"}, {"id": "u", "url": "https://example.org/a.png"}],
    )
    files = {
        "set/manifest.json": {"root": "./boards/top.obf", "paths": {"images": {"m": {"path": "m.svg"}}}},
        "set/boards/two b.obf": b"\xef\xbb\xbf" + json.dumps(one({"label": 5}, id=2, name="Two")).encode(),
        "set/boards/top.obf": top,
        "set/images/symbols/e\u0301.png": image(),
        "set/m.svg": SVG,
        "__MACOSX/set/boards/._top.obf": b"\0\5",
    }
    reading = obf.read(zipped(tmp_path / "set.zip", files))
    top, two = reading.boards
    assert [(b.link, reading.files.get(b.picture), b.words) for b in top.buttons] == [
        (two.id, image(), ""), (two.id, SVG, ""), ("", None, "away"),
    ]  # fmt: skip
    assert (two.buttons[0].words, two.listed) == ("5", False)
    assert all(
        words in "\n".join(reading.summary()) for words in ("only addresses", "Links to boards", "One: away")
    )


@pytest.mark.parametrize(
    ("written", "colour"),
    [
        ("rgb( 255, 0, 0) ", "#ff0000"), ("rgba(0, 0, 0, 0.2)", "#cccccc"), ("#444", "#444444"), ("Red", "#ff0000"),
        ("FFAA00", "#ffaa00"), ("#00000000", ""), ("transparent", ""), ("rgb(nan,1,1)", ""), (7, ""), ("rgb()", ""),
    ],
)  # fmt: skip
def test_colours(tmp_path, written, colour):
    assert first(tmp_path, one({"label": "a", "background_color": written})).buttons[0].fill == colour


def test_names_that_differ_in_case_are_two_pictures_and_a_small_flaw_is_no_damage(tmp_path):
    files = {"A.png": image("red"), "a.png": image("blue"), "empty.png": b"", "endless.png": image()[:-12]}
    document = one(
        *({"image_id": name} for name in files), images=[{"id": name, "path": name} for name in files]
    )
    reading = obf.read(zipped(tmp_path / "a.obz", files | {"BOARD.OBF": document}))
    upper, lower, empty, endless = (reading.files.get(each.picture) for each in reading.boards[0].buttons)
    assert (upper, lower, empty, endless[-8:-4]) == (image("red"), image("blue"), None, b"IEND")


def test_sizes_come_from_repeated_ids_or_from_positions(tmp_path):
    def places(document):
        found = first(tmp_path, document)
        return found.rows, found.columns, [(b.row, b.column, b.rows, b.columns) for b in found.buttons]

    assert places(one({}, {}, grid={"order": [[0, 0], ["1"]]})) == (2, 2, [(0, 0, 1, 2), (1, 0, 1, 1)])
    wide, narrow = ({"left": a, "top": 0, "width": b, "height": 1} for a, b in ((0.34, 0.66), (0, 0.33)))
    assert places(one(wide, narrow)) == (1, 3, [(0, 0, 1, 1), (0, 1, 1, 2)])
    assert places(one({}, {}, {}, grid=None))[:2] == (2, 2)


def test_a_very_long_board_is_rearranged_in_order_and_words_may_be_actions(tmp_path):
    buttons = [{"label": n, "vocalization": "+1 && :space" * (n == 0)} for n in range(150)]
    document = one(
        *buttons, grid={"rows": 25, "columns": 6, "order": [[*range(n, n + 6)] for n in range(0, 150, 6)]}
    )
    reading = obf.read(saved(tmp_path / "a.obf", document))
    [long] = reading.boards
    assert (long.rows, long.columns, reading.cells, len(reading.losses)) == (10, 15, 150, 1)
    assert [button.label for button in long.buttons] == [str(n) for n in range(150)]
    assert (long.buttons[0].words, [step.arguments["text"] for step in long.buttons[0].steps]) == (
        "",
        ["1", " "],
    )


def test_actions_and_strings(tmp_path):
    command = [':ext_emgd_keyboard.type {"text": "x"}', ':ext_emgd_keyboard.press {"key": "enter"}']
    document = one(
        {"label": ":hi", "action": "+a", "actions": ["+b", ":space", ":ext_other_thing"]},
        {"label": "two\nlines", "actions": command},
        locale="es", strings={"en": {":hi": "Hello"}, "es": {":hi": "Hola"}},
    )  # fmt: skip
    reading = obf.read(saved(tmp_path / "a.obf", document))
    spelling, refused = reading.boards[0].buttons
    assert (spelling.label, [step.arguments["text"] for step in spelling.steps]) == ("Hola", ["b", " "])
    assert (refused.label, refused.steps, len(reading.losses)) == ("two lines", (), 2)


def pictured(content):
    return {"a.obf": one({"image_id": 1}, images=[{"id": 1, "data": uri(content)}])}


def repeating():
    groups = (f'<g id="a{n + 1}">' + f'<use href="#a{n}"/>' * 9 + "</g>" for n in range(9))
    return f'<svg><path id="a0"/>{"".join(groups)}</svg>'.encode()


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"../a.obf": one({})}, "leads outside"),
        ({"a.obf": one({}), "/etc/x": b""}, "leads outside"),
        ({"a.obf": one({"image_id": 1}, images=[{"id": 1, "path": "../../x.png"}])}, "leads outside"),
        ({"a.obf": b'{"buttons": ['}, "a.obf: line 1: this is damaged"),
        ({"a.obf": b"[" * 100_000}, "not a board"),
        ({"a.obf": b" " * 50_000_001}, "too large"),
        ({"grid.xml": b"<a/>"}, "no board"),
        ({"a.obf": one({}, grid={"rows": 1e9, "columns": 2})}, "24 rows"),
        (pictured(image()[:-40]), "picture is damaged"),
        (pictured(image(kind="JPEG")[:-30]), "picture is damaged"),
        (
            pictured(b"BM" + bytes(12) + b"\x28\0\0\0" + b"\x20\x4e\0\0" * 2 + b"\1\0\x18\0" + bytes(24)),
            "pixels",
        ),
        (pictured(b'<svg><image href="file:///x.png"/></svg>'), "other files"),
        (pictured(b'<!DOCTYPE s [<!ENTITY a SYSTEM "x">]><svg>&a;</svg>'), "other files"),
        (pictured(b'<?xml-stylesheet type="text/css" href="x.css"?>' + SVG), "other files"),
        (pictured(repeating()), "too many parts"),
    ],
    ids=range(15),
)
def test_a_bad_file_is_refused_in_one_line_and_changes_nothing(tmp_path, capsys, files, words):
    assert invoke(["boards", "import", str(zipped(tmp_path / "bad.obz", files))]) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert "bad.obz" in line and words in line
    assert persons.files_of(Person()) == {}


def test_the_commands(tmp_path, capsys):
    path = str(zipped(tmp_path / "a.obz", pictured(image()[:-40]) | {"b.obf": pictured(image())["a.obf"]}))
    assert invoke(["boards", "inspect", path, "--json", "--skip-damaged"]) == 0
    assert json.loads(capsys.readouterr().out) == {"boards": 2, "cells": 2, "pictures": 1}
    out = str(tmp_path / "out.obz")
    commands = (
        ["export", out],
        ["import", path, "--skip-damaged"],
        ["starter", "yes-no", "--start"],
        ["list"],
    )
    assert [invoke(["boards", *each]) for each in (*commands, commands[0], commands[0])] == [1, 0, 0, 0, 0, 1]
    assert "* Yes and no" in capsys.readouterr().out
    assert [each.title for each in obf.read(tmp_path / "out.obz").boards] == ["Yes and no", "One", "One"]


def test_boards_travel_with_the_person_and_permission_stays_behind(tmp_path):
    library = give(board([doing("Lamp", "home.toggle")]), allow=True)
    library.keep(picture := media.picture(image()))
    (tmp_path / "p.toml").write_text("version = 1\n")
    archive.export(tmp_path / "p.toml", tmp_path / "p.emgd", person=True)
    assert library.held() == []
    persons.erase_files(Person())
    packed = archive.read(tmp_path / "p.emgd")
    bundle.install(bundle.for_person(packed, Person()), "back")
    assert len(Library(Person()).held()) == 1
    base = {"manifest.json": {"version": 1, "name": "p"}, "profile.toml": "version = 1"}
    for name, words in (
        (".allowed.json", "no place"),
        ("boards.json", "damaged"),
        (f"media/{picture.name}", "damaged"),
    ):
        with pytest.raises(EmgdError, match=words):
            archive.read(zipped(tmp_path / "bad.emgd", base | {f"person/boards/{name}": "{"}))


def test_a_photograph_is_turned_shrunk_and_loses_its_notes(tmp_path):
    (notes := Image.Exif()).update({0x112: 6, 0x10E: "at home"})
    (tmp_path / "p.JPG").write_bytes(image(size=(2400, 1200), kind="JPEG", exif=notes))
    (tmp_path / "kept.jpg").write_bytes(content := media.picture_file(tmp_path / "p.JPG").content)
    with Image.open(tmp_path / "kept.jpg") as kept:
        assert kept.size == (512, 1024) and b"at home" not in content


def test_symbols_are_found_by_name_meaning_and_language(tmp_path):
    for query, name in (("dog", "dog"), ("Hund", "dog"), ("イヌ", "dog"), ("thirsty", "cup with straw")):
        assert name in [each.name for each in search(openmoji(), query, 8)]
    for name in ("drink_,_to.svg", "soft_drink.png", "notes.txt", "._drink.svg"):
        (tmp_path / name).write_bytes(SVG)
    assert [each.name for each in search(in_folder(tmp_path), "DRINK")] == ["drink, to", "soft drink"]
