"""From the deciding sample to the X event, beside the barest loop: python -m tests.benchmarks.delay [SECONDS]

Both read two simulated muscles at 1 kHz, each on its own pseudo-terminal, and click on one X server in turn.
Replay finds the sample on which each click is decided, and its delay runs from the write of that sample until
a window under the pointer is sent the button.
"""

import subprocess
import sys
import time

import numpy as np

from emgd import Signal
from emgd.plugin.registry import Registry
from emgd.profile import store
from emgd.profile.parse import load
from emgd.runtime.dispatch.pipeline import Pipeline
from emgd_serial.protocols.outliers import Outliers
from tests.support import baseline
from tests.support.race import CLICKS, OVERLAY, contractions, profile, track
from tests.support.targets import Targets

EVERY_S = 0.303  # no multiple of a frame or a burst, so that presses fall anywhere in them
BURSTS = {"singly": 1, "in 16 ms bursts": 16}


def presses(samples):
    """The samples on which emgd presses."""
    pipeline = Pipeline(load(store.find("bench"), Registry()), "arm", Signal(1000, ("1", "2"), ("", "")))
    found = pipeline.process(Outliers(2).sift(samples), 0)
    return [round(1000 * detected.event.t) for detected in found if detected.event.kind == "press"]


def delays_ms(lane, decisions, clicks, from_s):
    """A click that never came counts as an endless delay."""
    sent = [lane.sent_at(sample) for sample in decisions if sample >= 1000 * from_s]
    return 1000 * (np.append(clicks, np.inf)[np.searchsorted(clicks, sent)] - sent)


def measure(burst, windows, seconds):
    warm_s = 6 if windows else 2
    with track() as place:
        ours = place.lane(contractions(warm_s + seconds, EVERY_S), burst)
        bare = place.lane(contractions(warm_s + seconds, EVERY_S, late_s=EVERY_S / 4), burst)
        place.baseline(bare)
        daemon = place.daemon(profile(ours.port, OVERLAY if windows else CLICKS), tray=windows)
        if windows:
            editor = place.start(
                "tests.benchmarks.editor", "Sites", stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
            )
        race = place.race()
        race.run(warm_s + seconds)
        race.listen(time.monotonic() + 0.5)
        if windows:
            assert daemon.status()["outputs"]["scanning"]["window_pid"], "the overlay is not open"
            assert float(editor.communicate(timeout=30)[0].split()[0]) > 5, "the editor's plots stood still"
        decided = presses(ours.samples)
        live = [round(1000 * event["t"]) for event in daemon.events if event["action"] == "mouse.click"]
        assert live == decided, f"live and replay differ at {sorted({*live} ^ {*decided})}: {daemon.notices}"
        assert len(race.clicks["left"]) == len(decided), "a press gave no click"
        return (
            delays_ms(ours, decided, race.clicks["left"], warm_s),
            delays_ms(bare, baseline.decisions(bare.samples, burst), race.clicks["right"], warm_s),
        )


def main(seconds=31):
    with Targets() as targets:
        for windows in (False, True):
            for name, burst in BURSTS.items():
                ours, bare = measure(burst, windows, seconds)
                name = f"{name}, overlay and editor open" if windows else name
                for label, centile, target in (("median", 50, 1.5), ("99th centile", 99, 2)):
                    mine, its = np.percentile(ours, centile), np.percentile(bare, centile)
                    note = f"{mine:.2f} ms against {its:.2f}; {len(ours)} and {len(bare)} clicks"
                    targets.at_most(f"{name}: {label}", mine / its, target, "times", note)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
