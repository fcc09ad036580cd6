"""The launcher, on desktop entries as they are really written."""

import os
import sys
from unittest.mock import Mock

import pytest

from emgd.boards.model import Step
from emgd.boards.steps import refusal
from emgd_programs.installed import installed
from tests.support.programs import choose
from tests.support.witness import wait_until


def entry(folder, name, *lines, command="true"):
    text = "\n".join(
        ["# A comment", "[Desktop Entry]", "Type=Application", f"Name={name}", f"Exec={command}", *lines]
    )
    (folder / f"{name}.desktop").write_text(text, encoding="utf-8")


def test_only_what_the_desktops_menu_shows_is_listed(entries, monkeypatch):
    own, system = entries
    monkeypatch.setenv("XDG_CURRENT_DESKTOP", "ubuntu:GNOME")
    left_out = [
        "NoDisplay=true",
        "Terminal=true",
        "OnlyShowIn=KDE;",
        "NotShowIn=GNOME;",
        "TryExec=/absent",
        "Type=Link",
    ]
    for number, line in enumerate([*left_out, "Exec=absent-program", 'Exec="unclosed', "Exec="]):
        entry(system, f"out{number}", line)
    entry(system, "Hidden")
    entry(own, "Hidden", "Hidden=true")
    entry(system, "Shown", "OnlyShowIn=GNOME;Unity;", "[Desktop Action new]", "Name=New window")
    (system / "crlf.desktop").write_bytes(
        b"\xef\xbb\xbf[Desktop Entry]\r\nType = Application\r\nName=b\r\nExec=true\r\n"
    )
    (system / "binary.desktop").write_bytes(bytes(range(256)))
    (system / "folder.desktop").mkdir()
    (system / "dangling.desktop").symlink_to("nowhere")
    assert [program.name for program in installed()] == ["b", "Shown"]


@pytest.mark.parametrize(
    ("written", "arguments"),
    [
        ("true %U --new %i", ["--new"]),
        (r'true "a b" "" 100%% %c', ["a b", "", "100%", "Rechner"]),
        (r'true "\\$HOME \\"q\\" \\\\" ; rm', ['$HOME "q" \\', ";", "rm"]),
    ],
)
def test_a_command_is_read_by_the_specification_and_by_no_shell(entries, monkeypatch, written, arguments):
    monkeypatch.setenv("LC_MESSAGES", "de_AT.UTF-8")
    entry(entries[0], "Calculator", "Name[de]=Rechner", command=written)
    assert [(each.name, each.command) for each in installed()] == [("Rechner", ("true", *arguments))]


def test_a_program_starts_in_a_session_of_its_own_and_comes_nearer_with_use(entries, make, tmp_path):
    (script := tmp_path / "program.py").write_text("import os\nopen('started', 'w').write(str(os.getsid(0)))")
    for number in range(150):
        entry(entries[1], f"P{number:03}")
    entry(entries[1], "Browser X", "Categories=Network;WebBrowser;")
    entry(entries[1], "Zither", f"Path={tmp_path}", command=f"{sys.executable} {script}")
    rig = make()
    choose(rig, "Programs", "Start a program", "P143 – Zither", "Zither")
    session = wait_until(lambda: (tmp_path / "started").exists() and (tmp_path / "started").read_text())
    assert rig.presses == 8 and int(session) != os.getsid(0)
    choose(rig, "Programs")
    assert rig.labels()[rig.labels().index("Start a program") + 1 :][:2] == ["Zither", "Browser X"]


def test_a_program_that_cannot_start_is_told_of(entries, make):
    entry(entries[0], "Broken", "Path=/absent")
    rig = make()
    choose(rig, "Programs", "Start a program", "Broken")
    wait_until(lambda: any("Broken could not be started" in notice for notice in rig.host.notices))


def test_no_action_starts_a_program_so_no_board_or_binding_can(entries, make):
    entry(entries[0], "Editor", "Categories=TextEditor;")
    rig = make()
    choose(rig, "Programs")
    [key] = [target for _, target in rig.output.keyboard.menu.leaves() if target.label == "Editor"]
    assert key.actions == () and refusal([Step(action="run", arguments={"command": "true"})])


def test_a_list_that_cannot_be_read_costs_only_the_launcher(make, monkeypatch):
    monkeypatch.setattr("emgd_programs.source.installed", Mock(side_effect=OSError))
    rig = make()
    choose(rig, "Programs")
    assert "Read" in rig.labels() and "Start a program" not in rig.labels()
