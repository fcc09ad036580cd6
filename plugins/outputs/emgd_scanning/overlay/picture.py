"""The keyboard drawn inside another program's window, as large as the room allows."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from emgd_scanning.overlay.canvas import paint_box
from emgd_scanning.overlay.faces import paint_face
from emgd_scanning.overlay.overlay import compose
from emgd_scanning.overlay.scene import Area, Scene, Screen, moving
from emgd_scanning.view import View

MARK = "#ff2fd0"
"""No theme has it."""


def paint_scene(painter: QPainter, scene: Scene, now: float, time_left: float) -> None:
    for box in (*scene.boxes, *moving(scene, [], time_left)):
        paint_box(painter, box)
    for face in scene.faces:
        paint_face(painter, face, now)


def paint_view(
    painter: QPainter,
    view: View,
    width: int,
    height: int,
    now: float,
    time_left: float,
    mark: tuple[int, ...],
) -> None:
    room = Area(0, 0, width, height)
    look = view["look"] | {"size": 1.0, "place": "top", "monitor": 1}
    if not (scene := compose(view | {"look": look}, [Screen(room, room)], "")):
        return
    paint_scene(painter, scene, now, time_left)
    # A key with a clock has its place only in the scene without clocks.
    plain = compose(view | {"look": look, "clocks": None}, [Screen(room, room)], "") if mark else None
    for box in plain.boxes if plain else ():
        if box.key == mark:
            painter.setBrush(Qt.BrushStyle.NoBrush)
            for colour, thickness in (("black", 9), (MARK, 5)):
                painter.setPen(QPen(QColor(colour), thickness))
                painter.drawRoundedRect(QRect(*box.area), box.radius, box.radius)
