"""Deliberate rhythms of short and long contractions."""

from collections.abc import Mapping

from emgd.i18n import translate as _

WORDS = ("short", "long")
FEWEST_WORDS, MOST_WORDS = 2, 8
# In multiples of the hold time, so that one setting slows everything for a slow user.
PAUSE = 2.5  # the quiet before a pattern, and so the longest gap within one
ENDING = 1.5  # the quiet after it, which tells it from the start of a longer fit
LONGEST = 5.0


def parse_pattern(text: str) -> tuple[str, ...]:
    """The words of a pattern such as "short short long". Raises ValueError for anything else."""
    words = tuple(text.lower().replace(",", " ").split())
    if not set(words) <= set(WORDS) or not FEWEST_WORDS <= len(words) <= MOST_WORDS:
        cause = _(
            'a pattern is {fewest_words} to {most} words, each "short" or "long", such as "short short '
            'long", not {given!r}',
            fewest_words=FEWEST_WORDS,
            most=MOST_WORDS,
            given=text,
        )
        raise ValueError(cause)
    return words


class Rhythm:
    """Matches the contractions made since the last pause against named patterns. Times are in samples."""

    def __init__(self, patterns: Mapping[str, str], hold: int) -> None:
        self._patterns = {name: parse_pattern(text) for name, text in patterns.items()}
        self._pause, self._longest = PAUSE * hold, LONGEST * hold
        self._words: list[str] | None = None  # None until a pause, once they can match nothing
        self._quiet_since = -self._pause
        self.ending = round(ENDING * hold)
        """How long after a release to ask for `matches`."""
        self.onset = 0
        """Where the first contraction since the pause began."""

    def spoil(self, sample: int) -> None:
        """Something other than a clean contraction lasted until `sample`."""
        self._words, self._quiet_since = None, sample

    def add(self, onset: int, pressed: int, released: int, long: bool) -> None:
        """Take a finished contraction."""
        if pressed - self._quiet_since >= self._pause:
            self._words, self.onset = [], onset
        if self._words is None or len(self._words) == MOST_WORDS or released - pressed > self._longest:
            self.spoil(released)
        else:
            self._quiet_since = released
            self._words.append(WORDS[long])

    def matches(self) -> list[str]:
        """The names of the patterns that the contractions so far spell."""
        return [name for name, words in self._patterns.items() if words == tuple(self._words or ())]
