"""The focused window's controls, through AT-SPI."""

import os
import re
import time
from typing import Literal

from emgd import Finding
from emgd import translate as _
from emgd.selection import Focus, Rectangle
from emgd_controls.control import FIELDS, Control, Listing, Point, around, points, tidy, within
from emgd_controls.trees.atspi import node as roles
from emgd_controls.trees.atspi.bus import Bus, Call, Ref, get
from emgd_controls.trees.atspi.node import Node, State
from emgd_controls.trees.atspi.walk import DEEPEST
from emgd_controls.trees.atspi.window import Transform, Window, Windows
from emgd_controls.trees.atspi.x11 import Server
from emgd_controls.trees.base import CONTEXT, TALLEST_FIELD, Tree

WAKING_S = 4.0
"""Programs take a moment to join the bus, once it is switched on."""
SEARCHES = (0.0, 1.0, 3.0)
"""Seconds after a window comes forward at which it is searched for the focus, if it has not announced one."""
INNERMOST = 8
"""So deep inside a link may be the thing that a point finds."""
_OFF = {"NO_AT_BRIDGE": "1", "GTK_A11Y": "none", "GNOME_ACCESSIBILITY": "0"}
"""Variables with which programs keep no tree."""


class Atspi(Tree):
    def __init__(self) -> None:
        self._bus, self._server = Bus(), Server()
        self._awake_at = time.monotonic() + WAKING_S * (not self._bus.was_on)
        self._windows = Windows(self._bus, self._server)
        self._window: Window | None = None
        self._nodes: dict[str, Node] = {}
        self._transforms: dict[Node | None, Transform | None] = {}
        self._searches: tuple[Ref | None, list[float]] = (None, [])
        self._last_focus, self._listing = Focus(), Listing()

    def check(self) -> list[Finding]:
        findings = [
            Finding(
                _("Controls"),
                "warning",
                _("{variable} keeps programs from listing their controls", variable=f"{name}={value}"),
                _(
                    "Remove it from the session's environment, as in /etc/environment or ~/.profile, and log in again"
                ),
            )
            for name, value in _OFF.items()
            if os.environ.get(name) == value
        ]
        if not self._server.knows_all:
            cause = _("Wayland hides where controls are, so they are offered by name and not outlined")
            remedy = _("For outlines, log in to an X11 session, or start programs with GDK_BACKEND=x11")
            findings.append(Finding(_("Controls"), "warning", cause, remedy))
        return findings

    def listing(self) -> Listing:
        if not (window := self._windows.focused()):
            return Listing(complete=time.monotonic() > self._awake_at)
        for order, root in enumerate(roots := [window.node, *window.popups]):
            root.order = (order,)
        menus = self._server.menus(window.x) if window.x else []
        nodes = window.walk.nodes(roots, lambda extents: window.place(extents) in menus)
        for node in nodes:
            if node.has(State.FOCUSED):
                self._bus.focused[node.ref[0]] = node.ref
        found, complete = _controls_among(nodes), not _filling_in(window, nodes)
        in_menus = [node for node in found if node.popup]
        found = in_menus or found
        if in_page := [node for node in found if node.searched]:
            covered = self._covered(window, in_page)
            if len(covered) == len(in_page):  # Firefox finds nothing by a point until it has been asked once
                covered, complete = set(), False
            found = [node for node in found if node not in covered]
        self._window, self._nodes = window, {node.id: node for node in found}
        self._transforms = {popup: self._transform(window, popup) for popup in {node.popup for node in found}}
        screen = self._server.screen if window.x else None
        controls = []
        for node, name in zip(found, self._names(window, found, nodes), strict=True):
            assert node.kind and node.extents
            transform = self._transforms[node.popup]
            place = within(transform.to_desktop(node.extents), screen) if transform else None
            if place or not transform:
                flags = node.has(State.FOCUSED), node.has(State.DEFAULT), node.has(State.MULTILINE)
                in_toolbar = any(each.role == roles.TOOL_BAR for each in node.ancestors())
                controls.append(Control(node.id, name, node.kind, place, *flags, in_toolbar))
        kind: Literal["window", "dialog", "menu"] = (
            "menu" if in_menus else "dialog" if window.is_dialog else "window"
        )
        area = (
            around(each.place for each in controls) if in_menus else window.place(_scrolling(window, nodes))
        )
        self._listing = Listing(tuple(controls), window.node.id, kind, area, bool(in_menus) or complete)
        return self._listing

    def listing_for(self, control: Control) -> Listing:
        """A web page takes long to list, and a point finds what is really there, so one look at the link will do."""
        node, before = self._nodes.get(control.id), self._window
        if node and node.searched and before and before.x and (window := self._windows.focused()):
            now = window.walk.described([Node(node.ref)])[0]
            (extents,), name = (
                window.walk.extents([now]),
                tidy(self._bus.one(get(now.ref, "Accessible.Name"))),
            )
            same_window = (window.node.ref, window.x) == (before.node.ref, before.x)
            same = (now.states, extents and within(extents, node.clip), name) == (
                node.states,
                node.extents,
                control.name,
            )
            if same_window and same and not self._server.menus(before.x):
                return self._listing
        return self.listing()

    def focus(self) -> Focus:
        if not (window := self._windows.focused()):
            return Focus()
        node = self._focused(window)
        popup = window.x and (
            around(self._server.menus(window.x)) or (window.x.place if window.is_dialog else None)
        )
        focus = Focus(program=window.program, popup=popup)
        if node:
            kind, last = node.kind, self._last_focus
            if kind == "item" and last.secret and last.program == window.program:
                return last  # a list of saved passwords: the keys still go to the field
            (extents,) = window.walk.extents([node])
            text, line = self._before_caret(window, node) if kind == "text" else ("", None)
            place = window.place(extents if extents and extents[3] <= TALLEST_FIELD else line)
            focus = Focus(
                id=node.id,
                program=window.program,
                place=place and within(place, None),
                popup=popup,
                text=text if kind in FIELDS else None,
                secret=kind == "password",
            )
        self._last_focus = focus
        return focus

    def is_at(self, control: Control, point: Point) -> bool:
        window, node = self._window, self._nodes[control.id]
        if not (window and window.x and (transform := self._transforms[node.popup])):
            return False
        if not self._server.reaches(window.x, point):
            return False
        if node.popup:
            return True  # nothing of its own program lies over a menu
        ref, (x, y) = window.node.ref, transform.to_toolkit(point)
        # Some toolkits answer with their own child there, and some with the deepest object.
        for __ in range(DEEPEST):
            inner = self._bus.one(window.walk.at(ref, x, y))
            if not inner or inner == ref or inner[1].endswith("/null"):
                break
            ref = inner
        for __ in range(DEEPEST):
            if not ref or Node(ref).id in self._nodes or ref == window.node.ref:
                break
            ref = self._bus.one(get(ref, "Accessible.Parent"))
        # Only browsers find every object by a point. Elsewhere it is enough that no other control is there.
        return ref == node.ref or not (node.searched or (ref and Node(ref).id in self._nodes))

    def activate(self, control: Control) -> bool:
        ref = self._nodes[control.id].ref
        if control.role in (*FIELDS, "slider"):
            return bool(self._bus.one(Call(ref, "Component.GrabFocus")))
        # While Firefox has not yet named an action, it reports success and does nothing.
        if not self._bus.one(Call(ref, "Action.GetName", "i", (0,))):
            return False
        # A program that opens a dialog may not answer until that is closed.
        return self._bus.many([Call(ref, "Action.DoAction", "i", (0,))], within=0.5, forget=True) != [False]

    def _covered(self, window: Window, nodes: list[Node]) -> set[Node]:
        """A page's banner may lie over its links."""
        left = {node: node.extents for node in nodes if node.extents}
        for attempt in (0, 2, 3):
            asked = [
                window.walk.at(node.ancestors()[0].ref, *points(place)[attempt])
                for node, place in left.items()
            ]
            there = dict(zip(left, self._bus.many(asked), strict=True))
            for __ in range(INNERMOST):
                there = {node: ref for node, ref in there.items() if ref}
                left = {node: place for node, place in left.items() if there.get(node) != node.ref}
                there = {
                    node: ref
                    for node, ref in there.items()
                    if node in left and ref != node.ancestors()[0].ref
                }
                parents = self._bus.many([get(ref, "Accessible.Parent") for ref in there.values()])
                there = dict(zip(there, parents, strict=True))
        return set(left)

    def _focused(self, window: Window) -> Node | None:
        """What the program announced, or else what a search finds."""
        now = time.monotonic()
        if self._searches[0] != window.node.ref:
            self._searches = window.node.ref, [now + seconds for seconds in SEARCHES]
        due = self._searches[1]
        while True:
            ref = self._bus.focused.get(window.node.ref[0])
            if ref and (node := window.walk.described([Node(ref)])[0]).has(State.FOCUSED):
                return node
            if not due or due[0] > now:
                return None
            del due[0]
            self.listing()

    def _before_caret(self, window: Window, node: Node) -> tuple[str, Rectangle | None]:
        """The text, and where the caret is."""
        caret = max(self._bus.one(get(node.ref, "Text.CaretOffset")) or 0, 0)
        text, selection, last = self._bus.many(
            [
                Call(node.ref, "Text.GetText", "ii", (max(caret - CONTEXT, 0), caret)),
                Call(node.ref, "Text.GetSelection", "i", (0,)),
                Call(
                    node.ref, "Text.GetCharacterExtents", "iu", (max(caret - 1, 0), window.walk.coordinates)
                ),
            ]
        )
        text = str(text or "") if node.role != roles.TERMINAL else ""
        if selection and 0 <= min(selection) < caret <= max(selection):  # typing will replace it
            text = text[: max(len(text) - caret + min(selection), 0)]
        line = (last[0] - last[3], last[1], 3 * last[3], last[3]) if last else None
        return text.replace("\ufffc", ""), line

    def _transform(self, window: Window, popup: Node | None) -> Transform | None:
        """Older GTK 4 counts from the corner of a menu's own window."""
        if not (popup and popup.extents and window.x and window.transform and window.walk.is_gtk4):
            return window.transform
        if popup.extents[:2] != (0, 0):
            return window.transform
        menus = self._server.menus(window.x)
        return Transform(window.transform.scale, *menus[0][:2]) if len(menus) == 1 else None

    def _names(self, window: Window, found: list[Node], nodes: list[Node]) -> list[str]:
        """One that has none takes that of a label inside it, or its tooltip."""

        def ask(what: str, refs: list[Ref]) -> list[str]:
            names = map(tidy, self._bus.many([get(ref, what) for ref in refs]))
            # GTK 4 gives its class for no name, and may say a label twice.
            return [
                re.sub(r"^(?:(?:Gtk|Adw)\w+|(.+) \1)$", r"\1", name) if window.walk.is_gtk4 else name
                for name in names
            ]

        names = dict(zip(found, ask("Accessible.Name", [node.ref for node in found]), strict=True))
        inner = [
            (owner, node.ref)
            for node in nodes
            if node.role == roles.LABEL or node.kind == "item"
            for owner in node.ancestors()[:4]
            if names.get(owner) == ""
        ]
        for (owner, __), name in zip(inner, ask("Accessible.Name", [ref for __, ref in inner]), strict=True):
            names[owner] = names[owner] or name
        unnamed = [node for node in found if not names[node]]
        names |= zip(unnamed, ask("Accessible.Description", [node.ref for node in unnamed]), strict=True)
        return [names[node] for node in found]


def _controls_among(nodes: list[Node]) -> list[Node]:
    """Each thing once: a table's row by its first cell, and of a button in a button the inner one."""
    found: dict[Node, None] = {}
    rows = set()
    for node in nodes:
        parent, kind = node.parent, node.kind
        if not (kind and node.extents and parent and node.has(State.SENSITIVE, State.ENABLED)):
            continue
        if kind == "item":
            is_cell = parent.role in (roles.TABLE, roles.TREE_TABLE)
            is_part = parent.role == node.role == roles.CELL
            if is_part or (is_cell and (parent, node.extents[1]) in rows):
                continue
            rows.add((parent, node.extents[1]))
        elif parent.kind == kind and kind in ("button", *FIELDS):
            found.pop(parent, None)
        found[node] = None
    return list(found)


def _scrolling(window: Window, nodes: list[Node]) -> Rectangle | None:
    panes = [
        node.extents for node in nodes if node.extents and node.role in (roles.WEB_PAGE, roles.SCROLL_PANE)
    ]
    return max(panes, key=lambda pane: pane[2] * pane[3], default=window.node.extents)


def _filling_in(window: Window, nodes: list[Node]) -> bool:
    """A browser's first answers lack the page, and the next lack its places."""
    pages = [node for node in nodes if node.role == roles.WEB_PAGE]
    if not pages:
        return window.walk.is_firefox and not window.is_dialog
    return any(page.has(State.BUSY) or not page.extents for page in pages)
