"""The windows of the desktop, on each system. Provisional."""

from emgd.desktop.choice import connect
from emgd.desktop.window import Change, Desktop, Window
from emgd.desktop.wire import Wire

OWN_INPUT = int.from_bytes(b"emgd")
"""On Windows, the extra information of every key and click that emgd sends, so that none is taken for a button."""

__all__ = ["OWN_INPUT", "Change", "Desktop", "Window", "Wire", "connect"]
