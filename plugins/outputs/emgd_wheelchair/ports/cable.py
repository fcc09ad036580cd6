"""A serial device, which may be Bluetooth SPP that the system has bound."""

import errno
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import serial

from emgd import EmgdError
from emgd import translate as _

_MOST_BYTES = 4096
_DRAIN_S = 0.1


@contextmanager
def _as_os_error() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # pyserial lets termios.error and ValueError through as well
        raise OSError(str(error)) from error


class SerialPort:
    def __init__(self, name: str, baud: int) -> None:
        try:
            self._serial = serial.Serial(name, baud, timeout=0, write_timeout=0, exclusive=True)
        except Exception as error:
            cause, remedy = _why_not_open(error)
            raise EmgdError(cause, remedy=remedy, place=name) from error
        with suppress(Exception):  # FTDI chips otherwise hold bytes for 16 ms; most ports lack the setting
            self._serial.set_low_latency_mode(True)

    def write(self, data: bytes) -> None:
        with _as_os_error():
            # pyserial's own write spins for ever on a full port, even with a timeout of 0.
            taken = self._serial.write(data) if os.name == "nt" else os.write(self._serial.fileno(), data)
        if taken != len(data):
            raise OSError(_("the port is full"))

    def read(self) -> bytes:
        with _as_os_error():
            return bytes(self._serial.read(_MOST_BYTES))

    def busy(self) -> bool:
        with _as_os_error():
            return bool(self._serial.out_waiting)

    def discard(self) -> None:
        with _as_os_error():
            self._serial.reset_output_buffer()

    def close(self) -> None:
        """The last stop is given a moment to leave. Closing would wait half a minute for a stalled port."""
        deadline = time.monotonic() + _DRAIN_S
        with suppress(OSError):
            while self.busy():
                if time.monotonic() > deadline:
                    self.discard()
                    break
                time.sleep(0.005)
        with suppress(Exception):
            self._serial.close()


def _why_not_open(error: Exception) -> tuple[str, str]:
    """The cause and the remedy."""
    code = getattr(error, "errno", None)
    # On Windows pyserial keeps the system's error only as text, in which its class's name is never translated.
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO, errno.EIO) or "FileNotFoundError" in str(error):
        return _("no chair is there"), _("plug it in, or correct its port.")
    if code in (errno.EACCES, errno.EPERM):
        return _("you may not use this port"), _(
            "join its group, usually dialout, then log out and in again."
        )
    if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in str(error):
        return (
            _("it is in use, perhaps as the sensor's port or by a running emgd"),
            _("free it, or correct the port."),
        )
    return _("this is not a working serial port"), _("correct the chair's port and baud.")
