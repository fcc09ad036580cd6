"""The contract of an interpreter."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import cycle
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from emgd.plugin.device import Samples, Signal
from emgd.plugin.interpreter import Interpreter
from emgd.plugin.output import READING_S
from emgd.recordings import Recording
from emgd.testing.checks.declarations import check_declarations, is_name, predates_levels
from emgd.testing.checks.harness import Harness, is_json
from emgd.testing.clips import fake_emg
from emgd.testing.host import FakeClock, Host

GAP_S, BRIEF_S = 1.0, 2.0
BEFORE_S = 0.05
"""The signal is lost this long before an event, which is when a gap is most likely to be taken for it."""
RAGGED = (1, 2, 1, 7, 31, 3, 101)
OF_A_GAP = ("release", "fault")
"""The kinds that missing signal may cause, as it does in a site."""


class Results(NamedTuple):
    events: list[tuple[int, str]]
    """By sample."""
    levels: list[Mapping[str, float]]
    """After each block."""


def check_interpreter(
    interpreter: type[Interpreter],
    settings: Mapping[str, Any] | None = None,
    *,
    recording: Recording | None = None,
    host: Host | None = None,
) -> None:
    """Feed the interpreter `recording` in blocks of several sizes, and with gaps cut into it.

    It must begin at rest, and give an event or a level. The default is one channel of `fake_emg` with two contractions.
    """
    check_declarations(interpreter, Interpreter)
    recording = recording or fake_emg(8, [(2, 2.4), (4, 5.5)])
    work = partial(_try, signal=recording.signal, samples=recording.read())
    Harness.run(work, interpreter, settings, host, FakeClock())


def _try(harness: Harness, signal: Signal, samples: Samples) -> None:
    harness.unopened()
    feed = _Feeder(harness, signal)
    usual = feed(samples)
    harness.require(
        usual.events or any(usual.levels),
        "it found no event and no level, so little was checked; give a `recording` in which it finds some",
    )
    for sizes in (RAGGED, [max(round(signal.rate / 2), 2)]):
        with harness.leaving_no_thread():
            other = feed(samples, sizes).events
        harness.require(
            other == usual.events,
            f"its events depend on the size of the blocks (sample and kind: {_difference(usual.events, other)}); "
            "keep its state from block to block, count time in samples, and give the row that decided",
        )
    _try_gaps(harness, feed, usual, signal, samples)
    # Only for what these may raise or measure: a loose electrode, and one channel of several lost.
    brief = samples[: round(BRIEF_S * signal.rate) + 1]
    feed(np.zeros_like(brief))
    for column in {0, len(signal.channels) - 1} if len(signal.channels) > 1 else ():
        (partly := brief.copy())[len(brief) // 2 :, column] = np.nan
        feed(partly)


def _try_gaps(harness: Harness, feed: "_Feeder", usual: Results, signal: Signal, samples: Samples) -> None:
    gap = np.full((round(GAP_S * signal.rate) + 1, len(signal.channels)), np.nan)
    opening = samples[: round(GAP_S * signal.rate / 4) + 1]
    innocent = {*OF_A_GAP, *(kind for sample, kind in usual.events if sample < len(opening))}
    ahead = max(round(BEFORE_S * signal.rate), 1)
    firsts = {kind: sample for sample, kind in reversed(usual.events)}
    cuts = {max(sample + shift, 0) for sample in sorted(firsts.values())[:3] for shift in (-ahead, 1)}
    for cut in sorted({0, len(samples), *cuts}):
        found, back = feed(np.concatenate([samples[:cut], gap, opening])), cut + len(gap)
        made_up = [kind for sample, kind in found.events if cut <= sample < back and kind not in OF_A_GAP]
        harness.require(
            not made_up,
            f"it gave {made_up[:1]} while the signal was missing; NaN is neither rest nor effort, "
            f"so forget what was under way and give no kind but {' or '.join(OF_A_GAP)}",
        )
        left_over = [kind for sample, kind in found.events if sample >= back and kind not in innocent]
        harness.require(
            not left_over,
            f"it gave {left_over[:1]} when the signal came back at rest; "
            "do not just skip NaN, but forget what was under way",
        )
        harness.require(
            not found.levels[back // feed.usual_size - 1],
            f"measure() trusts levels after {GAP_S:g} s of NaN; leave them out",
        )
    found = feed(np.concatenate([opening, gap, samples]))
    harness.require(
        (found.events or not usual.events) and (found.levels[-1] or not usual.levels[-1]),
        "it finds nothing after a gap; keep NaN out of its filters and sums, or reset them",
    )


def _difference(one: list[tuple[int, str]], other: list[tuple[int, str]]) -> str:
    first = next((n for n, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), None)
    first = min(len(one), len(other)) if first is None else first
    return " or ".join(str(events[first]) if first < len(events) else "none" for events in (one, other))


class _Feeder:
    def __init__(self, harness: Harness, signal: Signal) -> None:
        self._harness, self._signal = harness, signal
        self.usual_size = max(round(READING_S * signal.rate), 1)
        self._kinds = self._declared("events")
        self._levels = () if predates_levels(harness.factory) else self._declared("levels")
        shared = sorted(set(self._kinds) & set(self._levels))
        harness.require(not shared, f"{shared} is both an event and a level; rename one of them")

    def __call__(self, samples: Samples, sizes: Sequence[int] = ()) -> Results:
        """What a new object finds."""
        harness, found, start = self._harness, Results([], []), 0
        with harness.instance() as interpreter:
            harness.call(interpreter.open, self._signal)
            for size in cycle(sizes or [self.usual_size]):
                if not len(block := samples[start : start + size].copy()):
                    break
                if isinstance(harness.host.clock, FakeClock):
                    harness.host.clock.sleep(len(block) / self._signal.rate)
                found.events.extend((start + row, kind) for row, kind in self._process(interpreter, block))
                found.levels.append(self._measure(interpreter) if self._levels else {})
                start += size
            harness.strange_message(interpreter)
        return found

    def _declared(self, method: str) -> Sequence[str]:
        harness = self._harness
        names: Sequence[str] = harness.call(getattr(harness.factory, method), harness.make().settings)
        harness.require(
            isinstance(names, Sequence)
            and not isinstance(names, str)
            and all(map(is_name, names))
            and len(set(names)) == len(names),
            f"{method}() must return a list of different names, none with a full stop",
        )
        return names

    def _process(self, interpreter: Interpreter, block: Samples) -> Iterator[tuple[int, str]]:
        harness, last = self._harness, 0
        when = "here; mend that, and see that it returns or yields its events"
        if np.isnan(block).any():
            when = "on missing signal; allow for rows of NaN, and for NaN in one channel"
        elif not block.any():
            when = "on a signal of zeros; allow for a flat one"
        events: list[Any] = harness.attempt("process", lambda: list(interpreter.process(block)), when=when)
        for event in events:
            harness.require(
                isinstance(event, tuple) and len(event) in (2, 3),
                "process() must give each event as (row, kind) or (row, kind, details)",
            )
            row, kind, *details = event
            harness.require(
                isinstance(row, Integral) and last <= int(row) < len(block),
                f"process() gave the row {row!r} in a block of {len(block)}; count from its first row, in order",
            )
            harness.require(kind in self._kinds, f"process() gave {kind!r}; add it to what events() returns")
            harness.require(
                all(isinstance(d, Mapping) and is_json(dict(d), lambda n: n.item()) for d in details),
                f"the details of '{kind}' are no JSON; give a dict of finite numbers and words",
            )
            yield (last := int(row)), kind

    def _measure(self, interpreter: Interpreter) -> Mapping[str, float]:
        harness = self._harness
        levels = harness.call(interpreter.measure)
        harness.require(
            isinstance(levels, Mapping), "measure() must return a dict, empty if it trusts nothing"
        )
        for name, level in levels.items():
            harness.require(name in self._levels, f"measure() gave {name!r}; add it to what levels() returns")
            harness.require(
                isinstance(level, Real | np.floating) and 0 <= float(level) <= 1,
                f"measure() gave {level!r} for '{name}'; keep it from 0 to 1, or leave it out",
            )
        return dict(levels)
