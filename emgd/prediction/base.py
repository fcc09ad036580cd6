"""Base models: built once from a dependency's data, in a process of their own, and then read from disk.

Building takes seconds and hundreds of megabytes, which the engine must never pay.
"""

import shutil
import subprocess
import tempfile
import threading
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.prediction.model import Arrays, Language
from emgd.system.installation import install_advice, module_command

FORMAT = 1
"""Raise it when a builder changes, so that old models are built again."""
PACKAGES = {"en": ["pocketsphinx"], "ja": ["wordfreq", "SudachiPy", "SudachiDict-small"]}


def missing(language: Language) -> str:
    """What to do to get the language's base model, or "" if it is installed."""
    return "" if _name(language) else install_advice(*PACKAGES[language])


def cached(language: Language, folder: Path) -> Arrays | None:
    """The model, if a whole one is in `folder`."""
    home = folder / _name(language)
    try:
        names = (home / "contents").read_text().split()
        arrays = {name: np.load(home / f"{name}.npy", mmap_mode="r") for name in names}
    except Exception:  # numpy reads a header as Python, so damage there can raise nearly anything
        return None
    return arrays or None


def read(array: NDArray[Any], start: int, end: int) -> NDArray[Any]:
    """A slice of a cached array, read from its file: touching the mapping would soon make all of it resident."""
    assert isinstance(array, np.memmap) and array.filename
    return np.fromfile(array.filename, array.dtype, end - start, offset=array.offset + start * array.itemsize)


def build(language: Language, folder: Path, stop: threading.Event | None = None) -> Arrays | None:
    """Build the model in `folder`, in place of older ones. None if it was stopped."""
    home = folder / _name(language)
    command = module_command("emgd.prediction.builder", language, str(home))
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
            raise EmgdError(
                _("cannot build the word model ({cause})", cause=cause),
                remedy=_("free some disk space, or reinstall emgd."),
                place=home,
            )
    for old in folder.glob(f"{language}-*"):
        if old != home:
            shutil.rmtree(old, ignore_errors=True)
    return arrays


def _name(language: Language) -> str:
    try:
        return "-".join([language, str(FORMAT), *map(metadata.version, PACKAGES[language])])
    except metadata.PackageNotFoundError:
        return ""
