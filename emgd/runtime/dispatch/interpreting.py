"""Blocks through an open interpreter, to dated events and levels."""

import json
import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from emgd.plugin.event import Event
from emgd.plugin.interpreter import Interpreter
from emgd.plugin.output import READING_S
from emgd.profile.model import Part
from emgd.runtime.dispatch.block import Block


class LevelSample(NamedTuple):
    """The levels that an interpreter trusts at one moment."""

    source: str
    levels: dict[str, float]
    t: float
    at: float


class InterpreterDriver:
    def __init__(self, part: Part[Interpreter], plugin: Interpreter) -> None:
        self._part, self._plugin = part, plugin
        self._unmeasured_s = 0.0

    def process(self, block: Block, end_s: float) -> list[Event | LevelSample]:
        """What is found in a block that ends `end_s` into its device's signal."""
        name, rate, size = self._part.name, block.signal.rate, len(block.samples)
        found: list[Event | LevelSample] = []
        for row, kind, *details in self._plugin.process(block.samples):
            ago = (size - row) / rate
            at = block.made - ago + 1 / rate
            found.append(Event(name, kind, end_s - ago, at, at, _as_json(*details) if details else {}))
        self._unmeasured_s += size / rate
        if self._part.levels and self._unmeasured_s >= READING_S - 1e-9:
            self._unmeasured_s = 0.0
            found.append(LevelSample(name, {} if block.gap else self._measure(), end_s, block.made))
        return found

    def _measure(self) -> dict[str, float]:
        levels = self._plugin.measure().items()
        return {name: min(max(float(level), 0.0), 1.0) for name, level in levels if math.isfinite(level)}


def _as_json(details: Mapping[str, Any]) -> dict[str, Any]:
    """A copy that any client can be sent. What is no JSON raises here, so that it counts as the plugin's fault."""
    return dict(json.loads(json.dumps(dict(details), allow_nan=False, default=lambda number: number.item())))
