"""One key of a page."""

import unicodedata
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, StringConstraints

from emgd.errors import InvalidValue
from emgd.i18n import translate as _
from emgd.selection import Action, Target

LONGEST_TEXT = 200
"""Characters in a label, or in what one cell types or says."""

Command = Literal[
    "suggestion", "gap", "delete", "delete_word", "undo", "repeat", "dakuten", "handakuten", "small",
    "speak", "keep", "new_message", "private", "alarm", "faster", "slower", "move", "rest", "next_mode",
    "point", "click", "double_click", "right_click", "drag", "scroll_up", "scroll_down",
    "talk", "write", "topics", "history", "again", "hush", "clear", "show", "read_back", "bell",
    "recalibrate", "more_sensitive", "less_sensitive", "louder", "quieter", "next_voice", "usual_voice",
    "larger", "smaller", "theme", "language", "kanji", "boards", "lesson", "by_use",
]  # fmt: skip
"""The keyboard's own actions that take no argument."""
ARGUMENTS = {"type": "text", "complete": "text", "say": "text", "press": "key"}
"""What the one argument of the others is called, where that is not `name`."""


def _one_line(text: str) -> str:
    """Without Enter or Tab in it, no single key can both write a command and run it."""
    if any(unicodedata.category(character) == "Cc" for character in text):
        raise InvalidValue(_("holds a line break or other control character"), remedy=_("remove it"))
    return text


Text = Annotated[str, StringConstraints(min_length=1, max_length=LONGEST_TEXT), AfterValidator(_one_line)]
"""The type of a setting that a cell may type or say."""


@dataclass(frozen=True)
class Cell(Target):
    """A target that stands on a page. One with no label and no action is a gap."""

    name: str = ""
    """What the layout calls it, if anything."""
    icon: str = ""
    """The name of a Material Design icon, in place of the one that its name or action gives."""
    width: float = 1.0
    """Its share of its row."""
    on: bool = False
    """What it stands for is switched on."""
    area: tuple[float, float, float, float] | None = None
    """On a picture board: its left, top, width and height, as shares of the board's."""
    fill: str = ""
    border: str = ""
    """Its own colours, as #rrggbb."""

    @classmethod
    def of(cls, action: str, value: str | None = None, label: str = "", cue: str = "", **more: Any) -> Self:
        """A cell with one of the keyboard's own actions. `more` are further fields."""
        if action == "gap":
            return cls()
        arguments = {} if value is None else {ARGUMENTS.get(action, "name"): value}
        return cls(label, (Action(action, arguments),), cue, **more)
