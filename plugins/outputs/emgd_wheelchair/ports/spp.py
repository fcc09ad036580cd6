"""Bluetooth SPP by address, where Python was built with it."""

from emgd import open_rfcomm
from emgd import translate as _

_CONNECT_S = 10.0


class SppPort:
    def __init__(self, address: str, channel: int) -> None:
        self._socket = open_rfcomm(address, channel, _CONNECT_S)
        self._socket.setblocking(False)

    def write(self, data: bytes) -> None:
        if self._socket.send(data) != len(data):
            raise OSError(_("the link is full"))

    def read(self) -> bytes:
        try:
            data = self._socket.recv(4096)
        except BlockingIOError:
            return b""
        if not data:
            raise OSError(_("the link was closed"))
        return data

    def busy(self) -> bool:
        return False

    def discard(self) -> None:
        """A socket cannot take bytes back. It never holds more than one unanswered command."""

    def close(self) -> None:
        self._socket.close()
