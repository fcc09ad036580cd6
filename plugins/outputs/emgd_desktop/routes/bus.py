"""The session bus, and what the two remote-desktop services on it have in common."""

from abc import abstractmethod
from collections import deque
from typing import Any

from jeepney import DBusAddress, DBusErrorResponse, MatchRule, MessageType, new_method_call
from jeepney.io.blocking import open_dbus_connection

from emgd import EmgdError
from emgd import translate as _
from emgd_desktop.routes.users_layout import OnUsersLayout
from emgd_desktop.wayland import layout

DAEMON = DBusAddress("/org/freedesktop/DBus", "org.freedesktop.DBus", "org.freedesktop.DBus")

_KEYSYM = 1 << 30
"""Marks a code that the compositor is to look up itself."""
_VOID = 0xFFFFFF


class BusError(EmgdError):
    pass


class Bus:
    def __init__(self) -> None:
        try:
            self._connection = open_dbus_connection()
        except (OSError, KeyError, ValueError, RuntimeError):
            cause = _("there is no session bus")
            raise BusError(cause, remedy=_("start emgd from within the desktop session")) from None

    def close(self) -> None:
        self._connection.close()

    def call(self, to: DBusAddress, method: str, signature: str = "", *body: Any, timeout: float = 2) -> Any:
        """The first value of the reply, if it has one."""
        try:
            message = new_method_call(to, method, signature or None, body)
            reply = self._connection.send_and_get_reply(message, timeout=timeout)
        except OSError:
            cause = _("{bus_name} does not answer. emgd carries on when it does.", bus_name=to.bus_name)
            raise BusError(cause) from None
        if reply.header.message_type is MessageType.error:
            # Only the error's name: its text might quote a key.
            cause = _(
                "{bus_name} refused {method} ({name}). If the screen is locked, emgd carries on when it is "
                "unlocked.",
                bus_name=to.bus_name,
                method=method,
                name=DBusErrorResponse(reply).name,
            )
            raise BusError(cause)
        return reply.body[0] if reply.body else None

    def get(self, owner: DBusAddress, name: str, timeout: float = 2) -> Any:
        properties = owner.with_interface("org.freedesktop.DBus.Properties")
        return self.call(properties, "Get", "ss", owner.interface, name, timeout=timeout)[1]

    def listen(self, **match: str) -> deque[Any]:
        """A queue that fills with the matching signals during any call."""
        rule = MatchRule(type="signal", **match)
        self.call(DAEMON, "AddMatch", "s", rule.serialise())
        queue: deque[Any] = self._connection.filter(rule, bufsize=16).queue
        return queue


class RemoteDesktop(OnUsersLayout):
    @abstractmethod
    def notify_key(self, method: str, number: int, down: bool) -> None: ...

    def plug_in(self) -> None:
        """Have the device made now: a window that had no mouse or keyboard would miss its first event."""
        if self.kind == "mouse":
            self.move(0, 0)
        else:
            self.key(_KEYSYM | _VOID, True)
            self.key(_KEYSYM | _VOID, False)

    def key(self, code: int, down: bool) -> None:
        method = "NotifyKeyboardKeysym" if code & _KEYSYM else "NotifyKeyboardKeycode"
        self.notify_key(method, code & ~_KEYSYM, down)

    def uncertain_codes(self, character: str, strokes: list[list[int]], caps_lock: bool) -> list[int]:
        if strokes and not any(strokes):
            return []
        # The compositor knows the active layout, but drops what that lacks without a word.
        if not (all(strokes) if strokes else character.isascii()):
            self.warn(_("Some characters arrive only while a keyboard layout that has them is active."))
        if caps_lock and len(character.swapcase()) == 1:
            character = character.swapcase()
        return [_KEYSYM | layout.keysym_of(character)]
