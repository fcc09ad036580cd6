"""Bluetooth SPP by address, where Python was built with it."""

import socket

from emgd import EmgdError
from emgd import translate as _

_CONNECT_S = 10.0


class SppPort:
    def __init__(self, address: str, channel: int) -> None:
        family, protocol = (getattr(socket, name, None) for name in ("AF_BLUETOOTH", "BTPROTO_RFCOMM"))
        if family is None or protocol is None:
            raise EmgdError(
                _("bluetooth://{address}: this Python has no Bluetooth sockets", address=address),
                remedy=_("pair the chair, and give its serial device as the port."),
            )
        link = None
        try:
            link = socket.socket(family, socket.SOCK_STREAM, protocol)
            link.settimeout(_CONNECT_S)
            link.connect((address, channel))
        except OSError as error:
            if link:
                link.close()
            raise EmgdError(
                _(
                    "bluetooth://{address}: cannot connect ({strerror})",
                    address=address,
                    strerror=error.strerror or error,
                ),
                remedy=_("check that the chair is on and paired."),
            ) from error
        link.setblocking(False)
        self._socket = link

    def write(self, data: bytes) -> None:
        if self._socket.send(data) != len(data):
            raise OSError("the link is full")

    def read(self) -> bytes:
        try:
            data = self._socket.recv(4096)
        except BlockingIOError:
            return b""
        if not data:
            raise OSError("the link was closed")
        return data

    def busy(self) -> bool:
        return False

    def discard(self) -> None:
        """A socket cannot take bytes back. It never holds more than one unanswered command."""

    def close(self) -> None:
        self._socket.close()
