"""Of all the ways in which a text may go on, chooses the few that should save the user most."""

from collections.abc import Collection, Mapping

PASSED_OVER = 0.02
"""A word that was on offer a letter ago is probably not wanted. In case it was missed, it soon returns."""
EVIDENT = 0.5
LENGTH = 0.55
"""How much a word gains by its length, as a power of the letters that it saves."""
FURTHER = 0.35
"""What each word or sign after the first is worth, where a first word of one letter is worth about 1."""


def choose(ways: Mapping[str, float], typed: str, passed: Collection[str], count: int) -> list[str]:
    """The likeliest to be chosen first. A way is a word or a phrase, and has a probability."""
    likely = {
        way: probability * (PASSED_OVER if any(way == p or continues(way, p) for p in passed) else 1)
        for way, probability in ways.items()
    }
    # The user takes the longest offer that fits, so an offer earns only what it adds to a shorter one.
    left = dict(likely)
    worth = {way: _worth(way, typed) for way in ways}
    gain = dict(worth)
    taken: list[str] = []
    while left and len(taken) < count:
        best = max(left, key=lambda way: left[way] * gain[way])
        share = left.pop(best)
        taken.append(best)
        likely[best] = share
        for way in left:
            if continues(way, best):
                gain[way] = min(gain[way], worth[way] - worth[best])
            elif continues(best, way) and not any(continues(best, t) and continues(t, way) for t in taken):
                left[way] = max(left[way] - share, 0)
        if shorter := max((way for way in taken if continues(best, way)), key=len, default=None):
            likely[shorter] -= share
    taken.sort(key=lambda way: -likely[way])
    # A word that nearly must be the one was more probably missed than refused, so it stays, in the last place.
    evident = [
        way
        for way in ways
        if ways[way] > EVIDENT and way in passed and way not in taken and way[-1].isalpha()
    ]
    return [*taken[: count - 1], min(evident, key=len)] if evident and count > 2 else taken


def continues(longer: str, shorter: str) -> bool:
    """Whether `longer` is `shorter` with more words or signs."""
    if len(longer) <= len(shorter) or not longer.startswith(shorter):
        return False
    return longer[len(shorter)] in " ,.?!" or shorter.endswith("'")


def _worth(way: str, typed: str) -> float:
    first, *more = way.rstrip(",.?!").split() or [""]
    further = len(more) + (bool(first) and way[-1] in ",.?!")
    return float(max(len(first) - len(typed) + 0.3, 0.3 if first else 3) ** LENGTH + FURTHER * further)
