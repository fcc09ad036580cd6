"""What is lit, shown again as large as it will go. It stands beside the keyboard, so it hides no key."""

from emgd_scanning.overlay.board import board
from emgd_scanning.overlay.keys import face_of
from emgd_scanning.overlay.scene import Area, Box, Scene, Screen
from emgd_scanning.view import PageView, View

SHARE = 0.2
"""Of the screen's height."""


def magnified(view: View, page: PageView, screen: Screen, trouble: str) -> Scene:
    """The keyboard, with the magnified key if that is wanted and there is a light."""
    look, free = view["look"], screen.free
    if (
        not look.get("magnify")
        or page.get("strip")
        or view["large"] is not None
        or view["clocks"] is not None
    ):
        return board(view, page, screen, trouble)
    high, below = round(SHARE * free.height), look["place"].startswith("top")

    def grown(area: Area, by: int) -> Area:
        return area._replace(y=area.y - by * (not below), height=area.height + by)

    scene = board(view, page, screen._replace(free=grown(free, -high)), trouble)
    window = grown(scene.window, high)
    band = window.edges(high)[below]
    boxes = [*scene.boxes, Box(band, scene.colours.ground), *_lit(view, page, band.grown(-high // 24), scene)]
    return scene._replace(window=window, boxes=boxes, dock=scene.dock and grown(scene.dock, high))


def _lit(view: View, page: PageView, area: Area, scene: Scene) -> list[Box]:
    if not view["lit"]:
        return []
    colours, index, entered = scene.colours, view["lit"]["index"], page["entered"]
    box = Box(
        area, colours.lit, view["back"], colours.lit_ink, area.height * 9 // 10, "bold", area.height // 12
    )
    if index is None:
        return [box]
    cells = page["groups"][index] if entered is None else [page["groups"][entered][index]]
    cells = [cell for cell in cells if cell["label"] or cell.get("picture")]
    places = area.columns(min(len(cell["label"]), 12) + 2 for cell in cells)
    # Letters in a row are of one size, which the widest of them fits.
    box = box._replace(size=min([box.size, *(place.width * 17 // 20 for place in places)]))
    return [
        Box(place.grown(-1), "", face=face_of(cell, view, lit=True, dimmed=False))
        if cell.get("picture")
        else box._replace(area=place.grown(-1), text=cell["label"])
        for cell, place in zip(cells, places, strict=True)
    ]
