"""Which window has the focus, and how its toolkit's coordinates become the desktop's."""

from dataclasses import dataclass
from typing import NamedTuple

from emgd.selection import Rectangle
from emgd_controls.control import Point, tidy
from emgd_controls.trees.atspi import node as roles
from emgd_controls.trees.atspi.bus import DAEMON, DESKTOP, Bus, Call, Ref, get
from emgd_controls.trees.atspi.node import Node, State
from emgd_controls.trees.atspi.walk import DEEPEST, Walk
from emgd_controls.trees.atspi.x11 import Server, XWindow
from emgd_controls.trees.base import NoAnswer

GLANCE_S = 0.3
"""For programs that may not have the focus: one that is hung must not hold up the rest."""
_POPUPS = (roles.WINDOW, roles.MENU, roles.POPUP_MENU)


class Transform(NamedTuple):
    scale: float
    x: float
    y: float

    def to_desktop(self, extents: Rectangle) -> Rectangle:
        x, y, width, height = (each * self.scale for each in extents)
        return round(x + self.x), round(y + self.y), round(width), round(height)

    def to_toolkit(self, point: Point) -> Point:
        return round((point[0] - self.x) / self.scale), round((point[1] - self.y) / self.scale)


@dataclass
class Window:
    program: str
    walk: Walk
    node: Node
    popups: list[Node]
    """The program's menus that are windows of their own."""
    x: XWindow | None
    transform: Transform | None
    """None for a Wayland window, which does not know where it is."""

    @property
    def is_dialog(self) -> bool:
        return self.node.role in (roles.DIALOG, roles.ALERT, roles.FILE_CHOOSER) or self.node.has(State.MODAL)

    def place(self, extents: Rectangle | None) -> Rectangle | None:
        return self.transform.to_desktop(extents) if self.transform and extents else None


class Windows:
    def __init__(self, bus: Bus, server: Server) -> None:
        self._bus, self._server = bus, server
        self._pids: dict[Ref, int] = {}
        self._about: dict[Ref, tuple[str, str]] = {}
        self._last: Ref | None = None

    def programs(self) -> list[Ref]:
        programs: list[Ref] = self._bus.one(Call(DESKTOP, "Accessible.GetChildren")) or []
        new = [program for program in programs if program not in self._pids]
        asked = [
            Call(DAEMON, "org.freedesktop.DBus.GetConnectionUnixProcessID", "s", (name,)) for name, __ in new
        ]
        pids = self._pids | dict(zip(new, self._bus.many(asked), strict=True))
        self._pids = {program: pids[program] for program in programs}
        return programs

    def focused(self) -> Window | None:
        x, programs = self._server.active(), self.programs()
        own = [program for program in programs if x and self._pids[program] == x.pid]
        # A sandboxed program has another process id on the bus, and a Wayland one has no X window.
        asked = [Call(each, "Accessible.GetChildren") for each in own or programs]
        answers = dict(
            zip(own or programs, self._bus.many(asked, within=None if own else GLANCE_S), strict=True)
        )
        owners = {ref: each for each, refs in answers.items() for ref in refs or ()}
        nodes = [
            node
            for node in Walk(self._bus, "").described([*map(Node, owners)])
            if node.has(State.SHOWING, State.VISIBLE)
        ]
        if not (node := self._choose(nodes, x, certain=bool(own))):
            if any(self._last and self._last[0] == each[0] for each, refs in answers.items() if refs is None):
                raise NoAnswer  # it may still have the focus, in a password field
            return None
        self._last, program = node.ref, owners[node.ref]
        if program not in self._about:
            asked = [get(program, "Accessible.Name"), get(program, "Application.ToolkitName")]
            name, toolkit = self._bus.many(asked)
            self._about[program] = tidy(name), toolkit
            self._bus.one(
                Call(node.ref, "Accessible.GetAttributes")
            )  # Chromium fills in its pages only after this
        name, toolkit = self._about[program]
        walk = Walk(self._bus, toolkit)
        (node.extents,) = walk.extents([node])
        popups = [
            each
            for each in nodes
            if owners[each.ref] == program and each.role in _POPUPS and each is not node
        ]
        return Window(
            name, walk, node, popups, x, _transform(node.extents, x, walk) if x and node.extents else None
        )

    def _choose(self, nodes: list[Node], x: XWindow | None, *, certain: bool) -> Node | None:
        """The state "active" is not enough: GTK 3 drops it while a menu is open, and GTK 4 may never give it."""
        windows = [node for node in nodes if node.role != roles.TOOL_TIP]
        windows = [node for node in windows if node.role not in _POPUPS] or windows
        if certain and len(windows) < 2:
            return next(iter(windows), None)
        if not x:
            active = [node for node in windows if node.has(State.ACTIVE)]
            with_menu = {node.ref[0] for node in nodes if node.role in _POPUPS}
            kept = [node for node in windows if node.ref == self._last and node.ref[0] in with_menu]
            chosen = next(iter(active[::-1] or kept), None) or self._holding_focus(windows)
            near = chosen.ref if chosen else self._last
            modal = [node for node in windows if near and node.ref[0] == near[0] and node.has(State.MODAL)]
            return modal[-1] if modal and chosen not in modal else chosen
        titles = dict(
            zip(windows, self._bus.many([get(node.ref, "Accessible.Name") for node in windows]), strict=True)
        )
        windows = [
            node for node in windows if certain or node.has(State.ACTIVE) or titles[node] == x.title != ""
        ]
        return max(
            reversed(windows),
            key=lambda node: (
                titles[node] == x.title,
                node.has(State.ACTIVE),
                node.has(State.MODAL),
                node.ref == self._last,
            ),
            default=None,
        )

    def _holding_focus(self, windows: list[Node]) -> Node | None:
        ref, by_ref = next(reversed(self._bus.focused.values()), None), {node.ref: node for node in windows}
        answering = ref and any(node.ref[0] == ref[0] for node in windows)
        if not (ref and answering and Walk(self._bus, "").described([Node(ref)])[0].has(State.FOCUSED)):
            return None
        for _ in range(DEEPEST):
            if not ref or ref in by_ref:
                break
            ref = self._bus.one(get(ref, "Accessible.Parent"))
        return by_ref.get(ref) if ref else None


def _transform(extents: Rectangle, x: XWindow, walk: Walk) -> Transform:
    """Toolkits count in their own scaled units. The window's true width tells how large those are."""
    left, top, width, __ = x.place
    ratio = width / max(extents[2], 1)
    if walk.is_qt or walk.is_gtk4:  # their extents are those of the window's inside
        scale = ratio if walk.is_qt else max(round(ratio), 1)
        return Transform(scale, left - extents[0] * scale, top - extents[1] * scale)
    return Transform(max(round(ratio), 1), 0, 0)
