import json
import stat
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emgd import EmgdError, Person
from emgd.apps.cli.app import invoke
from emgd.boards import Library
from emgd.boards.permission import held_keys, hold, waiting
from emgd.profile import archive, bundle, store
from emgd_scanning.layout import load_layout
from tests.support.daemon import write_profile

TEXT = """version = 1  # kept
name = "ann"
[outputs.scanning]
layout = "keys/own.toml"
[interpreters.stranger]
model = "ann.models/arm/left.npz"
"""
LAYOUT = 'version = 1\nextends = "en"\n'


@pytest.fixture
def ann():
    path = write_profile("ann", TEXT)
    for name, content in {"ann.models/arm/left.npz": b"\0\1", "keys/own.toml": LAYOUT.encode()}.items():
        (path.parent / name).parent.mkdir(parents=True)
        (path.parent / name).write_bytes(content)
    return path


def packed(tmp_path, entries=(), manifest=None, compression=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(tmp_path / "in.emgd", "w", compression) as file:
        file.writestr("manifest.json", json.dumps(manifest or {"version": 1, "name": "bob"}))
        file.writestr("profile.toml", "version = 1\n")
        for name, content in entries:
            file.writestr(name, content)
    return tmp_path / "in.emgd"


def everything(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_models_and_layouts_travel_and_are_found_under_the_new_name(ann, tmp_path, monkeypatch):
    assert invoke(["profile", "export", "ann", str(tmp_path / "ann.emgd")]) == 0
    monkeypatch.setenv("EMGD_HOME", str(tmp_path / "other"))
    assert invoke(["profile", "import", str(tmp_path / "ann.emgd"), "--name", "bea"]) == 0
    folder = tmp_path / "other/profiles"
    assert everything(folder) == {
        folder / "bea.toml": TEXT.replace("keys/", "bea.models/")
        .replace("ann", "bea")
        .replace("scbeaing", "scanning")
        .encode(),
        folder / "bea.models/arm/left.npz": b"\0\1",
        folder / "bea.models/own.toml": LAYOUT.encode(),
    }


@pytest.mark.parametrize("table", ["labels", "cues"])
def test_a_mailed_layout_renames_no_key_until_it_is_allowed(ann, table):
    def words():
        keys = load_layout(str(layout), layout.parent).keys
        return {getattr(keys[name], table[:-1]) for name in ("enter", "click")}

    (ann.parent / "keys/own.toml").write_text(
        f'version = 1\nextends = "en"\n[{table}]\nenter = "Yes"\nclick = "Yes"\n'
    )
    archive.export(ann, mail := ann.with_suffix(".emgd"))
    copy = bundle.install(bundle.gather(bundle.install(archive.read(mail), "sent")), "copy")
    layout = bundle.models_folder(copy) / "own.toml"
    assert "Yes" not in words()
    [request] = waiting(Library(Person()), layout.parent)
    request.allow()
    assert "enter = 'Yes'" in request.text and words() == {"Yes"}


def test_a_copy_does_not_allow_a_held_layout_from_another_folder(ann):
    (layout := ann.parent / "keys/own.toml").write_text('version = 1\n[keys.run]\npress = "super+r"\n')
    hold(layout)
    copied = bundle.models_folder(bundle.install(bundle.gather(ann), "bea")) / "own.toml"
    assert held_keys(copied) == {"run"}
    [request] = waiting(Library(Person()), copied.parent)
    request.allow()
    assert "super+r" in request.text and not held_keys(copied) and held_keys(layout)


def test_nothing_is_overwritten(ann, tmp_path, capsys):
    out = tmp_path / "ann.emgd"
    archive.export(ann, out)
    (ann.parent / "left.models").mkdir()
    before = everything(tmp_path)
    for command in (
        ["export", "ann", out],
        ["export", "ann", ann, "--force"],
        ["import", out],
        ["import", out, "--name", "left"],
    ):
        assert invoke(["profile", *map(str, command)]) == 1
        assert "choose another name" in capsys.readouterr().err
    assert everything(tmp_path) == before
    assert invoke(["profile", "export", "ann", str(out), "--force"]) == 0


@pytest.mark.parametrize(
    "named", ["other.toml", "../outside.toml", "linked.toml", "notes.txt", "{home}/outside.toml"]
)
def test_a_setting_cannot_take_other_files_along(home, named):
    path = write_profile("ann", f'version = 1\n[outputs.x]\nfile = "{named.format(home=home)}"\n')
    write_profile("other", "version = 1\n[sites.jaw]\n")
    (home / "outside.toml").write_text(LAYOUT)
    (path.parent / "notes.txt").write_text(LAYOUT)
    (path.parent / "linked.toml").symlink_to(home / "outside.toml")
    assert bundle.gather(path) == bundle.Bundle("ann", path.read_text(), {})


def test_a_link_among_the_models_is_not_followed(ann):
    (ann.parent / "ann.models/link").symlink_to(ann)
    with pytest.raises(EmgdError, match="ordinary files"):
        bundle.gather(ann)


def link():
    entry = zipfile.ZipInfo("models/link")
    entry.external_attr = (stat.S_IFLNK | 0o777) << 16
    return entry


@pytest.mark.parametrize(
    "names",
    [
        ["../x"], ["models/../../x"], ["models//x"], ["{tmp}/x"], ["models/..\\x"], ["models/C:x"], ["x.toml"],
        ["models/nul.txt"], ["models/x."], ["models/a", "models/A"], ["models/a", "models/a/b"],
        ["models/a/b", "models/a"], [link()], ["models/" + "d/" * 20 + "x"],
    ],
)  # fmt: skip
def test_an_entry_that_has_no_place_refuses_the_whole_archive(tmp_path, names, capsys):
    file = packed(tmp_path, [(n.format(tmp=tmp_path) if isinstance(n, str) else n, b"x") for n in names])
    assert invoke(["profile", "import", str(file)]) == 1
    assert "has no place in a profile" in capsys.readouterr().err
    assert list(everything(tmp_path)) == [file]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"manifest": {"version": 2, "name": "x"}}, "upgrade emgd"),
        ({"manifest": {"version": 1, "name": "../x"}}, "cannot name a profile"),
        ({"manifest": ["nonsense"]}, "damaged"),
        ({"manifest": {"version": 1, "name": "\ud800"}}, "damaged"),
        ({"compression": zipfile.ZIP_BZIP2}, "damaged"),
        ({"entries": [(f"models/{n}", b"") for n in range(501)]}, "over 500 files"),
    ],
)
def test_refusals_say_why(tmp_path, options, words, capsys):
    assert invoke(["profile", "import", str(packed(tmp_path, **options))]) == 1
    assert words in capsys.readouterr().err
    assert not store.profiles()


def test_size_is_judged_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(archive, "_MAX_TOTAL", 50_000)
    file = packed(tmp_path, [("models/zeros", bytes(60_000))])
    assert file.stat().st_size < 1000
    with pytest.raises(EmgdError, match="it holds over"):
        archive.read(file)


@given(st.integers(0, 400), st.integers(1, 255))
def test_damage_gives_a_line_or_the_same_profile(tmp_path, place, flip):
    file = packed(tmp_path, [("models/m", b"model")])
    data = bytearray(file.read_bytes())
    data[place % len(data)] ^= flip
    file.write_bytes(data)
    try:
        found = archive.read(file)
    except EmgdError as error:
        assert str(file) in str(error)
    else:
        assert found.text == "version = 1\n" and list(found.files.values()) == [b"model"]


def test_a_plain_profile_is_imported_however_it_was_saved(tmp_path):
    (tmp_path / "mailed.toml").write_bytes('version = 1\r\nname = "Zoë"\r\n'.encode("utf-16"))
    assert invoke(["profile", "import", str(tmp_path / "mailed.toml")]) == 0
    assert store.find("mailed").read_text() == 'version = 1\nname = "Zoë"\n'


def test_renaming_carries_models_and_history_and_stays_current(ann):
    store.save(ann, TEXT + "# later\n", was=None)
    store.make_current(ann)
    new = bundle.rename(ann, "bea", lambda path: None)
    assert sorted(path.name for path in ann.parent.iterdir()) == [
        "bea.history",
        "bea.models",
        "bea.toml",
        "keys",
    ]
    assert (ann.parent / "bea.models/arm/left.npz").read_bytes() == b"\0\1"
    assert all('"bea.models/arm/left.npz"' in path.read_text() for path in (new, *store.history(new)))
    assert store.chosen() == new


def test_a_rename_that_the_daemon_refuses_changes_nothing(ann):
    def refuse(path):
        raise EmgdError("no")

    before = everything(ann.parent)
    with pytest.raises(EmgdError, match="no"):
        bundle.rename(ann, "bea", refuse)
    assert everything(ann.parent) == before


def test_one_file_carries_all_of_a_persons_profiles_and_joins_nobody_here(ann, tmp_path):
    first = write_profile("talk", 'version = 1\nperson = "Bo"\n')
    archive.export(first, file := tmp_path / "Bo.emgd", person=True, others=[ann])
    before = set(store.profiles())
    bundle.install(bundle.for_person(archive.read(file)), "ann 2")
    assert set(store.profiles()) - before == {"ann 2", "ann 3"}
    for name in ("ann 2", "ann 3"):
        assert 'person = "Bo 2"' in store.find(name).read_text()
    assert (ann.parent / "ann 3.models/arm/left.npz").read_bytes() == b"\0\1"


@pytest.mark.parametrize(
    ("others", "place"),
    [
        ([], "others/0/profile.toml"),
        (["a"], "others/0/models/x"),
        (["a"], "others/0/profile.toml/../../x"),
        (["a"], "others/0/person/notes/x"),
        ("a", "others/0/profile.toml"),
    ],
)
def test_other_profiles_must_be_listed_whole_and_in_their_place(tmp_path, others, place):
    file = packed(tmp_path, [(place, "version = 1\n")], {"version": 1, "name": "bob", "others": others})
    with pytest.raises(EmgdError, match="Nothing was imported"):
        archive.read(file)


def test_if_one_of_several_profiles_cannot_be_installed_none_is(tmp_path):
    entries = [(f"others/{number}/profile.toml", "version = 1\n") for number in range(2)]
    file = packed(tmp_path, entries, {"version": 1, "name": "bob", "others": ["fine", "../out"]})
    with pytest.raises(EmgdError):
        bundle.install(archive.read(file), "bob")
    assert not store.profiles()
