"""What a Linux desktop offers the tray: a place for its icon, and notifications."""

import html
import sys
from contextlib import closing, suppress
from typing import Any

_BUS = ("org.freedesktop.DBus", "/org/freedesktop/DBus")


def has_tray() -> bool:
    return sys.platform != "linux" or has_status_notifier() or _has_xembed_tray()


def has_session_bus() -> bool:
    return _call(*_BUS, "GetId", "") is not None


def has_status_notifier() -> bool:
    return _call(*_BUS, "NameHasOwner", "s", "org.kde.StatusNotifierWatcher") == (True,)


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
    with suppress(Exception):  # no display, or an Xlib that cannot reach it
        from Xlib.display import Display

        with closing(Display()) as display:
            selection = display.intern_atom(f"_NET_SYSTEM_TRAY_S{display.get_default_screen()}")
            return bool(display.get_selection_owner(selection))
    return False
