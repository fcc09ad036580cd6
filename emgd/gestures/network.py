"""A few small neural networks with one hidden layer each, whose scores are averaged."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from emgd.gestures.canonical import softmax
from emgd.gestures.storage import Fields
from emgd.gestures.types import Floats, Ints

_HIDDEN = 128
_STEPS = 1500
_BATCH = 128
_LEARNING_RATE = 0.01


@dataclass(frozen=True)
class Network:
    inner: Floats  # [inputs + 1, hidden]; the last row is the bias
    outer: Floats  # [hidden + 1, classes]

    @classmethod
    def train(
        cls,
        draw: Callable[[int], tuple[Floats, Ints]],
        classes: int,
        decay: float,
        random: np.random.Generator,
    ) -> Self:
        """Cross-entropy by Adam, on batches of inputs and their classes from `draw`."""
        inputs = draw(1)[0].shape[1]
        layers = [
            (random.normal(size=(inputs + 1, _HIDDEN)) * (2 / inputs) ** 0.5).astype(np.float32),
            (random.normal(size=(_HIDDEN + 1, classes)) * 0.3 / _HIDDEN**0.5).astype(np.float32),
        ]
        inner, outer = layers
        moments = [(np.zeros_like(layer), np.zeros_like(layer)) for layer in layers]
        for done in range(_STEPS):
            batch, targets = draw(_BATCH)
            hidden = np.maximum(batch @ inner[:-1] + inner[-1], 0)
            error = softmax(hidden @ outer[:-1] + outer[-1])
            error[np.arange(_BATCH), targets] -= 1
            hidden_error = (error @ outer[:-1].T) * (hidden > 0)
            for layer, (mean, square), activations, delta in zip(
                layers, moments, (batch, hidden), (hidden_error, error), strict=True
            ):
                gradient = np.vstack([activations.T @ delta, delta.sum(axis=0)]) / _BATCH + decay * layer
                gradient += 1e-12  # keeps idle weights out of the subnormal numbers, which are slow
                mean += 0.1 * (gradient - mean)
                square += 0.01 * (gradient * gradient - square)
                layer -= _LEARNING_RATE * (1 - done / _STEPS) * mean / (np.sqrt(square) + 1e-7)
        return cls(inner.astype(float), outer.astype(float))

    @classmethod
    def average(cls, networks: list[Self]) -> Self:
        """Side by side, they are one wider network."""
        bias = np.sum([network.outer[-1] for network in networks], axis=0)
        outer = np.vstack([*(network.outer[:-1] for network in networks), bias]) / len(networks)
        return cls(np.hstack([network.inner for network in networks]), outer)

    def scores(self, inputs: Floats) -> Floats:
        return np.asarray(
            np.maximum(inputs @ self.inner[:-1] + self.inner[-1], 0) @ self.outer[:-1] + self.outer[-1]
        )

    def fields(self) -> dict[str, Any]:
        return {"network.inner": self.inner, "network.outer": self.outer}

    @classmethod
    def load(cls, fields: Fields, inputs: int, classes: int) -> Self:
        inner = fields.floats("network.inner", inputs + 1, range(1, 4097))
        return cls(inner, fields.floats("network.outer", inner.shape[1] + 1, classes))
