"""A band of electrodes: the coarse shape of each gesture around the limb, and how far the band is turned."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from emgd.gestures.canonical import scatter
from emgd.gestures.dataset import MAX_AROUND
from emgd.gestures.everyday import KINDS, kinds_of
from emgd.gestures.gaussians import Gaussians, Mahalanobis, own_directions
from emgd.gestures.storage import Fields, damaged
from emgd.gestures.tuning import Tuning
from emgd.gestures.types import REST, Features, Flags, Floats, Ints
from emgd.i18n import translate as _

MIN_AROUND = 4
_FINE = 4  # turns tried for each electrode


@dataclass(frozen=True)
class Ring:
    grid: Ints  # [around, along]
    gaussians: Gaussians
    everyday: Gaussians | None = None  # or else it would be explained as gestures under some other turn

    @classmethod
    def train(
        cls, grid: Ints, seen: Features, classes: Ints, everyday: Features | None, tuning: Tuning
    ) -> Self:
        ring = cls(grid, _fit(_shapes(grid, seen), classes, tuning))
        if everyday is None:
            return ring
        shapes = _shapes(grid, everyday)
        return replace(ring, everyday=_fit(shapes, kinds_of(ring.gaussians.whitened(shapes)), tuning))

    def fields(self) -> dict[str, Any]:
        everyday = self.everyday.fields_beside("ring.everyday") if self.everyday else {}
        return {"ring.grid": self.grid, **self.gaussians.fields("ring"), **everyday}

    @classmethod
    def load(cls, fields: Fields, channels: int, classes: int) -> Self:
        grid = fields.ints(
            "ring.grid", range(MIN_AROUND, MAX_AROUND + 1), range(1, channels), high=channels - 1
        )
        if len(np.unique(grid)) < grid.size:
            raise damaged(_("its ring repeats a channel"))
        gaussians = Gaussians.load(fields, "ring", classes, len(grid))
        return cls(grid, gaussians, gaussians.load_beside(fields, "ring.everyday", KINDS))


class RotationTracker:
    """Tries every turn on every movement, and takes the one that has explained recent movements best."""

    def __init__(self, ring: Ring, tuning: Tuning) -> None:
        self._tuning = tuning
        self._grid, self._metric = ring.grid, Mahalanobis(ring.gaussians.joined(ring.everyday))
        self._classes = len(ring.gaussians.means)
        around = len(ring.grid)
        steps = np.arange(around * _FINE)
        # Interpolation is linear, so one matrix gives the shape as it is seen under every turn.
        spectra = np.fft.rfft(np.eye(around))
        if around % 2 == 0:
            spectra[:, -1] /= 2  # the highest harmonic is shared with its mirror image
        self._fine = _FINE * np.fft.irfft(spectra, len(steps))
        self._views = (steps[:, None] + _FINE * np.arange(around)) % len(steps)
        self._turns = ((steps + len(steps) // 2) % len(steps) - len(steps) // 2) / _FINE
        self._eighths = np.abs(self._turns) * 8 / around
        self._class, self._held = REST, 0
        self._distant = np.array([np.roll(self._eighths > 0.5, step) for step in steps])
        self._rolls: dict[int, Ints] = {}
        self.restart(0.0)

    def restart(self, turn: float) -> None:
        """Forget all movements, and expect this turn."""
        self._prior = np.roll(self._tuning.turn_penalty * np.minimum(self._eighths, 1), round(turn * _FINE))
        self._misfit = np.zeros(len(self._prior))
        self.turn, self._best = turn, round(turn * _FINE) % len(self._prior)

    def read(
        self, levels: Floats, dead: Flags, within: float = np.inf, familiar: bool = False
    ) -> tuple[float, Floats]:
        """Update the turn. Under it, give the distance to the nearest class, and each class's cost.

        Only a movement that comes `within` this distance of a class, under some turn, tells of the turn.
        One that is `familiar` under the present turn speaks for no distant one.
        """
        around = len(self._grid)
        distances = self._metric.distances((_shape(self._grid, levels, dead) @ self._fine)[self._views])
        costs = around * (2 * np.log1p(distances) + self._metric.volumes / 2)
        misfit = costs.min(axis=1)
        if familiar:
            misfit = np.where(self._distant[self._best], np.maximum(misfit, misfit[self._best]), misfit)
        if heed := distances.min() < within:
            self._best = int((self._misfit + self._prior + misfit).argmin())
        best = self._best
        likeliest = int(costs[best].argmin())
        self._class, self._held = likeliest, self._held + 1 if likeliest == self._class else 0
        if heed and likeliest != REST and self._held < self._tuning.most_held:
            self._misfit = self._misfit * (1 - 1 / self._tuning.turn_memory) + misfit - misfit.min()
        self.turn = float(self._turns[best])
        return float(distances[best, : self._classes].min()), costs[best, : self._classes]

    def sources(self, channels: int) -> Ints:
        """For each channel, the electrode that now lies nearest to where it lay in training."""
        return self._rolled(channels, round(self.turn))

    def remainder(self, channels: int) -> tuple[float, Ints]:
        """The part of an electrode that `sources` leaves of the turn, and each channel's neighbour that way."""
        part = self.turn - round(self.turn)
        return abs(part), self._rolled(channels, 1 if part > 0 else -1)

    def _rolled(self, channels: int, places: int) -> Ints:
        if places not in self._rolls:
            self._rolls[places] = np.arange(channels, dtype=np.int64)
            self._rolls[places][self._grid] = np.roll(self._grid, -places, axis=0)
        return self._rolls[places]


def _fit(shapes: Floats, classes: Ints, tuning: Tuning) -> Gaussians:
    means, around = scatter(shapes, classes)[0], shapes.shape[1]
    shared = tuning.contact * np.eye(around) + tuning.effort
    slopes = (np.roll(means, 1, axis=1) - np.roll(means, -1, axis=1)) / 2 * around / 8
    own = own_directions(shapes - means[classes], classes, shared, 4)
    return Gaussians(means, shared, np.concatenate([own, tuning.slide**0.5 * slopes[:, None]], axis=1))


def _shapes(grid: Ints, windows: Features) -> Floats:
    return np.array([_shape(grid, *window) for window in zip(windows.levels, windows.dead, strict=True)])


def _shape(grid: Ints, levels: Floats, dead: Flags) -> Floats:
    """The median level along the limb at each place around it. An empty place takes after its neighbours."""
    if grid.shape[1] == 1 and not dead.any():
        return levels[grid[:, 0]]
    places, working = np.arange(len(grid)), (~dead[grid]).sum(axis=1)
    ordered = np.sort(np.where(dead, np.inf, levels)[grid], axis=1)
    shape: Floats = ordered[places, working // 2]  # the upper median, as failing electrodes mostly go quiet
    if working.all():
        return shape
    known = np.flatnonzero(working)
    return np.interp(places, known, shape[known], period=len(grid)) if len(known) else np.zeros(len(grid))
