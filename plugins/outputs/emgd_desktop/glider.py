"""The `glide` output: a pointer for two muscles, as fast as they are tense."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from emgd import Event, Output, Reading, Settings, action, setting
from emgd_desktop.glide import Stick

DEAD_ZONE = 0.1
GATHER_S = 0.6
"""The pointer takes so long to gather speed, so that a brief contraction only nudges it."""
SMOOTH_S = 0.15
LONG_S = 1.0

Axis = Literal["dx", "dy"]


class GliderSettings(Settings):
    steered_by: list[str] = setting(
        ["muscles"],
        "The name of the pair that steers, or of each muscle.",
        min_length=1,
        max_length=8,
        title="Steered by",
        group="Advanced",
    )
    speed: float = setting(
        600, "The speed at the calibrating contraction. Half the effort gives a fifth of it.",
        unit="pixels/s", ge=20, le=5000,
    )  # fmt: skip


@dataclass
class _Contraction:
    cause: Event
    axis: Axis | None
    """None for a click."""
    at: float
    effort: float = 0.0
    stick: Stick = field(default_factory=Stick)


class Glider(Output):
    """Glides the pointer with two muscles, at a speed that follows their effort."""

    title = "Gliding pointer"
    Settings = GliderSettings
    settings: GliderSettings
    changes_mode = True

    @classmethod
    def needs(cls, settings: GliderSettings) -> Sequence[str]:
        return ["mouse"]

    @classmethod
    def follows(cls, settings: GliderSettings) -> Sequence[str]:
        return settings.steered_by

    def release_all(self) -> None:
        self._contraction: _Contraction | None = None
        self._ways: dict[Axis, int] = {"dx": -1, "dy": -1}

    @action(title="Glide across")
    def across(self, event: Event | None = None) -> None:
        """Glide while this contraction lasts: to the right, and the next time to the left."""
        self._begin(event, "dx")

    @action(title="Glide down or up")
    def down(self, event: Event | None = None) -> None:
        """Glide while this contraction lasts: down, and the next time up."""
        self._begin(event, "dy")

    @action
    def click(self, event: Event | None = None) -> None:
        """Click when this contraction ends. If it is held for a second, go to the next mode instead."""
        self._begin(event, None)

    def _begin(self, event: Event | None, axis: Axis | None) -> None:
        if event and event.source in self.settings.steered_by:
            self._contraction = _Contraction(event, axis, event.at)
            self._contraction.stick.travel(0, event.at, 0, 0, DEAD_ZONE)
            if axis:
                self._ways[axis] *= -1

    def sense(self, readings: Mapping[str, Reading]) -> None:
        if not (now := self._contraction) or (reading := readings[now.cause.source]).at < now.cause.at:
            return
        if reading.fault or (now.axis and not reading.held):
            self._contraction = None
        elif now.axis:
            self._glide(now, now.axis, reading)
        elif reading.resting or reading.at - now.cause.at > LONG_S:
            self._contraction = None
            self.context.send("mouse.click" if reading.resting else "daemon.next_mode")

    def _glide(self, now: _Contraction, axis: Axis, reading: Reading) -> None:
        level = min(reading.level, 1)  # a spasm is no faster
        now.effort += (level - now.effort) * (1 - math.exp((now.at - reading.at) / SMOOTH_S))
        now.at = reading.at
        # It slows at once when the muscle lets go, so that it does not overshoot.
        effort = min(now.effort, level, DEAD_ZONE + (reading.at - now.cause.at) / GATHER_S)
        speed = self._ways[axis] * self.settings.speed
        if pixels := now.stick.travel(effort, reading.at, speed, 0, DEAD_ZONE):
            self.context.send("mouse.move", **{axis: pixels})
