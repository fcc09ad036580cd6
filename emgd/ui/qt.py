"""Starting Qt, which aborts the whole process, with a misleading message, when something is missing."""

from __future__ import annotations

import gc
import os
import signal
import sys
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from emgd.errors import EmgdError
from emgd.system.display import has_display, require_display
from emgd.system.launching import name_on_taskbar
from emgd.system.processes import NO_DISPLAY, when_parent_goes

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication


@cache
def application() -> QApplication:
    """The process's Qt application, or an `EmgdError` that says why there can be none."""
    if "offscreen" not in os.environ.get("QT_QPA_PLATFORM", ""):
        require_display()
    from PySide6.QtGui import QIcon
    from PySide6.QtWidgets import QApplication

    app = QApplication.instance()
    if not isinstance(app, QApplication):
        name_on_taskbar()
        app = QApplication(["emgd"])
        app.setDesktopFileName("emgd")  # by which floating windows know emgd's own on Wayland
        app.setStyle("Fusion")  # the one that the windows were designed and tested in
        app.setWindowIcon(QIcon(str(Path(__file__).with_name("icon.svg"))))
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
