"""A model with what it was taught on, and its file: a line of JSON, then the classifier's own bytes."""

import json
import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, Field, FiniteFloat, ValidationError

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.device import MAX_CHANNELS, Signal
from emgd.system.files import local_path
from emgd.system.text import open_binary
from emgd.training.settings import MOST_GESTURES, MOST_IGNORED, GestureSettings, Name, distinct_words

if TYPE_CHECKING:
    from emgd.gestures import GestureModel

VERSION = 1
MAX_HEADER = 2**16
RATE_TOLERANCE = 0.02


class _Kind(BaseModel):
    format: Literal["emgd gestures"]
    version: int


class _Header(_Kind):
    gestures: Annotated[
        tuple[Name, ...], Field(max_length=MOST_GESTURES + MOST_IGNORED), AfterValidator(distinct_words)
    ]
    columns: tuple[Annotated[int, Field(ge=0, lt=MAX_CHANNELS)], ...]
    quiet: tuple[FiniteFloat, ...]
    loudest: tuple[FiniteFloat, ...]


@dataclass(frozen=True, eq=False)
class Trained:
    """A model, with the gestures and channels that it was taught on."""

    model: "GestureModel"
    gestures: tuple[str, ...]
    """The first has the label 1."""
    columns: tuple[int, ...]
    """Of the device, counted from 0."""
    quiet: tuple[float, ...]
    """Each column's amplitude at rest."""
    loudest: tuple[float, ...]
    """And in the gesture that works it hardest."""
    ignored: tuple[str, ...] = ()
    """Those of `gestures` that the profile wants to do nothing. The file does not hold this."""

    @property
    def names(self) -> tuple[str, ...]:
        """By label."""
        return ("rest", *self.gestures)

    @classmethod
    def read(cls, settings: GestureSettings, folder: Path, signal: Signal | None = None) -> Self:
        """The model that the settings name. Raises with a remedy unless it suits them and the signal."""
        from emgd.gestures import MAX_MODEL_BYTES, ModelFileError  # scipy: not for merely reading a profile

        if not settings.model:
            raise EmgdError(
                _("its gestures are not trained"), remedy=_how_to_train(), command="gestures train"
            )
        path = local_path(folder, settings.model)
        if not os.path.isfile(path):  # noqa: PTH113 (Path's raises for too long a name)
            cause = _("the gesture model is missing")
            raise EmgdError(cause, remedy=_("put it back, or {train}", train=_how_to_train()), place=path)
        with open_binary(path) as file:
            line, body = file.readline(MAX_HEADER), file.read(MAX_MODEL_BYTES + 1)
        try:
            trained = cls._decode(line, body)
        except ModelFileError as error:
            raise error.at(path) from None
        if misfit := trained.misfit(settings, signal):
            remedy = _("undo that change, or {train}", train=_how_to_train())
            raise EmgdError(misfit, remedy=remedy, place=path)
        return replace(trained, ignored=settings.ignore)

    def misfit(self, settings: GestureSettings, signal: Signal | None) -> str | None:
        """Why it does not suit these settings and this signal, if it does not."""
        if unknown := [name for name in settings.taught if name not in self.gestures]:
            return _("it was not taught {gestures}", gestures=", ".join(unknown))
        if settings.envelope != self.model.envelope:
            return _("it was trained with `envelope` the other way")
        if signal and abs(signal.rate / self.model.rate - 1) > RATE_TOLERANCE:
            return _(
                "it was trained at {trained:g} Hz and the signal has {given:g} Hz",
                trained=self.model.rate,
                given=signal.rate,
            )
        if signal and (columns := tuple(settings.columns(signal))) != self.columns:
            return _(
                "it was trained on channels {trained}, not {given}",
                trained=spell(self.columns),
                given=spell(columns),
            )
        return None

    def to_bytes(self) -> bytes:
        """The file that `read` opens."""
        header = {"format": "emgd gestures", "version": VERSION}
        header |= {name: getattr(self, name) for name in ("gestures", "columns", "quiet", "loudest")}
        return json.dumps(header).encode() + b"\n" + self.model.to_bytes()

    @classmethod
    def _decode(cls, line: bytes, body: bytes) -> Self:
        from emgd.gestures import GestureModel, ModelFileError

        damaged = ModelFileError(
            _("this is no gesture model, or it is damaged"),
            remedy=_("restore a copy, or {train}", train=_how_to_train()),
        )
        try:
            if _Kind.model_validate_json(line).version > VERSION:
                raise ModelFileError(_("this model is from a newer emgd"), remedy=_("update emgd"))
            header = _Header.model_validate_json(line)
        except ValidationError:
            raise damaged from None
        model = GestureModel.from_bytes(body)
        sizes = {len(header.columns), len(header.quiet), len(header.loudest)}
        if sizes != {model.channels} or model.labels != tuple(range(len(header.gestures) + 1)):
            raise damaged
        if set(model.assessment.point_labels) != set(model.labels):  # the map could not be drawn
            raise damaged
        return cls(model, header.gestures, header.columns, header.quiet, header.loudest)


def _how_to_train() -> str:
    return _("choose Gestures > Train in the editor, or run `emgd gestures train`")


def spell(columns: tuple[int, ...]) -> str:
    """As a profile's `channels`: counted from 1, with runs joined."""
    runs: list[list[int]] = []
    for column in columns:
        if runs and runs[-1][1] == column:
            runs[-1][1] += 1
        else:
            runs.append([column + 1, column + 1])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)
