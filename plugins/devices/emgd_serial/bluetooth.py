"""A Bluetooth serial link by address, where Python was built with it."""

from contextlib import suppress

from emgd import EmgdError, open_rfcomm
from emgd import translate as _

_CONNECT_S = 6.0
_PATIENCE_S = 0.1


class Bluetooth:
    """It reads and writes as a `Port` does."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._socket = open_rfcomm(name.partition("://")[2], 1, _CONNECT_S)
        self._socket.settimeout(_PATIENCE_S)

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
        cause = _("the link was lost")
        return EmgdError(cause, remedy=_("check the sensor's battery, and bring it nearer."), place=self.name)
