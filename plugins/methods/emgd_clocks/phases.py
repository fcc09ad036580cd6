"""Setting the hands, so that the next press says as much as it can, and soon."""

import numpy as np

from emgd_clocks.press_model import Floats

SLOTS = 72
HURRY = 0.004
"""What a wait of one spread costs, beside being mistaken for an equally likely target, which costs 1."""


def noons(probabilities: Floats, period: float, spread: float) -> Floats:
    """For each target, the seconds within one turn after which its hand is at noon.

    The likeliest chooses first. Each takes the time at which it is least likely to be mistaken for another,
    and of equally good ones the soonest.
    """
    times = np.arange(SLOTS) * period / SLOTS
    overlap = np.exp(-((np.minimum(times, period - times) / spread) ** 2) / 8)
    overlaps = np.tile(overlap, 2)
    crowding, found = np.zeros(SLOTS), np.zeros(len(probabilities))
    for index in np.argsort(-probabilities, kind="stable"):
        probability = probabilities[index]
        slot = int(np.argmin(crowding + probability * HURRY * times / spread))
        found[index] = times[slot]
        crowding += probability * overlaps[SLOTS - slot : 2 * SLOTS - slot]
    return found
