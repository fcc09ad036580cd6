"""What a profile says of the gestures to be learnt, and of the electrodes that see them."""

import re
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.device import MAX_CHANNELS, Signal
from emgd.plugin.settings import Settings, setting

MOST_GESTURES, MOST_IGNORED = 32, 16
USUAL = ("flexion", "extension", "radial", "ulnar", "pronation", "supination", "release", "grasp")

Name = Annotated[str, Field(max_length=30)]


def distinct_words(names: tuple[str, ...]) -> tuple[str, ...]:
    for name in names:
        if not name.isidentifier() or name in ("rest", "wake"):
            raise ValueError(_("'{name}' cannot name a gesture; choose another single word", name=name))
        if names.count(name) > 1:
            raise ValueError(_("'{name}' is there twice; remove one", name=name))
    return names


class GestureSettings(Settings):
    """What training needs from an interpreter's table."""

    gestures: tuple[Name, ...] = setting(
        USUAL,
        "The gestures' names. Each is an event. Train again after adding one.",
        min_length=1,
        max_length=MOST_GESTURES,
    )
    ignore: tuple[Name, ...] = setting(
        (),
        "Everyday movements that must do nothing, such as lift. Each is trained like a gesture.",
        max_length=MOST_IGNORED,
    )
    tolerance: float = setting(
        2.5,
        "How unlike its training a gesture may be. Lower refuses more stray movements, and some that were meant.",
        ge=1.2,
        le=4,
    )
    channels: str = setting(
        "", "This arm's channels, counted from 1, such as 1-48 or 1-4, 9. Empty for all.", max_length=1000
    )
    ring: bool = setting(
        False, "The channels run in order round the arm, as on a band. It may then be put on turned."
    )
    ring_rows: int = setting(
        1, "How many such rings lie side by side. The channels go round one, then the next.", ge=1, le=32
    )
    envelope: bool = setting(False, "The sensor sends smoothed levels, not raw EMG.")
    method: Literal["default", "cda"] = setting(
        "default", "How training learns. cda is the canonical discriminant analysis of Ando et al."
    )
    distance: Literal["euclidean", "mahalanobis"] = setting("euclidean", "How cda compares gestures.")
    model: str = setting(
        "", "The file that training wrote, from the profile's folder. Training fills this in.", max_length=500
    )

    @field_validator("gestures", "ignore")
    @classmethod
    def _distinct_words(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        return distinct_words(names)

    @model_validator(mode="after")
    def _used_or_ignored(self) -> Self:
        if both := [name for name in self.ignore if name in self.gestures]:
            raise ValueError(_("'{both}' is in both `gestures` and `ignore`; remove one", both=both[0]))
        return self

    @field_validator("channels", mode="before")
    @classmethod
    def _readable(cls, written: object) -> str:
        text = ", ".join(map(str, written)) if isinstance(written, list | tuple) else str(written)
        _numbers(text)
        return text

    @property
    def taught(self) -> tuple[str, ...]:
        """What training asks for."""
        return (*self.gestures, *self.ignore)

    def columns(self, signal: Signal) -> list[int]:
        """This arm's columns of a block, counted from 0."""
        count = len(signal.channels)
        numbers = _numbers(self.channels) or range(1, count + 1)
        if max(numbers) > count:
            raise EmgdError(
                _(
                    "`channels` names channel {numbers} and the signal has {count}",
                    numbers=max(numbers),
                    count=count,
                ),
                remedy=_("change it, or use the other sensor"),
            )
        if self.ring and len(numbers) % self.ring_rows:
            raise EmgdError(
                _(
                    "{count} channels do not make {ring_rows} equal rings",
                    count=len(numbers),
                    ring_rows=self.ring_rows,
                ),
                remedy=_("change `channels` or `ring_rows`"),
            )
        return [number - 1 for number in numbers]


def _numbers(text: str) -> list[int]:
    numbers: list[int] = []
    for part in re.sub(r"\s*[-–]\s*", "-", text).replace(",", " ").split():
        match = re.fullmatch(r"(\d{1,4})(?:-(\d{1,4}))?", part)
        if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]) <= MAX_CHANNELS:
            raise ValueError(_('write channels counted from 1, such as "1-48" or "1-4, 9"'))
        numbers += range(int(match[1]), int(match[2] or match[1]) + 1)
    if len(set(numbers)) < len(numbers):
        raise ValueError(_("a channel is there twice; remove one"))
    return numbers
