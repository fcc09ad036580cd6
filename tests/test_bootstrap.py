import runpy
import shutil
import subprocess
from pathlib import Path
from types import SimpleNamespace

import pytest

from emgd.system.display import QT_LIBRARIES

BOOTSTRAP = SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[1] / "packaging/bootstrap.py")))
WANTED = {"present": ["libnowhere.so.0", "libc.so.6"], "libnowhere0": ["libnowhere.so.0"]}


def test_it_installs_the_libraries_that_emgd_asks_for():
    assert all(BOOTSTRAP.TO_RUN[package] == [library] for library, package in QT_LIBRARIES.items())


@pytest.mark.parametrize("debian", [True, False])
def test_what_is_missing_is_installed_on_debian_and_named_elsewhere(debian, monkeypatch, capsys):
    commands = []
    monkeypatch.setattr(shutil, "which", lambda program: debian)
    monkeypatch.setattr(
        subprocess, "run", lambda command, check: commands.append(command) or SimpleNamespace(returncode=0)
    )
    assert BOOTSTRAP.install_system(WANTED) == debian
    said = capsys.readouterr().err
    assert "libnowhere0" in said
    assert "present" not in said
    assert [command[-1] for command in commands] == (["update", "libnowhere0"] if debian else [])
