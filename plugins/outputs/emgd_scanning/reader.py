"""A simulated user's eyes: whether what is lit is worth a contraction, judged from the view alone."""

from collections.abc import Callable
from typing import Any

View = dict[str, Any]
"""What the `scanning` output publishes."""
Cell = dict[str, Any]

DELETE, SPEAK = "Delete", "Speak"
_OUTLINED = {"kind": "control", "text": "", "on": False}


def leads_to(view: View, wanted: Callable[[Cell], bool]) -> bool:
    """Whether what is lit is a wanted key, or its group, or the way back from where there is none."""
    page, lit = view["page"], view["lit"]
    if not lit:
        return False
    if not page:
        outlined = view["outlines"]["items"] if "outlines" in view else []
        items = [any(wanted(_OUTLINED | {"label": label}) for label in each["labels"]) for each in outlined]
    elif page["entered"] is None:
        items = [any(map(wanted, cells)) for cells in page["groups"]]
    else:
        items = [wanted(cell) for cell in page["groups"][page["entered"]]]
    return bool(lit["index"] == (items.index(True) if any(items) else None))


def says(view: View, typed: str, phrase: str) -> bool:
    """As `writes`, and then whether it leads to speaking the phrase."""
    if typed.rstrip() == phrase.rstrip():
        return leads_to(view, lambda cell: cell["label"] == SPEAK)
    return writes(view, typed, phrase)


def writes(view: View, typed: str, phrase: str) -> bool:
    """Whether what is lit takes `typed` towards `phrase`: by the longest step, or by deleting a slip."""
    if not phrase.startswith(typed):
        return leads_to(view, lambda cell: cell["label"] == DELETE)
    cells = [cell for cells in view["page"]["groups"] for cell in cells] if view["page"] else []
    steps = [cell["text"] for cell in cells if cell["text"] and phrase.startswith(typed + cell["text"])]
    if steps and view["page"]["entered"] is not None:  # any step is better than going back for the longest
        steps = [
            cell["text"] for cell in view["page"]["groups"][view["page"]["entered"]] if cell["text"] in steps
        ]
    best = max(steps, key=len, default=None)
    # With nothing to type, a modifier is in the way.
    return leads_to(view, lambda cell: cell["text"] == best if best else cell["on"])
