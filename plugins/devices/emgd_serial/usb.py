"""Finding a sensor by its USB identity when its port's name has changed. Nothing here opens a port."""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from serial.tools import list_ports

from emgd import EmgdError, read_text, write_atomically
from emgd import translate as _
from emgd_serial.address import is_url

_MEMORY_VERSION = 1


class Listed(NamedTuple):
    """A port that the system lists."""

    name: str
    description: str
    identity: str
    """`vid:pid`, then `:serial` if it has a serial number. Empty if it is not on USB."""

    def matches(self, usb: str) -> bool:
        return f"{self.identity}:".lower().startswith(f"{usb}:".lower())

    def is_at(self, port: str) -> bool:
        return _canonical(self.name) == _canonical(port)


def listed() -> list[Listed]:
    try:
        found = list(list_ports.comports())
    except (OSError, TypeError, ValueError):  # a device left while pyserial was reading about it
        return []
    ports = []
    for port in found:
        on_usb = port.vid is not None and port.pid is not None
        identity = f"{port.vid:04x}:{port.pid:04x}:{port.serial_number or ''}".rstrip(":") if on_usb else ""
        ports.append(Listed(port.device, port.description or "", identity))
    return sorted(ports)


def _canonical(name: str) -> str:
    if not name.startswith("/"):
        return name.removeprefix("\\\\.\\").upper()  # Windows
    return os.path.realpath(name).replace("/dev/tty.", "/dev/cu.")  # macOS has two names for each port


class Finder:
    """Chooses the one port to open for a profile's `port` and `usb`."""

    def __init__(self, port: str, usb: str | None, data_folder: Path) -> None:
        self._port, self._usb = port, usb
        self._file = data_folder / f"port-{hashlib.sha256(port.encode()).hexdigest()[:16]}.json"

    def find(self) -> str:
        if is_url(self._port):
            return self._port
        usb, had_twin = (self._usb, False) if self._usb else self._recall()
        if not usb:
            return self._port
        matches = [port for port in listed() if port.matches(usb)]
        if self._port and any(port.is_at(self._port) for port in matches):
            return self._port
        if not matches:
            if self._usb:
                cause = _("USB {usb}: no such sensor is plugged in", usb=usb)
                raise EmgdError(cause, remedy=_("plug it in, or correct 'usb'."))
            return self._port  # perhaps the sensor was replaced
        if len(matches) > 1 or had_twin:
            # A clone with no serial number looks like any other board with its chip, even a relay.
            cause = _(
                "the sensor cannot be told from an identical USB device (found: {value})",
                value=", ".join(port.name for port in matches),
            )
            remedy = _("set 'port' to the right one, on Linux by its name in /dev/serial/by-path.")
            raise EmgdError(cause, remedy=remedy, place=self._port or "USB " + usb)
        return matches[0].name

    def remember(self, name: str) -> None:
        """Note what is at `name`, now that it has proved to be the sensor."""
        if self._usb or is_url(name):
            return
        ports = listed()
        for usb in [port.identity for port in ports if port.identity and port.is_at(name)]:
            has_twin = sum(port.matches(usb) for port in ports) > 1
            if (usb, has_twin) != self._recall():
                memory = {"version": _MEMORY_VERSION, "port": self._port, "usb": usb, "twin": has_twin}
                with suppress(EmgdError):  # a full disk must not cost the user the sensor
                    write_atomically(self._file, json.dumps(memory))

    def _recall(self) -> tuple[str, bool]:
        with suppress(EmgdError, ValueError, RecursionError):
            match json.loads(read_text(self._file)):
                case {"version": version, "usb": str(usb), "twin": bool(twin)} if version == _MEMORY_VERSION:
                    return usb, twin
        return "", False
