"""Running the steps of a release, in a folder of their own."""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from bootstrap import ROOT, TO_RUN, TO_TEST, install_system

TO_TRY = {name: TO_TEST[name] for name in ("xvfb", "xdotool", "openbox", "tint2", "libglib2.0-bin")}
TO_TRY |= {"git": ["git"], "x11-utils": ["xev"], "imagemagick": ["import"]}
DIST = ROOT / "dist"
_START = time.monotonic()


class Failure(Exception):
    """A step went wrong."""


def say(text: str) -> None:
    print(f"{time.monotonic() - _START:4.0f} s  {text}", flush=True)


def expect(condition: object, fault: str) -> None:
    if not condition:
        raise Failure(fault)


def without_addresses(text: str) -> str:
    """pip names its index, whose address may be private or hold a password."""
    return re.sub(r"\b(https?://[^\s'\"]+|host='[^']*')", "(address)", text)


def run(
    *command: str | Path,
    cwd: Path | None = None,
    env: Mapping[str, str] | None = None,
    status: int | None = 0,
) -> str:
    """What it printed. `status` is the one that it must end with, or None for any."""
    done = subprocess.run(
        command, cwd=cwd, env=env, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
        encoding="utf-8", errors="replace", check=False, timeout=1800,
    )  # fmt: skip
    fault = f"{' '.join(map(str, command))} ended with status {done.returncode}:\n{done.stdout[-4000:]}"
    expect(status in (None, done.returncode), fault)
    return done.stdout


def network() -> dict[str, str]:
    """The variables by which this machine reaches packages and models."""
    wanted = r"SSL_CERT_FILE|HF_ENDPOINT|PIP_(CERT|INDEX_URL)|(?i:\w+_proxy)"
    return {name: value for name, value in os.environ.items() if re.fullmatch(wanted, name)}


def environment(folder: Path, *packages: str | Path) -> Path:
    """A new virtual environment with these installed, by its folder of programs."""
    run(sys.executable, "-m", "venv", folder)
    run(folder / "bin/pip", "install", "--quiet", *packages, cwd=folder)
    return folder / "bin"


@contextmanager
def workshop(system_packages: dict[str, list[str]]) -> Iterator[Path]:
    """A temporary folder whose `source` is a clone: only what is committed is released."""
    if sys.platform != "linux" or not install_system(TO_RUN | TO_TRY | system_packages):
        sys.exit("This runs on Debian and its relatives, with the packages that it names.")
    os.environ.pop("PYTHONPATH", None)
    DIST.mkdir(exist_ok=True)
    try:
        with tempfile.TemporaryDirectory(prefix="emgd-release-") as folder:
            run("git", "clone", "--quiet", ROOT, source := Path(folder, "source"))
            say(f"cloned commit {run('git', 'rev-parse', '--short', 'HEAD', cwd=source).strip()}")
            yield Path(folder)
    except (Failure, subprocess.TimeoutExpired) as failure:
        sys.exit(f"Failed: {without_addresses(str(failure))}")
