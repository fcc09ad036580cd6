"""The cues. They differ in tune and rhythm, so that they can be told apart at any pitch."""

from collections.abc import Iterator

import numpy as np

from emgd.audio import Audio

RATE = 22050
MOST_PIPS = 6
_FADE = 0.005  # seconds; a sudden start or end would click

Tune = list[tuple[float, float]]
"""Notes, each a multiple of the pitch (0 is silence) and a length in seconds."""

PRESS: Tune = [(1, 0.06)]
PAUSE: Tune = [(1, 0.12), (3 / 4, 0.12), (1 / 2, 0.24)]
WAKE: Tune = [(1 / 2, 0.12), (3 / 4, 0.12), (1, 0.24)]


def mode(number: int) -> Tune:
    """A long high note, then a pip for each mode up to this one."""
    return [(3 / 2, 0.2), *[(0, 0.08), (5 / 4, 0.06)] * number]


def render(tune: Tune, pitch: float, volume: float) -> Iterator[Audio]:
    for ratio, seconds in tune:
        n = np.arange(round(seconds * RATE))
        fade = np.minimum(1, np.minimum(n, len(n) - n) / (_FADE * RATE))
        note = 32767 * volume * fade * np.sin(2 * np.pi * pitch * ratio / RATE * n)
        yield Audio(note.round().astype(np.int16), RATE)
