"""The keyboard's state, as the `View` that its window draws."""

import math
from collections.abc import Iterable
from weakref import WeakKeyDictionary

from emgd import boards
from emgd import translate as _
from emgd.selection import Frame, Menu, Rectangle, Target
from emgd_scanning import pages
from emgd_scanning.fading import SHOWN_S
from emgd_scanning.keyboard import Keyboard
from emgd_scanning.state import State
from emgd_scanning.symbols import symbol
from emgd_scanning.view import (
    VERSION,
    Cell,
    Clock,
    CueView,
    OutlinesView,
    PageView,
    PointerView,
    Status,
    View,
)

_described: WeakKeyDictionary[Menu, tuple[object, list[list[Cell]]]] = WeakKeyDictionary()


def view_of(keyboard: Keyboard, status: Status, sources: tuple[str, ...] = ()) -> View:
    state, message, frame = keyboard.state, keyboard.message, keyboard.method.frame
    settings, preferences, call = state.settings, state.preferences, state.situation.call
    menu, index = frame.menu.follow(frame.lit) if frame and frame.lit else (keyboard.menu, None)
    outlined, (text, finished) = menu.arrangement == "outlines", _text(state)
    placed = _placed(menu) and not outlined
    modifiers = [name.upper() if locked else name for name, locked in message.modifiers.items()]
    notice = _("One moment…") if keyboard.busy else state.notice
    remarks = [
        notice,
        _("Tense to start") * (status == "waiting"),
        _("Going back in {seconds} s", seconds=math.ceil(state.trial.until - state.now))
        if state.trial
        else "",
        "+".join(modifiers),
        _("Private") * message.private,
        _("Practice") * settings.practice,
    ]
    view: View = {
        "version": VERSION,
        "status": status,
        "look": {
            "theme": preferences.theme,
            "size": preferences.size,
            "place": preferences.place,
            "monitor": settings.monitor,
            "opacity": settings.opacity,
            "rows": pages.most_rows(state),
            "type_size": settings.type_size,
            "highlight": settings.highlight,
            "magnify": settings.magnify,
        },
        "page": None if placed or outlined else _page(menu, keyboard),
        "pointer": _pointer(menu, keyboard.dragging) if placed else None,
        "lit": {"id": frame.id, "index": index, "seconds": frame.seconds} if frame else None,
        "clocks": _clocks(frame) if keyboard.method.has_dials else None,
        "back": state.layout.back,
        "talking": state.talking,
        "destination": state.layout.keys["talking" if state.talking else "typing"].label,
        "text": text,
        "finished": finished,
        "selection": (finished + message.selection[0], finished + message.selection[1]),
        "large": _large(state, text) if state.large and state.talking else None,
        "modifiers": modifiers,
        "private": message.private,
        "practice": settings.practice,
        "notice": notice,
        "remarks": _paused(state) if status == "paused" else "  ·  ".join(filter(None, remarks)),
        "call": call.text if call else "",
        "cue": _cue(state),
        "keep_clear": [place for place in (state.focus.popup, state.focus.place) if place],
        "sources": list(sources),
    }
    if outlined:
        view["outlines"] = _outlines(menu, notice if keyboard.busy else "")
    lit = None if index is None else menu.choose((index,))
    if isinstance(lit, Target) and (ahead := _ahead(lit, state)):
        view["ahead"] = ahead
    return view


def _ahead(lit: Target, state: State) -> PageView | None:
    page = state.boards.page(lit.value_of("board", "boards") or state.boards.only * lit.does("boards"))
    if not (page and page.board and page.board.pictures):
        return None
    return {
        "name": page.name, "title": "", "scan": "rows", "entered": None, "urgent": False, "has_back": True,
        "groups": [[_cell(cell, state) for cell in page.cells]], "grid": {"strip": [] if page.board.strip else None},
    }  # fmt: skip


def _clocks(frame: Frame | None) -> list[Clock]:
    return [
        {"route": list(route), "noon": dial.noon, "period": dial.period, "leading": dial.leading}
        for route, dial in (frame.dials.items() if frame else ())
    ]


def _text(state: State) -> tuple[str, int]:
    """With how many of its characters belong to finished messages."""
    message = state.message
    if not state.talking:
        return message.shown, len(message.finished)
    if message.text:
        return message.shown[len(message.finished) :], 0
    said = state.last_said if state.now < state.said_at + SHOWN_S else ""
    return said, len(said)


def _large(state: State, text: str) -> str:
    """What was just said shows until the user writes on."""
    return state.last_said if state.now < state.said_at + SHOWN_S else text


def _paused(state: State) -> str:
    if call := state.situation.call:
        if call.kind == "help":
            return _("Paused. To stop the call, make its rhythm again.")
        return _("Paused. Wake to stop the call.")
    return _("Stood down for the night") if state.situation.stood_down else _("Paused")


def _cue(state: State) -> CueView | None:
    if not (cue := state.situation.cue):
        return None
    return {"kind": cue.kind, "text": cue.text, "seconds": cue.seconds, "step": cue.step, "steps": cue.steps}


def _placed(menu: Menu) -> bool:
    """Its targets are marked where they are on the desktop, rather than drawn as keys."""
    return all(target.place for target in menu.targets)


def _outlines(menu: Menu, waiting: str) -> OutlinesView:
    def places(targets: Iterable[Target]) -> list[Rectangle]:
        return [each.place for each in targets if each.place]

    inside = [
        [leaf for __, leaf in menu.enter(index).leaves()] if target.members else [target]
        for index, target in enumerate(menu.targets)
    ]
    # Among the keys, their bar stays where it was.
    around = menu if places(menu.targets) else menu.parent or menu
    return {
        "prompt": waiting or menu.prompt,
        "items": [
            {"labels": [each.label for each in leaves], "places": places(leaves)}
            for leaves in inside
            if not waiting
        ],
        "keep_clear": places(leaf for __, leaf in around.leaves()),
    }


def _page(menu: Menu, keyboard: Keyboard) -> PageView:
    state = keyboard.state
    entered, has_back = None, bool(menu.parent)
    if menu.parent and menu.group is not None and not any(target.members for target in menu.targets):
        menu, entered = menu.parent, menu.group
    is_home = menu.is_page and (not menu.parent or keyboard.page is state.home) and not state.trial
    view: PageView = {
        "name": menu.name,
        "title": menu.prompt,
        "scan": "columns" if menu.arrangement == "columns" else "rows",
        "groups": _groups(menu, keyboard),
        "entered": entered,
        "urgent": is_home and _starts_urgently(menu),
        "has_back": has_back,
    }
    if menu.strip:
        view["strip"] = True
    if menu.is_page and (board := keyboard.page.board):
        words = [] if state.message.private else state.boards.sentence(state.message.text)
        strip = [(word.text, str(word.picture or "")) for word in words]
        view["grid"] = {"strip": strip if board.strip else None}
    return view


def _groups(menu: Menu, keyboard: Keyboard) -> list[list[Cell]]:
    """They are wanted at every move of the light, and change far less often."""
    state, message = keyboard.state, keyboard.message
    if source := keyboard.source_of(menu):
        return [[_cell(source.current(each), state) for each in g.members or [g]] for g in menu.targets]
    basis = (message.context + message.before, tuple(message.modifiers.items()), message.private, state.large)
    if (known := _described.get(menu)) is None or known[0] != basis:
        groups = [[_cell(cell, state) for cell in group.members or [group]] for group in menu.targets]
        known = _described[menu] = basis, groups
    return known[1]


def _starts_urgently(menu: Menu) -> bool:
    first = next(iter(menu.targets[0].members), None)
    return isinstance(first, boards.Cell) and first.name in ("stop_call", "end_private", "recalibrate")


def _cell(target: Target, state: State) -> Cell:
    message, (role, icon) = state.message, symbol(target)
    width = target.width if isinstance(target, boards.Cell) else 1.0
    cell: Cell = {
        "label": target.label, "kind": "control", "text": "", "on": False, "role": role, "icon": icon, "width": width,
    }  # fmt: skip
    if isinstance(target, boards.Cell) and (target.area or target.picture or target.fill):
        cell |= {"picture": str(target.picture or ""), "fill": target.fill, "border": target.border}
        if target.area:
            return cell | {"area": target.area, "link": target.does("board")}
    elif target.picture:
        cell |= {"picture": str(target.picture)}
    if rest := target.value_of("complete"):
        # It counts as adding text only if it takes none away.
        erase = next(
            action.arguments.get("erase", 0) for action in target.actions if action.name == "complete"
        )
        return cell | {"kind": "suggestion", "text": "" if erase else message.cased(rest)}
    if typed := target.value_of("type"):
        text = message.cased(typed)
        return cell | {"kind": "text", "text": text, "label": text if target.label == typed else target.label}
    on = (
        target.value_of("modifier") in message.modifiers
        or (target.does("private") and message.private)
        or (target.does("show") and state.large)
    )
    return cell | {"on": on}


def _pointer(menu: Menu, dragging: bool) -> PointerView:
    bands = [target.place for target in menu.targets if target.place]
    parts = [band for band in bands if band[2]] or bands
    left, top = min(part[0] for part in parts), min(part[1] for part in parts)
    right, bottom = (
        max(x + width for x, __, width, __ in parts),
        max(y + height for __, y, __, height in parts),
    )
    labels = [_("Drop here") if dragging and each.does("click") else each.label for each in menu.targets]
    return {
        "axis": "monitor" if menu.arrangement == "free" else "y" if menu.arrangement == "rows" else "x",
        "prompt": _("Drag to where?") if dragging and menu.arrangement != "free" else menu.prompt,
        "area": (left, top, right - left, bottom - top),
        "bands": bands,
        "keys": ["" if band[2] else label for band, label in zip(bands, labels, strict=True)],
        "dragging": dragging,
    }
