"""When this user presses: how near to noon if they mean to, and how often if they do not."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

MEMORY = 60
"""Presses after which an old one has lost most of its weight."""
STRAY_MEMORY_S = 300.0
FEWEST_STRAYS = 0.5 / 60
"""A second. Even a muscle that has never twitched may begin to."""
WIDE, WIDE_SHARE = 2.2, 0.12
"""Some presses are careless, and scatter so many times as far."""
_LIMITS = {
    "clock_late": (-3.0, 3.0),
    "clock_spread": (0.04, 10.0),
    "clock_presses": (1.0, MEMORY),
    "clock_strays": (0.0, 1000.0),
    "clock_seconds": (30.0, 10 * STRAY_MEMORY_S),
}


@dataclass(frozen=True)
class PressModel:
    """In seconds. The fields are stored under these names."""

    clock_late: float
    clock_spread: float
    clock_presses: float = 4.0
    """How many presses the two above rest on."""
    clock_strays: float = 2.0
    clock_seconds: float = 60.0
    """So many stray presses came in so long."""

    @classmethod
    def of(cls, learned: Mapping[str, float], period: float) -> "PressModel":
        """A newcomer may press on seeing noon rather than at it, so the first guess is late and wide."""
        known = {
            name: min(max(learned[name], low), high)
            for name, (low, high) in _LIMITS.items()
            if name in learned
        }
        return replace(cls(0.04 * period, 0.09 * period), **known)

    @property
    def stored(self) -> dict[str, float]:
        return {name: round(value, 4) for name, value in asdict(self).items()}

    @property
    def stray_rate(self) -> float:
        return max(self.clock_strays / self.clock_seconds, FEWEST_STRAYS)

    def errors(self, after_noon: Floats, period: float) -> Floats:
        """From the nearest moment at which this user would press."""
        return (after_noon - self.clock_late + period / 2) % period - period / 2

    def density(self, errors: Floats) -> Floats:
        """Of a press that was meant."""
        narrow, wide = (_normal(errors, self.clock_spread * scale) for scale in (0.9, WIDE))
        return (1 - WIDE_SHARE) * narrow + WIDE_SHARE * wide

    def taught(self, errors: Sequence[float], seconds: float) -> "PressModel":
        """By the presses that chose a target in so many seconds. Each counts as far as it seems meant."""
        model, strays = self, 0.0
        for error, density in zip(errors, self.density(np.array(errors)), strict=True):
            meant = float(density / (density + self.stray_rate))
            strays += 1 - meant
            presses = min(model.clock_presses + meant, MEMORY)
            share, error = meant / presses, error + self.clock_late - model.clock_late
            variance = (1 - share) * model.clock_spread**2 + share * error**2
            model = replace(
                model,
                clock_late=model.clock_late + share * error,
                clock_spread=math.sqrt(variance),
                clock_presses=presses,
            )
        return model.strayed(strays, seconds)

    def strayed(self, count: float, seconds: float) -> "PressModel":
        kept = math.exp(-seconds / STRAY_MEMORY_S)
        return replace(
            self,
            clock_strays=self.clock_strays * kept + count,
            clock_seconds=self.clock_seconds * kept + seconds,
        )


def _normal(errors: Floats, spread: float) -> Floats:
    return np.asarray(np.exp(-0.5 * (errors / spread) ** 2) / (spread * math.sqrt(2 * math.pi)))
