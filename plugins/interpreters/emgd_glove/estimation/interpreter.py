"""The `bends` interpreter: estimated bend sensors as levels."""

import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field

from emgd import (
    EmgdError,
    Finding,
    Interpreter,
    Samples,
    Settings,
    Setup,
    Signal,
    local_path,
    plural,
    setting,
)
from emgd import translate as _
from emgd_glove.estimation.estimator import Stream
from emgd_glove.estimation.frames import FRAME_S, Frames
from emgd_glove.estimation.model import MOST_CHANNELS, Model, columns
from emgd_glove.hand import LASTING_S, Flag

SOUND_S = 0.5
"""The signal is trusted once it has been sound for this long."""
STILL_S = 5.0
"""A resting envelope may stay on one count for a while, but not on every channel for this long."""


class BendsSettings(Settings):
    model: str = setting("", "The model's file. Training names it here.", title="Training", hidden=True)
    names: tuple[Annotated[str, Field(pattern=r"^\w{1,30}$")], ...] = setting(
        ("thumb", "index", "middle"),
        "A name for each of the glove's sensors. Each gives an amount, which is 0.5 while the hand is relaxed.",
        min_length=1,
        max_length=MOST_CHANNELS,
        title="Fingers",
    )


class Bends(Interpreter):
    """Estimates a glove's bend sensors from EMG alone, so that the glove can come off."""

    title = "Finger bends, with no glove"
    Settings = BendsSettings
    settings: BendsSettings

    @classmethod
    def channels_needed(cls, settings: BendsSettings) -> int:
        return 4 + len(settings.names)  # the paper's board: its muscles, and then the flex sensors

    @classmethod
    def events(cls, settings: BendsSettings) -> Sequence[str]:
        return ()

    @classmethod
    def levels(cls, settings: BendsSettings) -> Sequence[str]:
        return settings.names

    @classmethod
    def review(cls, settings: BendsSettings, setup: Setup) -> Iterable[EmgdError]:
        try:
            model = cls._read(settings, setup.folder)
            if setup.signal:
                columns(model.emg, setup.signal)
        except EmgdError as error:
            yield error

    def open(self, signal: Signal) -> None:
        self._model, self._signal = self._read(self.settings, self.context.folder), signal
        self._columns = columns(self._model.emg, signal)
        self._frames = Frames(signal.rate, self._model.envelope)
        self._stream = Stream(self._model.estimator, self._frames.rate)
        self._estimate = self._model.estimator.mean
        self._last = np.full((1, len(self._columns)), np.nan)
        self._unchanged_s = np.zeros(len(self._columns))
        self._sound_s = self._useless_s = 0.0
        self._cause = ""

    def process(self, block: Samples) -> Iterable[tuple[int, str]]:
        if len(emg := block[:, self._columns]):
            if len(estimates := self._stream.process(self._frames.process(emg))):
                self._estimate = estimates[-1]
            fault, seconds = self._fault(emg), len(emg) / self._signal.rate
            self._sound_s = 0.0 if fault else self._sound_s + seconds
            before = self._useless_s
            self._useless_s = 0.0 if self._sound_s >= SOUND_S else before + seconds
            self._cause = fault or self._cause
            if before < LASTING_S <= self._useless_s:
                words = _("{subject}: {fault}; check the electrodes and leads")
                self.context.notify(words.format(subject=self._subject, fault=self._cause))
        return ()

    def measure(self) -> Mapping[str, float]:
        if self._sound_s < SOUND_S:
            return {}
        levels = zip(self.settings.names, self._model.levels(self._estimate).tolist(), strict=True)
        return {name: level for name, level in levels if math.isfinite(level)}

    def check(self) -> list[Finding]:
        try:
            detail = ", ".join(self._read(self.settings, self.context.folder).sensors)
            return [Finding(self._subject, "ok", detail)]
        except EmgdError as error:
            return [Finding(self._subject, "problem", str(error))]

    @property
    def _subject(self) -> str:
        return _("Bends '{name}'", name=self.context.name)

    @staticmethod
    def _read(settings: BendsSettings, folder: Path) -> Model:
        if not settings.model:
            command = "glove train RECORDING --emg CHANNELS --sensors CHANNELS"
            remedy = _("train it on the editor's Finger bends page")
            raise EmgdError(_("it is not trained"), remedy=remedy, command=command)
        model = Model.read(local_path(folder, settings.model))
        if len(model.sensors) != len(settings.names):
            raise EmgdError(
                plural("its model has {count} sensor", "its model has {count} sensors", len(model.sensors)),
                remedy=_("give as many `names`"),
            )
        return model

    def _fault(self, emg: Samples) -> str:
        faults = {
            Flag.FLAT.words: self._is_flat(emg),
            Flag.CLIPPED.words: self._is_clipped(emg),
            Flag.MISSING.words: np.isnan(emg).any(),
            _("the signal is like none in training"): self._stream.strange,
        }
        return next((words for words, found in faults.items() if found), "")

    def _is_flat(self, emg: Samples) -> bool:
        changed, self._last = (emg != self._last).any(axis=0), emg[-1:]
        self._unchanged_s = np.where(changed, 0, self._unchanged_s + len(emg) / self._signal.rate)
        if self._model.envelope:
            return bool(self._unchanged_s.min() >= STILL_S)
        return bool(self._unchanged_s.max() >= 2 * FRAME_S)

    def _is_clipped(self, emg: Samples) -> bool:
        low, high = self._signal.limits or (-math.inf, math.inf)
        return bool(emg.max() >= high or (emg.min() <= low and not self._model.envelope))
