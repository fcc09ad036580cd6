"""The measured rate, and several devices together, in time that only the test moves."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import emgd
from emgd.client.feed import first_block
from emgd.plugin.registry import Registry
from emgd.profile.edit import with_calibration
from emgd.profile.parse import parse
from emgd.profile.site import SiteSettings
from emgd.recordings import Writer, open_recording
from emgd.runtime.engine import Engine
from emgd.runtime.listener import Listener
from emgd.runtime.replay import replay
from emgd.runtime.workers.contexts import context_for
from emgd.runtime.workers.devices import DeviceWorker
from emgd.runtime.workers.rate import TrueRate
from emgd.runtime.workers.worker import Run
from emgd.testing import FakeClock
from emgd_simulator.muscle import Muscle


def arrivals(rate, kind, seconds=60, seed=0):
    """(count, time) for each read of a sensor."""
    random = np.random.default_rng(seed)
    ticks = np.arange(0, seconds, 0.008)
    counts = np.diff(np.floor(ticks * rate), prepend=0)
    times = ticks + random.uniform(0, 0.002, len(ticks))
    if kind == "bursts":
        times = np.ceil(times / 0.25) * 0.25 + random.uniform(0, 0.002, len(ticks))
    elif kind == "radio":
        times += random.exponential(0.015, len(ticks))
    elif kind == "slow reader":
        times += (random.random(len(ticks)) < 0.01) * random.uniform(0.05, 0.4, len(ticks))
    elif kind == "starved sender":
        times += np.cumsum((random.random(len(ticks)) < 0.015) * random.uniform(0.02, 0.4, len(ticks)))
    elif kind == "drop-outs":
        counts[ticks % 0.5 > 0.4] = 0
    elif kind == "backlog":
        times = np.maximum(times, 0.45 + ticks / 1.3)
    times, starts = np.unique(np.maximum.accumulate(times), return_index=True)
    return [(int(n), float(t)) for n, t in zip(np.add.reduceat(counts, starts), times, strict=True) if n]


def changes(declared, reads):
    meter = TrueRate(declared)
    return [(now, meter.rate) for count, now in reads if meter.add(count, now)], meter


@pytest.mark.parametrize("rate", [10, 250, 1000])
@pytest.mark.parametrize(
    "kind", ["even", "bursts", "radio", "slow reader", "starved sender", "drop-outs", "backlog"]
)
def test_a_right_rate_is_never_changed(rate, kind):
    found, meter = changes(rate, arrivals(rate * 1.004, kind))
    assert found == [] and meter.settled


@pytest.mark.parametrize("seed", range(1, 6))
def test_nor_by_a_clump_of_long_silences(seed):
    assert [changes(rate, arrivals(rate, "starved sender", 12, seed))[0] for rate in (10, 1000)] == [[], []]


@pytest.mark.parametrize(
    ("declared", "true", "within_s"), [(1000, 500, 4), (500, 730, 4), (256, 250, 12), (100, 34.8, 4)]
)
@pytest.mark.parametrize("kind", ["even", "bursts"])
def test_a_wrong_rate_is_corrected_once(declared, true, within_s, kind):
    found, _ = changes(declared, arrivals(true, kind))
    assert found[0][0] < (within_s if kind == "even" else 12)
    assert found[-1][1] == pytest.approx(true, rel=0.01)
    assert len(found) == 1


@pytest.mark.parametrize("kind", ["radio", "slow reader", "starved sender", "backlog"])
def test_a_wrong_rate_is_found_through_uneven_delivery(kind):
    found, meter = changes(1000, arrivals(500, kind))
    assert found[0][0] < 12 and len(found) <= 2
    assert meter.rate == pytest.approx(500, rel=0.02)


def test_a_sketch_that_slows_while_it_prints_longer_numbers_is_left_alone():
    rates = np.where(np.arange(6000) % 1500 > 1000, 190, 240)
    counts = np.diff(np.floor(np.cumsum(rates / 100)), prepend=0)
    assert changes(240, zip(counts, np.arange(6000) / 100, strict=True))[0] == []


class Bench(Listener):
    """The real engine and readers, with no threads: each device's reads are made, and then merged by time."""

    def __init__(self, text, api=3, **sources):
        class Scripted(emgd.Device):
            class Settings(emgd.Settings):
                rate: float

            def open(self):
                self._reads = iter(sources[self.context.name])
                return emgd.Signal(self.settings.rate, ("1",), ("",))

            def read(self):
                if not (read := next(self._reads, None)):
                    raise emgd.EndOfSignal
                self.context.clock.sleep(read[0] - self.context.clock.now())
                return read[1]

        registry = Registry(
            {"bench": SimpleNamespace(EMGD_API=api, emgd_devices=emgd.hookimpl(lambda: {"board": Scripted}))}
        )
        self.profile = parse(text, Path("p.toml"), registry)
        self.events, self.notices, self.blocks = [], [], []
        engine = Engine(FakeClock())
        engine.workers.update = lambda *_, **__: None
        engine.adopt(self.profile)
        engine.listeners.append(self)
        for name, part in self.profile.devices.items():
            context = context_for(part, Path(), FakeClock(), self.notices.append)
            worker = engine.workers.devices[name] = DeviceWorker(
                part, context, lambda *a: self.blocks.append(a)
            )
            worker._serve(part.factory(part.settings, context), Run())
        self.workers = engine.workers.devices
        for worker, block in sorted(self.blocks, key=lambda pair: pair[1].arrived):
            engine.clock.sleep(block.arrived - engine.clock.now())
            engine._on_block(worker, block)

    def on_event(self, routed):
        self.events.append(routed.event)

    def times(self, name):
        return np.array([event.t for event in self.events if event.name == name])


def muscle_bench(declared, pieces):
    """A sensor that really has 500 samples a second, and hum as strong as the contraction."""
    muscle, signal = Muscle(500, 0, hum=0.2), emgd.Signal(500, ("1",), ("",))
    calibration = SiteSettings(device="arm").calibrate(muscle.emit(1500, 0), muscle.emit(1500, 0.6), signal)
    text = f'version = 1\n[devices.arm]\nplugin = "board"\nrate = {declared}\n[sites.m]\ndevice = "arm"\n'
    samples = np.vstack([muscle.emit(round(500 * seconds), effort) for seconds, effort in pieces])
    reads = [((n + 10) / 500, samples[n : n + 10]) for n in range(0, len(samples), 10)]
    return Bench(with_calibration(text, "m", calibration), arm=reads)


@pytest.mark.parametrize("declared", [250, 500, 1000])
def test_the_notch_and_the_timing_go_by_the_true_rate_and_a_recording_replays_alike(declared, tmp_path):
    bench = muscle_bench(declared, [(5, 0), (0.55, 0.6), (1.45, 0), (1.2, 0.6), (1, 0)])
    assert [event.kind for event in bench.events] == ["press", "release", "tap", "press", "hold", "release"]
    assert [e.at for e in bench.events if e.kind == "press"] == pytest.approx([5.05, 7.05], abs=0.08)
    assert bench.times("m.hold") - bench.times("m.press")[1] == pytest.approx(0.8, abs=0.05)
    assert len(bench.notices) == (declared != 500) and all("sends 500" in text for text in bench.notices)
    assert bench.workers["arm"].status().items() >= {"rate": 500, "declared_rate": declared}.items()

    blocks = iter(block for _, block in bench.blocks)
    first = first_block(SimpleNamespace(read=lambda _: next(blocks)), "arm")
    with Writer(tmp_path / "r.csv", first.signal) as writer:
        for block in (first, *blocks):
            writer.write(block.samples)
    again = [
        routed.event for routed in replay(open_recording(tmp_path / "r.csv"), bench.profile, "arm", print)
    ]
    assert [event.kind for event in again] == [event.kind for event in bench.events]
    assert np.diff([e.t for e in again]) == pytest.approx(np.diff([e.t for e in bench.events]), abs=1e-6)


def test_a_press_lasts_through_the_verdict_on_a_right_rate():
    bench = muscle_bench(500, [(2, 0), (1.5, 0.6), (0.5, 0)])
    assert bench.times("m.release") == pytest.approx([3.6], abs=0.15)


def switches(**rates):
    site = 'detector = "threshold"\nenvelope = true\nflat_ms = 0\nrest = 0\nactive = 1\non = 0.5\noff = 0.5'
    return "version = 1\n" + "".join(
        f'[devices.{name}]\nplugin = "board"\nrate = {rate}\nstale_ms = 3000\n'
        f'[sites.{name}]\ndevice = "{name}"\n{site}\n'
        for name, rate in rates.items()
    )


def pulses(rate, seconds, period, start=0.0, dead=(0, 0)):
    """High for the last second but one of each period, by the room's clock."""
    times, size = np.arange(start, seconds, 1 / rate), int(2 * rate)
    samples = (abs(times % period - period + 1.5) < 0.5).astype(float)[:, None]
    ends = range(size, len(times), size)
    return [(times[n - 1], samples[n - size : n]) for n in ends if not dead[0] < times[n - 1] < dead[1]]


def test_whatever_is_held_lets_go_when_the_rate_is_corrected():
    bench = Bench(switches(a=100), a=[(n / 20, np.full((1, 1), float(n > 30))) for n in range(200)])
    assert [event.kind for event in bench.events if event.kind != "hold"] == ["press", "release"]


def test_drifting_devices_stay_aligned_for_hours_and_one_that_fails_stops_no_other():
    seconds, period = 2 * 3600 + 1, 600
    bench = Bench(
        switches(a=50, b=20),
        a=pulses(50 * 1.005, seconds, period),
        b=pulses(20 * 0.996, seconds, period, start=0.7, dead=(1700, 1900)),
    )
    due = np.arange(period, seconds, period) - 2
    assert bench.times("a.press") == pytest.approx(due + 0.01, abs=0.025)
    assert bench.times("b.press") == pytest.approx(due[due != 1798] + 0.025, abs=0.035)
    assert len(bench.notices) == 1 and "'b'" in bench.notices[0]
