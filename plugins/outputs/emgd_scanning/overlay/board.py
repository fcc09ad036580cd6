"""The keyboard: the message, the page's keys, and a foot with the level and the way back."""

from emgd_scanning.overlay.frame import FOOT, MESSAGE, Framed, framed
from emgd_scanning.overlay.grid import grid
from emgd_scanning.overlay.keys import keys
from emgd_scanning.overlay.scene import Area, Box, Scene, Screen, timer_in
from emgd_scanning.overlay.themes import colours_of
from emgd_scanning.view import PageView, View

USUAL_ROWS = 7
"""A page with no more than these leaves any further room to the message."""
TITLE = 0.8
BESIDE_LARGE = 0.62
"""The most of the screen's height that the keyboard takes from the listener's display."""
DOCKED_ROW, BESIDE_KEYS = 0.84, 0.27
"""Docked, a row is so many units high, and the message takes this share of the width."""
STRIP = 0.95


def board(view: View, page: PageView, screen: Screen, trouble: str) -> Scene:
    if page.get("strip"):
        return _strip(view, page, screen, trouble)
    if view["look"]["place"].endswith("docked") and "grid" not in page and view["large"] is None:
        return _docked(view, page, screen, trouble)
    colours, groups, by_rows = colours_of(view["look"]), page["groups"], page["scan"] == "rows"
    room = view["look"]["rows"] + (page["urgent"] and (by_rows or "grid" in page))
    rows = len(groups) if by_rows else max(map(len, groups), default=1)
    if rows < USUAL_ROWS - 1:  # the letters keep their size, with or without suggestions
        rows = room - (room > USUAL_ROWS)
    # A question's two rows would otherwise flash half the window.
    rows = min(rows, room, 2 * len(groups) if page["title"] and by_rows else room)
    part = screen if view["large"] is None else _keyboards_part(screen, view)
    frame = framed(view, part, trouble, high=MESSAGE + room + FOOT)
    # From the foot upwards, so that a key is on the same pixels however many rows are above it.
    unit, inside = frame.unit, frame.inside
    foot = inside.edges(round(FOOT * unit))[1]
    area = Area(inside.x, foot.y - rows * unit, inside.width, rows * unit)
    if "grid" in page:
        key_boxes, lit = grid(view, page, page["grid"], inside._replace(height=foot.y - inside.y), unit)
    else:
        key_boxes, lit = keys(view, page, area, unit)
        key_boxes = [*_head(view, page, inside._replace(height=area.y - inside.y), frame), *key_boxes]
    tag, meter, words, way_back = foot.columns([2.9, 2.1, 8.4, 2.6])
    words = words if page["has_back"] else words._replace(width=way_back.right - words.x)
    foot_boxes, meter, back = _foot(view, page, (tag, meter, words, way_back), frame)
    boxes = [*frame.boxes, *key_boxes, *foot_boxes]
    window = frame.window
    if view["large"] is not None:
        window, boxes = screen.free, [*_large(view, view["large"], screen, frame), *boxes]
    lit = lit or back
    return Scene(window, boxes, colours, meter, timer_in(lit, unit) if lit else None)


def _docked(view: View, page: PageView, screen: Screen, trouble: str) -> Scene:
    """The message stands beside the keys, so that the keyboard is no higher than its rows."""
    colours = colours_of(view["look"])
    urgent = page["urgent"] and page["scan"] == "rows"
    high = DOCKED_ROW * view["look"]["rows"] + 0.2
    frame = framed(view, screen, trouble, high=high + DOCKED_ROW * urgent, wide=None)
    unit = frame.unit
    side, area = frame.inside.columns([BESIDE_KEYS, 1 - BESIDE_KEYS])
    foot = round(FOOT * unit)
    head, words, last = side.rows([side.height - 2 * foot, foot, foot])
    tag, meter, back = last.columns([3, 2, 3])
    key_boxes, lit = keys(view, page, area, unit)
    foot_boxes, meter, lit_back = _foot(view, page, (tag, meter, words, back), frame)
    boxes = [*frame.boxes, *_head(view, page, head, frame, 2.4 * TITLE), *key_boxes, *foot_boxes]
    # What comes and goes above the keys must not resize every window.
    dock = framed(view | {"call": ""}, screen, "", high=high, wide=None).window
    lit = lit or lit_back
    return Scene(frame.window, boxes, colours, meter, timer_in(lit, unit) if lit else None, dock=dock)


def _strip(view: View, page: PageView, screen: Screen, trouble: str) -> Scene:
    """At the top, where it covers no text even if the desktop reserves no space."""
    view = view | {"look": view["look"] | {"place": "top"}}
    frame = framed(view, screen, trouble, high=STRIP, wide=None)
    area, back, words, meter, tag = frame.inside.columns([8, 3, 5, 2, 2.5])
    key_boxes, lit = keys(view, page, area, frame.unit)
    foot_boxes, meter, lit_back = _foot(view, page, (tag, meter, words, back), frame)
    timer = timer_in(lit, frame.unit) if (lit := lit or lit_back) else None
    boxes, colours = [*frame.boxes, *key_boxes, *foot_boxes], colours_of(view["look"])
    return Scene(frame.window, boxes, colours, meter, timer, dock=frame.inside.grown(2 * frame.gap))


def _head(view: View, page: PageView, area: Area, frame: Framed, high: float = TITLE) -> list[Box]:
    colours, unit, gap = colours_of(view["look"]), frame.unit, frame.gap
    boxes = []
    if page["title"]:
        title = area.edges(round(high * unit))[1]
        area = area._replace(height=area.height - title.height)
        boxes.append(Box(title.grown(-gap), colours.ground, page["title"], colours.ink, unit // 2, "bold"))
    marks = (view["finished"], *view["selection"])
    message = Box(
        area.grown(-gap), colours.field, view["text"], colours.ink, unit * 11 // 20, "message", unit // 7
    )
    return [message._replace(accent=colours.faint, marks=marks), *boxes]


def _foot(
    view: View, page: PageView, parts: tuple[Area, ...], frame: Framed
) -> tuple[list[Box], Area, Area | None]:
    """Its boxes, the place for the level, and the way back if that is lit."""
    colours, unit, gap = colours_of(view["look"]), frame.unit, frame.gap
    tag, meter, words, back = (each.grown(-gap) for each in parts)
    fill, icon = (colours.talking, "account-voice") if view["talking"] else (colours.typing, "keyboard")
    size = unit * 2 // 5
    boxes = [
        Box(
            tag,
            fill,
            view["destination"],
            colours.ground,
            size,
            "plain",
            tag.height // 2,
            icon,
            colours.ground,
        )
    ]
    boxes.append(Box(words, colours.ground, view["remarks"], colours.ink, size, "left"))
    lit = bool(view["lit"] and view["lit"]["index"] is None)
    if page["has_back"]:
        fill, ink, accent = (
            (colours.lit, colours.lit_ink, colours.lit_ink) if lit else colours.roles["letter"]
        )
        key = Box(back, fill, view["back"], ink, size, "bold" if lit else "plain", unit // 7)
        boxes.append(key._replace(icon="arrow-u-left-top", accent=accent, key=()))
    return boxes, meter.grown(-2 * gap), back if lit else None


def _keyboards_part(screen: Screen, view: View) -> Screen:
    top, bottom = screen.free.edges(round(BESIDE_LARGE * screen.free.height))[:2]
    return screen._replace(free=top if view["look"]["place"].startswith("top") else bottom)


def _large(view: View, text: str, screen: Screen, frame: Framed) -> list[Box]:
    """The rest of the screen, for a listener across the room."""
    colours, area = colours_of(view["look"]), screen.clear_of(frame.window).free.grown(-frame.unit // 2)
    return [Box(screen.free, colours.ground), Box(area, colours.ground, text, colours.ink, area.height // 2)]
