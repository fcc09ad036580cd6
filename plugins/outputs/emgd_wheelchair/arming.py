"""Keeping the rhythm that arms a chair well away from every rhythm that is a habit."""

from collections.abc import Iterator, Sequence
from functools import cache

from emgd import EmgdError, Pattern
from emgd import translate as _

Words = tuple[str, ...]

SAFE = "short short long long long"
HABITS = ("long long short long", "long short short long", "long long long short", "long long long")
"""Every rhythm with which a template has ever paused emgd or called for help. Never take one out."""


@cache
def slips(words: Words) -> frozenset[Words]:
    """The rhythm, and all that one slip makes of it.

    A contraction may be added, missed or of the wrong length; a long one may break in two, and two may merge.
    """
    found, either = {words}, [("short",), ("long",)]
    for at in range(len(words) + 1):
        before, rest = words[:at], words[at:]
        found |= {before + word + rest for word in either}
        found |= {before + word + rest[1:] for word in [(), *either]}
        found.add((*before, "long", *rest[2:]))
        if rest[:1] == ("long",):
            found |= {before + first + second + rest[1:] for first in either for second in either}
    return frozenset(found)


def arming(patterns: Sequence[Pattern]) -> list[Pattern]:
    return [pattern for pattern in patterns if "arm" in pattern.actions]


def habit_near(pattern: Pattern, patterns: Sequence[Pattern]) -> Words | None:
    """A rhythm that means something else, and that arms the chair as it is or with one slip."""
    others = [other.words for other in patterns if "arm" not in other.actions]
    near = [
        words for words in (*map(tuple, map(str.split, HABITS)), *others) if pattern.words in slips(words)
    ]
    return pattern.words if pattern.words in near else next(iter(near), None)


def warnings(patterns: Sequence[Pattern]) -> Iterator[EmgdError]:
    for pattern in arming(patterns):
        if not (habit := habit_near(pattern, patterns)):
            continue
        cause = _(
            "the chair could be armed by habit: its rhythm, {rhythm}, is too like {habit}, "
            "which means something else here or in other profiles",
            rhythm=in_words(pattern.words),
            habit=in_words(habit),
        )
        remedy = _(
            'in the patterns of [sites.{site}], set {name} = "{safe}", and remove any `wake`',
            site=pattern.site,
            name=pattern.name,
            safe=SAFE,
        )
        yield EmgdError(cause, remedy=remedy)


def in_words(words: Words) -> str:
    names = {"short": _("short"), "long": _("long")}
    return " ".join(names[word] for word in words)
