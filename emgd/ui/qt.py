"""Starting Qt, which aborts the whole process, with a misleading message, when something is missing."""

from __future__ import annotations

import ctypes
import gc
import os
import signal
import sys
from functools import cache
from typing import TYPE_CHECKING

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.processes import NO_DISPLAY, when_parent_goes

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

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


@cache
def application() -> QApplication:
    """The process's Qt application, or an `EmgdError` that says why there can be none."""
    if "offscreen" not in os.environ.get("QT_QPA_PLATFORM", ""):
        if not has_display():
            raise EmgdError(_("there is no display"), remedy=_("run this from the desktop session"))
        if missing := missing_qt_packages():
            raise EmgdError(
                _("windows need system libraries"),
                remedy=_("run `sudo apt install {missing}`", missing=" ".join(missing)),
            )
        if sys.platform == "linux" and not os.environ.get("WAYLAND_DISPLAY") and not _x_answers():
            raise EmgdError(
                _("display {display} does not answer", display=os.environ["DISPLAY"]),
                remedy=_("run this from the desktop session"),
            )
    from PySide6.QtWidgets import QApplication

    app = QApplication.instance()
    if not isinstance(app, QApplication):
        app = QApplication(["emgd"])
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's loop would swallow Ctrl-C
        _collect_between_events(app)
    return app


def window_application() -> QApplication:
    """The application of a plugin's window, which ends with the engine that started it."""
    when_parent_goes(lambda: os._exit(0))
    try:
        return application()
    except EmgdError as error:
        print(error, file=sys.stderr)
        sys.exit(1 if has_display() else NO_DISPLAY)


def _collect_between_events(app: QApplication) -> None:
    """Python's collector may start inside a Qt call that holds a lock, and deadlock on deleting a widget."""
    from PySide6.QtCore import QTimer

    def collect() -> None:
        due = [age for age, count in enumerate(gc.get_count()) if count > gc.get_threshold()[age]]
        if due:
            gc.collect(max(due))

    gc.disable()
    timer = QTimer(app)
    timer.timeout.connect(collect)
    timer.start(1000)


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _x_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return not failed
