"""One pass over a recording: what the real detector makes of it, and what the signal itself shows."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path

import numpy as np

from emgd.apps.reports.activity import Activity, find_activity
from emgd.apps.reports.fatigue import Fatigue, find_fatigue
from emgd.apps.reports.trace import Trace, Tracer
from emgd.dsp import Fault
from emgd.dsp.concerns import Concern
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.device import Samples, Signal
from emgd.profile.model import Profile
from emgd.profile.site import SiteSettings
from emgd.recordings import Recording
from emgd.runtime.dispatch.dispatcher import Dispatcher, DispatchListener
from emgd.runtime.dispatch.pipeline import Detected
from emgd.runtime.dispatch.playback import Playback
from emgd.runtime.dispatch.router import Routed
from emgd.runtime.replay import replay

LONGEST_S = 24 * 3600
BLOCK_S, BLOCK_VALUES = 10.0, 1_000_000
WATCHED_S, WATCH_STEP_S = 120.0, 0.04
"""For this long, and this often, the detector is asked for its amplitude and thresholds."""


@dataclass
class Detections:
    """Times are in seconds. A span that the recording cuts short ends at infinity."""

    events: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    presses: list[tuple[float, float]] = field(default_factory=list)
    faults: list[tuple[float, float, Fault]] = field(default_factory=list)
    watched: list[tuple[float, float, float, float]] = field(default_factory=list)
    """The time, the amplitude, and the thresholds `on` and `off`."""
    concerns: dict[Concern, float] = field(default_factory=dict)
    """When the detector was first seen to have each."""

    def take(self, detected: Detected) -> None:
        kind, t = detected.event.kind, detected.event.t
        if kind == "press":
            self.presses.append((t, math.inf))
        elif kind == "release":
            self.presses[-1] = (self.presses[-1][0], t)
        elif kind in ("fault", "recovered"):
            if self.faults and self.faults[-1][1] == math.inf:
                self.faults[-1] = (self.faults[-1][0], t, self.faults[-1][2])
            if detected.fault:
                self.faults.append((t, math.inf, detected.fault))

    def untrusted(self) -> list[tuple[float, float]]:
        """Faults that spoil the signal, and that the signal alone does not show."""
        # Hum is judged by the calibration. If it is too loud from the start, the gain may be all that differs.
        humming = any(fault is Fault.LEAD_OFF and start < 1 for start, _, fault in self.faults)
        spoiling = (Fault.CLIPPED, Fault.FLAT) if humming else (Fault.CLIPPED, Fault.FLAT, Fault.LEAD_OFF)
        return [(start, min(stop, LONGEST_S)) for start, stop, fault in self.faults if fault in spoiling]


@dataclass(frozen=True)
class SiteSurvey:
    settings: SiteSettings
    unit: str
    mains: tuple[float, ...]
    detections: Detections | None
    """None until the site is calibrated."""
    trace: Trace
    activity: Activity
    fatigue: Fatigue


@dataclass(frozen=True)
class Survey:
    path: Path
    rate: float
    seconds: float
    sites: dict[str, SiteSurvey]
    interpreted: dict[str, list[float]]
    """When the pairs and interpreters gave each of their events."""
    notices: list[str]


def survey(recording: Recording, profile: Profile, device: str) -> Survey:
    signal, settings = recording.signal, dict(profile.sites_on(device))
    derivations = {}
    for name, site in settings.items():
        try:
            derivations[name] = site.derive(signal)
        except EmgdError as error:
            cause = _("for site '{name}', {error}", name=name, error=error)
            raise EmgdError(cause, place=recording.path) from None
    detection = _Detection(profile, device, signal)
    pipeline, found = detection.playback.pipeline, detection.found
    blocks = _gathered(recording)
    opening = next(blocks)
    tracers = {n: Tracer(derivations[n](opening), signal.rate, s.envelope) for n, s in settings.items()}
    for block in chain([opening], blocks):
        for name, tracer in tracers.items():
            tracer.add(derivations[name](block))
        detection.feed(block)
    if pipeline.t < 0.1:
        cause = _("it lasts only {t:g} s", t=pipeline.t)
        raise EmgdError(cause, remedy=_("record for longer, or check --rate"), place=recording.path)
    sites = {}
    for name, site in settings.items():
        trace, detections = tracers[name].finish(), found.get(name)
        faults = detections.untrusted() if detections else []
        activity = find_activity(trace, signal.rate, site.envelope, faults, site.learned.interval > 0)
        unit = _unit(site, signal)
        fatigue = find_fatigue(trace, activity.contractions)
        sites[name] = SiteSurvey(site, unit, tracers[name].mains, detections, trace, activity, fatigue)
    notices: list[str] = []
    interpreted: dict[str, list[float]] = defaultdict(list)
    for name in pipeline.pairs:
        interpreted.update({f"{name}.{kind}": times for kind, times in found[name].events.items()})
    if any(profile.interpreters_on(device)):
        try:
            for routed in replay(recording, replace(profile, sites={}), device, notices.append):
                interpreted[routed.event.name].append(routed.event.t)
        except EmgdError:
            if not notices:
                raise
            # Every interpreter was set aside. The sites are still worth a page.
            if not sites:
                raise EmgdError(notices[0], place=profile.path) from None
    return Survey(recording.path, signal.rate, pipeline.t, sites, interpreted, notices)


class _Detection(DispatchListener):
    """Notes what the sites and pairs make of the signal."""

    def __init__(self, profile: Profile, device: str, signal: Signal) -> None:
        self.playback = Playback(Dispatcher(profile, self), device, signal)
        pipeline = self.playback.pipeline
        self.found = {name: Detections() for name in [*pipeline.sites, *pipeline.pairs]}

    def feed(self, block: Samples) -> None:
        pipeline = self.playback.pipeline
        watching = self.found and pipeline.t < WATCHED_S
        step = max(round(WATCH_STEP_S * pipeline.signal.rate), 1) if watching else len(block)
        for start in range(0, len(block), step):
            self.playback.feed(block[start : start + step])
            for name, concern in pipeline.concerns.items():
                self.found[name].concerns.setdefault(concern, pipeline.t)
            for name, site in pipeline.sites.items() if watching else ():
                amplitude = math.nan if site.fault else site.detector.amplitude
                self.found[name].watched.append((pipeline.t, amplitude, *site.detector.thresholds))

    def on_detected(self, detected: Detected) -> None:
        if detected.event.source in self.playback.pipeline.sites:
            self.found[detected.event.source].take(detected)

    def on_event(self, routed: Routed) -> None:
        self.found[routed.event.source].events[routed.event.kind].append(routed.event.t)


def _gathered(recording: Recording) -> Iterator[Samples]:
    """In blocks of a useful size, however often gaps break it."""
    signal = recording.signal
    wanted = min(BLOCK_S * signal.rate, BLOCK_VALUES / len(signal.channels))
    parts: list[Samples] = []
    total = given = 0
    for block in recording.blocks():
        parts.append(block)
        total += len(block)
        if total > LONGEST_S * signal.rate:
            cause = _("it lasts longer than the limit of 24 hours")
            raise EmgdError(cause, remedy=_("split the file"), place=recording.path)
        if total - given >= wanted:
            yield np.concatenate(parts)
            parts, given = [], total
    if not total:
        cause = _("it holds no samples")
        raise EmgdError(cause, remedy=_("check that it is the right file"), place=recording.path)
    if total > given:
        yield np.concatenate(parts)


def _unit(site: SiteSettings, signal: Signal) -> str:
    unit = signal.units[site.derive(signal).channels[0]]
    laplacian = site.radius_mm and site.derivation not in ("single", "bipolar")
    return f"{unit}/mm²" if unit and laplacian else unit
