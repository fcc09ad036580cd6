"""What each desktop offers the tray: a place for its icon, and notifications."""

import html
import struct
import sys
from collections.abc import Callable
from contextlib import closing, suppress
from importlib import import_module
from typing import Any

from emgd.errors import EmgdError
from emgd.system.desktop.xcb import Connection

_SELECTION_OWNER = 23
_BUS = ("org.freedesktop.DBus", "/org/freedesktop/DBus")


def has_tray() -> bool:
    return sys.platform != "linux" or has_status_notifier() or _has_xembed_tray()


def has_session_bus() -> bool:
    return _call(*_BUS, "GetId", "") is not None


def has_status_notifier() -> bool:
    return _call(*_BUS, "NameHasOwner", "s", "org.kde.StatusNotifierWatcher") == (True,)


def pystray_has_menu() -> bool:
    """On Linux that takes PyGObject, which a virtual environment lacks, and a session bus."""
    if sys.platform == "linux" and not has_session_bus():
        return False
    try:
        import pystray
    except Exception:  # it connects to the display as it is imported
        return False
    return bool(pystray.Icon.HAS_MENU)


def menu_label(text: str) -> str:
    """Windows takes an ampersand for the mark of a shortcut."""
    return text.replace("&", "&&") if sys.platform == "win32" else text


def draw_safely(draw: Callable[[], None]) -> None:
    """Change the icon from any thread. AppKit may be touched only from the main one."""
    if sys.platform == "darwin":
        import_module("PyObjCTools.AppHelper").callAfter(draw)
    else:
        draw()


def notify(text: str) -> bool:
    """Show a notification, with or without a tray. False if nothing here shows them."""
    service = ("org.freedesktop.Notifications", "/org/freedesktop/Notifications")
    if (abilities := _call(*service, "GetCapabilities", "")) is None:
        return False
    body = html.escape(text, quote=False) if "body-markup" in abilities[0] else text
    return bool(
        _call(*service, "Notify", "susssasa{sv}i", "emgd", 0, "dialog-warning", "emgd", body, [], {}, 20_000)
    )


def _call(name: str, path: str, method: str, signature: str, *body: Any) -> tuple[Any, ...] | None:
    if sys.platform == "linux":
        from jeepney import DBusAddress, new_method_call
        from jeepney.io.blocking import open_dbus_connection
        from jeepney.wrappers import unwrap_msg

        with suppress(Exception), open_dbus_connection() as bus:  # no bus, no such service, no answer
            call = new_method_call(DBusAddress(path, name, name), method, signature, body)
            return tuple(unwrap_msg(bus.send_and_get_reply(call, timeout=2)))
    return None


def _has_xembed_tray() -> bool:
    with suppress(EmgdError), closing(Connection()) as x:
        return any(x.ask(_SELECTION_OWNER, struct.pack("I", x.atom("_NET_SYSTEM_TRAY_S0")))[8:12])
    return False
