"""Just enough of the Wayland wire protocol to need no library and no other program."""

import os
import socket
import struct
from collections.abc import Callable
from pathlib import Path

from emgd.errors import EmgdError
from emgd.i18n import translate as _

Listener = Callable[[int, bytes], None]
"""Given an event's opcode and arguments."""

_DISPLAY = 1
_LOST = _("The Wayland compositor has closed or does not answer. emgd carries on when it is back.")
_GARBLED = _("The Wayland compositor sent a message that emgd cannot read")


class Wire:
    """A connection to the Wayland compositor. Raises `EmgdError` when that does not answer."""

    def __init__(self) -> None:
        self.globals: dict[int, str] = {}
        """The interface of each thing that the compositor offers."""
        self.descriptors: list[int] = []
        """Received with events, in order. Their listener takes them."""
        self._listeners: dict[int, Listener | None] = {_DISPLAY: self._on_display}
        self._unread = b""
        name = os.environ.get("WAYLAND_DISPLAY") or "wayland-0"
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.settimeout(2)
        try:
            self._socket.connect(str(Path(os.environ.get("XDG_RUNTIME_DIR", ""), name)))
            self._registry = self.new(self._on_registry)
            self.send(_DISPLAY, 1, self._registry)
            self.sync()
        except (OSError, EmgdError):
            self.close()
            raise EmgdError(_("no Wayland compositor answers on {name}", name=name)) from None

    def close(self) -> None:
        """The compositor destroys all that was made through it."""
        self._socket.close()
        while self.descriptors:
            os.close(self.descriptors.pop())

    def new(self, listener: Listener | None = None) -> int:
        """A number for a new object. The compositor insists that there be no gaps."""
        number = next(n for n in range(2, len(self._listeners) + 2) if n not in self._listeners)
        self._listeners[number] = listener
        return number

    def listen(self, number: int, listener: Listener) -> None:
        """To an object that the compositor has made."""
        self._listeners[number] = listener

    def offered(self, interface: str) -> list[int]:
        """The globals that have this interface."""
        return [name for name, offered in self.globals.items() if offered == interface]

    def bind(self, name: int, listener: Listener | None = None) -> int:
        """Version 1 of a global, which has all that emgd uses."""
        number = self.new(listener)
        self.send(self._registry, 0, name, self.globals[name], 1, number)
        return number

    def send(self, target: int, opcode: int, *arguments: int | str, descriptor: int | None = None) -> None:
        """Make a request of an object."""
        body = b"".join(map(_pack, arguments))
        message = struct.pack("=II", target, (8 + len(body)) << 16 | opcode) + body
        try:
            if descriptor is None:
                self._socket.sendall(message)
            else:
                socket.send_fds(self._socket, [message], [descriptor])
        except OSError:
            raise EmgdError(_LOST) from None

    def sync(self) -> None:
        """Wait until the compositor has dealt with all that was sent, and hear its events meanwhile."""
        done: list[int] = []
        self.send(_DISPLAY, 0, self.new(lambda opcode, _: done.append(opcode)))
        while not done:
            try:
                data, descriptors, _, _ = socket.recv_fds(self._socket, 65536, 32)
            except OSError:
                raise EmgdError(_LOST) from None
            if not data:
                raise EmgdError(_LOST)
            self.descriptors += descriptors
            self._unread += data
            self._dispatch()

    def _dispatch(self) -> None:
        while len(self._unread) >= 8:
            sender, word = struct.unpack_from("=II", self._unread)
            if (size := word >> 16) > len(self._unread):
                return
            if size < 8:
                raise EmgdError(_GARBLED, remedy=_("try another route."))
            body, self._unread = self._unread[8:size], self._unread[size:]
            if listener := self._listeners.get(sender):
                try:
                    listener(word & 0xFFFF, body)
                except (struct.error, IndexError):  # it lacks an argument or a descriptor
                    raise EmgdError(_GARBLED, remedy=_("try another route.")) from None

    def _on_display(self, opcode: int, body: bytes) -> None:
        if opcode == 0:
            cause = " ".join(string_at(body, 8).split())
            remedy = _("try another route.")
            raise EmgdError(_("The Wayland compositor refused emgd ({cause})", cause=cause), remedy=remedy)
        self._listeners.pop(struct.unpack("=I", body)[0], None)

    def _on_registry(self, opcode: int, body: bytes) -> None:
        (name,) = struct.unpack_from("=I", body)
        if opcode == 0:
            self.globals[name] = string_at(body, 4)
        else:
            self.globals.pop(name, None)


def _pack(argument: int | str) -> bytes:
    if isinstance(argument, int):
        return struct.pack("=I", argument & 0xFFFFFFFF)
    text = argument.encode() + b"\0"
    return struct.pack("=I", len(text)) + text + bytes(-len(text) % 4)


def string_at(body: bytes, offset: int) -> str:
    (length,) = struct.unpack_from("=I", body, offset)
    return body[offset + 4 : offset + 3 + length].decode(errors="replace")
