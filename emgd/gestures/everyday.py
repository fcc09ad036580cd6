"""Ordinary activity, sorted into a few kinds that compete with the gestures."""

import warnings

import numpy as np

from emgd.gestures.types import Floats, Ints

KINDS = 6


def kinds_of(points: Floats) -> Ints:
    """The cluster of each point, numbered from 0 with none empty."""
    from scipy.cluster.vq import kmeans2  # only training needs it, and it would delay the first key

    starts = points[np.linspace(0, len(points) - 1, KINDS).astype(int)]
    with warnings.catch_warnings(action="ignore"):  # of an empty cluster
        found = kmeans2(points, starts, minit="matrix")[1]
    return np.unique(found, return_inverse=True)[1].astype(np.int64)
