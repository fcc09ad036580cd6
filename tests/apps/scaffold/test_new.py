import errno
import sys
from pathlib import Path

import pytest

from emgd.apps.cli.app import invoke
from tests.support.plugins import install


@pytest.fixture
def new(tmp_path, monkeypatch, capsys):
    """Runs the command in an empty folder, and gives its status and what it printed."""
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")

    def new(name, kind="output"):
        status = invoke(["plugins", "new", "--kind", kind, "--", name])
        printed = capsys.readouterr()
        assert not status or (printed.err.count("\n") == 1 and not printed.out)
        return status, printed.out + printed.err

    return new


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("My-Sensor 2", "such as my_sensor_2"),
        ("emgd-lamp", "such as lamp"),
        *(
            (bad, "cannot name a plugin")
            for bad in ("", "emgd", "2nd", "../up", "a\n", "é", "a__b", "a" * 31)
        ),
        ("desktop", "taken by the plugin 'desktop'"),
        ("mouse", "taken by the plugin 'desktop'"),
        ("daemon", "taken by emgd itself"),
    ],
)
def test_a_bad_or_taken_name_is_refused(new, name, words):
    status, printed = new(name)
    assert (status, words in printed, list(Path().iterdir())) == (1, True, []), printed


def test_the_name_of_a_module_or_of_a_broken_plugin_is_taken(new, tmp_path, monkeypatch):
    install(tmp_path, broken="import missing_library")
    (tmp_path / "site/emgd_other.py").touch()
    monkeypatch.syspath_prepend(tmp_path / "site")
    assert "package stranger" in new("broken")[1] and "package emgd_other" in new("other")[1]


def test_the_kind_must_be_known(new):
    assert "did you mean 'device'" in new("pad", "devices")[1]
    assert "choose from device, interpreter, output" in new("pad", "")[1]


def test_nothing_is_overwritten(new):
    assert new("my_pad")[0] == 0
    Path("emgd-my-pad/README.md").write_text("mine")
    assert "left untouched" in new("my_pad", "device")[1]
    assert Path("emgd-my-pad/README.md").read_text() == "mine" and not list(Path().rglob("device.py"))


def test_a_full_disk_leaves_no_half_package(new, monkeypatch):
    def write_text(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_text", write_text)
    assert "No space left" in new("pad")[1] and not list(Path().iterdir())


def test_the_next_steps_suit_the_installation(new, tmp_path, monkeypatch):
    assert f'`"{sys.executable}" -m pip install --editable .`' in new("one")[1]
    (tmp_path / "emgd").mkdir()
    (tmp_path / "emgd/pipx_metadata.json").touch()
    monkeypatch.setattr(sys, "prefix", str(tmp_path / "emgd"))
    assert "`pipx inject --editable emgd .`" in new("two")[1]
    (tmp_path / "emgd/emgd-folder").touch()
    assert "`emgd plugins add .`" in new("three")[1]
