"""Two shoulders through the engine's own pipeline, router and readings to the output, on a fake clock."""

from functools import cache
from pathlib import Path
from unittest import mock

import numpy as np

from emgd.plugin.registry import Registry
from emgd.profile import store
from emgd.profile.edit import with_values
from emgd.profile.parse import parse
from emgd.runtime.dispatch.block import Block
from emgd.runtime.dispatch.pipeline import Detected, Pipeline
from emgd.runtime.dispatch.readings import SourceReader
from emgd.runtime.dispatch.router import Router
from tests.plugins.wheelchair.rig import STEP_S, Rig
from tests.support.shoulders import RATE, SIGNAL, Shoulders, simulated

EFFORTS = {None: (0, 0), "left": (1, 0), "right": (0, 1), "both": (1, 1)}
ARM_S = (1.2, 1.2, 0.35, 1.2)
RAIL = 512
NOISE = np.random.default_rng(0)
FAULTS = {
    "silent": lambda x, t: x[:0],
    "garbled": lambda x, t: x * np.nan,
    "flat": lambda x, t: 0 * x,
    "at one rail": lambda x, t: 0 * x + RAIL,
    "between both rails": lambda x, t: RAIL * np.sign(NOISE.normal(size=x.shape)),
    "floating lead": lambda x, t: x + RAIL * np.sin(2 * np.pi * 50 * t)[:, None],
    "spasm": lambda x, t: 350 * NOISE.normal(size=x.shape),
}


def simulated_shoulders(seed=0):
    return Shoulders(simulated(2 * seed), simulated(2 * seed + 1), seed)


def shipped_profile(shoulders, **wheelchair):
    """The template's text, calibrated for these shoulders."""
    text = store.templates()["wheelchair"].read_text(encoding="utf-8")
    sites, pair = shoulders.calibrated("sensor")
    for place, table in [
        *((("sites", name), site) for name, site in sites.items()),
        (("pairs", "shoulders"), pair),
    ]:
        text = with_values(text, place, table.model_dump(mode="json", exclude_unset=True))
    return with_values(text, ("outputs", "wheelchair"), wheelchair)


@cache
def _registry():
    return Registry()


class Body:
    def __init__(self, shoulders, text, step_s=STEP_S):
        """A longer `step_s`, between readings, is quicker to run."""
        profile = parse(text, Path("wheelchair.toml"), _registry())
        part = profile.outputs["wheelchair"]
        self.shoulders, self.step_s, self.asked = shoulders, step_s, 0
        self.rig = Rig(Path(), **part.settings.model_dump(exclude_unset=True))
        with mock.patch("emgd.runtime.dispatch.readings.READING_S", step_s):
            self._readers = SourceReader(Pipeline(profile, "sensor", SIGNAL), profile, part.follows)
        self._router = Router(profile)

    def tense(self, held, seconds=0, damage=lambda samples: samples):
        rig = self.rig
        for _ in range(max(round(seconds / self.step_s), 1)):
            samples = damage(self.shoulders.emit(round(self.step_s * RATE), *EFFORTS[held]))
            rig.clock.sleep(self.step_s)
            now = rig.clock.now()
            rig.look()
            for found in self._readers.process(Block(SIGNAL, samples, now), now):
                if not isinstance(found, Detected):
                    rig.output.sense(found)
                elif (routed := self._router.route(found)) and routed.binding:
                    assert routed.binding.name == "wheelchair.arm"
                    self.asked += 1
                    rig.output.arm(routed.event)
            rig.output.tick()

    def arm(self):
        self.tense(None, 2)
        for seconds in ARM_S:
            self.tense(None, 0.6)
            self.tense("left", seconds)
        self.tense(None, 2.8)
        return self.rig.state == "armed"
