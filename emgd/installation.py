"""What differs between the ways in which emgd is installed: by pip, pipx or uv, or as a self-contained folder."""

import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

from emgd.i18n import translate as _


def is_folder() -> bool:
    return bool(getattr(sys, "frozen", False))


def module_command(module: str, *arguments: str) -> list[str]:
    """The command that runs a module of this installation. The folder's program takes `-P -m` as Python does."""
    if is_folder() and module == "emgd":
        return [sys.executable, *arguments]
    # Not resolved: a virtual environment's Python is a link, and only by that name does it find emgd.
    # -P: a file in the current folder must not stand in for a library.
    return [sys.executable, "-P", "-m", module, *arguments]


def install_advice(*libraries: str) -> str:
    """The remedy for missing libraries, by their names for pip, as it applies to this installation."""
    names, environment = " ".join(libraries), Path(sys.prefix)
    if is_folder():
        return _(
            "install emgd with pipx and run `{command}`, since the self-contained folder takes no libraries"
        ).format(command=f"pipx inject emgd {names}")
    if (environment / "pipx_metadata.json").exists():
        command = f"pipx inject {environment.name} {names}"
    elif not find_spec("pip") and shutil.which("uv"):
        command = f'uv pip install --python "{sys.executable}" {names}'
    else:
        command = f'"{sys.executable}" -m pip install {names}'
    return _("run `{command}`").format(command=command)
