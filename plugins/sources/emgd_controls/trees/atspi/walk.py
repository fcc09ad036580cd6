"""Finding what is in view in a window, a level of its tree at a time."""

from collections.abc import Callable, Sequence

from emgd.selection import Rectangle
from emgd_controls.control import within
from emgd_controls.trees.atspi import node as roles
from emgd_controls.trees.atspi.bus import Bus, Call, Ref, get
from emgd_controls.trees.atspi.node import Node, State, bits

MOST_NODES = 3000
DEEPEST = 60
MOST_CHILDREN = 120
"""Of a longer list, only the rows that are found by pointing at it are asked for."""
ROW, COLUMN = 14, 70
"""Pixels between those points."""
_SCROLLING = (roles.SCROLL_PANE, roles.VIEWPORT, roles.WEB_PAGE, *roles.LISTS)
_ALL, _ANY = 1, 2


class Walk:
    def __init__(self, bus: Bus, toolkit: str) -> None:
        self.bus = bus
        self.is_gtk4, self.is_qt = toolkit == "GTK", toolkit == "Qt"
        self.is_firefox = toolkit == "Gecko"
        self.coordinates = int(self.is_gtk4)
        """GTK 4 knows only the window's. The others are asked for the screen's."""

    def described(self, nodes: Sequence[Node]) -> Sequence[Node]:
        """With their roles and states."""
        methods = ("Accessible.GetRole", "Accessible.GetState")
        answers = self.bus.many([Call(node.ref, method) for node in nodes for method in methods])
        for node, role, words in zip(nodes, answers[::2], answers[1::2], strict=True):
            node.role, node.states = role or 0, sum(word << 32 * at for at, word in enumerate(words or ()))
        return nodes

    def extents(self, nodes: Sequence[Node]) -> list[Rectangle | None]:
        return self.bus.many(
            [Call(node.ref, "Component.GetExtents", "u", (self.coordinates,)) for node in nodes]
        )

    def at(self, ref: Ref, x: int, y: int) -> Call:
        return Call(ref, "Component.GetAccessibleAtPoint", "iiu", (x, y, self.coordinates))

    def nodes(self, windows: Sequence[Node], is_menu: Callable[[Rectangle], bool]) -> list[Node]:
        """All that is showing in them, in the program's order. Some menus are known only by their extents."""
        found, level, seen = list[Node](), list(windows), {window.ref for window in windows}
        while level and len(found) < MOST_NODES and len(level[0].order) < DEEPEST:
            shown = [node for node in self.described(level[:MOST_NODES]) if self._shows(node)]
            shown = [
                node
                for node, extents in zip(shown, self.extents(shown), strict=True)
                if self._place(node, extents, is_menu)
            ]
            found += shown
            level = []
            for child in self._children(shown):
                if child.ref not in seen:
                    seen.add(child.ref)
                    level.append(child)
        return sorted(found, key=lambda node: node.order)

    def _shows(self, node: Node) -> bool:
        # GTK 4 says "showing" only of windows.
        showing = node.has(State.VISIBLE if self.is_gtk4 else State.SHOWING)
        return showing and node.role not in (roles.SCROLL_BAR, roles.TOOL_TIP)

    def _place(self, node: Node, extents: Rectangle | None, is_menu: Callable[[Rectangle], bool]) -> bool:
        """False if it has been scrolled out of view, with all that is in it."""
        parent = node.parent
        if _begins_popup(node) or (
            extents and parent and not (parent.popup or node.kind) and is_menu(extents)
        ):
            node.popup = node
        elif parent:
            node.popup, node.clip = parent.popup, parent.clip
        node.extents = extents and within(extents, node.clip)
        # Qt's scrolling areas have no role of their own.
        if node.extents and (node.role in _SCROLLING or not parent or (self.is_qt and not node.kind)):
            node.clip = node.extents
        return bool(node.extents or not extents or not within(extents, None))

    def _children(self, nodes: Sequence[Node]) -> list[Node]:
        lists = [node for node in nodes if node.role in roles.LISTS or node.has(State.MANAGES_DESCENDANTS)]
        counts = self.bus.many([get(node.ref, "Accessible.ChildCount") for node in lists])
        long = {
            node for node, count in zip(lists, counts, strict=True) if not 0 <= (count or 0) <= MOST_CHILDREN
        }
        children, plain = [], []
        for node in nodes:
            if node.searched:
                continue
            if node.role == roles.WEB_PAGE and (matched := self._in_page(node)) is not None:
                children += matched
            elif node in long:
                children += _below(node, self._pointed_at(node))
            elif node.role not in (roles.LABEL, roles.IMAGE, roles.PASSWORD):
                plain.append(node)
        answers = self.bus.many([Call(node.ref, "Accessible.GetChildren") for node in plain])
        return children + [
            child for node, refs in zip(plain, answers, strict=True) for child in _below(node, refs)
        ]

    def _in_page(self, page: Node) -> list[Node] | None:
        """A browser searches its own page far faster than it could be walked. None if it cannot."""

        def search(states: list[int], kinds: list[int], interfaces: list[str]) -> Call:
            rule = (
                states[:2],
                _ALL,
                dict[str, str](),
                _ALL,
                kinds,
                _ANY if kinds else _ALL,
                interfaces,
                _ALL,
                False,
            )
            return Call(
                page.ref, "Collection.GetMatches", "(aiia{ss}iaiiasib)uib", (rule, 1, MOST_NODES, True)
            )

        focusable, scripted = self.bus.many(
            [
                search(bits(State.SHOWING, State.FOCUSABLE), [], []),
                search(bits(State.SHOWING), bits(roles.SECTION, roles.IMAGE, *roles.ROLES), ["Action"]),
            ]
        )
        if focusable is None:
            return None
        scripted = [ref for ref in scripted or () if ref not in focusable]
        actions = self.bus.many([Call(ref, "Action.GetName", "i", (0,)) for ref in scripted])
        clicked = [ref for ref, action in zip(scripted, actions, strict=True) if action in ("click", "press")]
        refs = [*focusable, *clicked]
        return [
            Node(ref, page, (*page.order, at), searched=True, clickable=at >= len(focusable))
            for at, ref in enumerate(refs)
        ]

    def _pointed_at(self, node: Node) -> list[Ref]:
        x, y, width, height = node.extents or (0, 0, 0, 0)
        columns = range(x + min(COLUMN, width) // 2, x + width, COLUMN)
        columns = columns[:1] if node.role in (roles.TABLE, roles.TREE_TABLE) else columns
        rows = range(y + ROW // 2, y + height, ROW if len(columns) < 6 else 2 * ROW)
        return self.bus.many([self.at(node.ref, across, down) for down in rows for across in columns])


def _below(parent: Node, refs: Sequence[Ref | None] | None) -> list[Node]:
    return [Node(ref, parent, (*parent.order, at)) for at, ref in enumerate(refs or ()) if ref]


def _begins_popup(node: Node) -> bool:
    parent = node.parent
    if not parent:
        return node.role in (roles.WINDOW, roles.MENU, roles.POPUP_MENU)
    if node.searched:
        return False  # a page's menu may be there all the time
    if (node.role in (roles.MENU, roles.POPUP_MENU) or node.has(State.MODAL)) and not node.kind:
        return True
    # GTK 3 puts a menu's items directly under whatever opens it.
    return (node.kind == "menu item" and bool(parent.kind)) or (
        node.role in roles.LISTS and parent.role == roles.COMBO
    )
