"""What the user changes by muscle, kept across restarts until the profile says something new."""

from pathlib import Path
from typing import Any, Literal

from filelock import FileLock
from pydantic import BaseModel, Field, ValidationError

from emgd import EmgdError, read_text, write_atomically
from emgd import translate as _
from emgd.boards import Text
from emgd_scanning.settings import ScanningSettings
from emgd_scanning.view import Place

MOST_KEPT = 9


class Preferences(BaseModel):
    step: float = Field(ge=0.1, le=30)
    place: Place
    phrases: list[Text] = Field([], max_length=MOST_KEPT)
    private: bool = False
    """As emgd 0.2 kept it. The keyboard moves it to `emgd.writing.Privacy` when it opens."""


class _Entry(BaseModel):
    profile: Preferences
    """What the profile said at the time."""
    chosen: Preferences


class _File(BaseModel):
    version: Literal[1] = 1
    keyboards: dict[str, _Entry] = {}


def of_profile(settings: ScanningSettings) -> Preferences:
    return Preferences(step=settings.step, place=settings.place)


class PreferenceFile:
    def __init__(self, folder: Path, name: str, settings: ScanningSettings) -> None:
        self._path = folder / "preferences.json"
        self._key = f"{name}:{settings.layout}"
        self._profile = of_profile(settings)

    def load(self) -> Preferences:
        entry = self._read().keyboards.get(self._key)
        if entry is None:
            return self._profile.model_copy()
        newer: dict[str, Any] = {
            name: value for name, value in self._profile if value != getattr(entry.profile, name)
        }
        chosen = entry.chosen.model_copy(update=newer)
        if newer:
            self.save(chosen)
        return chosen

    def save(self, chosen: Preferences) -> None:
        try:
            with FileLock(self._path.with_suffix(".lock"), timeout=1):
                file = self._read()
                file.keyboards[self._key] = _Entry(profile=self._profile, chosen=chosen)
                write_atomically(self._path, file.model_dump_json(indent=2))
        except OSError as error:
            cause = _("cannot save")
            raise EmgdError(cause, remedy=_("check that you may write there."), place=self._path) from error

    def _read(self) -> _File:
        try:
            return _File.model_validate_json(read_text(self._path)) if self._path.exists() else _File()
        except ValidationError:
            cause = _(
                "damaged, or from a newer emgd, so the keyboard's speed, place and phrases are not remembered"
            )
            raise EmgdError(cause, remedy=_("delete the file or update emgd."), place=self._path) from None
