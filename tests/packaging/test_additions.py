"""Adding to the self-contained folder, with the real pip in a real Python of its own."""

import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

from emgd import EmgdError
from emgd.system import additions


def wheel(folder, name, version, needs=""):
    file, info = folder / f"{name}-{version}-py3-none-any.whl", f"{name}-{version}.dist-info"
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(f"{name}.py", f"VERSION = {version}")
        archive.writestr(
            f"{info}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n{needs}"
        )
        archive.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
        archive.writestr(f"{info}/RECORD", "")
    return file


def test_a_plugin_is_added_beside_the_folder_and_can_change_nothing_in_it(tmp_path, monkeypatch):
    venv.create(python := tmp_path / "python", symlinks=True)
    site = Path(sysconfig.get_path("purelib", vars={"base": python}))
    # In a virtual environment pip would refuse to remove anything outside it, and the folder is none.
    (site / "sitecustomize.py").write_text(
        f"import site, sys\nsite.addsitedir({sysconfig.get_path('purelib')!r})\n"
        f"site.addsitedir({sysconfig.get_path('purelib', vars={'base': sys.base_prefix})!r})\n"
        "sys.base_prefix = sys.prefix\nfrom emgd.system import additions\nadditions.activate()\n"
    )
    (python / "emgd-folder").touch()
    zipfile.ZipFile(wheel(tmp_path, "own_library", 1)).extractall(site)
    wheel(tmp_path, "own_library", 2)
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))

    def run(*arguments):
        done = subprocess.run([python / "bin/python", *arguments], capture_output=True, text=True)
        return (done.stdout + done.stderr).strip()

    modest = wheel(tmp_path, "modest", 1, "Requires-Dist: own_library\n")
    assert "Added" in run("-m", "emgd", "plugins", "add", modest)
    refusal = run(
        "-m", "emgd", "plugins", "add", wheel(tmp_path, "greedy", 1, "Requires-Dist: own_library>=2\n")
    )
    assert "could not be added" in refusal and "\n" not in refusal
    assert run("-c", "import modest, own_library; print(own_library.VERSION)") == "1"
    assert additions.added() == {"modest": "1"} and not list(site.glob("modest*"))
    assert run("-m", "emgd", "plugins", "remove", "Modest") == "Removed." and additions.added() == {}


def test_only_what_was_added_can_be_removed_and_only_the_folder_adds():
    with pytest.raises(EmgdError, match="numpy: nothing of this name was added"):
        additions.remove("numpy")
    with pytest.raises(EmgdError, match=r"install .*bleak"):
        additions.add("bleak")
