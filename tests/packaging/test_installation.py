import sys

import pytest

from emgd import install_advice
from emgd.system import autostart, installation


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (python := tmp_path / "emgd/python").mkdir(parents=True)
    (python / "emgd-folder").touch()
    monkeypatch.setattr(sys, "prefix", str(python))
    return python.parent


def test_the_folder_s_login_item_starts_its_program_as_earlier_folders_did(folder):
    assert f"{folder}/emgd run --at-login\n" in autostart.enable().path.read_text()


def test_the_folder_advises_its_own_way_to_add_a_library(folder):
    assert "`emgd plugins add bleak`" in install_advice("bleak")
    assert install_advice("bleak", again=True) == "install emgd again"


def test_advice_names_the_installer_that_is_at_hand(tmp_path, monkeypatch):
    (prefix := tmp_path / "emgd-2").mkdir()
    monkeypatch.setattr(sys, "prefix", str(prefix))
    monkeypatch.setattr("shutil.which", lambda program: program)
    assert install_advice("a", "b") == f'run `"{sys.executable}" -m pip install a b`'
    monkeypatch.setattr(installation, "find_spec", lambda name: None)
    assert install_advice("a") == f'run `uv pip install --python "{sys.executable}" a`'
    (prefix / "pipx_metadata.json").touch()
    assert install_advice("a") == "run `pipx inject emgd-2 a`"
    assert install_advice("a", again=True) == "run `pipx runpip emgd-2 install --force-reinstall --no-deps a`"
