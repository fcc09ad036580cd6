"""Where typed keys would go."""

from dataclasses import dataclass, field

from emgd.selection.target import Rectangle


@dataclass(frozen=True, kw_only=True)
class Focus:
    """The control that has the keyboard's focus, in whichever program. An empty one means that it is unknown."""

    id: str = ""
    """It differs from one control to the next."""
    program: str = ""
    place: Rectangle | None = None
    """Of a tall text field, only the caret's line."""
    popup: Rectangle | None = None
    """The dialog or the menu that is open."""
    text: str | None = field(default=None, repr=False)
    """What stands just before the caret, if it is a text field. It may be anybody's, so it is never learned."""
    secret: bool = False
    """It is a password field. Its `text` is empty."""
    at: float = field(default=0.0, compare=False)
    """When it was looked at."""
