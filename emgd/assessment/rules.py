"""From what was measured to the times that suit it. docs/assessment.md gives the reasons."""

import math
from collections.abc import Sequence
from statistics import median, stdev

from emgd.assessment.results import Result, ScanResult, SwitchResult

FEWEST = 5
"""Reactions or releases, from which anything is concluded."""
REACTION_SHARE = 0.65
"""The share of a step that a reaction should take (Simpson, Koester and LoPresti, 2006)."""
LATEST = 2.33
"""Standard deviations of the logarithm of the reaction: one press in 100 comes later."""
ODD = 2.5
"""A reaction so many times longer or shorter than the usual one is a lapse, or a twitch."""
LAPSE = 1.5
"""So is one that is so many times slower than all the others, as the first of a test often is."""
BOUNCE_S = 0.5
LONGEST_TWITCH_S = 0.3
TIRED = 0.25


def step_for(results: Sequence[Result]) -> float | None:
    """Long enough for the usual reaction, and for the slow ones of an uneven client."""
    reactions = _reactions(results)
    if len(reactions) < FEWEST:
        return None
    usual, (*others, slowest) = median(reactions), sorted(reactions)
    spread = stdev(map(math.log, others if slowest > LAPSE * others[-1] else reactions))
    return min(max(_up(max(usual / REACTION_SHARE, usual * math.exp(LATEST * spread))), 0.4), 10.0)


def first_delay_for(results: Sequence[Result]) -> float | None:
    """The first row or key needs time to let go of the last press, and to look."""
    reactions, releases = _reactions(results), _releases(results)
    if min(len(reactions), len(releases)) < FEWEST:
        return None
    return min(_up(max(median(reactions), median(releases))), 10.0)


def hold_for(results: Sequence[Result]) -> float | None:
    """The shortest hold that ordinary presses do not reach."""
    releases = sorted(_releases(results))
    return _up(1.25 * releases[-2]) if len(releases) >= FEWEST else None


def bounce_in(result: SwitchResult) -> float | None:
    """How long after letting go the muscle may press again unasked."""
    gaps = [each.after for each in result.false_presses if each.after is not None and each.after < BOUNCE_S]
    return _up(max(gaps) + 0.05) if len(gaps) > 1 else None


def twitch_in(result: SwitchResult) -> float | None:
    """A length that most false presses do not reach, and that every meant one passes with room to spare."""
    if len(result.releases) < FEWEST:
        return None
    room = min(0.6 * min(result.releases), LONGEST_TWITCH_S)
    lengths = [each.length for each in result.false_presses if each.length is not None]
    brief = [_up(length + 0.01) for length in lengths if _up(length + 0.01) <= room]
    return max(brief) if len(brief) > max(len(lengths) / 2, 1) else None


def tired(result: SwitchResult) -> bool:
    """Contractions weakened or reactions slowed by a quarter, and too steadily for chance."""
    from scipy.stats import kendalltau  # it would slow the editor's start

    strengths = [each.strength for each in result.answers if each.strength]
    trends = ((result.change("strength"), strengths, -1), (result.change("reaction"), result.reactions, 1))
    return any(
        sign * (change or 0) >= TIRED
        and kendalltau(range(len(values)), values, alternative="greater" if sign > 0 else "less")[1] < 0.025
        for change, values, sign in trends
    )


def _reactions(results: Sequence[Result]) -> list[float]:
    """Those of hold-to-scan are releases, and count too, since the step must suit them."""
    every = [
        t for each in results if isinstance(each, SwitchResult | ScanResult) for t in each.reactions if t
    ]
    usual = median(every) if every else 0
    return [t for t in every if usual / ODD < t < usual * ODD]


def _releases(results: Sequence[Result]) -> list[float]:
    return [t for each in results if isinstance(each, SwitchResult) for t in each.releases]


def _up(seconds: float) -> float:
    return math.ceil(round(seconds * 20, 6)) / 20
