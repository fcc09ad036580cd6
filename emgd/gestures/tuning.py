"""The default method's constants that follow from no principle, and so are chosen on real recordings.

A model stores those it was trained with, so a later choice changes no stored model's answers.
"""

from dataclasses import asdict, dataclass
from typing import Any, Self

from emgd.gestures.storage import Fields


@dataclass(frozen=True)
class Tuning:
    """The defaults are those of a model that stores none, and must never change."""

    # Raw EMG
    taper_rise: float = 0.1  # the share of the window that fades in: with more, the newest signal counts most
    taper_fall: float = 0.1
    directions: float = 10  # in which each class varies beside the shared covariance
    own: float = 0.7  # their weight
    sharpness: float = 10  # the log likelihood that a unit of log distance costs
    faint: float = 4  # what a gesture loses by being as weak as rest
    change: float = 0.05  # the prior probability, at each step, that the gesture has changed
    familiar: float = 1.3  # a distance that held-out repetitions often reach
    outlier: float = 4  # times the usual distance: no taught gesture
    tie: float = 0.9  # the runner-up's share of the best probability at which a decision is unsure

    # The ring. The first three are variances of log power that one sitting does not show, but the next will.
    contact: float = 0.4  # of each electrode
    effort: float = 0.6  # of all together
    slide: float = 0.15  # of the band's place, in eighths of a turn squared
    turn_memory: float = 400  # windows of movement
    most_held: float = 40  # windows after which a held movement says no more about the turn
    turn_penalty: float = 30  # the evidence needed to accept a turn of an eighth or more
    coarse: float = 0.3  # the greatest weight of the ring's costs
    same_shape: float = 0.4  # a distance within which a window is a known gesture, whatever its details
    some_shape: float = 1.5  # and beyond which it is no gesture under any turn
    still: float = 0.3  # of the way from rest to the gestures
    heeded: float = 40  # windows after the arm was still in which a movement tells of the turn

    # The wearing
    clear: float = 0.9  # the probability from which a window tells how the band sits
    lenient: float = 1.7  # the doubt up to which it does: a band that was moved makes every gesture doubtful
    fewest_windows: float = 4  # of a movement that does
    peak: float = 0.8  # the share of its greatest effort from which a window stands for a movement
    spread: float = 0.5  # gestures' worth of belief that a new wearing changes nothing
    own_offset: float = 0.3  # a gesture's most say in its own offset, so that a mistake does not feed itself
    moved: float = 0.6  # electrodes by which the turn changes before what was seen under it is dropped

    # Intent, in whole rises from rest to the gesture
    look_back: float = 1  # seconds before a gesture in which the arm should have been still
    lead_weight: float = 1  # of the lead over everyday activity
    distance_weight: float = 0.5
    lateness: float = 0  # what a movement loses for each second that it stays in doubt
    everyday_bar: float = 0.75  # how much more is asked once there is everyday activity to compare with
    rest_drift: float = 0.25  # of log power from hour to hour, which is much of a faint gesture's rise
    distance_slack: float = 0.9  # the log distance, beyond what is usual in this wearing, that is refused
    shape_weight: float = 0.25  # the shape round the limb outlasts a new wearing better than the details do
    usual_shape: float = 0.22

    # Envelopes
    softening: float = 0.04  # of the mean level, added before the logarithm
    noise: float = 0.15  # added to the examples
    rest_share: float = 0.4  # of the examples
    onset_weight: float = 1  # of the examples from a gesture's first second, in which its key is decided
    weight_decay: float = 3e-4
    least: float = 0.7  # the probability that adds evidence at a fitted hold: a network guesses early

    def fields(self) -> dict[str, Any]:
        """Its part of a stored model."""
        return {f"tuning.{name}": value for name, value in asdict(self).items()}

    @classmethod
    def load(cls, fields: Fields) -> Self:
        """Each may lie within ten times its default."""
        stored = {}
        for name, usual in asdict(cls()).items():
            if (key := f"tuning.{name}") in fields:
                high = 0.99 if name == "least" else 10 * (usual or 1)
                stored[name] = float(fields.floats(key, low=usual / 10, high=high))
        return cls(**stored)


CHOSEN = Tuning(
    taper_rise=0.7, taper_fall=0.04, directions=7, own=0.7, sharpness=10, faint=4, change=0.02,
    familiar=1.3, outlier=3, tie=0.9, contact=0.6, effort=0.9, slide=0.2, turn_memory=400, most_held=30,
    turn_penalty=30, coarse=0.3, same_shape=0.3, some_shape=1.5, still=0.3, heeded=30, clear=0.95,
    lenient=1.4, fewest_windows=6, peak=0.8, spread=0.5, own_offset=0.45, moved=0.4,
    look_back=1, lead_weight=0.25, distance_weight=0.05, lateness=0.8, rest_drift=0.15, distance_slack=1.3,
    shape_weight=0.5, usual_shape=0.15, everyday_bar=0.5,
    softening=0.04, noise=0.22, rest_share=0.5, onset_weight=6, weight_decay=0.001, least=0.5,
)  # fmt: skip
"""For new models: what `python -m tests.benchmarks.gesture_choice` picks."""
