"""Counting daily use for the therapist's report: totals alone, never a time or a text."""

import logging
import threading
from collections import defaultdict
from collections.abc import Callable
from datetime import date
from pathlib import Path
from queue import SimpleQueue

from emgd import dsp
from emgd.dsp.pair_rule import COMMANDS
from emgd.errors import describe
from emgd.runtime.daemon.usage_file import Days, UsageFile, add, merge
from emgd.runtime.dispatch.router import Routed
from emgd.runtime.engine import Engine
from emgd.runtime.listener import Listener
from emgd.runtime.workers.devices import DeviceWorker

SAVE_S = 60.0
LAST_SAVE_S = 1.0
LONGEST_NAME = 40

log = logging.getLogger(__name__)


class Usage(Listener):
    """It counts only what a person did: nothing in a dry run, nor from a device that is not live."""

    def __init__(self, engine: Engine, today: Callable[[], date] = date.today) -> None:
        self._engine, self._today = engine, today
        self._counted: dict[Path, Days] = defaultdict(dict)
        self._waited_s = 0.0
        self._streaming: set[DeviceWorker] = set()
        self._sound: set[dsp.Site] = set()
        self._batches: SimpleQueue[dict[Path, Days] | None] = SimpleQueue()
        self._saver = threading.Thread(target=self._save, name="usage", daemon=True)
        self._saver.start()

    def on_event(self, routed: Routed) -> None:
        profile, router, event = self._engine.profile, self._engine.router, routed.event
        if site := profile.sites.get(event.source):
            paired = any(event.source in pair.sites for pair in profile.pairs.values())
            device, pressed = site.device, event.kind == "press" and not paired  # or it would count twice
        elif event.source in profile.pairs:
            device, pressed = profile.device_of(event.source), event.kind in COMMANDS
        elif part := profile.interpreters.get(event.source):
            device, pressed = part.keys.devices[0], bool(routed.binding and not routed.binding.spec.releases)
        else:
            return
        if pressed and device in self._live() and not (router.paused or router.held_off):
            self._add("presses", event.source)

    def on_count(self, name: str) -> None:
        # A plugin may send anything. Only a single word is surely a name, and no text of the user's.
        if self._live() and isinstance(name, str) and name.isidentifier() and len(name) <= LONGEST_NAME:
            self._add("counts", name)

    def on_tick(self, elapsed_s: float) -> None:
        live = self._live()
        were, self._streaming = self._streaming, {w for w in live.values() if w.state == "streaming"}
        for name, worker in live.items():
            if worker in were - self._streaming and worker.state != "ended":
                self._add("dropouts", name)
        if self._streaming:
            self._add("time", "signal_s", elapsed_s)
        self._watch_sites(elapsed_s)
        self._waited_s += elapsed_s
        if self._waited_s >= SAVE_S:
            self._hand_over()

    def close(self) -> None:
        """Save the rest, once the engine has stopped. A hung disk does not keep the process."""
        self._hand_over()
        self._batches.put(None)
        self._saver.join(LAST_SAVE_S)

    def _live(self) -> dict[str, DeviceWorker]:
        engine = self._engine
        return {n: w for n, w in engine.workers.devices.items() if w.part.live and not engine.dry_run}

    def _watch_sites(self, elapsed_s: float) -> None:
        engine, were, self._sound = self._engine, self._sound, set()
        for worker in self._streaming:
            pipeline = engine.pipelines.get(worker.part.name)
            for name, site in pipeline.sites.items() if pipeline else ():
                if not site.fault:
                    self._sound.add(site)
                    share = _threshold_share(site.detector, engine.profile.sites[name].envelope)
                    self._add("threshold_s", name, elapsed_s)
                    self._add("threshold_sum", name, elapsed_s * share)
                elif site in were:
                    self._add("faults", name)

    def _add(self, kind: str, name: str, amount: float = 1) -> None:
        add(self._counted[self._engine.profile.path], self._today(), kind, name, amount)

    def _hand_over(self) -> None:
        self._batches.put(self._counted)
        self._counted, self._waited_s = defaultdict(dict), 0.0

    def _save(self) -> None:
        """What cannot be saved waits for the next minute."""
        unsaved: dict[Path, Days] = defaultdict(dict)
        failing: set[Path] = set()
        while (batch := self._batches.get()) is not None:
            for profile, days in batch.items():
                merge(unsaved[profile], days)
            for profile in list(unsaved):
                try:
                    UsageFile(profile).add(unsaved[profile])
                except Exception as error:
                    if profile not in failing:
                        log.warning("daily use is not saved yet: %s", describe(error))
                    failing.add(profile)
                else:
                    del unsaved[profile]
                    failing.discard(profile)


def _threshold_share(detector: dsp.Detector, envelope: bool) -> float:
    """The threshold in force over the calibrated one. Of `off`, since `on` also leaps for a while after a hold."""
    calibration = detector.calibration
    zero = calibration.rest if envelope else 0.0  # an envelope may ride on any offset
    return max((detector.thresholds[1] - zero) / (calibration.off - zero), 0.0)
