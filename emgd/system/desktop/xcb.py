"""Requests to the X server. They go through libxcb, which Qt needs anyway, so they are authorised wherever Qt is."""

import ctypes
import os
import struct
from ctypes import c_size_t, c_uint, c_uint8, c_void_p

from emgd.errors import EmgdError
from emgd.i18n import translate as _

INTERN_ATOM, CHANGE_PROPERTY, GET_PROPERTY = 16, 18, 20
LONGEST_PROPERTY = 4096
"""In words of four bytes."""
_CHECKED = 1


class _Piece(ctypes.Structure):
    _fields_ = (("data", c_void_p), ("size", c_size_t))


class _Request(ctypes.Structure):
    _fields_ = (("pieces", c_size_t), ("extension", c_void_p), ("opcode", c_uint8), ("void", c_uint8))


class Connection:
    def __init__(self) -> None:
        name = os.environ.get("DISPLAY", "")
        unanswered = EmgdError(_("display {display} does not answer", display=name))
        try:
            xcb = self._xcb = ctypes.CDLL("libxcb.so.1")
        except OSError:
            raise unanswered from None
        xcb.xcb_connect.restype = xcb.xcb_wait_for_reply.restype = xcb.xcb_get_setup.restype = c_void_p
        xcb.xcb_send_request.restype = c_uint
        self._free = ctypes.CDLL(None).free
        self._atoms: dict[str, int] = {}
        # Told only a number, libxcb would try the network when there is no such display.
        self._connection = c_void_p(xcb.xcb_connect(os.fsencode("unix/" * name.startswith(":") + name), None))
        if xcb.xcb_connection_has_error(self._connection):
            self.close()
            raise unanswered
        setup = xcb.xcb_get_setup(self._connection)
        vendor, formats = struct.unpack_from("H3xB", ctypes.string_at(setup, 40), 24)
        self.root = c_uint.from_address(setup + 40 + vendor + -vendor % 4 + 8 * formats).value

    def close(self) -> None:
        self._xcb.xcb_disconnect(self._connection)

    def atom(self, name: str) -> int:
        if name not in self._atoms:
            reply = self.ask(INTERN_ATOM, struct.pack("H2x", len(name)) + name.encode())
            self._atoms[name] = struct.unpack_from("I", reply, 8)[0] if reply else 0
        return self._atoms[name]

    def property(self, window: int, name: str) -> bytes:
        reply = self.ask(GET_PROPERTY, struct.pack("5I", window, self.atom(name), 0, 0, LONGEST_PROPERTY))
        return reply and reply[32 : 32 + struct.unpack_from("I", reply, 16)[0] * reply[1] // 8]

    def numbers(self, window: int, name: str) -> list[int]:
        data = self.property(window, name)
        return list(struct.unpack_from(f"{len(data) // 4}I", data))

    def set_numbers(self, window: int, name: str, numbers: list[int]) -> None:
        head = struct.pack("3IB3xI", window, self.atom(name), self.atom("CARDINAL"), 32, len(numbers))
        self.order(CHANGE_PROPERTY, head + struct.pack(f"{len(numbers)}I", *numbers))

    def ask(self, opcode: int, body: bytes, minor: int = 0) -> bytes:
        """The whole reply, or nothing after an error: any window may vanish at any time."""
        number = self._send(opcode, body, minor, void=False)
        if not (address := self._xcb.xcb_wait_for_reply(self._connection, number, None)):
            return b""
        (words,) = struct.unpack("4xI", ctypes.string_at(address, 8))
        reply = ctypes.string_at(address, 32 + 4 * words)
        self._free(c_void_p(address))
        return reply

    def order(self, opcode: int, body: bytes, minor: int = 0) -> None:
        self._xcb.xcb_discard_reply(self._connection, self._send(opcode, body, minor, void=True))
        self._xcb.xcb_flush(self._connection)

    def _send(self, opcode: int, body: bytes, minor: int, *, void: bool) -> c_uint:
        # libxcb fills in the opcode and the length, and needs two spare pieces in front.
        packet = bytes([0, minor, 0, 0]) + body + bytes(-len(body) % 4)
        buffer = ctypes.create_string_buffer(packet, len(packet))
        pieces = (_Piece * 3)(_Piece(), _Piece(), _Piece(ctypes.addressof(buffer), len(packet)))
        first, request = ctypes.byref(pieces, 2 * ctypes.sizeof(_Piece)), _Request(1, None, opcode, void)
        return c_uint(self._xcb.xcb_send_request(self._connection, _CHECKED, first, ctypes.byref(request)))
