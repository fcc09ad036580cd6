"""The keyboard's state, as the `View` that its window draws."""

from emgd import translate as _
from emgd.selection import Menu, Target
from emgd.writing import Message
from emgd_scanning.keyboard import Keyboard
from emgd_scanning.view import VERSION, Cell, PageView, PointerView, Status, View


def view_of(keyboard: Keyboard, status: Status, sources: tuple[str, ...] = ()) -> View:
    settings, message, frame = keyboard.settings, keyboard.message, keyboard.method.frame
    menu, index = frame.menu.follow(frame.lit) if frame and frame.lit else (keyboard.menu, None)
    placed = _placed(menu)
    return {
        "version": VERSION,
        "status": status,
        "look": {
            "theme": settings.theme,
            "size": settings.size,
            "place": keyboard.preferences.place,
            "monitor": settings.monitor,
            "opacity": settings.opacity,
        },
        "page": None if placed else _page(menu, message),
        "pointer": _pointer(menu, keyboard.dragging) if placed else None,
        "lit": {"id": frame.id, "index": index, "seconds": frame.seconds} if frame else None,
        "back": keyboard.layout.back,
        "text": message.shown,
        "modifiers": [name.upper() if locked else name for name, locked in message.modifiers.items()],
        "private": message.private,
        "practice": settings.practice,
        "notice": _("One moment…") if keyboard.busy else keyboard.notice,
        "sources": list(sources),
    }


def _placed(menu: Menu) -> bool:
    """Its targets are marked where they are on the desktop, rather than drawn as keys."""
    return all(target.place for target in menu.targets)


def _page(menu: Menu, message: Message) -> PageView:
    entered = None
    if menu.parent and menu.group is not None and not any(target.members for target in menu.targets):
        menu, entered = menu.parent, menu.group
    return {
        "name": menu.name,
        "scan": "columns" if menu.arrangement == "columns" else "rows",
        "groups": [[_cell(cell, message) for cell in group.members or [group]] for group in menu.targets],
        "entered": entered,
    }


def _cell(target: Target, message: Message) -> Cell:
    if rest := target.value_of("complete"):
        return {"label": target.label, "kind": "suggestion", "text": message.cased(rest), "on": False}
    if typed := target.value_of("type"):
        text = message.cased(typed)
        return {
            "label": text if target.label == typed else target.label,
            "kind": "text",
            "text": text,
            "on": False,
        }
    on = target.value_of("modifier") in message.modifiers or (target.does("private") and message.private)
    return {"label": target.label, "kind": "control", "text": "", "on": on}


def _pointer(menu: Menu, dragging: bool) -> PointerView:
    bands = [target.place for target in menu.targets if target.place]
    left, top = min(band[0] for band in bands), min(band[1] for band in bands)
    right, bottom = (
        max(x + width for x, __, width, __ in bands),
        max(y + height for __, y, __, height in bands),
    )
    return {
        "axis": "monitor" if menu.arrangement == "free" else "y" if menu.arrangement == "rows" else "x",
        "prompt": _("Drag to where?") if dragging and menu.arrangement != "free" else menu.prompt,
        "area": (left, top, right - left, bottom - top),
        "bands": bands,
        "dragging": dragging,
    }
