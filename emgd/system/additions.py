"""Plugins and libraries that the user adds to the self-contained folder.

They are kept among the user's own files, so that adding needs no administrator and an upgrade keeps them.
"""

import site
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.folders import data_folder
from emgd.system.installation import install_advice, is_folder, module_command
from emgd.system.processes import without_console

PATIENCE_S = 1800


def activate() -> None:
    """The folder's Python calls this as it starts. They come last, so none can replace one of emgd's own."""
    site.addsitedir(str(_libraries()))


def added() -> dict[str, str]:
    """Each one's version, by its name."""
    return _versions(_libraries())


def add(*packages: str) -> None:
    """By their names on PyPI, or as files or folders. pip fetches whatever else they need."""
    if not is_folder():
        cause = _("this installation of emgd has its libraries from pip")
        raise EmgdError(cause, remedy=install_advice(*packages))
    own = _versions(Path(sysconfig.get_path("purelib")))
    with tempfile.TemporaryDirectory(prefix="emgd-") as folder:
        # Or pip would remove one of emgd's own libraries to make way for another version.
        (pins := Path(folder, "pins.txt")).write_text("".join(f"{name}=={own[name]}\n" for name in own))
        options = ("--upgrade", "--prefer-binary", "--prefix", str(_prefix()), "--constraint", str(pins))
        failure = _pip("install", *options, "--", *packages)
    if failure:
        cause = _("it could not be added ({reason})", reason=failure)
        remedy = _("check the name and the internet connection, and that it is made for this version of emgd")
        raise EmgdError(cause, remedy=remedy, place=", ".join(packages))
    activate()


def remove(name: str) -> None:
    known = {_plain(each): each for each in added()}
    if _plain(name) not in known:
        there = ", ".join(sorted(known.values()))
        remedy = _("choose from {choices}", choices=there) if there else _("there is none to choose from")
        raise EmgdError(_("nothing of this name was added"), remedy=remedy, place=name)
    if failure := _pip("uninstall", "--yes", "--", known[_plain(name)]):
        cause = _("it could not be removed ({reason})", reason=failure)
        raise EmgdError(cause, remedy=_("stop emgd, and try again"), place=name)


def _prefix() -> Path:
    """Compiled libraries suit only one version of Python."""
    return data_folder("added-libraries") / f"python{sys.version_info.major}.{sys.version_info.minor}"


def _libraries() -> Path:
    return Path(sysconfig.get_path("purelib", vars={"base": str(_prefix())}))


def _versions(folder: Path) -> dict[str, str]:
    from importlib.metadata import distributions  # slow to import, and every process imports this module

    return {package.name: package.version for package in distributions(path=[str(folder)])}


def _plain(name: str) -> str:
    return name.lower().replace("_", "-")


def _pip(*arguments: str) -> str:
    """Why it failed, or "" if it did not."""
    command = module_command("pip", "--no-input", "--disable-pip-version-check", *arguments)
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=PATIENCE_S,
            creationflags=without_console(),
        )
    except subprocess.TimeoutExpired:
        return _("it took too long")
    lines = done.stderr.decode(errors="replace").splitlines()
    errors = [line.removeprefix("ERROR: ") for line in lines if line.startswith("ERROR: ")]
    return "" if done.returncode == 0 else next(iter(errors or lines[-1:]), f"pip: {done.returncode}")
