"""Keeping an arm's bindings in step with its gestures."""

from collections.abc import Sequence
from typing import Any

from emgd.ui import Editor


def follow(editor: Editor, arm: str, old: Sequence[str], new: Sequence[str]) -> None:
    """Dropped gestures lose their bindings. Where all the others do the same thing, new ones do it too."""
    added = [gesture for gesture in new if gesture not in old]
    for mode in [("always",), *(("modes", name) for name in editor.table(["modes"]))]:
        # Without its quotes, `arm.grasp` is a table within a table.
        for place, prefix in ((mode, f"{arm}."), ((*mode, arm), "")):
            keys = [prefix + gesture for gesture in old]
            bound = {key: value for key, value in editor.table(place).items() if key in keys}
            values: dict[str, Any] = {key: None for key in bound if key.removeprefix(prefix) not in new}
            actions, kept = list(bound.values()), [key for key in bound if key not in values]
            if added and len(actions) > 1 and actions.count(actions[0]) == len(actions):
                # On the gesture keyboard the last one is Delete, so it stays last.
                editor.set(place, dict.fromkeys(kept[-1:]))
                values |= dict.fromkeys([*(prefix + gesture for gesture in added), *kept[-1:]], actions[0])
            if values:
                editor.set(place, values)
