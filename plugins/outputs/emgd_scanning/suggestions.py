"""What fills a page's slots: words, and while the user talks, phrases by their first letters or initials."""

import re
from collections.abc import Iterable

from emgd.boards import Cell
from emgd.selection import Action
from emgd_scanning.state import State

MOST_PHRASES = 2
PHRASE_WIDTH = 2.2
_SENTENCE = re.compile(r"[^.?!。？！\n]*\Z")


def suggestions(state: State, count: int) -> list[Cell] | None:
    """None if there will never be any."""
    message = state.message
    if not message.predictor and not state.talking:
        return None
    words = [
        _cell(
            (offer.start + message.cased(offer.rest, offer.erase)).strip(),
            offer.rest,
            offer.erase,
            offer.probability,
        )
        for offer in message.suggestions(count)
    ]
    if not state.talking or message.private:
        return words
    begun = _SENTENCE.findall(message.before)[0].lstrip()
    found = matching(begun, _phrases(state), spaced=bool(message.language.space))[
        : min(MOST_PHRASES, count // 2)
    ]
    cells = [
        _cell(phrase, phrase + message.language.space, len(begun), width=PHRASE_WIDTH) for phrase in found
    ]
    # Each takes the room of two words, and no word is likelier than a whole phrase's initials.
    words = words[: count - 2 * len(cells)]
    by_initials = found and len(begun) > 2 and _initials(found[0]) == begun.casefold()
    return [*cells, *words] if by_initials else [*words, *cells]


def matching(begun: str, phrases: Iterable[str], *, spaced: bool = True) -> list[str]:
    """Those whose initials it is, then those that begin with it, then those whose initials do."""
    begun, ranks = begun.casefold(), {}
    if len(begun) < 2:
        return []
    for phrase in phrases:
        plain, initials = phrase.casefold(), _initials(phrase)
        if initials == begun:
            ranks[phrase] = 0
        elif plain.startswith(begun) and plain != begun.rstrip() and len(begun) > 1 + spaced:
            ranks[phrase] = 1
        elif initials.startswith(begun) and len(begun) > 2:
            ranks[phrase] = 2
    return sorted(ranks, key=ranks.__getitem__)


def _initials(phrase: str) -> str:
    return "".join(re.findall(r"(?<!\S)\W*(\w)", phrase.casefold()))


def _phrases(state: State) -> list[str]:
    """Those that were said lately come first."""
    kept = [phrase for topic in state.topics().values() for phrase in topic.phrases]
    with state.guarded():
        return [*(text for text in state.said.messages if "\n" not in text), *kept]
    return kept


def _cell(label: str, text: str, erase: int, likelihood: float = 0.0, width: float = 1.0) -> Cell:
    return Cell(
        label, (Action("complete", {"text": text, "erase": erase}),), width=width, likelihood=likelihood
    )
