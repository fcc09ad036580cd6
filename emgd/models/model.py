"""What a plugin declares about a model, and finding one by its name."""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from emgd.errors import EmgdError, suggest
from emgd.i18n import translate as _

NAME = re.compile(r"\w[\w +()-]{0,79}(?<! )")
"""A model's name is also its folder's, and a voice's in a profile."""
PLACEHOLDER = "{name}"


@dataclass(frozen=True)
class ModelFile:
    """One file of a model. Without a `url`, it can only be taken from a folder."""

    name: str
    url: str = ""
    size: int = 0
    """In bytes."""
    checksum: str = ""
    """An algorithm and its digest, such as "sha256:9f86…"."""


@dataclass(frozen=True)
class Model:
    """Files that emgd fetches only when asked.

    With "{name}" in its files' names it is a pattern, which takes such files from a folder under any name.
    """

    name: str
    kind: str
    """What it is for: "voice" or "prediction"."""
    title: str
    """In plain words, for whoever chooses it."""
    licence: str
    files: tuple[ModelFile, ...] = ()
    language: str = ""
    prepare: Callable[[Path], None] | None = None
    """Checks or converts the files in their folder, before the model counts as installed."""

    @property
    def size(self) -> int:
        """The bytes to download."""
        return sum(file.size for file in self.files)


def hub_url(repository: str, path: str, revision: str = "main") -> str:
    """Of a file on Hugging Face, or on the mirror that `HF_ENDPOINT` names."""
    hub = os.environ.get("HF_ENDPOINT") or "https://huggingface.co"
    return f"{hub.rstrip('/')}/{repository}/resolve/{revision}/{path}"


def is_pattern(model: Model) -> bool:
    return any(PLACEHOLDER in file.name for file in model.files)


def in_folder(folder: Path, offered: Mapping[str, Model]) -> dict[str, Model]:
    """The models whose files are all there."""
    found: dict[str, Model] = {}
    for each in sorted(offered.values(), key=is_pattern):
        for model in _matches(each, folder) if is_pattern(each) else [each]:
            if model.files and all((folder / file.name).is_file() for file in model.files):
                found.setdefault(model.name, model)
    return found


def find(name: str, offered: Mapping[str, Model], folder: Path | None = None) -> Model:
    known = {key: model for key, model in offered.items() if not is_pattern(model)}
    known |= in_folder(folder, offered) if folder else {}
    if name not in known:
        remedy = suggest(name, known, _("`emgd models list` shows them"))
        raise EmgdError(_("there is no model '{name}'", name=name), remedy=remedy, place=folder or "")
    return known[name]


def _matches(pattern: Model, folder: Path) -> Iterator[Model]:
    before, __, after = pattern.files[0].name.partition(PLACEHOLDER)
    for path in sorted(folder.glob(f"{before}*{after}")):
        if NAME.fullmatch(name := path.name.removeprefix(before).removesuffix(after)):
            files = (replace(file, name=file.name.replace(PLACEHOLDER, name)) for file in pattern.files)
            yield replace(pattern, name=name, files=tuple(files))
