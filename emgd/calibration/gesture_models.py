"""Putting a new model beside a profile and into its text. No training overwrites an earlier one's file."""

import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from emgd.errors import EmgdError
from emgd.profile import edit
from emgd.profile.bindings import flatten
from emgd.profile.bundle import models_folder
from emgd.profile.model import Profile
from emgd.profile.tables import read_tables
from emgd.system.files import write_atomically
from emgd.training.settings import GestureSettings
from emgd.training.trained import Trained

MOST_EARLIER = 5
"""Earlier models of each interpreter."""


def trainable(profile: Profile) -> dict[str, GestureSettings]:
    parts = profile.interpreters.items()
    return {name: part.settings for name, part in parts if isinstance(part.settings, GestureSettings)}


def untrained(profile: Profile) -> list[str]:
    return [name for name, settings in trainable(profile).items() if not settings.model]


def in_use(profile: Profile, name: str) -> Trained | None:
    """The interpreter's model, if it has one that works."""
    with suppress(EmgdError):
        return Trained.read(trainable(profile)[name], profile.path.parent)
    return None


def keep(trained: Trained, name: str, profile: Profile, path: Path) -> str:
    """Write the model for the profile that is or will be at `path`. Gives the value for its `model`."""
    folder, stem = models_folder(path), re.sub(r"\W+", "_", name)
    matches = (re.fullmatch(rf"{stem}-(\d+)\.gestures", file.name) for file in folder.glob("*.gestures"))
    earlier = sorted((int(match[1]), match[0]) for match in matches if match)
    file = folder / f"{stem}-{earlier[-1][0] + 1 if earlier else 1}.gestures"
    write_atomically(file, trained.to_bytes())
    named = {settings.model.replace("\\", "/").rpartition("/")[2] for settings in trainable(profile).values()}
    for _number, old in earlier[:-MOST_EARLIER]:
        if old not in named:
            with suppress(OSError):
                (folder / old).unlink()
    return f"{folder.name}/{file.name}"


def with_model(profile: Profile, name: str, model: str, dropped: Iterable[str] = ()) -> str:
    """The profile's text with this model, and without the dropped gestures and their bindings."""
    text, tables, gone = profile.text, read_tables(profile.text, profile.path), set(dropped)
    for mode in [("always",), *(("modes", mode) for mode in profile.modes)]:
        for event in flatten(edit.table_at(tables, mode)).keys() & {f"{name}.{gesture}" for gesture in gone}:
            text = edit.without(text, edit.binding_place(tables, mode, event))
    left = [gesture for gesture in trainable(profile)[name].gestures if gesture not in gone]
    return edit.with_values(
        text, ("interpreters", name), {"model": model} | ({"gestures": left} if gone else {})
    )
