"""Each class as a Gaussian: a covariance that all share, and a few directions of its own."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy.linalg import eigh, solve_triangular

from emgd.gestures.canonical import regular
from emgd.gestures.storage import Fields, damaged
from emgd.gestures.types import Flags, Floats, Ints
from emgd.i18n import translate as _

_LARGEST = 1e6  # the features are logarithms


@dataclass(frozen=True)
class Gaussians:
    """Class k has the covariance `shared + own[k].T @ own[k]`."""

    means: Floats  # [classes, features]
    shared: Floats  # [features, features]
    own: Floats  # [classes, directions, features]

    def whitened(self, features: Floats) -> Floats:
        """On axes along which the shared covariance is the identity."""
        return features @ _whitener(self.shared)

    def fields(self, name: str) -> dict[str, Any]:
        return {f"{name}.{key}": value for key, value in vars(self).items()}

    @classmethod
    def load(cls, fields: Fields, name: str, classes: int, size: int) -> Self:
        def read(key: str, *shape: int | range) -> Floats:
            return fields.floats(f"{name}.{key}", *shape, low=-_LARGEST, high=_LARGEST)

        shared = read("shared", size, size)
        if np.any(shared != shared.T) or np.linalg.eigvalsh(shared)[0] < 1e-9 * max(
            1, np.trace(shared) / size
        ):
            raise damaged(_("'{name}.shared' is no covariance", name=name))
        return cls(read("means", classes, size), shared, read("own", classes, range(1, 33), size))

    def joined(self, others: Self | None) -> Self:
        """With more classes, which have the same shared covariance."""
        if not others:
            return self
        return type(self)(
            np.vstack([self.means, others.means]), self.shared, np.vstack([self.own, others.own])
        )

    def fields_beside(self, name: str) -> dict[str, Any]:
        return {f"{name}.means": self.means, f"{name}.own": self.own}

    def load_beside(self, fields: Fields, name: str, most: int) -> Self | None:
        """More classes with this shared covariance, if the file has any."""
        if f"{name}.means" not in fields:
            return None
        limits = {"low": -_LARGEST, "high": _LARGEST}
        means = fields.floats(f"{name}.means", range(1, most + 1), len(self.shared), **limits)
        own = fields.floats(f"{name}.own", len(means), *self.own.shape[1:], **limits)
        return type(self)(means, self.shared, own)


def own_directions(residuals: Floats, classes: Ints, shared: Floats, count: int) -> Floats:
    """For each class, the `count` ways in which it varies most, beside the shared covariance."""
    white = residuals @ _whitener(shared)
    own = np.zeros((classes.max() + 1, count, len(shared)))
    for k, directions in enumerate(own):
        mine = np.flatnonzero(classes == k)
        mine = mine[:: 1 + len(mine) // 200]  # neighbouring windows overlap, so few are needed
        top = eigh(white[mine] @ white[mine].T, subset_by_index=(max(0, len(mine) - count), len(mine) - 1))[1]
        directions[: top.shape[1]] = top.T @ residuals[mine] / np.sqrt(len(mine))
    return own


class Mahalanobis:
    """Distances to the classes, with only the features that are `present`."""

    def __init__(self, gaussians: Gaussians, present: Flags | None = None) -> None:
        self._kept = kept = np.arange(len(gaussians.shared)) if present is None else np.flatnonzero(present)
        self._white = _whitener(gaussians.shared[np.ix_(kept, kept)])
        self._centres = gaussians.means[:, kept] @ self._white
        _, lengths, axes = np.linalg.svd(gaussians.own[..., kept] @ self._white, full_matrices=False)
        self._slack = (axes * (lengths / np.hypot(1, lengths))[..., None]).transpose(0, 2, 1).copy()
        self.volumes: Floats = np.log1p(lengths**2).sum(axis=1) / len(kept)
        """Each class's log determinant, for each feature."""

    def distances(self, features: Floats) -> Floats:
        """Squared Mahalanobis distances for each feature, as [windows, classes]: about 1 inside a class."""
        offsets = features[:, self._kept] @ self._white - self._centres[:, None]
        along = offsets @ self._slack
        squares = np.einsum("knd,knd->nk", offsets, offsets) - np.einsum("knr,knr->nk", along, along)
        return np.asarray(np.maximum(squares, 0) / len(self._kept))


def _whitener(covariance: Floats) -> Floats:
    root = np.linalg.cholesky(regular(covariance))
    return np.ascontiguousarray(solve_triangular(root, np.eye(len(root)), lower=True).T)
