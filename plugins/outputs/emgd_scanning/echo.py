"""What is said, for the user's ears alone, after a key."""

import re
from itertools import zip_longest

from emgd.selection import Menu
from emgd_scanning.state import State

SECONDS_A_CHARACTER = 0.06
"""At the usual rate of cues."""


def of_change(state: State, before: str, after: str) -> str:
    """The letter or word that was written. `before` and `after` are the text up to the caret."""
    mode, keys = state.settings.echo, state.layout.keys
    same = next((n for n, pair in enumerate(zip_longest(before, after)) if pair[0] != pair[1]), 0)
    if mode == "off" or state.message.private or before == after:
        return ""
    if not (added := after[same:]):
        return f"{keys['delete'].label} {before[same:]}".strip()
    word = re.search(r"(\w[\w'’-]*)[^\w'’-]\Z", after)
    if len(added.split()) > 1 or (len(added) > 1 and not word):
        return added.strip()
    if word and (mode != "letters" or len(added) > 1):
        return word[1]
    if mode == "words":
        return ""
    return added.strip() or (keys["space"].label if added == " " and "space" in keys else "")


def announcement(state: State, menu: Menu) -> str:
    """The echo, and what someone who cannot see the screen would miss of the menu that follows."""
    parts = [state.echo]
    if state.settings.cues:
        parts += [state.notice * (not state.notice.startswith("“")), menu.prompt * menu.is_page]
    if state.settings.spoken_suggestions and state.writing:
        parts.append(", ".join(leaf.label for __, leaf in menu.leaves() if leaf.does("complete")))
    return ". ".join(filter(None, parts))
