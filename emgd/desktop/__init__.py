"""The windows of the desktop, on each system. Provisional."""

from emgd.system.desktop.choice import connect
from emgd.system.desktop.window import Change, Desktop, Window
from emgd.system.desktop.wire import Wire

OWN_INPUT = int.from_bytes(b"emgd")
"""On Windows, the extra information of every key and click that emgd sends, so that none is taken for a button."""

__all__ = ["OWN_INPUT", "Change", "Desktop", "Window", "Wire", "connect"]
