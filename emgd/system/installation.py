"""What differs between the ways in which emgd is installed: by pip, pipx or uv, or as a self-contained folder."""

import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

from emgd.i18n import translate as _


def is_folder() -> bool:
    """Whether this is the folder with a Python of its own, as the Windows installer and the .deb hold it."""
    return Path(sys.prefix, "emgd-folder").exists()


def pipx_name() -> str | None:
    """What pipx calls this installation, if it made it."""
    environment = Path(sys.prefix)
    return environment.name if (environment / "pipx_metadata.json").exists() else None


def module_command(module: str, *arguments: str) -> list[str]:
    """The command that runs a module of this installation."""
    if module == "emgd" and sys.platform == "linux" and is_folder():
        return [
            str(Path(sys.prefix).with_name("emgd")),
            *arguments,
        ]  # every release's folder has this program
    # Not resolved: a virtual environment's Python is a link, and only by that name does it find emgd.
    # -P: a file in the current folder must not stand in for a library.
    return [sys.executable, "-P", "-m", module, *arguments]


def install_advice(*libraries: str, again: bool = False) -> str:
    """The remedy for missing libraries, by their names for pip, as it applies to this installation.

    `again` is for libraries that are there but damaged.
    """
    names = " ".join(libraries)
    if is_folder():
        if again:
            return _("install emgd again")
        return _(
            "add it in the editor, under Help > Languages and plugins, or run `{command}`",
            command=f"emgd plugins add {names}",
        )
    if again:
        names = f"--force-reinstall --no-deps {names}"
    if pipx := pipx_name():
        command = f"pipx runpip {pipx} install {names}" if again else f"pipx inject {pipx} {names}"
    elif not find_spec("pip") and shutil.which("uv"):
        command = f'uv pip install --python "{sys.executable}" {names}'
    else:
        command = f'"{sys.executable}" -m pip install {names}'
    return _("run `{command}`", command=command)
