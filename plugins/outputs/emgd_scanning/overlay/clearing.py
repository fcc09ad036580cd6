"""Keeping the keyboard off what the user must see: the focused control, menus, dialogs and emgd's own windows."""

from collections.abc import Callable, Sequence

from emgd.ui import Surroundings
from emgd_scanning.overlay.scene import Area, Scene, Screen
from emgd_scanning.view import Place, View

BOTTOM: tuple[Place, ...] = ("bottom", "bottom-right", "bottom-left")
TOP: tuple[Place, ...] = ("top", "top-right", "top-left")
WORTH_MOVING = 0.5
"""The user must find their keys again, so a place must hide less than this share of what their own does."""


def cleared(
    view: View, around: Surroundings, draw: Callable[[View], Scene], usual: Scene | None = None
) -> Scene:
    """In its own place if that is clear, and otherwise in the clearest. What it has reserved stays reserved."""
    obstacles = [Area(*each) for each in (*view["keep_clear"], *around.popups, *around.own)]
    best = usual = usual or draw(view)
    if not (least := _hidden(usual, obstacles) * WORTH_MOVING):
        return usual
    own = view["look"]["place"]
    near, far = (TOP, BOTTOM) if own.startswith("top") else (BOTTOM, TOP)
    low: tuple[Place, ...] = (
        ("top-docked", "bottom-docked") if near is TOP else ("bottom-docked", "top-docked")
    )
    for place in (*low, *near, *far) if own in low else (*near, *far, *low):
        scene = draw(view | {"look": view["look"] | {"place": place}})
        if (hidden := _hidden(scene, obstacles)) < least:
            best, least = scene, hidden
        if not least:
            break
    return best._replace(dock=usual.dock)


def covers_own(scene: Scene, around: Surroundings) -> bool:
    return any(scene.window.shared(Area(*each)) for each in around.own)


def uncovered(scene: Scene, around: Surroundings, screen: Screen) -> float:
    """The height of the focused window that shows in one piece, as a share of the screen's."""
    seen = Area(*around.focused or screen.free).within(screen.free)
    if not seen.height or not seen.width:  # it is on another monitor
        return min(around.focused[3] / screen.whole.height, 1) if around.focused else 1
    if scene.window.shared(seen) and not scene.shaped:
        seen = screen._replace(free=seen).clear_of(scene.window).free
    return max(seen.height, 0) / screen.whole.height


def _hidden(scene: Scene, obstacles: Sequence[Area]) -> float:
    """Each counts by the share of it that is hidden, so a small field matters as much as a large dialog."""
    return sum(scene.window.shared(each) / max(each.width * each.height, 1) for each in obstacles)
