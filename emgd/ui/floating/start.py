"""Starting Qt for a floating window."""

from __future__ import annotations

import os
import sys
from pkgutil import resolve_name
from typing import TYPE_CHECKING, NoReturn

from emgd.errors import EmgdError
from emgd.system.display import choose_platform
from emgd.system.processes import NO_DISPLAY
from emgd.ui.qt import window_application

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

_SCALING = ("QT_SCALE_FACTOR", "QT_SCREEN_SCALE_FACTORS", "QT_USE_PHYSICAL_DPI", "QT_FONT_DPI")


def run_window(target: str) -> NoReturn:
    """All that a window's `__main__` needs: make `"module:Class"` with the plugin's name, `start` it, and run Qt."""
    app = floating_application()
    window = resolve_name(target)(sys.argv[1])
    window.start()
    os._exit(app.exec())  # the link's threads must not meet a half-dismantled Qt


def floating_application() -> QApplication:
    """Like `window_application`. Call it before importing anything that imports Qt.

    Qt's scaling is off, so it counts in desktop coordinates on every monitor: size things by the monitor.
    """
    for name in _SCALING:
        os.environ.pop(name, None)
    os.environ["QT_ENABLE_HIGHDPI_SCALING"] = "0"
    os.environ["QT_MAC_DISABLE_FOREGROUND_APPLICATION_TRANSFORM"] = "1"  # or starting takes the focus
    os.environ["QT_XCB_GL_INTEGRATION"] = "none"
    wayland = os.environ.get("WAYLAND_DISPLAY")
    try:
        choose_platform()
    except EmgdError as error:
        print(error, file=sys.stderr)
        sys.exit(NO_DISPLAY)
    app = window_application()
    if wayland:  # Qt has settled on X11, but only the compositor knows of the other windows
        os.environ["WAYLAND_DISPLAY"] = wayland
    app.setQuitOnLastWindowClosed(False)
    return app
