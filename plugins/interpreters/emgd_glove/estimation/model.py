"""A trained estimator with the channels that it reads and stands in for, and its file: versioned JSON."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, ValidationError, model_validator

from emgd import EmgdError, Samples, Settings, Signal, read_text
from emgd import translate as _
from emgd.recordings import Recording
from emgd_glove.estimation.estimator import LANDMARKS, MEMORIES_S, Estimator, Stream
from emgd_glove.estimation.frames import Frames

VERSION = 1
MAX_BYTES = 30_000_000
MOST_CHANNELS = 128
LONGEST_S = 4 * 3600

Number = Annotated[float, Field(gt=-1e15, lt=1e15)]
Positive = Annotated[float, Field(gt=1e-30, lt=1e15)]


class _File(Settings):
    format: Literal["emgd bend model"]
    version: Literal[1]
    emg: list[Annotated[int, Field(ge=1)]] = Field(min_length=1, max_length=MOST_CHANNELS)
    envelope: bool
    sensors: list[str] = Field(min_length=1, max_length=MOST_CHANNELS)
    units: list[str]
    ranges: list[tuple[Number, Number]]
    baseline: list[Number]
    knee: Positive
    centre: list[Number]
    scale: list[Positive]
    landmarks: list[list[Number]] = Field(min_length=1, max_length=LANDMARKS)
    weights: list[list[Number]]
    mean: list[Number]
    rest: list[Number]

    @model_validator(mode="after")
    def _shaped(self) -> Self:
        by_feature = {len(row) for row in (self.centre, self.scale, *self.landmarks)}
        by_sensor = {len(self.units), len(self.ranges), *map(len, (self.mean, self.rest, *self.weights))}
        found = by_feature, by_sensor, len(self.baseline), len(self.weights)
        if found != (
            {len(self.emg) * len(MEMORIES_S)},
            {len(self.sensors)},
            len(self.emg),
            len(self.landmarks),
        ):
            raise ValueError(_("its parts differ in size"))
        return self


@dataclass(frozen=True)
class Model:
    emg: list[int]
    """Channels, counted from 1."""
    envelope: bool
    sensors: list[str]
    units: list[str]
    ranges: Samples
    """Each sensor's lowest and highest in training, but for the odd outlier."""
    estimator: Estimator

    @classmethod
    def train(cls, recording: Recording, emg: Sequence[int], sensors: Sequence[int], envelope: bool) -> Self:
        signal = recording.signal
        muscles, bends = columns(emg, signal), columns(sensors, signal)
        frames, means = Frames(signal.rate, envelope), Frames(signal.rate, envelope=True)
        rows, count = [np.empty((0, len(emg) + len(sensors)))], 0
        for block in recording.blocks():
            rows.append(np.hstack([frames.process(block[:, muscles]), means.process(block[:, bends])]))
            if (count := count + len(block)) > LONGEST_S * signal.rate:
                cause = _("it is longer than the limit of {longest_s} hours", longest_s=LONGEST_S // 3600)
                raise EmgdError(cause, remedy=_("train on a part"))
        table = np.concatenate(rows)
        if 0 < (empty := np.isnan(table).all(axis=0)).sum() < table.shape[1]:
            cause = _("channel {value} has no values", value=[*emg, *sensors][empty.argmax()])
            raise EmgdError(cause, remedy=_("leave it out"))
        amplitudes, answers = np.hsplit(table, [len(emg)])
        estimator = Estimator.train(amplitudes, answers, frames.rate)
        ranges = np.nanpercentile(answers, [0.5, 99.5], axis=0).T
        names, units = [signal.channels[each] for each in bends], [signal.units[each] for each in bends]
        return cls(list(emg), envelope, names, units, ranges, estimator)

    def follow(self, recording: Recording) -> Iterator[tuple[Samples, Samples]]:
        """Each block, with what was known at each of its samples: the estimate of the last whole frame."""
        muscles, frames = columns(self.emg, recording.signal), Frames(recording.signal.rate, self.envelope)
        stream, known, count = Stream(self.estimator, frames.rate), self.estimator.mean[None], 0
        for block in recording.blocks():
            known = np.concatenate([known[-1:], stream.process(frames.process(block[:, muscles]))])
            yield block, known[(count + 1 + np.arange(len(block))) // frames.step]
            count = (count + len(block)) % frames.step

    def levels(self, estimate: Samples) -> Samples:
        """0.5 for a relaxed hand, so that it steers nothing, and 0 or 1 at a sensor's furthest from there."""
        rest = self.estimator.rest
        reach = abs(self.ranges - rest[:, None]).max(axis=1)
        return np.asarray(np.clip(0.5 + (estimate - rest) / np.where(reach > 0, 2 * reach, np.nan), 0, 1))

    def to_json(self) -> str:
        own = {name: value for name, value in vars(self).items() if name != "estimator"}
        whole = {"format": "emgd bend model", "version": VERSION} | own | vars(self.estimator)
        return json.dumps(whole, default=np.ndarray.tolist)

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            file = _File.model_validate_json(read_text(path, MAX_BYTES))
        except ValidationError as error:
            faults = {each["loc"][:1]: each["input"] for each in error.errors()}
            if (
                ("format",) not in faults
                and isinstance(newer := faults.get(("version",)), int)
                and newer > VERSION
            ):
                cause = _("version {newer} is from a newer emgd", newer=newer)
                raise EmgdError(cause, remedy=_("upgrade emgd"), place=path) from None
            cause = _("this is no whole bend model")
            raise EmgdError(
                cause, remedy=_("train it on the editor's Finger bends page"), place=path
            ) from None
        parts = {part.name: np.array(getattr(file, part.name)) for part in fields(Estimator)}
        estimator = Estimator(knee=float(parts.pop("knee")), **parts)
        return cls(file.emg, file.envelope, file.sensors, file.units, np.array(file.ranges), estimator)


def columns(channels: Sequence[int], signal: Signal) -> list[int]:
    if max(channels) > len(signal.channels):
        cause = _(
            "there is no channel {channels} among its {count}",
            channels=max(channels),
            count=len(signal.channels),
        )
        raise EmgdError(cause, remedy=_("count them from 1, after any time column"))
    return [channel - 1 for channel in channels]
