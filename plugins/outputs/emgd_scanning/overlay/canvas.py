"""The window itself. It paints only the boxes that differ from those it painted last."""

from collections.abc import Iterable

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QRegion

from emgd.ui import FloatingWindow, Link, load_pictures, paint_cell
from emgd_scanning.overlay.faces import paint_face
from emgd_scanning.overlay.lettering import write
from emgd_scanning.overlay.magnifier import Magnifier
from emgd_scanning.overlay.scene import Area, Box, ClockFace, Scene


class Canvas(FloatingWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent, not self.translucent)
        self._area = Area(0, 0, 0, 0)
        self._still: list[Box] = []
        self._moving: list[Box] = []
        self._unpainted = QRegion()
        self._faces: tuple[ClockFace, ...] = ()
        self._dials = QRegion()
        self._magnifier = Magnifier(self)

    @property
    def painted(self) -> bool:
        """The whole of the last scene has reached the screen."""
        return self._unpainted.isEmpty()

    def present(self, scene: Scene, moving: list[Box]) -> None:
        moved = scene.window != self._area or not self.isVisible()
        changed = [Box(scene.window, "")] if moved else set(scene.boxes) ^ set(self._still)
        self._area, self._still = scene.window, scene.boxes
        if scene.faces != self._faces:
            changed = [*changed, *(Box(face.area, "") for face in (*self._faces, *scene.faces))]
        self._faces, self._dials = scene.faces, self._region(Box(face.area, "") for face in scene.faces)
        masked = scene.shaped and not self.translucent
        shape = QRegion(0, 0, *scene.window[2:])  # what juts out is never painted, so it is not waited for
        if masked:
            shape &= self._region(scene.boxes)
        # The shape first: without it, a crosshair's window would blot out the monitor.
        if masked:
            self.setMask(shape)
        self.setGeometry(*scene.window)
        if not masked:
            self.clearMask()
        self._unpainted = (self._unpainted | self._region(changed)) & shape
        self._magnifier.show(scene)
        self.prepare(scene)
        self.animate(moving)
        self.show()
        self.repaint(self._unpainted)

    def prepare(self, scene: Scene) -> None:
        load_pictures((QRect(*box.area), box.face) for box in scene.boxes if box.face)

    def animate(self, moving: list[Box]) -> None:
        if moving != self._moving:
            changed, dirty = set(moving) ^ set(self._moving), QRegion()
            for box in changed:  # of a bar that has shrunk, only its tip
                alike = [other for other in changed if other.fill == box.fill and other is not box]
                dirty |= self._region([box]) - self._region(alike)
            self.update(dirty)
            self._moving = moving

    def turn_hands(self) -> None:
        if self._faces:
            self.update(self._dials)

    def paintEvent(self, event: QPaintEvent) -> None:
        wanted = (event.region() - self._dials).translated(self._area.x, self._area.y)
        with QPainter(self) as painter:
            painter.translate(-self._area.x, -self._area.y)
            for box in (*self._still, *self._moving):
                if wanted.intersects(QRect(*box.area)):
                    paint_box(painter, box)
                    if box.lens:
                        self._magnifier.paint(painter, QRect(*box.area))
            now = Link.now()
            for face in self._faces:
                paint_face(painter, face, now)
        self._unpainted -= event.region()

    def _region(self, boxes: Iterable[Box]) -> QRegion:
        region = sum((QRegion(*box.area) for box in boxes), QRegion())
        return region.translated(-self._area.x, -self._area.y)


def paint_box(painter: QPainter, box: Box) -> None:
    rectangle = QRect(*box.area)
    if box.radius:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(box.fill))
        painter.drawRoundedRect(rectangle, box.radius, box.radius)
    elif box.fill:
        painter.fillRect(rectangle, box.fill)
    if box.face:
        paint_cell(painter, rectangle, box.face)
    elif box.ink:
        write(painter, box)
