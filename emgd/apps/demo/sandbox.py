"""A throw-away home with a calibrated profile for the simulated muscle."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np

from emgd.plugin.device import Device, Samples
from emgd.plugin.registry import Registry
from emgd.profile.edit import with_calibration
from emgd.profile.model import Profile
from emgd.profile.parse import parse
from emgd.runtime.workers.contexts import context_for
from emgd.system.clock import Clock
from emgd.testing import FakeClock

CALIBRATION_S = 3.0


@contextmanager
def sandboxed(text: str, registry: Registry) -> Iterator[Profile]:
    """The profile `text`, whose sites are on a simulator, calibrated. Meanwhile `EMGD_HOME` is temporary."""
    before = os.environ.get("EMGD_HOME")
    with tempfile.TemporaryDirectory(prefix="emgd-demo-", ignore_cleanup_errors=True) as home:
        os.environ["EMGD_HOME"] = home
        try:
            path = Path(home, "demo.toml")
            profile = parse(text, path, registry)
            for name, site in profile.sites.items():
                part, clock = profile.devices[site.device], FakeClock()
                with closing(
                    part.factory(part.settings, context_for(part, path.parent, clock, print))
                ) as muscle:
                    signal = muscle.open()
                    rest, active = _at_effort(muscle, 0.0, clock), _at_effort(muscle, 0.5, clock)
                text = with_calibration(text, name, site.calibrate(rest, active, signal))
            path.write_text(text, encoding="utf-8")
            yield parse(text, path, registry)
        finally:
            del os.environ["EMGD_HOME"]
            os.environ.update({"EMGD_HOME": before} if before else {})


def _at_effort(muscle: Device, effort: float, clock: Clock) -> Samples:
    muscle.hear({"effort": effort})
    end, blocks = clock.now() + CALIBRATION_S, []
    while clock.now() < end:
        blocks.append(muscle.read())
    return np.concatenate(blocks)
