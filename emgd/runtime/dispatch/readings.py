"""The state of the sources that outputs follow, read as their samples are processed."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from emgd import dsp
from emgd.dsp.interference import Interference
from emgd.dsp.pair_rule import COMMANDS
from emgd.dsp.site import SETTLE_S
from emgd.plugin.device import Samples
from emgd.plugin.output import READING_S, Reading
from emgd.profile.model import Profile
from emgd.runtime.dispatch.block import Block
from emgd.runtime.dispatch.pipeline import Detected, Pipeline

SETTLING, SLOWED = "settling", "slowed"

Readings = dict[str, Reading]


def unheard(profile: Profile, source: str) -> Reading:
    """What is known of a source before its first sample."""
    device = profile.devices.get(profile.device_of(source))
    return Reading(0.0, None, False, 0.0, "waiting", bool(device and device.live), source in profile.pairs)


class SourceReader:
    """Runs one device's pipeline, and puts readings in their place among its events."""

    def __init__(self, pipeline: Pipeline, profile: Profile, sources: Iterable[str]) -> None:
        self.pipeline = pipeline
        self._last = {name: unheard(profile, name) for name in sources}
        self._step = max(round(READING_S * pipeline.signal.rate), 1)
        self._count = 0
        self._trusted: set[str] = set()
        self._muscles = {name: _muscles(pipeline, profile, name) for name in self._last}
        self._doubts: dict[str, str] = {}
        self._guards = {name: _guards(pipeline, profile, name) for name in self._last}
        self._suspicions: dict[str, str | None] = dict.fromkeys(self._last)
        self._spoilt: set[str] = set()
        self._slowed = False
        self._at = -math.inf

    def process(self, block: Block, now: float) -> Iterator[Detected | Readings]:
        self._slowed = block.slowed
        if block.gap:  # these are no fresh samples, so only what they change is told
            yield from self._among(self.pipeline.detect(block, now))
            return
        done, size = 0, len(block.samples)
        while done < size:
            piece = block.samples[done : done + self._step - self._count % self._step]
            done += len(piece)
            self._count += len(piece)
            arrived = block.made - (size - done) / block.signal.rate
            self._at = max(self._at, arrived)
            for guards in self._guards.values():
                for guard in guards:
                    guard.add(piece)
            yield from self._among(self.pipeline.process(piece, arrived))
            readings = {name: self._checked(name) for name in self._last}
            changed = any((r.held, r.fault) != self._state(name) for name, r in readings.items())
            if changed or self._count % self._step == 0:
                self._last = readings
                yield dict(readings)

    def _among(self, found: list[Detected]) -> Iterator[Detected | Readings]:
        """A reading after each event that is a change, since the next may undo it within one piece."""
        for detected in found:
            yield detected
            name, kind = detected.event.source, detected.event.kind
            if name not in self._last:
                continue
            held, fault = self._state(name)
            if detected.fault:
                self._trusted.discard(name)
                held, fault = None, str(detected.fault)
            elif kind == "release":
                held = None
            elif kind in (COMMANDS if self._last[name].pair else ("press",)):
                self._trusted.add(name)
                fault = self._doubts.get(name) or self._suspicions[name]
                held = None if fault or name in self._spoilt else kind
            if (held, fault) != self._state(name):
                self._last[name] = replace(self._read(name), held=held, fault=fault, resting=False)
                yield {name: self._last[name]}

    def _state(self, name: str) -> tuple[str | None, str | None]:
        return self._last[name].held, self._last[name].fault

    def _checked(self, name: str) -> Reading:
        """A doubt is told before any site has confirmed it, and lasts until the muscles are seen at rest."""
        reading, muscles = self._read(name), self._muscles[name]
        if self._count % self._step == 0:
            reading = replace(reading, unchanging=any(site.unchanging for site in muscles))
            self._suspect(name, reading)
            if doubt := next(
                filter(None, (site.doubt for site in muscles)), SLOWED if self._slowed else None
            ):
                self._doubts[name] = str(doubt)
            elif reading.resting:
                self._doubts.pop(name, None)
        if (doubt := self._doubts.get(name) or self._suspicions[name]) and not reading.fault:
            return replace(reading, held=None, rising=None, resting=False, fault=doubt)
        return replace(reading, held=None) if name in self._spoilt else reading

    def _suspect(self, name: str, reading: Reading) -> None:
        """Interference is told for only as long as it is seen, but the contraction that it was in is spoilt."""
        tense = bool(reading.held or (reading.pair and not reading.resting))
        found = (guard.interference.doubt(tense=tense) for guard in self._guards[name])
        self._suspicions[name] = next(filter(None, found), None)
        if self._suspicions[name]:
            self._spoilt.add(name)
        elif reading.resting:
            self._spoilt.discard(name)

    def _read(self, name: str) -> Reading:
        blank = replace(
            self._last[name], at=max(self._at, 0.0), held=None, rising=None, resting=False, level=0.0
        )
        if pair := self.pipeline.pairs.get(name):
            fault = str(pair.fault) if pair.fault else None if pair.trusted else SETTLING
            state: dict[str, Any] = {"held": pair.held, "rising": pair.rising, "resting": pair.resting}
            return replace(blank, **state, level=max(pair.levels), fault=fault)
        if not (site := self.pipeline.sites.get(name)):
            return replace(blank, fault="uncalibrated")
        if site.fault:
            return replace(blank, fault=str(site.fault))
        resting = _resting(site)
        if resting and self._count >= SETTLE_S * self.pipeline.signal.rate:
            self._trusted.add(name)
        if name not in self._trusted:
            return replace(blank, level=_level(site), fault=SETTLING)
        return replace(
            blank, held="press" if site.pressed else None, resting=resting, level=_level(site), fault=None
        )


def _muscles(pipeline: Pipeline, profile: Profile, source: str) -> list[dsp.Site]:
    """The sites behind a source. A button is left out, since it is always flat."""
    return [
        pipeline.sites[n] for n in profile.sites_of(source) if n in pipeline.sites and profile.is_muscle(n)
    ]


class _Guard:
    """Gives the check for interference a site's signal, and those of the raw sites on other channels."""

    def __init__(self, pipeline: Pipeline, profile: Profile, name: str) -> None:
        signal, sites = pipeline.signal, profile.sites
        own = sites[name].derive(signal)
        raw = (sites[other].derive(signal) for other in pipeline.sites if not sites[other].envelope)
        others = [other for other in raw if set(other.channels).isdisjoint(own.channels)]
        self._derivations = [own, *others]
        self.interference = Interference(pipeline.sites[name].detector.calibration, signal.rate, len(others))

    def add(self, samples: Samples) -> None:
        self.interference.add(np.column_stack([derive(samples) for derive in self._derivations]))


def _guards(pipeline: Pipeline, profile: Profile, source: str) -> list[_Guard]:
    """An envelope has lost all that would tell interference from muscle."""
    names = [name for name in profile.sites_of(source) if name in pipeline.sites and profile.is_muscle(name)]
    return [_Guard(pipeline, profile, name) for name in names if not profile.sites[name].envelope]


def _resting(site: dsp.Site) -> bool:
    detector = site.detector
    return not (site.pressed or detector.pressed) and detector.amplitude < detector.thresholds[1]


def _level(site: dsp.Site) -> float:
    calibration = site.detector.calibration
    return max((site.detector.amplitude - calibration.rest) / (calibration.active - calibration.rest), 0.0)
