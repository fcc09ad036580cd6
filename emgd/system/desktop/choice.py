"""Which way there is to this desktop's windows."""

import os
import sys
from contextlib import suppress

from emgd.errors import EmgdError
from emgd.system.desktop.window import Desktop


def connect() -> Desktop:
    """The user's desktop, or an `EmgdError`. Any call may wait for it, so keep them off the path of a press."""
    if sys.platform == "win32":
        from emgd.system.desktop.win32 import Win32

        return Win32()
    if sys.platform == "darwin":
        from emgd.system.desktop.macos import MacOS

        return MacOS()
    from emgd.system.desktop.wlroots import Wlroots
    from emgd.system.desktop.x11 import X11

    if os.environ.get("WAYLAND_DISPLAY"):
        with suppress(EmgdError):  # GNOME and KDE tell only of the windows that use Xwayland
            return Wlroots()
    return X11()
