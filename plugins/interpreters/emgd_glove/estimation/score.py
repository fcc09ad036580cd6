"""How much of each sensor's movement an estimate explains."""

from collections.abc import Sequence

import numpy as np

from emgd import EmgdError, Samples
from emgd import translate as _
from emgd.recordings import Recording
from emgd_glove.estimation.model import Model, columns


def explained(model: Model, recording: Recording, sensors: Sequence[int]) -> Samples:
    """R² of each sensor over every sample that has signal, in constant memory. NaN for one that never moved."""
    bends, count = columns(sensors, recording.signal), 0
    errors, sums, squares = np.zeros((3, len(bends)))
    origin = None  # so that large readings lose no precision, and a still sensor gives exactly 0
    for block, estimates in model.follow(recording):
        whole = np.isfinite(block[:, bends] + estimates).all(axis=1)
        if whole.any():
            truth = block[whole][:, bends]
            origin = truth[0] if origin is None else origin
            errors += ((truth - estimates[whole]) ** 2).sum(axis=0)
            sums += (truth - origin).sum(axis=0)
            squares += ((truth - origin) ** 2).sum(axis=0)
            count += len(truth)
    variation = squares - sums**2 / max(count, 1)
    if not (variation > 0).any():
        cause = _("none of its bend sensors moves, so there is nothing to explain")
        raise EmgdError(cause, remedy=_("check --sensors"))
    return np.asarray(1 - errors / np.where(variation > 0, variation, np.nan))
