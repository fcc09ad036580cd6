"""Secrets belong to the computer and to one address; and what an action's arguments offer."""

import io
import re
import stat
import zipfile
from pathlib import Path
from types import ModuleType
from typing import Annotated

import pytest

import emgd
from emgd.apps.cli.app import invoke
from emgd.plugin.output import actions_of
from emgd.plugin.registry import Registry
from emgd.profile.choices import choices_of
from emgd.profile.parse import parse
from emgd.selection import Request
from emgd.testing import Host, check_output
from tests.support.daemon import profile_text, write_profile

ROOM = '[outputs.home]\nurl = "http://127.0.0.1:1"\nentities = ["light.lamp", "switch.bed"]\n'


class Settings(emgd.Settings):
    host: str = emgd.setting("", "Where.")
    password: emgd.Secret = emgd.secret("toy.password", "Its password.", sent_to="host")


def test_a_secret_is_for_one_address_in_a_file_of_the_owners():
    Settings(host="a").password.write(" hunter2\n")
    Settings(host="b").password.write("other")
    assert [Settings(host=host).password.read() for host in "abc"] == ["hunter2", "other", ""]
    file = emgd.data_folder("secrets") / "secrets.json"
    assert [stat.S_IMODE(each.stat().st_mode) for each in (file, file.parent)] == [0o600, 0o700]
    assert Settings(host="a").model_dump() == {"host": "a"} and "hunter2" not in repr(Settings(host="a"))
    Settings(host="a").password.write("")
    assert "hunter2" not in file.read_text() and Settings(host="b").password.read() == "other"
    with pytest.raises(emgd.EmgdError, match="several lines"):
        Settings().password.write("a\nb")


def test_a_damaged_file_is_not_quoted_or_replaced():
    emgd.write_atomically(file := emgd.data_folder("secrets") / "secrets.json", '{"secrets": "hunter2')
    with pytest.raises(emgd.EmgdError, match="damaged") as raised:
        Settings().password.write("new")
    assert "hunter2" not in str(raised.value) and "hunter2" in file.read_text()


@pytest.mark.parametrize("value", ['"hunter2"', '{ name = "home.token", address = "hunter2" }'])
def test_a_profile_can_neither_hold_one_nor_choose_one(value):
    with pytest.raises(emgd.EmgdError, match=r"line 5: outputs.home.token: a secret never") as raised:
        parse(f"version = 1\n{ROOM}token = {value}", Path("p.toml"), Registry())
    assert "hunter2" not in str(raised.value)


def test_the_commands_store_list_and_forget_and_no_export_has_it(monkeypatch, capsys, tmp_path):
    write_profile("ann", profile_text("port", ROOM))
    monkeypatch.setattr("sys.stdin", io.StringIO("hunter2\r\n"))
    assert invoke(["secrets", "set", "home.token", "--profile", "ann"]) == 0
    assert emgd.Secret("home.token", "http://127.0.0.1:1").read() == "hunter2"
    assert invoke(["profile", "export", "ann", str(tmp_path / "ann.zip"), "--with-person"]) == 0
    with zipfile.ZipFile(tmp_path / "ann.zip") as archive:
        assert not any(b"hunter2" in archive.read(name) for name in archive.namelist())
    assert invoke(["secrets", "list"]) == invoke(["plugins", "show", "home"]) == 0
    shown = capsys.readouterr().out
    assert "http://127.0.0.1:1" in shown and "token  (a secret" in shown and "hunter2" not in shown
    assert invoke(["secrets", "forget", "home.token"]) == 0
    assert not emgd.Secret("home.token", "http://127.0.0.1:1").read()


def test_a_profile_with_one_written_in_is_not_exported(capsys, tmp_path):
    write_profile("ann", profile_text("port", f'{ROOM}token = "hunter2"'))
    assert invoke(["profile", "export", "ann", str(tmp_path / "ann.zip")]) == 1
    assert "outputs.home.token: a secret never" in capsys.readouterr().err
    assert not (tmp_path / "ann.zip").exists()


def test_the_guide_s_radio_is_on_a_board_and_needs_its_secret(tmp_path):
    guide, names = (
        (Path(__file__).parents[2] / "docs/plugins.md").read_text(encoding="utf-8"),
        {"__name__": "radio"},
    )
    for code in re.findall(
        r"^# emgd_bench/(?:radio|stations).py\n(.*?)^```", guide, re.DOTALL | re.MULTILINE
    ):
        exec(code, names)
    check_output(names["Radio"], arguments={"play": {"station": "jazz"}})
    (radio := (host := Host(tmp_path)).make(names["Radio"], host="den")).open()
    host.others["radio"] = host.published[-1]
    [action] = names["Stations"](radio.context).menu(Request()).targets[1].actions
    radio.play(**action.arguments)
    emgd.Secret("radio.password", "den").write("hunter2")
    radio.play(**action.arguments)
    assert len(host.notices) == 1 and host.published[-1]["playing"] == "jazz"


def test_choices_come_from_the_profile_and_a_failure_leaves_the_argument_to_be_typed():
    which = emgd.argument("Which.", choices=lambda _, setup: {setup.modes[0]: "First"})

    class Toy(emgd.Output):
        @emgd.action(title="Play a tune")
        def play(
            self,
            mode: Annotated[str, which],
            level: Annotated[int, emgd.argument("How loud.", choices=lambda *_: 1 / 0, le=9)] = 3,
        ):
            pass

    plugin = ModuleType("toy")
    vars(plugin).update(EMGD_API=3, emgd_outputs=emgd.hookimpl(lambda: {"toy": Toy}))
    profile = parse(
        "version = 1\noutputs.toy = {}\nmodes.day = {}", Path("p.toml"), Registry({"toy": plugin})
    )
    assert choices_of(profile, "toy.play") == {"mode": {"day": "First"}}
    assert (
        choices_of(profile, "daemon.mode") == {"name": {"day": "day"}}
        and choices_of(profile, "no.such") == {}
    )
    spec = actions_of(Toy)["play"]
    level = spec.arguments.model_fields["level"]
    assert (spec.title, level.description, level.default) == ("Play a tune", "How loud.", 3)
    with pytest.raises(emgd.EmgdError, match="level"):
        emgd.validate(spec.arguments, {"mode": "any", "level": 10})
