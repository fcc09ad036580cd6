"""Where a key takes the caret."""

import re

_WORD_BEFORE = re.compile(r"[^\s、。]+[\s、。]*\Z|\s+\Z")
_WORD_AFTER = re.compile(r"[\s、。]*[^\s、。]+|\s+")


def destination(text: str, caret: int, key: str) -> int | None:
    """None for a key that does not move the caret, or that would take it out of `text`."""
    match key:
        case "left" if caret:
            return caret - 1
        case "right" if caret < len(text):
            return caret + 1
        case "ctrl+left" if word := _WORD_BEFORE.search(text[:caret]):
            return word.start()
        case "ctrl+right" if word := _WORD_AFTER.match(text, caret):
            return word.end()
        case "home":
            return 0
        case "end":
            return len(text)
    return None
