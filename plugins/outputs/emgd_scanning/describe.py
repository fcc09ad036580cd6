"""The keyboard's state, as the `View` that its window draws."""

from emgd import translate as _
from emgd.selection import Menu, Target
from emgd_scanning.keyboard import Keyboard
from emgd_scanning.view import VERSION, Cell, PageView, PointerView, Status, View
from emgd_scanning.writer import Writer


def view_of(keyboard: Keyboard, status: Status, sources: tuple[str, ...] = ()) -> View:
    settings, writer, frame = keyboard.settings, keyboard.writer, keyboard.method.frame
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
        "page": None if placed else _page(menu, writer),
        "pointer": _pointer(menu, keyboard.dragging) if placed else None,
        "lit": {"id": frame.id, "index": index, "seconds": frame.seconds} if frame else None,
        "back": keyboard.layout.back,
        "text": writer.shown,
        "modifiers": [name.upper() if locked else name for name, locked in writer.modifiers.items()],
        "private": writer.private,
        "practice": settings.practice,
        "notice": _("One moment…") if keyboard.busy else keyboard.notice,
        "sources": list(sources),
    }


def _placed(menu: Menu) -> bool:
    """Its targets are marked where they are on the desktop, rather than drawn as keys."""
    return all(target.place for target in menu.targets)


def _page(menu: Menu, writer: Writer) -> PageView:
    entered = None
    if menu.parent and menu.group is not None and not any(target.members for target in menu.targets):
        menu, entered = menu.parent, menu.group
    return {
        "name": menu.name,
        "scan": "columns" if menu.arrangement == "columns" else "rows",
        "groups": [[_cell(cell, writer) for cell in group.members or [group]] for group in menu.targets],
        "entered": entered,
    }


def _cell(target: Target, writer: Writer) -> Cell:
    if rest := target.value_of("complete"):
        return {"label": target.label, "kind": "suggestion", "text": writer.cased(rest), "on": False}
    if typed := target.value_of("type"):
        text = writer.cased(typed)
        return {
            "label": text if target.label == typed else target.label,
            "kind": "text",
            "text": text,
            "on": False,
        }
    on = target.value_of("modifier") in writer.modifiers or (target.does("private") and writer.private)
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
