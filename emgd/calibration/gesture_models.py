"""Putting a new model beside a profile and into its text."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from emgd.errors import EmgdError
from emgd.profile import edit
from emgd.profile.bindings import flatten
from emgd.profile.bundle import models_folder
from emgd.profile.model import Profile
from emgd.profile.tables import read_tables
from emgd.training import lesson
from emgd.training.settings import GestureSettings
from emgd.training.trained import Trained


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
    in_use = (settings.model for settings in trainable(profile).values())
    return lesson.keep(trained, models_folder(path), name, in_use)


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
