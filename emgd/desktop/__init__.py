"""The windows of the desktop, on each system. Provisional."""

from emgd.system.desktop.choice import connect
from emgd.system.desktop.window import OWN_INPUT, Change, Desktop, Window
from emgd.system.desktop.wire import Wire

__all__ = ["OWN_INPUT", "Change", "Desktop", "Window", "Wire", "connect"]
