"""The simulated muscle as a device, tensed by a schedule or on request."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, Literal

import numpy as np

import emgd
from emgd import Device, EmgdError, Pacer, Samples, Signal, setting
from emgd import translate as _
from emgd_simulator.motor_units import UNITS
from emgd_simulator.muscle import Muscle


class Contraction(emgd.Settings):
    start: float = setting(..., "When the muscle tenses.", unit="s", ge=0, le=1e9)
    duration: float = setting(..., "How long it stays tense.", unit="s", gt=0, le=1e9)
    effort: float | None = setting(None, "How hard, if not the simulator's own effort.", ge=0, le=1)
    channel: int | None = setting(None, "Which muscle, counted from 1. All, if left out.", ge=1)


class SimulatorSettings(emgd.Settings):
    rate: float = setting(
        1000.0, "Samples each second.", unit="Hz", ge=10, le=48_000, title="Sample rate", group="Advanced"
    )
    channels: int = setting(
        1, "How many muscles, each under its own electrode.", ge=1, le=128, title="Muscles"
    )
    seed: int = setting(
        0, "Another number gives another muscle and other noise.", ge=0, title="Variant", group="Advanced"
    )
    envelope: bool = setting(
        False,
        "Give the smoothed level, as MyoWare's ENV pin does.",
        title="Smooth the signal",
        group="Advanced",
    )
    noise: float = setting(
        0.01, "The amplifier's own noise (RMS).", unit="mV", ge=0, le=10, group="Troubles to simulate"
    )
    crosstalk: float = setting(
        0.03,
        "The part of a muscle that the next electrode picks up.",
        ge=0,
        le=1,
        title="Cross-talk",
        group="Troubles to simulate",
    )
    hum: float = setting(
        0.0,
        "Interference from the mains.",
        unit="mV",
        ge=0,
        le=100,
        title="Mains hum",
        group="Troubles to simulate",
    )
    mains: float = setting(
        50.0,
        "The frequency of the mains.",
        unit="Hz",
        ge=45,
        le=65,
        title="Mains frequency",
        group="Troubles to simulate",
    )
    motion: float = setting(
        0.0,
        "Drift and jolts from moving leads.",
        unit="mV",
        ge=0,
        le=100,
        title="Moving leads",
        group="Troubles to simulate",
    )
    heartbeat: float = setting(
        0.0,
        "The heart's signal, as seen near the chest.",
        unit="mV",
        ge=0,
        le=100,
        group="Troubles to simulate",
    )
    fatigue: float = setting(
        0.0,
        "How much the muscle tires with effort: 0 is not at all.",
        ge=0,
        le=1,
        title="Tiring",
        group="Troubles to simulate",
    )
    units: int = setting(
        UNITS,
        "The motor units left: 1 or 2 is a sparse muscle, as in late ALS.",
        ge=1,
        le=UNITS,
        title="Motor units",
        group="Troubles to simulate",
    )
    twitches: float = setting(
        0.0, "Fasciculations each second.", unit="Hz", ge=0, le=20, group="Troubles to simulate"
    )
    schedule: Literal["periodic", "none"] | tuple[Contraction, ...] = setting(
        "periodic",
        "It may also be given a list of contractions.",
        title="When it tenses",
        group="Advanced",
        labels={"none": "Only when told to", "periodic": "Again and again, by itself"},
    )
    effort: float = setting(0.6, "How hard it tenses: 1 is as hard as it can.", ge=0, le=1, group="Advanced")
    rest: float = setting(
        3.0,
        "Rest before the first contraction that it makes by itself.",
        unit="s",
        ge=0,
        le=86_400,
        title="Rest at first",
        group="Advanced",
    )
    period: float = setting(
        2.5,
        "From one contraction that it makes by itself to the next.",
        unit="s",
        ge=0.1,
        le=86_400,
        title="Time between contractions",
        group="Advanced",
    )
    duration: float = setting(
        0.5,
        "Of one that it makes by itself.",
        unit="s",
        ge=0.01,
        le=86_400,
        title="Length of a contraction",
        group="Advanced",
    )


class Simulator(Device):
    """A simulated muscle, for trying emgd without a sensor."""

    title = "Simulator"
    Settings = SimulatorSettings
    settings: SimulatorSettings
    live = False
    rate_setting = "rate"
    # With its own schedule it would click every few seconds once the profile ran.
    simulator_settings: ClassVar[Mapping[str, Any]] = {"schedule": "none"}

    _asked: list[float] | None = None

    @classmethod
    def initial_settings(cls, channels: int) -> dict[str, Any]:
        return {"channels": channels} if channels > 1 else {}  # a muscle for each site

    def open(self) -> Signal:
        settings = self.settings
        if not isinstance(settings.schedule, str):
            for contraction in settings.schedule:
                self._check_channel(contraction.channel)
        of_schedule = {"schedule", "effort", "rest", "period", "duration"}
        self._muscle = Muscle(**settings.model_dump(exclude=of_schedule))
        self._sent, self._offsets = 0, [0.0] * settings.channels
        self._pacer = Pacer(self.context.clock, settings.rate)
        names = tuple(str(number + 1) for number in range(settings.channels))
        return Signal(settings.rate, names, ("mV",) * len(names))

    def read(self) -> Samples:
        due = self._sent + self._pacer.wait()
        blocks = [self._muscle.emit(0)]
        while self._sent < due:
            efforts, until = self._efforts(due)
            blocks.append(self._muscle.emit(until - self._sent, efforts))
            self._sent = until
        return np.asarray(np.concatenate(blocks) + self._offsets)

    def hear(self, message: Mapping[str, Any]) -> None:
        """Hold `{"effort": 0..1}` on every channel, or on `"channel"` (from 1). The schedule stops.

        With `"gesture": N`, the channels work each as hard as in the Nth gesture of an invented forearm, and
        `"channel"` may be a list. `{"offsets": [mV, ...]}` moves each channel's zero, as a flex sensor does.
        """
        if "offsets" in message:
            self._offsets = self._read_offsets(message["offsets"])
            return
        effort, channel = message.get("effort"), message.get("channel")
        if not isinstance(effort, int | float) or not 0 <= effort <= 1:
            raise EmgdError(_("give 'effort' as a number from 0 to 1."), place=self.context.name)
        count, gesture = self.settings.channels, message.get("gesture")
        chosen = channel if isinstance(channel, list) else [channel]
        for each in chosen:
            self._check_channel(each)
        shares = np.ones(count)
        if isinstance(gesture, int):
            shares = 0.1 + 1.4 * np.random.default_rng([self.settings.seed, abs(gesture)]).random(count) ** 2
        self._asked = [
            min(effort * share, 1.0) if channel is None or number in chosen else old
            for number, (old, share) in enumerate(
                zip(self._asked or [0.0] * count, shares.tolist(), strict=True), 1
            )
        ]

    def _read_offsets(self, offsets: object) -> list[float]:
        count = self.settings.channels
        if not (
            isinstance(offsets, list)
            and len(offsets) == count
            and all(isinstance(each, int | float) for each in offsets)
        ):
            raise EmgdError(_("give 'offsets' as {count} numbers.", count=count), place=self.context.name)
        return offsets

    def _check_channel(self, channel: object) -> None:
        if channel not in (None, *range(1, self.settings.channels + 1)):
            cause = _("there is no channel {channel!r}", channel=channel)
            remedy = _("choose from 1 to {channels}, or raise 'channels'.", channels=self.settings.channels)
            raise EmgdError(cause, remedy=remedy, place=self.context.name)

    def _efforts(self, until: int) -> tuple[list[float], int]:
        """Each muscle's effort now, and the sample, at most `until`, at which that next changes."""
        if self._asked:
            return self._asked, until
        efforts = [0.0] * self.settings.channels
        for each in self._contractions():
            start, stop = (round(t * self.settings.rate) for t in (each.start, each.start + each.duration))
            until = min([until, *(edge for edge in (start, stop) if edge > self._sent)])
            if start <= self._sent < stop:
                for index in [each.channel - 1] if each.channel else range(len(efforts)):
                    efforts[index] = self.settings.effort if each.effort is None else each.effort
        return efforts, until

    def _contractions(self) -> Iterator[Contraction]:
        """Those that may matter now. Periodic ones go round the channels in turn."""
        settings = self.settings
        if not isinstance(settings.schedule, str):
            yield from settings.schedule
        elif settings.schedule == "periodic":
            turn = max(0, math.floor((self._sent / settings.rate - settings.rest) / settings.period))
            for number in range(turn, turn + 3):
                yield Contraction(
                    start=settings.rest + number * settings.period,
                    duration=min(settings.duration, settings.period),
                    channel=number % settings.channels + 1,
                )
