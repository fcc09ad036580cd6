"""Wine 10 from Debian 13, unpacked into a folder: Debian 12's is too old for serial ports and for Qt."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from release.debian import newer_apt
from release.steps import expect, run, say

_PACKAGES = (
    "wine64 fonts-wine libxrender1 libxi6 libxrandr2 libxfixes3 libxcursor1 libxcomposite1 libxinerama1"
)
# Nothing is downloaded or added to the desktop. Wine's own C library lacks what numpy needs.
_OVERRIDES = "mscoree,mshtml=;winemenubuilder.exe,winedbg.exe=d;ucrtbase=n,b"
PATIENCE_S = 900


def fetch(root: Path) -> Path:
    run(*newer_apt(apt := root / "apt"), "install", "-y", "-d", "--no-install-recommends", *_PACKAGES.split())
    for package in apt.glob("archives/*.deb"):
        run("dpkg", "--extract", package, root)
    shutil.rmtree(apt)
    libraries, programs = root / "usr/lib/x86_64-linux-gnu", root / "usr/lib/wine"
    for name in ("wine64", "wineserver64"):
        run("patchelf", "--set-interpreter", libraries / "ld-linux-x86-64.so.2", programs / name)
    # These two make up for Debian's fixed paths, and the last for what its installation would do.
    (programs / "wineserver64").replace(programs / "wineserver")
    (root / "usr/share/wine/wine").symlink_to(".")
    shutil.copy(root / "usr/x86_64-w64-mingw32/lib/zlib1.dll", libraries / "wine/x86_64-windows")
    say("unpacked Wine")
    return root


class Wine:
    """One Windows computer, with no serial port but the one that `plug_in` gives it."""

    def __init__(self, root: Path, prefix: Path, env: Mapping[str, str]) -> None:
        self.prefix, self.drive = prefix, prefix / "drive_c"
        self._loader, self._server = (root / "usr/lib/wine" / name for name in ("wine64", "wineserver"))
        self._zlib = root / "usr/x86_64-w64-mingw32/lib/zlib1.dll"
        libraries = root / "usr/lib/x86_64-linux-gnu"
        self.env = {
            **env,
            "LD_LIBRARY_PATH": f"{libraries}:{libraries}/pulseaudio",
            "WINELOADER": str(self._loader),
            "WINESERVER": str(self._server),
            "WINEPREFIX": str(prefix),
            "WINEDLLOVERRIDES": _OVERRIDES,
            "WINEDEBUG": "-all",
        }

    @contextmanager
    def booted(self) -> Iterator[None]:
        (system := self.drive / "windows/system32").mkdir(parents=True, exist_ok=True)
        shutil.copy(self._zlib, system)
        subprocess.run([self._server, "--persistent"], env=self.env, check=True, stderr=subprocess.DEVNULL)
        try:
            self.run("wineboot", status=None)
            for port in [*self.prefix.glob("dosdevices/com*"), *self.prefix.glob("dosdevices/lpt*")]:
                port.unlink()  # Wine has linked this machine's own
            yield
        finally:
            for order in ("--kill", "--wait"):  # this server is the prefix's alone
                subprocess.run([self._server, order], env=self.env, check=False)

    def plug_in(self, port: str | None) -> None:
        (link := self.prefix / "dosdevices/com1").unlink(missing_ok=True)
        if port:
            link.symlink_to(port)

    def command(self, *words: str | Path) -> list[str]:
        return [str(self._loader), *map(str, words)]

    def run(self, *words: str | Path, status: int | None = 0, cwd: Path | None = None) -> str:
        """What it printed, which goes to a file: Wine's services would keep a pipe open for ever."""
        with tempfile.TemporaryFile() as printed:
            done = subprocess.run(
                self.command(*words), cwd=cwd or self.drive, env=self.env, check=False, timeout=PATIENCE_S,
                stdin=subprocess.DEVNULL, stdout=printed, stderr=printed,
            )  # fmt: skip
            printed.seek(0)
            text = printed.read().decode(errors="replace").replace("\r\n", "\n")
        fault = f"{' '.join(map(str, words))} ended with status {done.returncode}:\n{text[-4000:]}"
        expect(status in (None, done.returncode), fault)
        return text
