"""The last seconds of one device's signal, and what the daemon's own detector and dispatcher make of them."""

from collections import deque
from dataclasses import replace

import numpy as np

from emgd import dsp
from emgd.errors import EmgdError
from emgd.plugin.device import Samples, Signal
from emgd.profile.model import NO_PROFILE, Profile
from emgd.profile.problems import Problem
from emgd.runtime.dispatch.block import Block
from emgd.runtime.dispatch.dispatcher import Dispatcher, DispatchListener
from emgd.runtime.dispatch.pipeline import Detected, Pipeline
from emgd.runtime.dispatch.router import Routed

SHOWN_S = 8.0
MOST_VALUES = 2_000_000
TRACE_S = 0.05
"""The longest stretch of signal between two points of a site's trace."""
WARM_UP_S = 3.0
"""The past signal that a retuned detector is given, so that it need not settle before it can press again."""


class Trace:
    """One site's past."""

    def __init__(self) -> None:
        self.points: deque[tuple[float, float, float, bool]] = deque(maxlen=1000)
        """The second, the amplitude, the threshold for a press then in force, and whether it was pressed."""
        self.fired: dict[str, float] = {}
        """When each kind of event last came."""
        self.presses = 0
        self.last_action: Routed | None = None
        self.misfit: str | None = None
        """Why the site cannot read this signal."""
        self.pipeline: Pipeline | None = None

    def detect(self, block: Block) -> list[Detected]:
        if not self.pipeline or not (site := self.site):
            return []
        found = self.pipeline.detect(block, block.arrived)
        self.points.append(
            (block.arrived, site.detector.amplitude, site.detector.thresholds[0], site.pressed)
        )
        return found

    @property
    def site(self) -> dsp.Site | None:
        return next(iter(self.pipeline.sites.values()), None) if self.pipeline else None


class PairTrace:
    """One pair's past."""

    def __init__(self, profile: Profile, name: str, past: Block, *, warm: bool) -> None:
        self.name, settings = name, profile.pairs[name]
        self.points: deque[tuple[float, ...]] = deque(maxlen=1000)
        """The second, and for each side its level and the two thresholds then in force."""
        alone = replace(profile, sites={n: profile.sites[n] for n in settings.sites}, pairs={name: settings})
        self.pipeline, self.misfit, _found = _start(alone, profile.device_of(name), past, warm=warm)

    @property
    def pair(self) -> dsp.Pair | None:
        return self.pipeline.pairs.get(self.name) if self.pipeline else None

    def detect(self, block: Block) -> list[Detected]:
        if not self.pipeline or not (pair := self.pair):
            return []
        found = self.pipeline.detect(block, block.arrived)
        left, right = pair.thresholds
        self.points.append((block.arrived, pair.levels[0], *left, pair.levels[1], *right))
        return [detected for detected in found if detected.event.source == self.name]


class Monitor(DispatchListener):
    """Each site and pair has a pipeline of its own, so that tuning one does not disturb the others."""

    def __init__(self, device: str, signal: Signal) -> None:
        self.device, self.signal = device, signal
        self.samples: Samples = np.empty((0, len(signal.channels)))
        self.count = 0
        self.traces: dict[str, Trace] = {}
        self.pairs: dict[str, PairTrace] = {}
        self._dispatcher = Dispatcher(NO_PROFILE, self)
        self._routed: list[Routed] = []
        self._waiting: list[Detected] = []
        """Presses that were under way when their threshold was moved."""
        self._kept = min(round(SHOWN_S * signal.rate), MOST_VALUES // len(signal.channels))

    @property
    def t(self) -> float:
        return self.count / self.signal.rate

    def adopt(self, profile: Profile) -> None:
        """Only a site or pair whose settings have changed starts afresh."""
        old = self._dispatcher.profile
        if profile is old:
            return
        self._dispatcher.adopt(profile, self._dispatcher.router.mode, paused=False)
        past = Block(self.signal, self.samples[-round(WARM_UP_S * self.signal.rate) :], self.t)
        self.traces = {name: self.traces.get(name) or Trace() for name, _ in profile.sites_on(self.device)}
        for name, trace in self.traces.items():
            if profile.sites[name] != old.sites.get(name):
                alone = replace(profile, sites={name: profile.sites[name]})
                before = trace.site
                trace.pipeline, trace.misfit, found = _start(alone, self.device, past, warm=bool(before))
                if before and not before.pressed and trace.site and trace.site.pressed:
                    self._waiting += [each for each in found if each.event.kind == "press"][-1:]
        self.pairs = {
            name: self.pairs[name]
            if pair == old.pairs.get(name) and all(profile.sites[n] == old.sites.get(n) for n in pair.sites)
            else PairTrace(profile, name, past, warm=name in self.pairs)
            for name, pair in profile.pairs_on(self.device)
        }

    def add(self, blocks: list[Block]) -> list[Routed]:
        """Take the blocks of one frame, and give their events."""
        self._routed, start = [], 0
        while self._waiting:
            self._dispatcher.route(self._waiting.pop(0))
        samples = np.concatenate([block.samples for block in blocks])
        self.samples = np.concatenate([self.samples, samples])[-self._kept :]
        ends = np.cumsum([len(block.samples) for block in blocks]).tolist()
        breaks = [end - len(block.samples) for block, end in zip(blocks, ends, strict=True) if block.gap]
        traces: list[Trace | PairTrace] = [*self.traces.values(), *self.pairs.values()]
        step = max(round(TRACE_S * self.signal.rate), 1)
        for end in sorted({*range(step, len(samples), step), *breaks, len(samples)} - {0}):
            self.count += end - start
            piece = Block(self.signal, samples[start:end], self.t, gap=start in breaks)
            for trace in traces:
                for detected in trace.detect(piece):
                    self._dispatcher.route(detected)
            start = end
        return self._routed

    def on_event(self, routed: Routed) -> None:
        self._routed.append(routed)
        if trace := self.traces.get(routed.event.source):
            if routed.binding and not (routed.event.kind == "release" and trace.last_action):
                trace.last_action = routed  # or a release would hide the press that it follows
            trace.fired[routed.event.kind] = self.t
            trace.presses += routed.event.kind == "press"


def _start(
    profile: Profile, device: str, past: Block, *, warm: bool
) -> tuple[Pipeline | None, str | None, list[Detected]]:
    """A pipeline, or else why the signal does not suit it; and, if `warm`, what it found in the past."""
    rate, samples = past.signal.rate, past.samples if warm else past.samples[:0]
    began, step = past.arrived - len(samples) / rate, max(round(TRACE_S * rate), 1)
    try:
        pipeline = Pipeline(profile, device, past.signal, began)
    except EmgdError as error:
        return (
            None,
            str(EmgdError(error.cause, remedy=error.remedy) if isinstance(error, Problem) else error),
            [],
        )
    found: list[Detected] = []
    for start in range(0, len(samples), step):
        t = began + min(start + step, len(samples)) / rate
        found += pipeline.detect(Block(past.signal, samples[start : start + step], t), t)
    return pipeline, None, found
