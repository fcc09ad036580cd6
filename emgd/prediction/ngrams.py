"""How often each symbol has followed each short context, in sorted arrays.

A look-up is a binary search and a slice no longer than the alphabet, so more text does not slow it.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emgd.prediction.model import Arrays

LARGE = 300_000
"""A longer table drops what was seen only once: most of its memory, and little of its worth."""

Probabilities = NDArray[np.float32]


class Ngrams:
    """Counts of runs of symbols, to make a model of. Its `arrays` can be a base model, and make it again."""

    BOUNDARY = 0
    """The symbol between sentences."""

    def __init__(self, arrays: Arrays, bits: int) -> None:
        self.arrays = arrays
        self._bits = bits
        self._tables = [
            (np.asarray(arrays[f"keys{n}"]), np.asarray(arrays[f"counts{n}"]))
            for n in range(len(arrays) // 2)
        ]

    @classmethod
    def count(cls, symbols: NDArray[Any], order: int, bits: int) -> "Ngrams":
        """Count runs of up to `order` symbols of `bits` bits each."""
        arrays: Arrays = {}
        for context in range(order):
            length = max(len(symbols) - context, 0)
            keys = np.zeros(length, np.min_scalar_type((1 << bits * (context + 1)) - 1))
            for offset in range(context + 1):
                keys <<= bits
                keys |= symbols[offset : offset + length].astype(keys.dtype, copy=False)
            keys.sort()
            changes = np.ones(length + 1, bool)
            changes[1:-1] = keys[1:] != keys[:-1]
            keys = keys[changes[:-1]]
            counts = np.diff(np.flatnonzero(changes).astype(np.uint32))
            if len(keys) > LARGE:
                keys, counts = keys[counts > 1], counts[counts > 1]
            arrays[f"keys{context}"], arrays[f"counts{context}"] = keys, counts
        return cls(arrays, bits)

    def after(self, context: Sequence[int]) -> tuple[NDArray[Any], NDArray[Any]]:
        """The symbols that have followed `context`, and how often. The highest symbol is never given."""
        keys, counts = self._tables[len(context)]
        first = 0
        for symbol in context:
            first = (first | symbol) << self._bits
        # Bounds of another type would make numpy convert the whole table.
        low, high = keys.searchsorted(np.array((first, first + (1 << self._bits) - 1), keys.dtype)).tolist()
        return (keys[low:high] - first).astype(np.intp), counts[low:high]

    @staticmethod
    def refine(
        prior: Probabilities, seen: Sequence["Ngrams"], context: Sequence[int], trust: float, doubt: float
    ) -> Probabilities:
        """`prior`, moved towards what followed `context` (Witten-Bell smoothing).

        The prior counts for `trust` observations, and for `doubt` more with each different symbol seen.
        """
        counts = np.zeros(len(prior), np.float32)
        total = kinds = 0
        for ngrams in seen:
            symbols, times = ngrams.after(context)
            if len(symbols):
                counts[symbols] += times
                total += int(times.sum())
                kinds += len(symbols)
        if not total:
            return prior
        weight = trust + doubt * kinds
        counts += prior * weight
        counts /= total + weight
        return counts
