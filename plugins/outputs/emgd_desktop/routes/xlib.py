"""Getting Xlib and pyautogui to load, whichever Xlib was installed, and to serve several threads."""

import os
import re
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from emgd import EmgdError, Finding

# Both distributions own the folder Xlib, so removing one guts the other.
REPAIR = (
    f'"{sys.executable}" -m pip uninstall -y python3-xlib && '
    f'"{sys.executable}" -m pip install --force-reinstall python-xlib'
)

HERE = (None, None)
"""The place for a button that acts wherever the pointer is."""

_ANY_HOST = 0xFFFF
_loading = threading.Lock()


class _ThisThreads(threading.local):
    """Stands in for pyautogui's one connection, which is not thread-safe and dies with its server."""

    connection: Any = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self.connection, name)


current = _ThisThreads()


def connect() -> Any:
    """A new connection to the X server."""
    if not (name := os.environ.get("DISPLAY")):
        raise EmgdError("DISPLAY is not set; start emgd from within the desktop session")
    unreachable = f"the X display {name} does not accept emgd; start emgd from within the desktop session"
    if not _answers(name):
        raise EmgdError(unreachable)
    with _loading, _xlib_faults():
        from Xlib import display, error
        from Xlib.support import connect as support

        support.get_auth = _cookie
        for pause in (0.05, 0.25, 1):  # a server that has just lost its last client is restarting
            with suppress(error.DisplayError, error.ConnectionClosedError, OSError):
                connection = display.Display(name)
                break
            time.sleep(pause)
        else:
            raise EmgdError(unreachable)
    if not connection.has_extension("XTEST"):
        connection.close()
        raise EmgdError(f"the X display {name} takes no simulated input; enable its XTEST extension")
    return connection


def _cookie(server: socket.socket, *address: Any) -> Any:
    """The key to a display. Xlib's own search fails without a file, prints a warning at an empty one,
    and misses the entries for any host or display that login managers write."""
    from Xlib import xauth
    from Xlib.support import unix_connect

    file = Path(os.environ.get("XAUTHORITY") or Path.home() / ".Xauthority")
    if not os.access(file, os.R_OK) or not file.stat().st_size:
        return b"", b""
    if server.family != socket.AF_UNIX:
        return unix_connect.get_auth(server, *address)
    for family, host, number, scheme, cookie in xauth.Xauthority(file).entries:
        here = family == _ANY_HOST or host == socket.gethostname().encode()
        if here and number in (b"", str(address[-1]).encode()) and scheme == b"MIT-MAGIC-COOKIE-1":
            return scheme, cookie
    return b"", b""


def _answers(name: str) -> bool:
    """Whether a local display is there. If it is not, Xlib would try the network."""
    if not (local := re.fullmatch(r":(\d+)(\.\d+)?", name)):
        return True
    for prefix in ("", "\0"):
        with socket.socket(socket.AF_UNIX) as probe:
            if probe.connect_ex(f"{prefix}/tmp/.X11-unix/X{local[1]}") == 0:
                return True
    return False


def load_pyautogui() -> Any:
    """pyautogui, speaking through `current`."""
    with _loading, _xlib_faults():
        # Without tkinter, importing MouseInfo ends the process.
        sys.modules.setdefault("mouseinfo", None)  # type: ignore[arg-type]
        import pyautogui

        backend = pyautogui.platformModule
        if backend._display is not current:
            backend._display.close()
            backend._display = current
            # Its own table is of the layout at import, and assumes a US one. We look keys up ourselves.
            backend.keyboardMapping.update({f"keycode{code}": code for code in range(256)})
            # It moves before each press. Asking where to takes time, and would undo a head tracker's move.
            move = backend._moveTo
            backend._moveTo = lambda x, y: None if (x, y) == HERE else move(x, y)
        pyautogui.PAUSE = 0
        pyautogui.FAILSAFE = False  # or a pointer in a corner would stop even the release of Shift
        return pyautogui


@contextmanager
def _xlib_faults() -> Iterator[None]:
    try:
        yield
    except (ImportError, AttributeError, TypeError, ValueError, NameError, SyntaxError) as error:
        remedy = "unpack emgd's folder again" if getattr(sys, "frozen", False) else f"run: {REPAIR}"
        raise EmgdError(f"the Xlib library is damaged ({type(error).__name__}); {remedy}") from error


def check() -> Finding:
    try:
        metadata.distribution("python3-xlib")
    except metadata.PackageNotFoundError:
        return Finding("Xlib", "ok", "python-xlib alone")
    detail = "python3-xlib and python-xlib share one folder, which works now but may break at an upgrade"
    return Finding("Xlib", "warning", detail, f"Run: {REPAIR}")
