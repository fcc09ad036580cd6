"""Getting Xlib and pyautogui to load, whichever Xlib was installed, and to serve several threads."""

import base64
import hashlib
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

from emgd import EmgdError, Finding, install_advice
from emgd import translate as _

OLDEST = (0, 33)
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
        raise EmgdError(_("DISPLAY is not set"), remedy=_("start emgd from within the desktop session"))
    unreachable = EmgdError(
        _("the X display {name} does not accept emgd", name=name),
        remedy=_("start emgd from within the desktop session"),
    )
    if not _answers(name):
        raise unreachable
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
            raise unreachable
    if not connection.has_extension("XTEST"):
        connection.close()
        cause = _("the X display {name} takes no simulated input", name=name)
        raise EmgdError(cause, remedy=_("enable its XTEST extension"))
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
        # Private, but it has no other way to take a connection, and its own dies with the X server.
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
        cause = _("the Xlib library is damaged ({name})", name=type(error).__name__)
        raise EmgdError(cause, remedy=_repair()) from error


def check() -> Finding:
    """python-xlib and pyautogui's older python3-xlib share the folder Xlib. The last to be installed wins."""
    import Xlib

    version = ".".join(map(str, Xlib.__version__))
    if Xlib.__version__ < OLDEST:
        detail = _("the old version {version} is in use, in place of python-xlib", version=version)
    elif _is_mixed():
        detail = _("some of python-xlib's files are missing or are another version's")
    else:
        return Finding("Xlib", "ok", _("python-xlib {version}", version=version))
    return Finding.of("Xlib", "warning", EmgdError(detail, remedy=f"{_repair()}."))


def _is_mixed() -> bool:
    """An installer that unpacks both at once may leave some files of each."""
    with suppress(metadata.PackageNotFoundError):  # the self-contained folder keeps no record
        for file in metadata.files("python-xlib") or []:
            if file.hash and file.parts[0] == "Xlib" and file.suffix == ".py":
                content = file.read_binary() if Path(file.locate()).is_file() else b""
                digest = hashlib.new(file.hash.mode, content).digest()
                if base64.urlsafe_b64encode(digest).rstrip(b"=").decode() != file.hash.value:
                    return True
    return False


def _repair() -> str:
    # Were python3-xlib removed instead, the next upgrade of emgd would install it again, on top.
    return install_advice("python-xlib", again=True)
