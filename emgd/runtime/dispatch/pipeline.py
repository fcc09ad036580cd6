"""One device's samples through its sites and pairs, to events. Live and replayed signal take this same path."""

from typing import NamedTuple

from emgd import dsp
from emgd.dsp.concerns import Concern
from emgd.errors import EmgdError
from emgd.plugin.device import Samples, Signal
from emgd.plugin.event import Event
from emgd.profile.model import Profile
from emgd.profile.problems import Problem
from emgd.runtime.dispatch.block import Block


class Detected(NamedTuple):
    event: Event
    forced: bool = False
    """A release that a fault made, not the user."""
    fault: dsp.Fault | None = None
    """What has just put the site or pair out of use."""


class Pipeline:
    def __init__(self, profile: Profile, device: str, signal: Signal, start_s: float = 0.0) -> None:
        self.signal = signal
        self.sites: dict[str, dsp.Site] = {}
        self._start_s = start_s
        self._count = 0
        for name, settings in profile.sites_on(device):
            try:
                if site := settings.build(signal):
                    self.sites[name] = site
            except EmgdError as error:
                raise Problem.of(("sites", name), error).within(profile.path, profile.text) from None
        self.pairs = {
            name: pair
            for name, settings in profile.pairs_on(device)
            if (pair := settings.build(profile.sites, signal))
        }
        self._sources: dict[str, dsp.Site | dsp.Pair] = {**self.sites, **self.pairs}

    @property
    def t(self) -> float:
        """Seconds of signal so far."""
        return self.after(0)

    @property
    def concerns(self) -> dict[str, Concern]:
        """Of the sites that have one."""
        return {name: concern for name, site in self.sites.items() if (concern := site.concern)}

    def after(self, samples: int) -> float:
        """Seconds of signal, once so many more samples have come."""
        return self._start_s + (self._count + samples) / self.signal.rate

    def takes(self, signal: Signal) -> bool:
        return signal is self.signal or signal == self.signal

    def detect(self, block: Block, now: float) -> list[Detected]:
        """As `process`, and a break in the stream first ends what was under way."""
        return (self.interrupt(now) if block.gap else []) + self.process(block.samples, block.made)

    def process(self, block: Samples, arrived: float) -> list[Detected]:
        """The events in a block whose last sample came at `arrived`, in the order of their samples."""
        self._count += len(block)
        found = [(name, event) for name, source in self._sources.items() for event in source.process(block)]
        return self._dated(found, arrived)

    def interrupt(self, now: float) -> list[Detected]:
        found = [(name, event) for name, source in self._sources.items() for event in source.interrupt()]
        return self._dated(found, now)

    def _dated(self, found: list[tuple[str, dsp.SiteEvent]], arrived: float) -> list[Detected]:
        rate, last = self.signal.rate, self._count - 1
        return [
            Detected(
                Event(
                    name,
                    str(event.kind),
                    t=self._start_s + event.sample / rate,
                    at=arrived - max(last - event.sample, 0) / rate,
                    began=arrived - max(last - event.onset, 0) / rate,
                ),
                event.forced,
                event.fault,
            )
            for name, event in sorted(found, key=lambda pair: pair[1].sample)
        ]
