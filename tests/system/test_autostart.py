import json
import os
import plistlib
import shutil
import subprocess
import sys

import pytest

from emgd import EmgdError
from emgd.apps.cli.app import invoke
from emgd.system import autostart
from emgd.system.autostart.item import Launch
from emgd.system.autostart.linux import SystemdUnit, XdgEntry
from emgd.system.autostart.windows import RunKey
from tests.support.background import need
from tests.support.witness import wait_until

AWKWARD = 'Zoë\'s 仮名 $HOME 100% "x" `y` a\\b'


@pytest.fixture(autouse=True)
def user(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))


def test_enable_status_disable(capsys, monkeypatch):
    for command, said in (
        ("status", "disabled"),
        ("enable", "enabled"),
        ("status", "enabled"),
        ("disable", "disabled"),
        ("disable", "disabled"),
        ("status", "disabled"),
    ):
        assert invoke(["autostart", command]) == 0
        assert capsys.readouterr().out.startswith(said)
    autostart.enable()
    monkeypatch.setattr(sys, "executable", "/moved/python")
    invoke(["autostart", "status"])
    assert "another installation" in capsys.readouterr().out


def test_glib_launches_the_entry_with_its_awkward_paths(tmp_path, monkeypatch):
    need("gio")
    python, seen = tmp_path / AWKWARD / "python", tmp_path / "seen.json"
    python.parent.mkdir()
    report = f"json.dump([sys.argv[1:], os.environ['EMGD_HOME']], open({str(seen)!r}, 'w'))"
    python.write_text(f"#!{os.path.realpath(sys.executable)}\nimport json, os, sys\n{report}\n")
    python.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(python))
    monkeypatch.setenv("EMGD_HOME", str(python.parent))
    subprocess.run(["gio", "launch", autostart.enable().path], check=True)
    wait_until(lambda: seen.exists() and seen.read_text().endswith("]"))
    assert json.loads(seen.read_text()) == [["-P", "-m", "emgd", "run", "--at-login"], str(python.parent)]


def test_an_entry_switched_off_in_the_desktop_s_settings_is_disabled():
    path = autostart.enable().path
    path.write_text(path.read_text() + "X-GNOME-Autostart-enabled=false\n")
    assert autostart.enabled() is None


def test_the_systemd_unit_replaces_the_entry(tmp_path, monkeypatch):
    python = tmp_path / "Zoë 100%" / "python"
    python.parent.mkdir()
    python.symlink_to(sys.executable)
    monkeypatch.setattr(sys, "executable", str(python))
    analyze = shutil.which("systemd-analyze")
    monkeypatch.setenv("PATH", "")  # leave the real user's manager alone
    autostart.enable()
    unit = autostart.enable(systemd=True).path
    assert isinstance(autostart.enabled(), SystemdUnit)
    assert not XdgEntry().installed()
    assert f'ExecStart="{str(python).replace("%", "%%")}" "-P"' in unit.read_text()
    if analyze:
        checked = subprocess.run([analyze, "verify", unit], capture_output=True, text=True)
        assert (checked.returncode, "emgd" in checked.stderr) == (0, False), checked.stderr
    autostart.disable()
    assert not list(unit.parent.rglob("emgd.service"))


def test_a_launch_agent_on_macos(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(sys, "executable", f"/Users/{AWKWARD} <&>/python")
    path = autostart.enable().path
    agent = plistlib.loads(path.read_bytes())
    assert path.parent.name == "LaunchAgents"
    assert (agent["ProgramArguments"][0], agent["RunAtLoad"]) == (sys.executable, True)
    with pytest.raises(EmgdError, match="no systemd"):
        autostart.enable(systemd=True)


def test_a_command_too_long_for_windows_is_refused():
    with pytest.raises(EmgdError, match="shorter path"):
        RunKey().install(Launch(["C:\\" + "x" * 300 + "\\python.exe"], {}))
