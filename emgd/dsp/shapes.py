"""Measures of shapes that no muscle makes. Each works along the last axis."""

from functools import lru_cache

import numpy as np

MAINS_HZ = (50.0, 60.0)
RAIL_TOLERANCE = 0.02  # of the swing: an amplifier at its rail still has a little noise


def rail_share(x: np.ndarray, swing: np.ndarray | float) -> np.ndarray:
    """The share of samples at their own highest or lowest value, not counting the two that must be."""
    near = RAIL_TOLERANCE * np.asarray(swing)[..., None]
    railed = (x >= x.max(axis=-1, keepdims=True) - near) | (x <= x.min(axis=-1, keepdims=True) + near)
    return np.asarray((railed.sum(axis=-1) - 2) / max(x.shape[-1] - 2, 1))


def hum_power(x: np.ndarray, rate: float, lines: tuple[float, ...] = MAINS_HZ) -> np.ndarray:
    """The power of the sinusoid that fits best, of those at `lines`."""
    return np.asarray(hum_powers(x, rate, lines).max(axis=-1))


def hum_powers(x: np.ndarray, rate: float, lines: tuple[float, ...] = MAINS_HZ) -> np.ndarray:
    """The power at each of `lines`, which become the last axis."""
    n = x.shape[-1]
    parts = np.einsum("...n,lkn->...lk", x - x[..., :1], sinusoids(n, rate, lines))
    parts *= parts
    return np.asarray((parts[..., 0] + parts[..., 1]) / n)


@lru_cache(maxsize=1024)
def sinusoids(n: int, rate: float, lines: tuple[float, ...]) -> np.ndarray:
    """For each line, two orthonormal rows of mean zero that span it at any phase."""
    phase = 2 * np.pi * np.outer(lines, np.arange(n)) / rate
    waves = np.stack([np.cos(phase), np.sin(phase)], axis=-1)
    basis, sizes, _ = np.linalg.svd(waves - waves.mean(axis=1, keepdims=True), full_matrices=False)
    # At some rates a line aliases to a constant, or to a wave with one phase only.
    return np.ascontiguousarray((basis * (sizes > 1e-6)[:, None]).transpose(0, 2, 1))
