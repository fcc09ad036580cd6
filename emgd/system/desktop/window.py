"""A program's window, and what can be asked of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

OWN_INPUT = int.from_bytes(b"emgd")
"""On Windows, the extra information of every key and click that emgd sends, so that none is taken for a button."""

Change = Literal["activate", "maximise", "restore", "minimise", "close"]
"""What can be asked of a window. Closing is a request too, so its program may first offer to save."""


@dataclass(frozen=True, kw_only=True)
class Window:
    """One that a person would switch to: no panel, menu or floating window."""

    id: int
    """It holds for the `Desktop` that listed it."""
    title: str
    program: str
    """As the system names it, such as "firefox-esr" or "org.gnome.Calculator"."""
    pid: int = 0
    place: tuple[int, int, int, int] | None = None
    """With its frame, in desktop coordinates. Wayland does not tell."""
    focused: bool = False
    dialog: bool = False
    maximised: bool = False
    hidden: bool = False
    """It is minimised, or on another workspace."""


class Desktop:
    """Use each from one thread at a time."""

    changes: tuple[Change, ...] = ("activate", "maximise", "restore", "minimise", "close")
    """Those that this desktop can make."""

    def windows(self) -> Iterator[Window]:
        """From the front to the back."""
        raise NotImplementedError

    def change(self, window: Window, change: Change) -> None:
        """Ask for it. Nothing comes of that if the window has gone."""
        raise NotImplementedError

    def close(self) -> None:
        """End the connection."""
