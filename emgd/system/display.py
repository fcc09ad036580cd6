"""What windows need of each system.

Every place in emgd is in desktop coordinates, those in which its floating windows stand: pixels on X11 and
Windows, points on macOS, and Xwayland's units on Wayland. A plugin converts where it meets the system.
"""

import ctypes
import os
import sys
from contextlib import suppress

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.desktop.xcb import Connection

DESKTOP_IN_PIXELS = sys.platform != "darwin"
"""On macOS the desktop's coordinates are points."""
IGNORES_MASKS = sys.platform == "darwin"
"""Whether a window can have holes only by being translucent."""

_PER_MONITOR_DPI = -4

QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
}
"""The bootstrap script, which runs before emgd can be imported, has them too. A test keeps the two alike."""


def has_display() -> bool:
    """Whether this session names a display. It may still fail to answer."""
    return sys.platform != "linux" or any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY"))


def missing_qt_packages() -> list[str]:
    """By their Debian names."""
    return [package for name, package in QT_LIBRARIES.items() if sys.platform == "linux" and not _loads(name)]


def require_display() -> None:
    """Raise unless Qt can open a window."""
    if not has_display():
        raise EmgdError(_("there is no display"), remedy=_("run this from the desktop session"))
    if missing := missing_qt_packages():
        cause = _("windows need system libraries")
        raise EmgdError(cause, remedy=_("run `sudo apt install {missing}`", missing=" ".join(missing)))
    if sys.platform == "linux" and not os.environ.get("WAYLAND_DISPLAY"):
        try:
            Connection().close()
        except EmgdError as error:
            raise EmgdError(error.cause, remedy=_("run this from the desktop session")) from None


def use_desktop_coordinates() -> None:
    """Call it in a thread before asking the system for places: Windows would otherwise scale them. Provisional."""
    if sys.platform == "win32":
        user32, per_monitor = ctypes.WinDLL("user32"), ctypes.c_void_p(_PER_MONITOR_DPI)
        with suppress(AttributeError):  # before Windows 10
            user32.SetProcessDpiAwarenessContext(per_monitor)
            user32.SetThreadDpiAwarenessContext(per_monitor)  # a process's can be set only once


def choose_platform() -> None:
    """On Linux, X11. A Wayland window cannot place itself, and takes the focus from what is typed into."""
    if sys.platform == "linux":
        if compositor := os.environ.pop("WAYLAND_DISPLAY", None):
            os.environ["EMGD_WAYLAND_DISPLAY"] = compositor  # for what the window starts that does need it
        if compositor and not os.environ.get("DISPLAY"):
            cause = _("emgd's floating windows need XWayland")
            raise EmgdError(cause, remedy=_("install or enable it, and log in again"))
        os.environ["QT_QPA_PLATFORM"] = "xcb"


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
