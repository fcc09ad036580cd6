"""The accessibility bus. Calls go out in batches, since a window takes hundreds."""

import os
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from jeepney import DBusAddress, HeaderFields, MatchRule, MessageType, Properties, new_method_call
from jeepney.io.blocking import open_dbus_connection
from jeepney.wrappers import DBusErrorResponse, unwrap_msg

from emgd import EmgdError
from emgd import translate as _
from emgd_controls.trees.base import NoAnswer

Ref = tuple[str, str]
"""An accessible object: its program's name on the bus, and its path."""

DESKTOP: Ref = ("org.a11y.atspi.Registry", "/org/a11y/atspi/accessible/root")
DAEMON: Ref = ("org.freedesktop.DBus", "/org/freedesktop/DBus")
PATIENCE_S = 1.5
_LAUNCHER = DBusAddress("/org/a11y/bus", "org.a11y.Bus", "org.a11y.Bus")


class Call(NamedTuple):
    to: Ref
    method: str
    """Such as "Accessible.GetRole". An interface that is not AT-SPI's is written in full."""
    signature: str | None = None
    body: tuple[Any, ...] = ()


def get(to: Ref, name: str) -> Call:
    """Of a property, such as "Accessible.Name"."""
    interface, name = name.split(".")
    return Call(to, "org.freedesktop.DBus.Properties.Get", "ss", (f"org.a11y.atspi.{interface}", name))


class Bus:
    def __init__(self) -> None:
        self.focused: dict[str, Ref] = {}
        """What each program last said had the focus. The latest to say so comes last."""
        self._overdue: dict[int, str] = {}
        """The calls that were given up on. Their programs are asked nothing more until they answer."""
        try:
            address, self.was_on = _switch_on()
            self._connection = open_dbus_connection(address)
        except (OSError, ValueError, RuntimeError, DBusErrorResponse):
            remedy = _("install the package at-spi2-core, and log in again")
            raise EmgdError(_("the desktop has no accessibility bus"), remedy=remedy) from None
        rule = MatchRule(type="signal", interface="org.a11y.atspi.Event.Object", member="StateChanged")
        rule.add_arg_condition(0, "focused")
        self.one(Call(DAEMON, "org.freedesktop.DBus.AddMatch", "s", (rule.serialise(),)))
        registry = (DESKTOP[0], "/org/a11y/atspi/registry")
        self.one(Call(registry, "Registry.RegisterEvent", "s", ("object:state-changed:focused",)))

    def one(self, call: Call) -> Any:
        return self.many([call])[0]

    def many(self, calls: Sequence[Call], *, within: float | None = None, forget: bool = False) -> list[Any]:
        """Each one's answer, or None for an error, as when the object has gone.

        One that is late raises `NoAnswer`, unless `within` gives the seconds after which it is None too.
        Its program then counts as hung until it answers, unless the call is one to `forget`.
        """
        answers: list[Any] = [None] * len(calls)
        waiting, hung = {}, self._hung()
        for number, (to, method, signature, body) in enumerate(calls):
            interface, __, member = method.rpartition(".")
            if to[0] in hung and within is None:
                raise NoAnswer
            if to[0] and to[0] not in hung:
                interface = interface if "." in interface else f"org.a11y.atspi.{interface}"
                serial = next(self._connection.outgoing_serial)
                message = new_method_call(DBusAddress(to[1], to[0], interface), member, signature, body)
                self._connection.send(message, serial)
                waiting[serial] = number
        deadline = time.monotonic() + (within or PATIENCE_S)
        with suppress(TimeoutError):
            while waiting:
                serial, body = self._receive(max(deadline - time.monotonic(), 0))
                if serial in waiting:
                    number = waiting.pop(serial)
                    value = body[0] if len(body) == 1 else body or None
                    answers[number] = value[1] if value and calls[number].method.endswith(".Get") else value
        if not forget:
            self._overdue |= {serial: calls[number].to[0] for serial, number in waiting.items()}
        if waiting and within is None:
            raise NoAnswer
        return answers

    def _hung(self) -> set[str]:
        with suppress(TimeoutError):
            while self._overdue:
                self._receive(0)
        return set(self._overdue.values())

    def _receive(self, seconds: float) -> tuple[int, tuple[Any, ...]]:
        """The serial of the call that it answers, if any, and its body."""
        message = self._connection.receive(timeout=seconds)
        kind, fields = message.header.message_type, message.header.fields
        if kind is MessageType.signal and message.body[:2] == ("focused", 1):
            program = fields[HeaderFields.sender]
            self.focused.pop(program, None)
            self.focused[program] = program, fields[HeaderFields.path]
        serial = fields.get(HeaderFields.reply_serial, 0)
        self._overdue.pop(serial, None)
        return serial, message.body if kind is MessageType.method_return else ()


def _switch_on() -> tuple[str, bool]:
    """Firefox and Qt have no tree until they are told that someone wants it.

    Gives the bus's address, and whether it was on already.
    """
    try:
        session = open_dbus_connection()
    except (OSError, KeyError, ValueError, RuntimeError):
        remedy = _("start emgd from within the desktop session")
        raise EmgdError(_("there is no session bus"), remedy=remedy) from None

    def ask(message: Any) -> Any:
        return unwrap_msg(session.send_and_get_reply(message, timeout=2))

    with session:
        # ScreenReaderEnabled is left alone: it would start a screen reader.
        status = Properties(_LAUNCHER.with_interface("org.a11y.Status"))
        if not (was_on := ask(status.get("IsEnabled"))[0][1]):
            ask(status.set("IsEnabled", "b", True))
        return os.environ.get("AT_SPI_BUS_ADDRESS") or ask(new_method_call(_LAUNCHER, "GetAddress"))[
            0
        ], was_on
