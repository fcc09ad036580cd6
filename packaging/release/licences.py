"""Lists whose work is in the built folder, with each licence's text. Anything unknown or GPL stops the build."""

import os
import re
import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from importlib.metadata import Distribution
from pathlib import Path

from release.contents import library_name
from release.steps import expect
from release.terms import EXTRA_TEXTS, NOTICE, allowed, declared, of_library


@dataclass
class Work:
    name: str
    version: str
    licence: str
    source: str
    texts: list[Path]
    files: list[Path]
    """Its own, in the folder."""

    @property
    def libraries(self) -> dict[str, str]:
        """The shared libraries that it brings, which are often others' work, with their licences."""
        return {name: of_library(name) for name in sorted(map(library_name, self.files)) if name}

    @property
    def all_texts(self) -> list[Path]:
        patterns = [
            each for name in (self.name, *self.libraries) for each in EXTRA_TEXTS.get(name.lower(), [])
        ]
        extra = [max(Path("/").glob(pattern), default=Path("/", pattern)) for pattern in patterns]
        return list(dict.fromkeys(self.texts + extra))


def of_wheel(package: Distribution) -> Work:
    listed = (Path(os.path.normpath(str(file.locate()))) for file in package.files or [])
    files = [file for file in listed if file.is_file()]
    texts = [
        file
        for file in files
        if re.search(r"(?i)licen[cs]e|copying|notice", file.name) and file.suffix != ".py"
    ]
    return Work(
        package.name, package.version, declared(package.metadata), f"PyPI: {package.name}", texts, files
    )


def faults(folder: Path, works: list[Work]) -> list[str]:
    owned = {file for work in works for file in work.files}
    strays = sorted(file for file in folder.rglob("*") if file.is_file() and file not in owned)
    found = [f"{file.relative_to(folder)} is of unknown origin" for file in strays]
    for work in works:
        terms = [(work.name, work.licence), *work.libraries.items()]
        found += [
            f"{name} has the licence '{each or 'unknown'}'" for name, each in terms if not allowed(each)
        ]
        found += [f"{work.name} lacks its text {text}" for text in work.all_texts if not text.is_file()]
        found += [] if work.all_texts else [f"{work.name} comes with no licence text"]
    return found


def check(folder: Path, works: list[Work]) -> None:
    remedy = "Read its licence and add it to release/terms.py, or leave it out in release/contents.py."
    expect(not (found := faults(folder, works)), "\n".join([*found, remedy]))


def publish(works: Iterable[Work], folder: Path) -> None:
    rows = []
    for work in sorted(works, key=lambda work: work.name.lower()):
        (home := folder / work.name).mkdir(parents=True)
        for number, text in enumerate(work.all_texts, 1):  # many share a name
            shutil.copyfile(text, home / f"{number}-{text.name}")
        libraries = ", ".join(f"{name} ({licence})" for name, licence in work.libraries.items())
        rows.append(
            f"| [{work.name}]({work.name}) | {work.version} | {work.licence} | {work.source} | {libraries} |\n"
        )
    head = "| Work | Version | Licence | From | Shared libraries |\n|---|---|---|---|---|\n"
    (folder / "README.md").write_text(f"{NOTICE}\n{head}{''.join(rows)}", encoding="utf-8")
