"""What a training's figures mean, in a therapist's words."""

import numpy as np

from emgd.i18n import translate as _
from emgd.training.examples import Examples
from emgd.training.settings import GestureSettings
from emgd.training.trained import RATE_TOLERANCE, Trained, spell

WORSE = 0.02
"""A smaller fall in accuracy is chance."""
ENOUGH = 5
"""Gestures, to type with one arm."""


def summary(trained: Trained) -> str:
    assessment = trained.model.assessment
    text = _("{accuracy:.0%} right, on repetitions that it had not learnt from.")
    if assessment.repetitions < 2:
        text = _("{accuracy:.0%} right, which flatters: a gesture was made only once.")
    return text.format(accuracy=assessment.accuracy)


def channels(trained: Trained) -> str:
    used = tuple(sorted(trained.columns[index] for index in trained.model.assessment.channels))
    return _(
        "Channels used: {channels} ({count} of {total}).",
        channels=spell(used),
        count=len(used),
        total=len(trained.columns),
    )


def timing(trained: Trained, settings: GestureSettings) -> str:
    fitted, chosen = trained.model.hold, getattr(settings, "hold_ms", None)
    if fitted and chosen:
        words = _(
            "Training found a hold of {fitted:.0f} ms. To use it, empty the arm's Hold, now {chosen:.0f} ms."
        )
        return words.format(fitted=1000 * fitted, chosen=chosen) if abs(1000 * fitted - chosen) > 1 else ""
    if fitted:
        return _("The hold is fitted to this user: {fitted:.0f} ms.", fitted=1000 * fitted)
    return _("No flicks were learnt, so each gesture must be held.")


def everyday(trained: Trained) -> str:
    if seconds := trained.model.everyday:
        return _("It knows {seconds:.0f} s of everyday activity.", seconds=seconds)
    return _("It knows no everyday activity, so more stray movements will type.")


def cautions(examples: Examples, trained: Trained, settings: GestureSettings) -> str:
    """What went amiss in the flicks and the everyday activity, if anything."""
    said, (found, cued) = [], examples.flicks
    if 2 * found < cued:
        words = _("Only {found} of {cued} flicks were clear: keep the arm still before each.")
        said.append(words.format(found=found, cued=cued))
    if strays := examples.strays(trained, settings):
        words = _("Everyday activity still typed {gestures}: make those more firmly, or differently.")
        said.append(
            words.format(gestures=", ".join(f"{name} ({count})" for name, count in strays.most_common()))
        )
    return " ".join(said)


def to_drop(trained: Trained) -> list[str]:
    """Never so many that typing would stop, and none if all are unreliable: the fault is then not theirs."""
    names, count = _unreliable(trained), len(trained.gestures) - len(trained.ignored)
    if len(names) == count:
        return []
    return names[: count - ENOUGH] if count >= ENOUGH else names


def advice(trained: Trained) -> str:
    if len(_unreliable(trained)) == len(trained.gestures) - len(trained.ignored):
        return _("No gesture is reliable. Check the electrodes and the channels, and train again.")
    confusion, names, dropped = np.array(trained.model.assessment.confusion), trained.names, to_drop(trained)
    drop: list[str] = []
    change: list[str] = []
    for label in trained.model.assessment.drop:
        mixed = confusion[label] + confusion[:, label]
        mixed[label] = -1
        gesture, other = names[label], names[int(mixed.argmax())]
        if gesture in trained.ignored:  # it would type if it were dropped, so the other must give way
            if other in ("rest", *trained.ignored):
                continue
            gesture, other = other, gesture
        reason = _("{gesture} (confused with {other})", gesture=gesture, other=other)
        (drop if gesture in dropped else change).append(reason)
    parts = (_("Drop, or make differently: {gestures}."), drop), (_("Make differently: {gestures}."), change)
    said = " ".join(words.format(gestures=", ".join(reasons)) for words, reasons in parts if reasons)
    return said or _("Every gesture is reliable: drop none.")


def _unreliable(trained: Trained) -> list[str]:
    names = (trained.names[label] for label in trained.model.assessment.drop)
    return [name for name in names if name not in trained.ignored]


def worse(trained: Trained, earlier: Trained | None) -> str | None:
    """A warning, if the model in use did better. One for another sensor is no rival."""
    if not earlier or earlier.columns != trained.columns:
        return None
    same_rate = abs(earlier.model.rate / trained.model.rate - 1) <= RATE_TOLERANCE
    if same_rate and earlier.model.assessment.accuracy - trained.model.assessment.accuracy > WORSE:
        return _(
            "The model in use did better in its own training: {old:.0%} against {new:.0%}.",
            old=earlier.model.assessment.accuracy,
            new=trained.model.assessment.accuracy,
        )
    return None
