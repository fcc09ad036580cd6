"""Renaming sites, modes and profiles, and choosing the starting mode."""

from datetime import date

import pytest

from emgd import EmgdError
from emgd.apps.editor.model import naming
from emgd.apps.editor.model.document import Document
from emgd.runtime.daemon.usage_file import UsageFile
from tests.support.editor import pick, press, run, turn_to

TEXT = """version = 1
[devices.arm]
plugin = "simulator"

[sites.arm]  # the left arm
device = "arm"
[sites.arm.patterns]
arm = "long long"
[sites.forearm]
device = "arm"

[outputs.keyboard]

# for the arm
[modes.arm]
arm.press = { action = "keyboard.type", text = "arm" }
"forearm.press" = "daemon.next_mode"

# second
[modes.b]
[modes.b."arm.arm"]
action = "daemon.mode"
name = "arm"

[always]
'arm.hold' = { action = "daemon.mode", name = "b" }

[modes.c]
"arm.press" = "daemon.next_mode\""""


@pytest.fixture
def document(registry, tmp_path):
    made = Document(tmp_path / "a.toml", TEXT, registry)
    assert not made.parsed.problem
    return made


@pytest.mark.parametrize("name", ["leg", "left arm", "顎", 'a "b"'])
def test_a_site_is_renamed_with_its_bindings_and_nothing_else(document, name):
    naming.rename(document, "sites", "arm", name)
    profile = document.profile
    assert list(profile.sites) == [name, "forearm"] and list(profile.devices) == ["arm"]
    assert profile.modes["arm"][f"{name}.press"].arguments == {"text": "arm"}
    assert f"{name}.arm" in profile.modes["b"] and f"{name}.hold" in profile.always
    assert "# the left arm" in document.text
    document.undo()
    assert document.text == TEXT


def test_a_pair_and_a_wheelchair_follow_their_site(document):
    pair = '[pairs.both]\nleft = "arm"\nright = "forearm"'
    document.replace(f'{TEXT}\n{pair}\n[outputs.wheelchair]\nscheme = "scan"\nsteered_by = "arm"')
    for old, new in (("arm", "scan"), ("scan", "right")):
        naming.rename(document, "sites", old, new)
    assert document.table("pairs", "both") == {"left": "right", "right": "forearm"}
    assert document.table("outputs", "wheelchair") == {"scheme": "scan", "steered_by": "right"}


def test_a_mode_is_renamed_in_its_place(document):
    naming.rename(document, "modes", "arm", "at rest")
    assert list(document.profile.modes) == ["at rest", "b", "c"]
    assert document.profile.modes["b"]["arm.arm"].arguments == {"name": "at rest"}


@pytest.mark.parametrize("name", ["forearm", "", "a.b", "it's"])
def test_a_name_that_will_not_do_changes_nothing(document, name):
    with pytest.raises(EmgdError):
        naming.rename(document, "sites", "arm", name)
    assert document.text == TEXT


def test_the_starting_mode_keeps_the_cycle_and_the_comments(document):
    before = document.parsed.tables
    naming.start_in(document, "b")
    assert list(document.profile.modes) == ["b", "c", "arm"] and document.parsed.tables == before
    assert "# for the arm\n[modes.arm]" in document.text and "# second\n[modes.b]" in document.text


def test_the_pages_rename_and_the_daily_totals_follow_the_profile(editor, path, asked):
    day = {date(2030, 1, 7): {"presses": {"forearm": 3}}}
    UsageFile(path).add(day)
    window, asked.answers = editor(), ["jaw", "typing", "words", "bea"]
    press(window, "Rename…")
    page = turn_to(window, "What muscles do")
    for name in ("Add a mode…", "Rename mode…", "Start in this mode", "Save"):
        press(window, name)
        run(window)
    pick(page.modes, "Mode: words (at start)")
    assert list(window.session.document.profile.sites) == ["jaw"]
    turn_to(window, "Profile and history")
    press(window, "Rename…")
    UsageFile(path).add(day)  # the last minute of a daemon that ran it
    assert UsageFile(path.with_stem("bea")).read() == ({date(2030, 1, 7): {"presses": {"forearm": 6}}}, [])
    assert UsageFile(path).read() == ({}, [])
