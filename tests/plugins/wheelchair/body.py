"""Two shoulders through the engine's own dispatcher to the output, on a fake clock."""

import math
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import numpy as np

from emgd import EndOfSignal
from emgd.plugin.registry import Registry
from emgd.profile import store
from emgd.profile.edit import with_values
from emgd.profile.parse import parse
from emgd.runtime.dispatch.block import Block
from emgd.runtime.dispatch.dispatcher import Dispatcher, DispatchListener
from emgd.runtime.workers.contexts import context_for
from emgd.runtime.workers.devices import DeviceWorker
from emgd.runtime.workers.worker import Run
from emgd.testing.runner import _DirectOutput
from tests.plugins.wheelchair.rig import STEP_S, Rig
from tests.support.link import Link
from tests.support.shoulders import ACTIVE, RATE, SIGNAL, Shoulders, simulated

EFFORTS = {None: (0, 0), "left": (1, 0), "right": (0, 1), "both": (1, 1)}
LENGTHS_S = {"short": 0.35, "long": 1.2}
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


SCHEMES = {
    "hold": ({}, "both"),
    "latched": ({"scheme": "latched", "stop_switch": True}, "right"),
    "scan": ({"scheme": "scan", "steered_by": "left", "scan_step": 10}, "left"),
}
"""Each one's settings, and what to tense for forward."""


class Added:
    """Damage that adds a [samples, 2] recording of interference, from its start."""

    def __init__(self, x):
        self._x, self._at = x, 0

    def __call__(self, samples):
        self._at += len(samples)
        return samples + self._x.take(np.arange(self._at - len(samples), self._at), axis=0, mode="wrap")


def hum(mains, gains, seconds=10):
    """As from a charger, with strong odd harmonics. A gain of 1 is as strong as the contraction."""
    phase = 2 * np.pi * mains * np.arange(seconds * RATE) / RATE
    x = sum(size * np.sin(k * phase + k) for k, size in {1: 1, 2: 0.4, 3: 0.8, 5: 0.5, 7: 0.3}.items())
    return Added(np.outer(ACTIVE * x / x.std(), gains))


def common_noise(gains, late=0.0, seconds=10):
    """White, and on the right `late` by this share of a sample."""
    x = np.random.default_rng(1).normal(size=seconds * RATE)
    return Added(ACTIVE * np.column_stack([x, (1 - late) * x + late * np.roll(x, 1)]) * gains)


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


class Body(DispatchListener):
    """Only the wheelchair acts. `actions` are the names of all that were asked for."""

    def __init__(self, shoulders, text, step_s=STEP_S, far_end=None):
        """A longer `step_s`, between readings, is quicker to run."""
        self.profile = parse(text, Path("wheelchair.toml"), _registry())
        self.shoulders, self.step_s, self.actions = shoulders, step_s, []
        settings = self.profile.outputs["wheelchair"].settings.model_dump(exclude_unset=True)
        self.rig = rig = Rig(Path(), far_end, **settings)
        self.dispatcher = dispatcher = Dispatcher(self.profile, self)
        rig.output.context = replace(
            rig.output.context,
            situation=lambda: dispatcher.router.situation("wheelchair"),
            capture=lambda on: dispatcher.router.capture("wheelchair", math.inf if on else rig.clock.now()),
        )
        dispatcher.outputs = {"wheelchair": _DirectOutput(rig.output, rig.clock)}
        dispatcher.open("sensor", SIGNAL)
        with mock.patch("emgd.runtime.dispatch.readings.READING_S", step_s):
            self.feed(Block(SIGNAL, np.zeros((0, 2)), rig.clock.now()))

    def on_action(self, binding, level):
        self.actions.append(binding.name)

    def feed(self, block):
        self.rig.look()
        self.dispatcher.feed("sensor", block, self.rig.clock.now())
        self.rig.output.tick()

    def tense(self, held, seconds=0, damage=lambda samples: samples):
        for _ in range(max(round(seconds / self.step_s), 1)):
            samples = damage(self.shoulders.emit(round(self.step_s * RATE), *EFFORTS[held]))
            self.rig.clock.sleep(self.step_s)
            self.feed(Block(SIGNAL, samples, self.rig.clock.now()))

    def through_link(self, script):
        """Run the real reader. The script yields (held, seconds, the share of the samples that the link carries)."""
        link, queue = Link(RATE), [np.empty((0, 2))]

        def reads():
            for held, seconds, share in script:
                for _ in range(round(seconds / self.step_s)):
                    made = self.shoulders.emit(round(self.step_s * RATE), *EFFORTS[held])
                    read, queue[0] = np.split(np.vstack([queue[0], made]), [link.carry(self.step_s, share)])
                    self.rig.silence(self.step_s)
                    yield read
            raise EndOfSignal

        part = self.profile.devices["sensor"]
        context = context_for(part, Path(), self.rig.clock, self.rig.host.notices.append)
        worker = DeviceWorker(part, context, lambda worker, block: self.feed(block))
        worker._serve(SimpleNamespace(open=lambda: SIGNAL, read=reads().__next__), Run())

    def spell(self, rhythm):
        self.tense(None, 2)
        for word in rhythm.split():
            self.tense(None, 0.6)
            self.tense("left", LENGTHS_S[word])
        self.tense(None, 2.8)

    def arm(self):
        self.spell(self.profile.sites["left"].patterns["arm"])
        return self.rig.state == "armed"
