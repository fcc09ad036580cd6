"""What the Wayland routes share: they count in the compositor's units, and emgd's windows in Xwayland's."""

from contextlib import closing, suppress
from typing import Any

from emgd import EmgdError
from emgd_desktop.routes import xlib
from emgd_desktop.routes.base import Route
from emgd_desktop.wayland.monitors import whole_desktop

FLOATING = "emgd floating window"
LOOKS, LOOK_S = 20, 0.05
"""The pointer waits so long for a floating window to leave its place."""


class WaylandRoute(Route):
    def pixels_per_unit(self) -> float:
        with suppress(EmgdError):
            return whole_desktop().scale
        return 1

    def point_at(self, x: int, y: int) -> None:
        from Xlib.error import ConnectionClosedError

        scale = 1.0
        with suppress(EmgdError, ConnectionClosedError), closing(xlib.connect()) as server:
            screen, area = server.screen(), whole_desktop()
            # KDE, and GNOME if asked, give Xwayland several units to each of their own.
            if (right := area.x + area.width) > 0 and abs(screen.width_in_pixels - right) > 1:
                scale = screen.width_in_pixels / right
            # Xwayland may give that window the click or the drop that follows, whatever it asked for.
            for __ in range(LOOKS):
                covered = _is_covered(screen.root, x, y)
                self.context.clock.sleep(LOOK_S)  # the compositor learns of a change after X does
                if not covered:
                    break
        self.move_to(x / scale, y / scale)


def _is_covered(root: Any, x: int, y: int) -> bool:
    from Xlib import X, error

    for window in root.query_tree().children:
        with suppress(error.XError):  # any window may vanish at any time
            if window.get_attributes().map_state == X.IsViewable and window.get_wm_name() == FLOATING:
                place = window.get_geometry()
                if 0 <= x - place.x < place.width and 0 <= y - place.y < place.height:
                    return True
    return False
