"""For `gesture_choice`: each recording is streamed once, and its keys are found again for many intents.

This repeats `Onset` and `Keys` on whole arrays. It leaves out that intent also steers the wearing, and that
training may lower a bar. It only chooses: the figures come from the real stream.
"""

from collections import Counter
from dataclasses import replace
from functools import cache
from unittest.mock import patch

import numpy as np

from emgd.gestures import GestureModel, Keys, intent, reader, tuning
from emgd.gestures.keys import weigh
from emgd.gestures.types import LEAST, STEP
from tests.benchmarks.gesture_daily import RATE, TAUGHT, armbands, everyday
from tests.benchmarks.gesture_keys import UNTAUGHT_SETS, without_one
from tests.benchmarks.gesture_people import named

# What the targets allow. The lock takes three gestures, so 95% of attempts leave 1.7% for each.
ALLOWED = {"brief": 0.017, "taught activity": 0.15, "new activity": 0.5, "untaught": 0.5, "taught": 0.08}


def latest(flags):
    """For each window, the last one at which the flag was set."""
    return np.maximum.accumulate(np.where(flags, np.arange(len(flags)), -1))


class Trace:
    """What a model made of some pieces, each after a gap, in one wearing or in one each."""

    def __init__(self, model, pieces, one_wearing=False):
        self._model, self._count = model, len(pieces)
        decisions, judged, excess, stream = [], [], [], model.stream()
        judge, weighed = reader.MeantReader._judge, intent.Onset.intent

        def judging(reading, found, k, probability, shape, working, fresh):
            judged.append((found.efforts, found.leads[k], shape, fresh))
            return judge(reading, found, k, probability, shape, working, fresh)

        def weighing(onset, found, k, log_distance, *rest):
            excess.append(log_distance)
            return weighed(onset, found, k, log_distance, *rest)

        with (
            patch.object(reader.MeantReader, "_judge", judging),
            patch.object(intent.Onset, "intent", weighing),
        ):
            for number, x in enumerate(pieces):
                stream = stream if one_wearing else model.stream()
                stream.gap()
                decisions += [(number, d.chances, d.sure) for d in stream.process(x)]
        piece, chances, sure = map(np.array, zip(*decisions, strict=True))
        efforts, leads, shapes, fresh = map(np.array, zip(*judged, strict=True))
        k, keys = chances.argmax(axis=1), Keys(stream)
        began, start = latest(fresh | (np.diff(k, prepend=-1) != 0)), latest(fresh)
        armed = np.arange(len(k)) - np.maximum(latest((k > 0) | ~sure), start - 1) >= keys._rest
        turn = latest(armed)  # each can give one key
        kept = np.flatnonzero((turn >= start) & np.isin(turn, turn[k > 0]))

        @cache
        def rise(look_back):
            past = began[kept, None] - np.arange(1 + round(look_back / STEP))
            before = np.where(past >= start[kept, None], efforts[past.clip(0), k[kept, None]], 0)
            return efforts[kept, k[kept]] - before.min(axis=1)

        self._rise, self._hold = rise, keys._hold
        self._piece, self._k, self._chances, self._turn = piece[kept], k[kept], chances[kept], turn[kept]
        self._sure, self._leads, self._shapes = sure[kept], leads[kept], shapes[kept]
        self._excess, self._age = np.array(excess)[kept], kept - began[kept]
        classifier = model._recogniser.classifier
        means = classifier.gaussians.means[:, np.equal(*classifier._spectrum.pairs)]
        self._strengths = np.sqrt(((means - means[0]) ** 2).mean(axis=1))

    def typed(self, t):
        """The labels of each piece's keys."""
        k, rows, taught = self._k, np.arange(len(self._k)), bool(self._model.everyday)
        bars = np.array([intent.bar(t, [np.array([9])], strength, taught) for strength in self._strengths])[k]
        found = self._rise(t.look_back) + t.lead_weight * self._leads - t.distance_weight * self._excess
        late = t.lateness * np.minimum(self._age * STEP, intent.LATEST)
        reached = latest(found - late > bars) >= rows - self._age
        late = late[np.maximum(latest(~reached | (self._age == 0) | ~np.roll(reached, 1)), 0)]
        unlike = self._excess + t.shape_weight * np.log(np.maximum(self._shapes / t.usual_shape, 1))
        credible = self._sure & (found - late > bars) & (unlike < t.distance_slack)
        steps = weigh(np.ones(1), self._chances * credible[:, None], LEAST) - 1
        sums = np.cumsum(np.where(np.diff(self._turn, prepend=-1)[:, None] != 0, -1e4, steps), axis=0)
        held = (sums - np.minimum.accumulate(sums))[rows, k] >= self._hold - 0.5
        hits, keys = np.flatnonzero(held & self._sure & (k > 0)), [[] for _ in range(self._count)]
        for row in hits[np.unique(self._turn[hits], return_index=True)[1]]:
            keys[self._piece[row]].append(self._model.labels[k[row]])
        return keys


def daily(taught, tried, activities):
    """Gives the tally of a candidate."""

    def trace(pieces, without=()):
        model = models[without]
        return Trace(model, [np.vstack([taught[0][0][-RATE:], x]) for x in pieces])

    models = {
        without: GestureModel.train(taught, RATE, ring=np.arange(8), everyday=everyday(activities, without))
        for without in ((), *((name,) for name in activities))
    }
    brief, meant = trace([x for x, y in tried if y.any()]), [y.max() for _, y in tried if y.any()]
    traces = {
        "taught activity": [trace([x[TAUGHT:] for x in activities.values()])],
        "new activity": [trace([x[TAUGHT:]], (name,)) for name, x in activities.items()],
    }
    minutes = sum(len(x) - TAUGHT for x in activities.values()) / RATE / 60

    def tally(t):
        failed = sum(keys != [label] for keys, label in zip(brief.typed(t), meant, strict=True))
        count = Counter({"brief": failed, ("brief", "of"): len(meant)})
        for kind, some in traces.items():
            count.update(
                {kind: sum(len(keys) for one in some for keys in one.typed(t)), (kind, "of"): minutes}
            )
        return count

    return tally


def untaught(person, recordings):
    model, pieces, meant = without_one(person, *recordings)
    trace = Trace(model, pieces, one_wearing=True)

    @cache
    def tally(t):
        count = Counter()
        for keys, label in zip(trace.typed(t), meant, strict=True):
            kind = "taught" if label else "untaught"
            count.update({kind: int(keys != [label] if label else bool(keys)), (kind, "of"): 1})
        return count

    return lambda t: tally(replace(t, everyday_bar=0))


def tallies(candidates):
    plain, found = {name: getattr(tuning.Tuning(), name) for name in candidates[0]}, {}

    def attempt(who, measure, *arguments):
        with patch.object(tuning, "CHOSEN", replace(tuning.CHOSEN, **plain)):  # not an earlier run's pick
            tally = measure(*arguments)
        found[who] = [tally(tuning.Tuning(**candidate)) for candidate in candidates]

    for who, *recordings in armbands():
        attempt(who, daily, *recordings)
    for name in UNTAUGHT_SETS:
        for person, (who, recordings) in enumerate(named(name)):
            attempt(who, untaught, person, recordings)
    return found


def cost(tally):
    """The fewest false keys, among the candidates that meet the other targets or else come nearest to them."""
    shares = {kind: tally[kind] / tally[kind, "of"] / allowed for kind, allowed in ALLOWED.items()}
    false_keys = shares.pop("taught activity") + shares.pop("new activity")
    return max(1, *shares.values()), false_keys
