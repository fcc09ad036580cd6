"""An open port: pyserial, with each of its ways of failing turned into a remedy."""

import errno
import os
import select
import sys
from contextlib import suppress
from pathlib import Path

import serial

from emgd import EmgdError
from emgd import translate as _
from emgd_serial.address import is_url

_PATIENCE_S = 0.1
_WRITE_S = 0.5
_MOST_BYTES = 65_536
# On Windows pyserial keeps the system's error only as text, in which its class's name is never translated.
_WINDOWS_CAUSES = {"FileNotFoundError": errno.ENOENT, "PermissionError": errno.EBUSY}
_WINDOWS_SETUP = "Cannot configure port"  # it opened, so a permission error here means no other program


class Port:
    def __init__(self, name: str, baud: int) -> None:
        self.name = name
        # Exception, here and below: pyserial lets OSError, ValueError and termios.error through as well.
        try:
            self._serial = serial.serial_for_url(
                name, baudrate=baud, timeout=_PATIENCE_S, exclusive=True, do_not_open=True
            )
            # With a descriptor, one wait and one read take all that has come. A socket has no other way.
            self._selectable = type(self._serial).fileno is not serial.SerialBase.fileno
            if self._selectable:
                self._serial.timeout = 0
            if not name.lower().startswith("rfc2217:"):  # it refuses to have one
                self._serial.write_timeout = _WRITE_S
            self._serial.open()
        except Exception as error:
            cause, remedy = _why_not_open(name, baud, error)
            raise EmgdError(cause, remedy=remedy, place=name) from error
        with suppress(Exception):  # FTDI chips otherwise hold bytes for 16 ms; most ports lack the setting
            self._serial.set_low_latency_mode(True)

    def read(self) -> bytes:
        """All that has arrived, as soon as there is any; nothing after a tenth of a second."""
        try:
            if self._selectable:
                ready, _, _ = select.select([self._serial], [], [], _PATIENCE_S)
                return bytes(self._serial.read(_MOST_BYTES)) if ready else b""
            first = self._serial.read(1)
            return bytes(first and first + self._serial.read(min(self._serial.in_waiting, _MOST_BYTES)))
        except Exception as error:
            raise self._lost() from error

    def write(self, data: bytes) -> None:
        try:
            self._serial.write(data)
        except Exception as error:
            raise self._lost() from error

    def close(self) -> None:
        with suppress(Exception):
            self._serial.close()

    def _lost(self) -> EmgdError:
        cause = _("the sensor was disconnected, or another program is reading it")
        return EmgdError(cause, remedy=_("check its cable and power."), place=self.name)


def permission_remedy(name: str) -> str:
    group = "dialout"
    if sys.platform != "win32":
        import grp

        with suppress(OSError, KeyError):
            owner = grp.getgrgid(Path(name).stat().st_gid)
            if owner.gr_gid == 0 or owner.gr_gid in os.getgroups():
                return _("give your user read and write access to {name} with a udev rule.", name=name)
            group = owner.gr_name
    return _("run 'sudo usermod -aG {group} $USER', then log out and in again.", group=group)


def _why_not_open(name: str, baud: int, error: Exception) -> tuple[str, str]:
    """The cause and the remedy."""
    code, origin = getattr(error, "errno", None), error.__context__ or error
    code = code or next((number for text, number in _WINDOWS_CAUSES.items() if text in str(error)), None)
    if _WINDOWS_SETUP in str(error):
        cause = _("this is not a working serial port, or it cannot run at {baud} baud", baud=baud)
        return cause, _("plug the sensor in again, and check 'port' and 'baud' in the profile.")
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO, errno.EIO):
        return _("no sensor is there"), _("plug it in, or correct 'port' in the profile.")
    if code in (errno.EACCES, errno.EPERM):
        return _("you may not use this port"), permission_remedy(name)
    if code in (errno.EBUSY, errno.EAGAIN):
        return _("another program is using it"), _("close any serial monitor, or stop the other emgd.")
    if code == errno.EISDIR or type(origin).__module__ == "termios":
        return _("this is not a working serial port"), _("correct 'port' in the profile.")
    if isinstance(error, ValueError | NotImplementedError) and not is_url(
        name
    ):  # the one value that it is given
        return _("it cannot run at {baud} baud", baud=baud), _("set 'baud' to what the sensor uses.")
    remedy = _("check that the sensor is on, and 'port' in the profile.")
    return _("cannot connect ({reason})", reason=origin), remedy
