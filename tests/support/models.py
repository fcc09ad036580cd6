"""Real models for tests, downloaded once into a cache that outlives them."""

import os
import shutil
from pathlib import Path
from unittest.mock import patch

from filelock import FileLock

import emgd
from emgd import models

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "emgd-tests"


def cached(name):
    """The model's folder in the cache."""
    CACHE.mkdir(parents=True, exist_ok=True)
    with FileLock(CACHE / "lock"), patch.dict(os.environ, EMGD_HOME=str(CACHE)):
        return models.installed(name) or models.install(emgd.offered("models")[name])


def link(name):
    """Install it in this test's home, without copying it."""
    return shutil.copytree(cached(name), emgd.data_folder("models") / name, copy_function=os.symlink)
