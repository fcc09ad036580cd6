"""How near known abduction angles come back, from a simulated hand, through the whole chain.

    python -m tests.benchmarks.glove_angles [HANDS]

Each hand is calibrated by the guide, and then opens and closes through angles between the calibrated ones.
"""

import sys

import numpy as np

from emgd_glove.simulation import SHAPES, SimulatedHand
from tests.support.glove import CURVES, SteadyHand, calibrated, guide_for, shaped, sweep, there_and_back

PAPER_SCATTER = 0.109
"""Between holds of one posture, in the paper's Table 2."""
HOLD = 27  # readings in 2 s
SUBJECTS = [("index", name, shaped(name)) for name in CURVES] + [("thumb", "thumb", SHAPES)]
CONDITIONS = {
    "No noise": (SteadyHand, 0.0, {}),
    "No noise, short form": (SteadyHand, 0.0, {"short": True}),
    "EMG noise": (SimulatedHand, 0.0, {}),
    "EMG noise, and 10.9% between holds": (SimulatedHand, PAPER_SCATTER, {}),
    "The same, three rounds": (SimulatedHand, PAPER_SCATTER, {"rounds": 3}),
    "The same, short form": (SimulatedHand, PAPER_SCATTER, {"short": True}),
}


def errors(hand, finger, options):
    guide = guide_for(hand, hold_s=2.0)
    calibration = calibrated(guide, hand, finger, **options)
    angles = there_and_back(hand.settings.reach(finger, "abduction"))
    return sweep(guide, hand, calibration, finger, angles, HOLD) - angles[:, None]


def main(hands=3):
    print("| | One reading: median | 95% | Worst | 2 s hold: median | 95% | Within 1° | Flagged |")
    print("|---|---|---|---|---|---|---|---|")
    for title, (kind, scatter, options) in CONDITIONS.items():
        found = {
            name: np.concatenate(
                [
                    errors(kind(100 * number + seed, scatter, shapes), finger, options)
                    for seed in range(1 if kind is SteadyHand else hands)
                ]
            )
            for number, (finger, name, shapes) in enumerate(SUBJECTS)
        }
        every = np.concatenate(list(found.values()))
        one = abs(every[np.isfinite(every)])
        held = abs(np.nanmedian(every[np.isfinite(every).mean(axis=1) > 0.5], axis=1))
        figures = [*np.percentile(one, [50, 95, 100]), *np.percentile(held, [50, 95])]
        shares = f"{np.mean(held <= 1):.0%} | {np.isnan(every).mean():.1%}"
        print(f"| {title} | {' | '.join(f'{figure:.1f}°' for figure in figures)} | {shares} |", flush=True)
        worst = ", ".join(f"{name} {np.nanmax(abs(each)):.2f}°" for name, each in found.items())
        print(f"  worst: {worst}", file=sys.stderr)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
