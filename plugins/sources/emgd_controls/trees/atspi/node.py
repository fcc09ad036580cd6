"""AT-SPI's roles and states, and which objects are controls."""

from dataclasses import dataclass
from enum import IntEnum

from emgd.selection import Rectangle
from emgd_controls.control import Role
from emgd_controls.trees.atspi.bus import Ref

ALERT, COMBO, DIALOG, FILE_CHOOSER, IMAGE, LABEL, MENU, MENU_BAR, PASSWORD = 2, 11, 16, 19, 27, 29, 33, 34, 40
POPUP_MENU, SCROLL_BAR, SCROLL_PANE, TABLE, TERMINAL, TOOL_BAR, TOOL_TIP = 41, 48, 49, 55, 60, 63, 64
CELL, TREE_TABLE, VIEWPORT, WINDOW, SECTION, WEB_PAGE = 56, 66, 68, 69, 85, 95
LISTS = (31, TABLE, 65, TREE_TABLE, 98)
ROLES: dict[int, Role] = {
    **dict.fromkeys((10, 43, 57, 62, 129), "button"),
    **dict.fromkeys((7, 130), "checkbox"),
    **dict.fromkeys((8, 35, 45), "menu item"),
    **dict.fromkeys((26, 32, CELL, 90, 91), "item"),
    COMBO: "combo", 37: "tab", PASSWORD: "password", 44: "radio", 51: "slider", 52: "text", TERMINAL: "text",
    88: "link",
}  # fmt: skip


class State(IntEnum):
    ACTIVE = 1
    BUSY = 3
    EDITABLE = 7
    ENABLED = 8
    FOCUSABLE = 11
    FOCUSED = 12
    MODAL = 16
    MULTILINE = 17
    SELECTABLE = 22
    SENSITIVE = 24
    SHOWING = 25
    VISIBLE = 30
    MANAGES_DESCENDANTS = 31
    DEFAULT = 39
    READ_ONLY = 43


@dataclass(eq=False)
class Node:
    ref: Ref
    parent: "Node | None" = None
    order: tuple[int, ...] = ()
    """Its index, after those of its ancestors."""
    role: int = 0
    states: int = 0
    extents: Rectangle | None = None
    """In the toolkit's own coordinates. Once it is walked, only the part that is in view."""
    clip: Rectangle | None = None
    """What is in view of its children."""
    popup: "Node | None" = None
    """The open menu that it is in."""
    searched: bool = False
    """It was found by a search of a web page, which has covered its children too."""
    clickable: bool = False
    """A page's script answers a click on it, whatever its role."""

    @property
    def id(self) -> str:
        return "".join(self.ref)

    def has(self, *states: State) -> bool:
        """Any of them."""
        return any(self.states >> state & 1 for state in states)

    def ancestors(self) -> list["Node"]:
        """The nearest first."""
        return [self.parent, *self.parent.ancestors()] if self.parent else []

    @property
    def kind(self) -> Role | None:
        """None unless it is a control."""
        kind = ROLES.get(self.role)
        if kind == "item":
            return kind if self.has(State.SELECTABLE, State.FOCUSABLE) else None
        if self.role == MENU:  # GTK 3 has one object for a menu and for the item that opens it
            opens = self.has(State.SELECTABLE) or (self.parent and self.parent.role == MENU_BAR)
            return "menu item" if opens else None
        if kind in (None, "combo") and self.has(State.EDITABLE) and self.has(State.FOCUSABLE, State.FOCUSED):
            return None if self.has(State.READ_ONLY) else "text"
        return kind or ("button" if self.clickable else None)


def bits(*numbers: int) -> list[int]:
    """A set, as AT-SPI takes it: in signed words."""
    words = [sum(1 << number % 32 for number in numbers if number // 32 == word) for word in range(5)]
    return [word - (word >> 31 << 32) for word in words]
