"""A clock beside every key, or on every place that can be chosen."""

import math
from collections.abc import Iterator

from emgd_scanning.overlay.scene import Area, Box, ClockFace, Scene
from emgd_scanning.overlay.themes import Colours
from emgd_scanning.view import Clock, PointerView, View

ON_THE_DESKTOP = 44
"""A clock's share of the monitor's width is one in so many."""
LARGEST = 140
ROOMY = 56
"""Pixels each way, in which an icon fits above its word."""


def with_clocks(scene: Scene, view: View) -> Scene:
    """Keys keep the room for their clocks while none is running, so that no label jumps."""
    if view["clocks"] is None:
        return scene
    if view["pointer"]:
        scene = _on_places(scene, view["pointer"], view["clocks"])
    entered = view["page"]["entered"] if view["page"] else None
    clocks = {_key(tuple(clock["route"]), entered): clock for clock in view["clocks"]}
    heights = sorted(box.area.height for box in scene.boxes if box.key)
    boxes, faces = [], list(scene.faces)
    for box in scene.boxes:
        if box.key is None:
            boxes.append(box)
            continue
        face, rest = _shared(box.area, heights[len(heights) // 2])
        # Where there is little room, the word matters more than its icon.
        icon = box.icon if rest.width > 2 * rest.height or min(rest.width, rest.height) >= ROOMY else ""
        fill, picture = box.fill or scene.colours.field, box.face
        if picture:  # its colour goes behind the clock, or that could be taken for the next picture's
            fill = picture.fill or "#ffffff"
            picture = picture._replace(border=picture.border or fill)
        boxes += [
            Box(box.area, fill, radius=box.radius or 4),
            box._replace(area=rest, fill="", radius=0, icon=icon, face=picture),
        ]
        if clock := clocks.get(box.key):
            faces.append(_face(face, fill, clock, scene.colours))
    return scene._replace(boxes=boxes, faces=tuple(faces))


def _key(route: tuple[int, ...], entered: int | None) -> tuple[int, ...]:
    """A target that is in no row is drawn as a row of one."""
    if len(route) != 1:
        return route
    return (route[0], 0) if entered is None else (entered, route[0])


def _shared(key: Area, usual_height: int) -> tuple[Area, Area]:
    """The clock's part of a key, and the label's. A key that is higher than wide has its clock on top."""
    margin = max(min(key.height, key.width) // 12, 2)
    if key.height > 1.1 * key.width:
        side = min(key.width - 2 * margin, key.height // 2, LARGEST)
        face = Area(key.x + (key.width - side) // 2, key.y + margin, side, side)
        return face, key._replace(y=face.bottom, height=key.bottom - face.bottom)
    side = min(min(key.height, usual_height) - 2 * margin, round(key.width * 0.4), LARGEST)
    face = Area(key.x + margin, key.y + (key.height - side) // 2, side, side)
    return face, key._replace(x=face.right, width=key.right - face.right)


def _on_places(scene: Scene, pointer: PointerView, clocks: list[Clock]) -> Scene:
    colours, window = scene.colours, scene.window
    side = max(window.width // ON_THE_DESKTOP, 32)
    boxes, faces, found = list(scene.boxes), [], _spots(pointer, window, scene.meter, side)
    area, numbers = Area(*pointer["area"]), [n for n, key in enumerate(pointer["keys"]) if not key]
    spots = dict(zip(numbers, found, strict=True))
    for clock in clocks:
        if clock["route"]:
            if clock["route"][0] not in spots:  # it is a key
                continue
            face, line = spots[clock["route"][0]]
            for edge, fill in ((1, colours.lit_ink), (0, colours.lit)):
                boxes += [Box(part, fill) for part in line.grown(edge).without(area)] if line else []
        else:  # beside the tag, which begins with the level
            face = _inside(Area(scene.meter.x - side - side // 3, scene.meter.y, side, side), window)
            sign = face._replace(x=face.x - side)
            boxes.append(
                Box(sign, colours.ground, "", colours.ink, side, icon="arrow-u-left-top", accent=colours.ink)
            )
        faces.append(_face(face, colours.ground, clock, colours))
    # The window is cut to the shape of its boxes.
    boxes += [Box(face.area.grown(2), colours.lit) for face in faces]
    return scene._replace(boxes=boxes, faces=tuple(faces), timer=None)


def _spots(pointer: PointerView, window: Area, tag: Area, side: int) -> Iterator[tuple[Area, Area | None]]:
    """Each place's clock. Bands too narrow for theirs have them in a staircase, each with a line to its band."""
    bands, axis = [Area(*band) for band in pointer["bands"] if band[2]], pointer["axis"]
    crowded = axis != "monitor" and any((b.width if axis == "x" else b.height) < 1.2 * side for b in bands)
    for number, band in enumerate(bands):
        x, y = band.x + band.width // 2, band.y + band.height // 2
        if not crowded:
            yield _inside(Area(x - side // 2, y - side // 2, side, side), window), None
            continue
        # Each clock stands to one side of its line, so that it hides none of the longer ones.
        far = round((number + 1.5) * side * 1.2)
        if axis == "x":
            away = 1 if tag.y < y else -1
            fits = window.y <= y + away * (len(bands) + 1) * side * 1.2 <= window.bottom
            far *= away if fits else -away
            face, line = (
                Area(x - side, y + far - side // 2, side, side),
                Area(x, min(y, y + far), 1, abs(far)),
            )
        else:
            far = int(math.copysign(far, window.x + window.width / 2 - x))
            face, line = (
                Area(x + far - side // 2, y - side, side, side),
                Area(min(x, x + far), y, abs(far), 1),
            )
        yield _inside(face, window), line


def _inside(area: Area, window: Area) -> Area:
    x = min(max(area.x, window.x), window.right - area.width)
    return area._replace(x=x, y=min(max(area.y, window.y), window.bottom - area.height))


def _face(area: Area, ground: str, clock: Clock, colours: Colours) -> ClockFace:
    """One that is in the running is inverted, so that no colour need be told apart."""
    fill, ink = (colours.lit, colours.lit_ink) if clock["leading"] else (colours.ground, colours.ink)
    return ClockFace(area, ground, fill, ink, clock["noon"], clock["period"])
