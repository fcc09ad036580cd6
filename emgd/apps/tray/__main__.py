"""The tray's process, which the supervisor keeps running."""

import os
import sys
import threading
import time
import traceback

from emgd.apps.tray.controller import Controller
from emgd.apps.tray.desktop import has_session_bus, has_status_notifier
from emgd.i18n import translate as _
from emgd.system.processes import NO_DISPLAY, when_parent_goes
from emgd.ui.qt import has_display, window_application

LATE_PANEL_S = 120


def pystray_has_menu() -> bool:
    """On Linux that takes PyGObject, which a virtual environment lacks, and a session bus."""
    if sys.platform == "linux" and not has_session_bus():
        return False
    try:
        import pystray
    except Exception:  # it connects to the display as it is imported
        return False
    return bool(pystray.Icon.HAS_MENU)


def restart_for_late_panel() -> None:
    """At login the panel may come after the tray, and Qt looks for its service only once."""
    for _second in range(0 if has_status_notifier() else LATE_PANEL_S):
        time.sleep(1)
        if has_status_notifier():
            os._exit(0)


def main() -> None:
    if not has_display():
        print(_("there is no display, so emgd runs without a tray"))
        sys.exit(NO_DISPLAY)
    if pystray_has_menu():
        from emgd.apps.tray.pystray_view import PystrayView

        when_parent_goes(lambda: os._exit(0))
        Controller(PystrayView).run()
        return
    window_application()
    from emgd.apps.tray.qt_view import QtView

    threading.Thread(target=restart_for_late_panel, daemon=True).start()
    Controller(QtView).run()


try:
    main()
except Exception:
    traceback.print_exc()
    os._exit(1)  # pystray's threads would keep a dead tray from being restarted
