import sys

import pytest

from emgd import install_advice
from emgd.system import autostart, installation
from emgd.system.installation import module_command
from release import launcher


@pytest.fixture
def folder(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(sys, "executable", "/opt/emgd/emgd")


@pytest.mark.parametrize("module", ["emgd", "emgd.apps.tray"])
def test_the_folder_s_program_runs_the_module_that_was_meant(folder, module):
    program, *arguments = module_command(module, "run", "-m")
    assert (program, launcher.split(arguments)) == ("/opt/emgd/emgd", (module, ["run", "-m"]))


def test_the_folder_s_login_item_starts_its_program(folder):
    assert "/opt/emgd/emgd run --at-login\n" in autostart.enable().path.read_text()


@pytest.mark.parametrize("users", [{}, {"LD_LIBRARY_PATH": "/mine"}])
def test_other_programs_get_the_user_s_own_environment(users):
    environment = {"HOME": "/h", "LD_LIBRARY_PATH": "/opt/emgd/_internal", "_PYI_ARCHIVE_FILE": "emgd"}
    environment |= {f"{name}_ORIG": value for name, value in users.items()}
    launcher.restore(environment)
    assert environment == {"HOME": "/h", **users}


def test_the_folder_advises_another_installation(folder):
    assert install_advice("bleak").startswith("install emgd with pipx and run `pipx inject emgd bleak`")
    assert install_advice("bleak", again=True) == "unpack emgd's folder again"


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
