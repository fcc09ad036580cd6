"""What a profile says of the gestures to be learnt, and of the electrodes that see them."""

from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from emgd.errors import EmgdError, InvalidValue
from emgd.i18n import translate as _
from emgd.plugin.channels import parse_channels
from emgd.plugin.device import Signal
from emgd.plugin.settings import Settings, setting
from emgd.plugin.setup import Setup
from emgd.system.processes import command_line

MOST_GESTURES, MOST_IGNORED = 32, 16
USUAL = ("flexion", "extension", "radial", "ulnar", "pronation", "supination", "release", "grasp")

Name = Annotated[str, Field(max_length=30)]


def distinct_words(names: tuple[str, ...]) -> tuple[str, ...]:
    for name in names:
        if not name.isidentifier() or name in ("rest", "wake"):
            cause = _("'{name}' cannot name a gesture", name=name)
            raise InvalidValue(cause, remedy=_("choose another single word"))
        if names.count(name) > 1:
            raise InvalidValue(_("'{name}' is there twice", name=name), remedy=_("remove one"))
    return names


class GestureSettings(Settings):
    """What training needs from an interpreter's table."""

    gestures: tuple[Name, ...] = setting(
        USUAL,
        "Their names. Train again after adding one.",
        min_length=1,
        max_length=MOST_GESTURES,
    )
    ignore: tuple[Name, ...] = setting(
        (),
        "Everyday movements that must do nothing, such as lift. Each is trained like a gesture.",
        max_length=MOST_IGNORED,
        title="Movements to ignore",
    )
    tolerance: float = setting(
        2.5,
        "How unlike its training a gesture may be. Lower refuses more stray movements, and some that were meant.",
        ge=1.2,
        le=4,
    )
    channels: str = setting(
        "",
        "This arm's channels, counted from 1, such as 1-48 or 1-4, 9. Empty for all.",
        max_length=1000,
        group="The sensor",
    )
    ring: bool = setting(
        False,
        "The channels run in order round the arm, as on a band. It may then be put on turned.",
        title="It is a band round the arm",
        group="The sensor",
    )
    ring_rows: int = setting(
        1,
        "How many such rings lie side by side. The channels go round one, then the next.",
        ge=1,
        le=32,
        title="Rings side by side",
        group="The sensor",
    )
    envelope: bool = setting(
        False,
        "The sensor sends smoothed levels, not raw EMG.",
        title="It smooths its own signal",
        group="The sensor",
    )
    method: Literal["default", "cda"] = setting(
        "default",
        "How training learns.",
        title="Way of learning",
        group="Research",
        labels={"default": "emgd's own", "cda": "Canonical discriminant analysis (Ando et al.)"},
    )
    distance: Literal["euclidean", "mahalanobis"] = setting(
        "euclidean", "How canonical discriminant analysis compares gestures.", group="Research"
    )
    model: str = setting(
        "",
        "The file that training wrote, from the profile's folder. Training fills this in.",
        max_length=500,
        title="Training",
        hidden=True,
    )

    @field_validator("gestures", "ignore")
    @classmethod
    def _distinct_words(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        return distinct_words(names)

    @model_validator(mode="after")
    def _used_or_ignored(self) -> Self:
        if both := [name for name in self.ignore if name in self.gestures]:
            cause = _("'{both}' is in both `gestures` and `ignore`", both=both[0])
            raise InvalidValue(cause, remedy=_("remove one"))
        return self

    @field_validator("channels", mode="before")
    @classmethod
    def _readable(cls, written: object) -> str:
        text = ", ".join(map(str, written)) if isinstance(written, list | tuple) else str(written)
        parse_channels(text)
        return text

    @property
    def taught(self) -> tuple[str, ...]:
        """What training asks for."""
        return (*self.gestures, *self.ignore)

    def columns(self, signal: Signal) -> list[int]:
        """This arm's columns of a block, counted from 0."""
        count = len(signal.channels)
        numbers = parse_channels(self.channels) or range(1, count + 1)
        if max(numbers) > count:
            cause = _(
                "`channels` names channel {numbers} and the signal has {count}",
                numbers=max(numbers),
                count=count,
            )
            raise EmgdError(cause, remedy=_("change it, or use the other sensor"))
        if self.ring and len(numbers) % self.ring_rows:
            cause = _(
                "{count} channels do not make {ring_rows} equal rings",
                count=len(numbers),
                ring_rows=self.ring_rows,
            )
            raise EmgdError(cause, remedy=_("change `channels` or `ring_rows`"))
        return [number - 1 for number in numbers]

    def emgd_review(self, setup: Setup) -> Iterable[EmgdError]:
        """Warnings for any interpreter with these settings, whatever its plugin's `EMGD_API`."""
        if not self.model:
            options = command_line("--profile", setup.profile, "--interpreter", setup.name)
            cause = _("it is not trained")
            remedy = _("run `emgd gestures train {options}`", options=options)
            yield EmgdError(cause, remedy=remedy, command="gestures train")
        if setup.signal:
            try:
                self.columns(setup.signal)
            except EmgdError as error:
                yield error
