"""One muscle, from samples to events."""

import math

import numpy as np
from numpy.typing import ArrayLike

from emgd.dsp.artefact_check import ArtefactCheck
from emgd.dsp.concerns import Concern
from emgd.dsp.contractions import Contractions
from emgd.dsp.derivations import Derivation
from emgd.dsp.detector import Detector
from emgd.dsp.events import Fault, SiteEvent, Timing
from emgd.dsp.gate import Gate
from emgd.dsp.quality import Quality
from emgd.dsp.quick_check import QuickCheck
from emgd.dsp.sample_buffer import SampleBuffer

SETTLE_S = 0.25


class Site:
    """Turns a device's samples into one muscle's events, and fires nothing while they are bad.

    `detector` must be new, and is the site's alone. `limits` are the lowest and highest values that the
    converter can give, if they are known.
    """

    def __init__(
        self,
        derivation: Derivation,
        detector: Detector,
        rate: float,
        *,
        envelope: bool = False,
        limits: tuple[float, float] | None = None,
        timing: Timing = Timing(),  # noqa: B008 (it is frozen)
    ) -> None:
        self.detector = detector
        self.fault: Fault | None = None
        """Why the site fires nothing, or None while it works."""
        calibration, hop = detector.calibration, detector.hop
        artefact_check = ArtefactCheck(calibration, rate, envelope, flat_is_fault=timing.flat_ms != 0)
        self._quality = Quality(calibration, rate, hop, envelope, timing.flat_ms)
        self._quick_check = QuickCheck(calibration, rate, envelope)
        past = max(self._quality.window, 2 * artefact_check.span)
        self._buffer = SampleBuffer(derivation, rate, hop, past, limits)
        self._contractions = Contractions(timing, rate)
        self._gate = Gate(self._buffer, artefact_check, self._contractions, rate, hop)
        self._settle = math.ceil(SETTLE_S * rate)
        self._bad = False  # the detector is given nothing
        self._trouble: Fault | None = None  # outlasts `_bad` while the detector settles
        self._trusted_from = self._settle

    @property
    def pressed(self) -> bool:
        """Whether the last `press` still awaits its `release`."""
        return self._contractions.pressed

    @property
    def level(self) -> float:
        """From 0 at rest to 1 at the calibrating contraction, and 0 during a fault."""
        return 0.0 if self.fault else self.detector.level

    @property
    def concern(self) -> Concern | None:
        """What the detector has noticed of a site that has no fault. It changes no event. Provisional."""
        return None if self.fault else getattr(self.detector, "concern", None)

    @property
    def doubt(self) -> Fault | None:
        """The fault that the last 0.1 s look like, whatever `timing` allows. It changes no event."""
        return self._quick_check.doubt(self._buffer.signal, self._buffer.railed)

    @property
    def unchanging(self) -> bool:
        """Whether the last 0.1 s are all one value."""
        return self._quick_check.unchanging(self._buffer.signal)

    def process(self, block: ArrayLike) -> list[SiteEvent]:
        """Take the next [samples, channels], and return their events in time order.

        Samples wait until they fill one of the detector's hops.
        """
        start = self._buffer.end
        if not self._buffer.add(np.asarray(block, dtype=float)):
            return []
        end = self._buffer.end
        events = []
        for sample, fault in self._quality.judge(self._buffer.signal, self._buffer.railed, start, end):
            events += self._run(start, sample)
            start = sample
            if fault:
                events += self._fail(sample, fault)
            else:
                self._bad, self._trusted_from = False, sample + self._settle
        return events + self._run(start, end)

    def interrupt(self) -> list[SiteEvent]:
        """The stream stalled or was lost: become stale now.

        Follow it with three or more rows of NaN, which alone give a replay the same releases.
        """
        self._buffer.cut()
        self.detector.skip(0)
        return self._fail(self._buffer.end, Fault.STALE)

    def _run(self, start: int, end: int) -> list[SiteEvent]:
        """The events of a stretch that has one verdict throughout."""
        if start == end:
            return []
        if self._bad:
            self.detector.skip(end - start)
            return []
        events = []
        for edge in self.detector.process(self._buffer.before(end, end - start)):
            events += self._pass_time(edge.sample)
            # A contraction that was already under way is no one's command.
            if not edge.pressed or (edge.onset >= self._trusted_from and not self._trouble):
                events += self._gate.take(edge) + self._report(edge.sample)
        return events + self._pass_time(end)

    def _pass_time(self, until: int) -> list[SiteEvent]:
        events = []
        if self._trouble and self._trusted_from < until:
            self._trouble = None
            self._gate.catch_up(self._trusted_from)
            events += self._report(self._trusted_from)
        while not self._trouble and (due := self._gate.due) < until:
            events += self._gate.expire(int(due)) + self._report(int(due))
        return events

    def _fail(self, sample: int, fault: Fault) -> list[SiteEvent]:
        self._bad = True
        # One trouble keeps one name, unless it was only that samples were absent.
        absent = self._trouble in (Fault.NAN, Fault.STALE) and fault is not Fault.NAN
        if self._trouble is None or absent or fault is Fault.STALE:
            self._trouble = fault
        return self._gate.abandon(sample) + self._report(sample)

    def _report(self, sample: int) -> list[SiteEvent]:
        fault = self._trouble or (Fault.STORM if self._contractions.storm else None)
        if fault == self.fault:
            return []
        self.fault = fault
        return [SiteEvent(sample, "fault" if fault else "recovered", sample, fault=fault)]
