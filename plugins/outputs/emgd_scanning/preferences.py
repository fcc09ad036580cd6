"""What the user changes by muscle, kept across restarts until the profile says something new."""

from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, Field, FiniteFloat

from emgd.boards import Stored, Text
from emgd_scanning.by_use import USUAL
from emgd_scanning.settings import ScanningSettings
from emgd_scanning.view import Place, Theme


class Preferences(BaseModel):
    step: float = Field(ge=0.1, le=30)
    place: Place
    # The defaults are the settings' own, so that a file without these follows the profile.
    theme: Theme = "dark"
    size: float = Field(0.5, ge=0.2, le=1)
    talking: bool = False
    layout: str = ""
    """Another language's, in place of the profile's."""
    learned: dict[str, FiniteFloat] = {}
    """Of the user's timing, by tuning or by a method. A method's own name is here once it has been used."""
    uses: dict[str, int] = {}
    """How often each command and sign of the first page has been chosen."""
    ranks: dict[str, int] = {}
    """What they are sorted by in their rows. With none, they stand as in the layout."""
    phrases: list[Text] = []
    """As emgd 0.2 kept them. The keyboard moves them to the phrase bank when it opens."""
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
    return Preferences(
        step=settings.step,
        place=settings.place,
        theme=settings.theme,
        size=settings.size,
        talking=settings.use != "type",
        ranks=USUAL if settings.keys_by_use else {},
    )


class PreferenceFile:
    def __init__(self, folder: Path, name: str, settings: ScanningSettings) -> None:
        self._file = Stored(_File, folder / "preferences.json")
        self._key = f"{name}:{settings.layout}"
        self._profile = of_profile(settings)

    def load(self) -> Preferences:
        entry = self._file.read().keyboards.get(self._key)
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
        entry = _Entry(profile=self._profile, chosen=chosen.model_copy())
        self._file.change(lambda file: file.keyboards.update({self._key: entry}))
