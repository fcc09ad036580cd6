"""Base models: built once from a dependency's data, in a process of their own, and then read from disk.

Building takes seconds and hundreds of megabytes, which the engine must never pay.
"""

import shutil
import subprocess
import tempfile
import threading
from importlib import metadata
from pathlib import Path

import numpy as np

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.prediction.factory import ModelFactory, find
from emgd.prediction.model import Arrays
from emgd.system.installation import install_advice, module_command


def missing(language: str | ModelFactory) -> str:
    """What to do to get the language's base model, or "" if it is installed or has none."""
    return "" if _name(language) else install_advice(*find(language).packages)


def cached(language: str | ModelFactory, folder: Path) -> Arrays | None:
    """The model, if a whole one is in `folder`."""
    home = folder / _name(language)
    try:
        names = (home / "contents").read_text().split()
        arrays = {name: np.load(home / f"{name}.npy", mmap_mode="r") for name in names}
    except Exception:  # numpy reads a header as Python, so damage there can raise nearly anything
        return None
    return arrays or None


def build(language: str | ModelFactory, folder: Path, stop: threading.Event | None = None) -> Arrays | None:
    """Build the model in `folder`, in place of older ones. None if it was stopped."""
    language = find(language)
    home = folder / _name(language)
    factory = f"{type(language).__module__}:{type(language).__qualname__}"
    command = module_command("emgd.prediction.builder", factory, language.code, str(home))
    with tempfile.TemporaryFile() as complaints:
        flags = getattr(subprocess, "CREATE_NO_WINDOW", 0)
        with subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=complaints, stderr=complaints, creationflags=flags
        ) as builder:
            while builder.poll() is None:
                if (stop or threading.Event()).wait(0.05):
                    builder.kill()
                    return None
        if not (arrays := cached(language, folder)):
            complaints.seek(0)
            cause = complaints.read().decode(errors="replace").strip().rpartition("\n")[2] or "it was stopped"
            remedy = _("free some disk space, or reinstall emgd.")
            raise EmgdError(
                _("cannot build the word model ({cause})", cause=cause), remedy=remedy, place=home
            )
    for old in folder.glob(f"{language.code}-[0-9]*"):
        if old != home:
            shutil.rmtree(old, ignore_errors=True)
    return arrays


def _name(language: str | ModelFactory) -> str:
    language = find(language)
    try:
        return "-".join(
            [language.code, str(language.model_version), *map(metadata.version, language.packages)]
        )
    except metadata.PackageNotFoundError:
        return ""
