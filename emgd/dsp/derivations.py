"""One muscle's signal from one or more electrodes.

The Laplacians estimate minus the surface Laplacian of the potential (Fukuoka et al. 2013, equation 1),
which favours the muscle right under the centre electrode.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from emgd.errors import InvalidValue
from emgd.i18n import translate as _

# The fewest and most channels of each kind, and how to ask for them.
_CHANNELS: dict[str, tuple[int, float, Callable[[], str]]] = {
    "single": (1, 1, lambda: _("1 channel")),
    "bipolar": (2, 2, lambda: _("2 channels")),
    "unipolar": (3, math.inf, lambda: _("3 or more channels (the centre, then the points around it)")),
    "mackay": (4, 4, lambda: _("4 channels (the centre, then the triangle's corners)")),
    "concentric": (2, 2, lambda: _("2 channels (the disc, then the ring)")),
    "tripolar": (3, 3, lambda: _("3 channels (the disc, the middle ring, the outer ring)")),
}
DERIVATIONS = tuple(_CHANNELS)
"""The kinds that `derive` takes."""


@dataclass(frozen=True)
class Derivation:
    """A weighted sum of channels. Call it on [samples, channels] for [samples]."""

    channels: tuple[int, ...]
    weights: tuple[float, ...]

    def __call__(self, block: ArrayLike) -> np.ndarray:
        x = np.asarray(block, dtype=float)
        if x.ndim != 2 or x.shape[1] <= max(self.channels):
            cause = _(
                "expected [samples, {channels} or more channels], not {shape}",
                channels=max(self.channels) + 1,
                shape=x.shape,
            )
            raise ValueError(cause)
        # Not a matrix product: that would read unused channels, and round by the block's size.
        total: np.ndarray = self.weights[0] * x[:, self.channels[0]]
        for channel, weight in zip(self.channels[1:], self.weights[1:], strict=True):
            with np.errstate(invalid="ignore", over="ignore"):
                total += weight * x[:, channel]
        return total


def derive(kind: str, channels: Sequence[int], radius_mm: float | None = None) -> Derivation:
    """The derivation `kind` over `channels`, counted from 0 with the centre first.

    `radius_mm` runs from the centre to the surrounding points or the (middle) ring. With it, a Laplacian
    is in the sensor's units per square millimetre; without, the centre has a weight of 1.
    """
    if kind not in _CHANNELS:
        cause = _("there is no derivation {kind!r}", kind=kind)
        raise InvalidValue(cause, remedy=_("choose from {derivations}", derivations=", ".join(DERIVATIONS)))
    fewest, most, wanted = _CHANNELS[kind]
    count = len(channels)
    if not fewest <= count <= most:
        cause = _("a {kind} derivation takes {wanted}, not {count}", kind=kind, wanted=wanted(), count=count)
        raise ValueError(cause)
    if min(channels) < 0 or len(set(channels)) < count:
        cause = _("a {kind} derivation takes each channel once, and none that is negative", kind=kind)
        raise ValueError(cause)
    if radius_mm is not None and not 1e-100 < radius_mm < 1e100:  # its square must be a number too
        cause = _(
            "the radius must be more than 0 mm and of an electrode's size, not {radius_mm}",
            radius_mm=radius_mm,
        )
        raise ValueError(cause)

    if kind == "tripolar":
        # With the outer ring at twice the radius, these weights cancel the fourth-order error too.
        weights, gain = [1.0, -16 / 15, 1 / 15], 5.0
    else:
        weights, gain = [1.0] + [-1 / (count - 1) for __ in channels[1:]], 4.0
    scale = 1.0 if radius_mm is None or kind in ("single", "bipolar") else gain / radius_mm**2
    return Derivation(tuple(channels), tuple(scale * weight for weight in weights))
