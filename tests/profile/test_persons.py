"""What is private belongs to one person, travels only when asked, and can be erased whole."""

import zipfile
from datetime import date

import pytest

from emgd import EmgdError, Person, person_of
from emgd.apps.cli.app import invoke
from emgd.plugin.registry import Registry
from emgd.prediction import History
from emgd.profile import bundle, persons, store
from emgd.profile.live import LiveFile
from emgd.profile.parse import load
from emgd.runtime.daemon.usage_file import UsageFile
from tests.support.daemon import Daemon, profile_text, write_profile


def profile(stem, person=None, words=""):
    named = "" if person is None else f'person = "{person}"\n'
    path = write_profile(stem, f"version = 1\n{named}[outputs.scanning]\n")
    if words:
        History(person=person_of(stem)).learn([("en", words)])
    return path


def learned(stem):
    return list(History(person=person_of(stem)).messages("en"))


def run(*arguments):
    return invoke([str(each) for each in arguments])


def stored(home):
    return {file: file.read_bytes() for file in home.rglob("*") if file.is_file()}


def test_each_person_has_their_own_words_across_their_profiles(tmp_path):
    for stem, person in {"a": "Client A", "a2": " client  a", "b": "Client B", "own": None}.items():
        profile(stem, person)
    History().learn([("en", "stored before there were persons")])
    (tmp_path / "letter.txt").write_text("my diagnosis\n")
    assert run("scanning", "learn", tmp_path / "letter.txt", "--profile", "a") == 0
    assert run("scanning", "forget", "diagnosis", "persons", "--profile", "b") == 0
    assert [learned(stem) for stem in ("a2", "b")] == [["my diagnosis"], []]
    assert learned("own") == ["stored before there were persons"]


def test_an_output_is_made_anew_for_another_person():
    a, b = (load(profile(stem, stem), Registry()).outputs["scanning"] for stem in "ab")
    assert a != b and a.person == Person("A")


@pytest.mark.parametrize("name", ["../x", "owner", "con", "A.", "a/b", "%2e", "かな", "x" * 60])
def test_any_name_has_one_folder_of_its_own(home, name):
    folder = Person(name).folder("notes")
    assert folder.parents[1] == home / "data/persons" and folder != Person().folder("notes")
    folder.mkdir(parents=True)
    assert list(persons.everyone()) == [Person(), Person(name)]


@pytest.mark.parametrize("value", ["7", '"' + "x" * 61 + '"', '"a\\u0000"'])
def test_a_bad_name_is_refused_with_its_file(value):
    path = write_profile("bad", f"version = 1\nperson = {value}\n")
    for read in (lambda: load(path, Registry()), lambda: person_of("bad")):
        with pytest.raises(EmgdError, match=r"bad\.toml"):
            read()


@pytest.mark.parametrize("person", ["Client A", None])
def test_private_files_travel_only_when_asked_and_join_no_namesake(tmp_path, person):
    profile("a", person, "my diagnosis")
    (cache := Person().folder("prediction") / "models").mkdir(parents=True)
    (cache / "base.npy").write_bytes(b"nobody's")
    assert run("profile", "export", "a", tmp_path / "bare.emgd") == 0
    assert run("profile", "export", "a", tmp_path / "whole.emgd", "--with-person") == 0
    bare, whole = (set(zipfile.ZipFile(tmp_path / f"{n}.emgd").namelist()) for n in ("bare", "whole"))
    assert bare == {"manifest.json", "profile.toml"}
    assert whole - bare == {"person/prediction/learned.sqlite"}

    History(person=person_of("a")).learn([("en", "said later")])
    assert run("profile", "import", tmp_path / "whole.emgd", "--name", "sent") == 0
    assert person_of("sent").name == ("Client A 2" if person else "a")
    assert learned("sent") == ["my diagnosis"] and learned("a") == ["my diagnosis", "said later"]


def test_a_namesake_is_joined_when_asked_but_never_overwritten(home, tmp_path, capsys):
    profile("a", "Client A", "my diagnosis")
    run("profile", "export", "a", tmp_path / "bare.emgd")
    run("profile", "export", "a", tmp_path / "whole.emgd", "--with-person")
    assert run("profile", "import", tmp_path / "bare.emgd", "--name", "apart") == 0
    assert run("profile", "import", tmp_path / "bare.emgd", "--name", "joined", "--person", "client a") == 0
    assert (learned("apart"), learned("joined")) == ([], ["my diagnosis"])
    before = stored(home)
    assert run("profile", "import", tmp_path / "whole.emgd", "--name", "over", "--person", "Client A") == 1
    assert "none is ever replaced" in capsys.readouterr().err and stored(home) == before


@pytest.mark.parametrize(
    "place", ["person/x", "person/../x/y", "person/a/../../x", "person/prediction/models/x"]
)
def test_a_private_file_cannot_leave_its_folder(home, tmp_path, place, capsys):
    with zipfile.ZipFile(tmp_path / "in.emgd", "w") as file:
        file.writestr("manifest.json", '{"version": 1, "name": "a"}')
        file.writestr("profile.toml", "version = 1\n")
        file.writestr(place, "x")
    assert run("profile", "import", tmp_path / "in.emgd") == 1
    assert "has no place" in capsys.readouterr().err and not stored(home)


def test_erasing_leaves_nothing_of_a_person_and_all_of_the_others(home, capsys):
    profile("own", None, "the owner's"), profile("b", "Client B", "the other's")
    before = stored(home)
    path = profile("a", "Client A", "my diagnosis")
    store.save(path, path.read_text() + "# later\n", was=None)
    store.make_current(path)
    LiveFile(path).keep(path.read_text())
    UsageFile(path).add({date(2026, 1, 1): {"counts": {"corrections": 1}}})
    assert run("persons", "list") == 0 and "1 private file, a" in capsys.readouterr().out
    assert run("persons", "erase", "Client A") == 1 and learned("a")
    assert run("persons", "erase", "Client A", "--yes") == 0
    assert stored(home) == before and Person("Client A") not in persons.everyone()
    assert run("persons", "erase", "", "--yes") == 0
    assert (learned("own"), learned("b")) == ([], ["the other's"])


def test_erasing_leaves_no_copy_of_a_profile_that_was_saved_and_renamed(home):
    before, path = stored(home), profile("a", "Client A")
    for name in ("b", "c", None):
        LiveFile(path).keep(path.read_text())
        store.save(path, path.read_text() + "# later\n", was=None, meant=True)
        path = bundle.rename(path, name, UsageFile(path).move_to) if name else path
    assert run("persons", "erase", "Client A", "--yes") == 0
    assert stored(home) == before


def test_whoever_is_using_emgd_is_not_erased(tmp_path, capsys):
    write_profile("a", 'person = "Client A"\n' + profile_text(tmp_path / "unplugged"))
    with Daemon("--profile", "a", "--dry-run") as daemon:
        daemon.wait_for(lambda status: status["state"] == "running")
        assert run("persons", "erase", "Client A", "--yes") == 1
    assert "stop emgd" in capsys.readouterr().err and store.profiles()
