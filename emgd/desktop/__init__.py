"""The windows of the desktop, on each system. Provisional."""

from emgd.desktop.choice import connect
from emgd.desktop.window import Change, Desktop, Window
from emgd.desktop.wire import Wire

__all__ = ["Change", "Desktop", "Window", "Wire", "connect"]
