"""A Bluetooth serial link by address, where Python was built with it."""

import socket
from contextlib import suppress

from emgd import EmgdError
from emgd import translate as _

_CONNECT_S = 6.0
_PATIENCE_S = 0.1


class Bluetooth:
    """It reads and writes as a `Port` does."""

    def __init__(self, name: str) -> None:
        self.name = name
        family, protocol = (getattr(socket, word, None) for word in ("AF_BLUETOOTH", "BTPROTO_RFCOMM"))
        if family is None or protocol is None:
            raise EmgdError(
                _("this Python has no Bluetooth sockets"),
                remedy=_("pair the sensor, and give its serial device as 'port'."),
                place=name,
            )
        link = None
        try:
            link = socket.socket(family, socket.SOCK_STREAM, protocol)
            link.settimeout(_CONNECT_S)
            link.connect((name.partition("://")[2], 1))
        except OSError as error:
            if link:
                link.close()
            raise EmgdError(
                _("cannot connect ({strerror})", strerror=error.strerror or error),
                remedy=_("check that the sensor is on and paired."),
                place=name,
            ) from error
        link.settimeout(_PATIENCE_S)
        self._socket = link

    def read(self) -> bytes:
        with suppress(OSError):
            try:
                if data := self._socket.recv(65_536):
                    return data
            except TimeoutError as error:
                if not error.errno:  # with one, it is the radio link that has timed out
                    return b""
        raise self._lost()

    def write(self, data: bytes) -> None:
        try:
            self._socket.sendall(data)
        except OSError as error:
            raise self._lost() from error

    def close(self) -> None:
        self._socket.close()

    def _lost(self) -> EmgdError:
        return EmgdError(
            _("the link was lost"),
            remedy=_("check the sensor's battery, and bring it nearer."),
            place=self.name,
        )
