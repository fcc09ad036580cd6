"""Anything that can be chosen, and what it does."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

Rectangle = tuple[int, int, int, int]
"""Left, top, width and height, in pixels of the whole desktop."""


@dataclass(frozen=True)
class Action:
    """A name with a dot is an output's action, as in a binding. One without is the keyboard's own."""

    name: str
    arguments: Mapping[str, Any] = field(default_factory=dict)

    @property
    def value(self) -> str:
        """The first argument, which is all that the keyboard's own actions have."""
        return str(next(iter(self.arguments.values()), ""))


@dataclass(frozen=True)
class Target:
    """Something to choose, or a group of such things. Extend it to carry more."""

    label: str = ""
    actions: tuple[Action, ...] = ()
    cue: str = ""
    """What to say when it is lit, if not its label."""
    picture: Path | None = None
    place: Rectangle | None = None
    """Where it is on the desktop. Without one, it is drawn as a key."""
    likelihood: float = field(default=1.0, compare=False)
    """How likely it is to be wanted, relative to the others in its menu."""
    members: tuple["Target", ...] = ()
    """These make it a group. A method may choose the group first, or a member at once."""

    @property
    def selectable(self) -> bool:
        """False for a gap, which only keeps its place, and for a group of gaps."""
        if self.members:
            return any(member.selectable for member in self.members)
        return bool(self.label or self.actions or self.place)

    def value_of(self, *names: str) -> str | None:
        """The value of its first action with one of these names, or None if it has no such action."""
        return next((action.value for action in self.actions if action.name in names), None)

    def does(self, *names: str) -> bool:
        """Whether it has an action with one of these names."""
        return self.value_of(*names) is not None
