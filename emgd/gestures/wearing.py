"""How the gestures of one wearing of the band differ from their training. None of it is stored."""

import math
from dataclasses import dataclass, field

import numpy as np

from emgd.gestures.tuning import Tuning
from emgd.gestures.types import REST, Floats

MEMORY = 12  # movements of each gesture
_MOST_WINDOWS = 40  # of one movement
_SEEN, _TIME_CONSTANT = 6, 200  # windows
_MOST_USUAL = math.log(3)


@dataclass(eq=False)
class Movement:
    """One making of a gesture, as a stream measured it. Provisional."""

    index: int
    """Of its gesture among the model's labels."""
    _wearing: "Wearing" = field(repr=False)
    _windows: list[tuple[float, Floats]] = field(default_factory=list, repr=False)

    def _add(self, effort: float, residual: Floats) -> None:
        if len(self._windows) < _MOST_WINDOWS:
            self._windows.append((effort, residual))

    def _residual(self) -> Floats:
        """Its features less the trained gesture's, without the flanks, which would teach ever weaker gestures."""
        peak = max(effort for effort, _residual in self._windows)
        kept = [
            residual
            for effort, residual in self._windows
            if effort >= min(peak, self._wearing.tuning.peak * peak)
        ]
        return np.asarray(np.mean(kept, axis=0))


class Residuals:
    """The mean residual of each gesture's recent movements."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.means: Floats = np.zeros(shape)
        self.counts: Floats = np.zeros(shape[0])

    def add(self, movement: Movement) -> None:
        k = movement.index
        self.counts[k] = min(self.counts[k] + 1, MEMORY)
        self.means[k] += (movement._residual() - self.means[k]) / self.counts[k]

    def weights(self, prior: float) -> Floats:
        """As a column. `prior` is how many movements the training counts as."""
        return (self.counts / (self.counts + prior))[:, None]


class Wearing:
    """A band that is put on again shifts all gestures much alike, so each tells of the others."""

    def __init__(self, shape: tuple[int, ...], tuning: Tuning, turn: float = 0.0) -> None:
        self.tuning = tuning
        self._residuals, self._turn = Residuals(shape), turn
        self._distances, self._windows = [0.0] * shape[0], [0] * shape[0]
        self.offsets: Floats = np.zeros(shape)
        """What it adds to each class's features."""

    def under(self, turn: float) -> "Wearing":
        """Itself, unless the band now seems to sit elsewhere."""
        return (
            self
            if abs(turn - self._turn) < self.tuning.moved
            else Wearing(self.offsets.shape, self.tuning, turn)
        )

    def add(self, movement: Movement, known: Floats | float = 0.0) -> None:
        """`known` is the part of each gesture's residual that an adaptation already allows for."""
        self._residuals.add(movement)
        weights, left = self._residuals.weights(1.0), self._residuals.means - known
        shared = (weights * left).sum(axis=0) / (weights.sum() + self.tuning.spread)
        self.offsets = shared + self.tuning.own_offset * weights * (left - shared)
        self.offsets[REST] = 0

    def loosen(self) -> None:
        """Let the next movement of each gesture outweigh all earlier ones."""
        self._residuals.counts = np.minimum(self._residuals.counts, 0.5)
        self._windows = [min(count, _SEEN) for count in self._windows]

    def see(self, k: int, log_distance: float) -> None:
        self._windows[k] = min(self._windows[k] + 1, _TIME_CONSTANT)
        self._distances[k] += (log_distance - self._distances[k]) / (self._windows[k] + 2)

    def usual(self, k: int) -> float:
        """The log distance that this wearing explains. A gesture has no say in its own: it may be none."""
        seen = [(d, j) for j, d in enumerate(self._distances) if j != k and self._windows[j] >= _SEEN]
        others = sorted(d for d, j in seen if j != REST) or [d for d, _j in seen] or [0.0]
        middle = (others[len(others) // 2] + others[(len(others) - 1) // 2]) / 2
        return min(max(middle, 0.0), _MOST_USUAL)
