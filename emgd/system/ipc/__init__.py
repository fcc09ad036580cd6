"""This system's kind of private channel."""

import sys

if sys.platform == "win32":
    from emgd.system.ipc.pipe import Connection, Listener, connect
else:
    from emgd.system.ipc.unix import Connection, Listener, connect

__all__ = ["Connection", "Listener", "connect"]
