"""The tray's process, which the supervisor keeps running."""

import os
import sys
import threading
import time
import traceback

from emgd.apps.tray.controller import Controller
from emgd.i18n import translate as _
from emgd.system.display import has_display
from emgd.system.processes import NO_DISPLAY, when_parent_goes
from emgd.system.tray import has_status_notifier, pystray_has_menu
from emgd.ui.qt import window_application

LATE_PANEL_S = 120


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
