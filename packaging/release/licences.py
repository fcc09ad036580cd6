"""Lists whose work is in the built folder, with each licence's text. Anything unknown or GPL stops the build."""

import platform
import re
import shutil
import subprocess
import sysconfig
from collections.abc import Iterable
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path

from release.contents import Entry, is_library, library_name
from release.terms import EXTRA_TEXTS, LIBRARIES, NOTICE, allowed, declared


@dataclass
class Work:
    name: str
    version: str
    licence: str
    source: str
    texts: list[Path]
    libraries: set[str] = field(default_factory=set)


class Owners:
    """Traces a file to the Python package, the Python or the Debian package that it came from."""

    def __init__(self, packages: Iterable[metadata.Distribution]) -> None:
        self.works: dict[str, Work] = {}
        self._packages = {
            Path(str(file.locate())).resolve(): package
            for package in packages
            for file in package.files or []
        }

    def note(self, name: str, source: Path) -> bool:
        """Whether the owner is known."""
        if not (work := self._owner(source.resolve())):
            return False
        work = self.works.setdefault(work.name, work)
        if is_library(name):
            work.libraries.add(library_name(name))
        return True

    def _owner(self, file: Path) -> Work | None:
        if package := self._packages.get(file):
            return self.works.get(package.name) or _of_package(package)
        standard = Path(sysconfig.get_path("stdlib")).resolve()
        if "site-packages" not in file.parts and (
            file.is_relative_to(standard) or file.name.startswith(("libpython", "base_library.zip"))
        ):
            version = platform.python_version()
            return Work("Python", version, "PSF-2.0", "https://www.python.org", [standard / "LICENSE.txt"])
        return _of_debian(file)


def _of_package(package: metadata.Distribution) -> Work:
    texts = [
        Path(str(file.locate()))
        for file in package.files or []
        if re.search(r"(?i)licen[cs]e|copying|notice", file.name) and file.suffix not in (".py", ".pyc")
    ]
    return Work(package.name, package.version, declared(package.metadata), f"PyPI: {package.name}", texts)


def _of_debian(file: Path) -> Work | None:
    def query(*arguments: str) -> str:
        return subprocess.run(["dpkg-query", *arguments], capture_output=True, text=True, check=False).stdout

    # dpkg may know the file under /lib, which is a link to /usr/lib.
    if not (name := query("-S", str(file), str(file).removeprefix("/usr")).partition(":")[0]):
        return None
    version, texts = (
        query("-W", "-f", "${Version}\n", name).split()[0],
        [Path("/usr/share/doc", name, "copyright")],
    )
    return Work(name, version, LIBRARIES.get(library_name(file.name), ""), f"Debian: {name}", texts)


def survey(folder: Path, files: list[Entry], modules: list[Entry], owners: Owners) -> list[str]:
    """Note every file that is in the folder, and every module in its program. Gives the faults."""
    sources = {name: source for name, source, _ in files}
    present = [
        str(path.relative_to(folder))
        for path in folder.rglob("*")
        if path.is_file() and not path.is_symlink()
    ]
    traced = [(name, sources.get(name)) for name in present]
    traced += [(name, source) for name, source, _ in modules if source != "-"]  # a namespace has no file
    faults = [
        f"{name} is of unknown origin"
        for name, source in traced
        if not (source and owners.note(name, Path(source)))
    ]
    for work in owners.works.values():
        terms = {work.name: work.licence} | {
            name: LIBRARIES.get(name, "") for name in work.libraries if not name.startswith("libpython")
        }
        faults += [
            f"{name} has the licence '{each or 'unknown'}'"
            for name, each in terms.items()
            if not allowed(each)
        ]
        for pattern in (pattern for name in terms for pattern in EXTRA_TEXTS.get(name.lower(), [])):
            work.texts += sorted(Path("/").glob(pattern))[-1:] or [Path("/", pattern)]
        faults += [f"{work.name} lacks its text {text}" for text in work.texts if not text.is_file()]
        faults += [] if work.texts else [f"{work.name} comes with no licence text"]
    return faults


def write(folder: Path, files: list[Entry], modules: list[Entry]) -> None:
    owners = Owners(metadata.distributions())
    # The program itself is PyInstaller's bootloader.
    owners.works["pyinstaller"] = _of_package(metadata.distribution("pyinstaller"))
    if faults := survey(folder / "_internal", files, modules, owners):
        remedy = "Read its licence and add it to release/terms.py, or leave it out in release/contents.py."
        raise SystemExit("\n".join([*faults, remedy]))
    publish(owners.works.values(), folder / "licences")


def publish(works: Iterable[Work], folder: Path) -> None:
    rows = []
    for work in sorted(works, key=lambda work: work.name.lower()):
        (home := folder / work.name).mkdir(parents=True)
        for number, text in enumerate(dict.fromkeys(work.texts), 1):  # many share a name
            shutil.copyfile(text, home / f"{number}-{text.parent.name}-{text.name}")
        libraries = ", ".join(
            f"{name} ({LIBRARIES.get(name, work.licence)})" for name in sorted(work.libraries)
        )
        rows.append(
            f"| [{work.name}]({work.name}) | {work.version} | {work.licence} | {work.source} | {libraries} |\n"
        )
    head = "| Work | Version | Licence | From | Shared libraries |\n|---|---|---|---|---|\n"
    (folder / "README.md").write_text(f"{NOTICE}\n{head}{''.join(rows)}", encoding="utf-8")
