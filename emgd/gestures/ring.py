"""A band of electrodes: the coarse shape of each gesture around the limb, and how far the band is turned."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from emgd.gestures.canonical import scatter
from emgd.gestures.dataset import MAX_AROUND
from emgd.gestures.gaussians import Gaussians, Mahalanobis, own_directions
from emgd.gestures.storage import Fields, damaged
from emgd.gestures.types import REST, Flags, Floats, Ints
from emgd.i18n import translate as _

MIN_AROUND = 4
_FINE = 4  # turns tried for each electrode
# Variances of log power that one sitting does not show, but the next will:
_CONTACT = 0.4  # of each electrode
_EFFORT = 0.6  # of all together
_SLIDE = 0.15  # of the band's place, in eighths of a turn squared
_TIME_CONSTANT = 400  # windows of movement
_MOST_HELD = 40  # windows after which a held movement says no more about the turn
_TURN_PENALTY = 30.0  # the evidence needed to accept a turn of an eighth or more


@dataclass(frozen=True)
class Ring:
    grid: Ints  # [around, along]
    gaussians: Gaussians

    @classmethod
    def train(cls, grid: Ints, levels: Floats, dead: Flags, classes: Ints) -> Self:
        shapes = np.array([_shape(grid, *window) for window in zip(levels, dead, strict=True)])
        means, _ = scatter(shapes, classes)
        shared = _CONTACT * np.eye(len(grid)) + _EFFORT
        slopes = (np.roll(means, 1, axis=1) - np.roll(means, -1, axis=1)) / 2 * len(grid) / 8
        own = own_directions(shapes - means[classes], classes, shared, 4)
        return cls(
            grid, Gaussians(means, shared, np.concatenate([own, _SLIDE**0.5 * slopes[:, None]], axis=1))
        )

    def fields(self) -> dict[str, Any]:
        return {"ring.grid": self.grid, **self.gaussians.fields("ring")}

    @classmethod
    def load(cls, fields: Fields, channels: int, classes: int) -> Self:
        grid = fields.ints(
            "ring.grid", range(MIN_AROUND, MAX_AROUND + 1), range(1, channels), high=channels - 1
        )
        if len(np.unique(grid)) < grid.size:
            raise damaged(_("its ring repeats a channel"))
        return cls(grid, Gaussians.load(fields, "ring", classes, len(grid)))


class RotationTracker:
    """Tries every turn on every movement, and takes the one that has explained recent movements best."""

    def __init__(self, ring: Ring) -> None:
        self._grid, self._metric = ring.grid, Mahalanobis(ring.gaussians)
        around = len(ring.grid)
        steps = np.arange(around * _FINE)
        self._views = (steps[:, None] + _FINE * np.arange(around)) % len(steps)
        self._turns = ((steps + len(steps) // 2) % len(steps) - len(steps) // 2) / _FINE
        self._prior = _TURN_PENALTY * np.minimum(np.abs(self._turns) * 8 / around, 1)
        self._misfit = np.zeros(len(steps))
        self._class, self._held = REST, 0
        self.turn = 0.0

    def read(self, levels: Floats, dead: Flags) -> tuple[float, Floats]:
        """Update the turn. Under it, give the distance to the nearest class, and each class's cost."""
        around = len(self._grid)
        spectrum = np.fft.rfft(_shape(self._grid, levels, dead))
        if around % 2 == 0:
            spectrum[-1] /= 2  # the highest harmonic is shared with its mirror image
        distances = self._metric.distances(_FINE * np.fft.irfft(spectrum, around * _FINE)[self._views])
        costs = around * (2 * np.log1p(distances) + self._metric.volumes / 2)
        misfit = costs.min(axis=1)
        best = int((self._misfit + self._prior + misfit).argmin())
        likeliest = int(costs[best].argmin())
        self._class, self._held = likeliest, self._held + 1 if likeliest == self._class else 0
        if likeliest != REST and self._held < _MOST_HELD:
            self._misfit = self._misfit * (1 - 1 / _TIME_CONSTANT) + misfit - misfit.min()
        self.turn = float(self._turns[best])
        return float(distances[best].min()), costs[best]

    def sources(self, channels: int) -> Ints:
        """For each channel, the electrode that now lies nearest to where it lay in training."""
        sources = np.arange(channels)
        sources[self._grid] = np.roll(self._grid, -round(self.turn), axis=0)
        return sources


def _shape(grid: Ints, levels: Floats, dead: Flags) -> Floats:
    """The median level along the limb at each place around it. An empty place takes after its neighbours."""
    places, working = np.arange(len(grid)), (~dead[grid]).sum(axis=1)
    ordered = np.sort(np.where(dead, np.inf, levels)[grid], axis=1)
    shape: Floats = ordered[places, working // 2]  # the upper median, as failing electrodes mostly go quiet
    if working.all():
        return shape
    known = np.flatnonzero(working)
    return np.interp(places, known, shape[known], period=len(grid)) if len(known) else np.zeros(len(grid))
