"""Which ports a profile may name. Profiles travel by mail, so none reaches a network or searches for a chair."""

import re

from emgd import translate as _

_MAC = r"[0-9A-F]{2}(?::[0-9A-F]{2}){5}"
SPP = re.compile(rf"bluetooth://(?P<address>{_MAC})(?:/(?P<channel>[1-9]|[12]\d|30))?", re.IGNORECASE)
# macOS hides a device's address behind a UUID.
BLE = re.compile(
    rf"ble://(?P<address>{_MAC}|[0-9A-F]{{8}}(?:-[0-9A-F]{{4}}){{4}}[0-9A-F]{{8}})", re.IGNORECASE
)
_DEVICE = re.compile(r"(\\\\\.\\)?COM\d+|/(?![/\\?]).+", re.IGNORECASE)


def vet(port: str) -> str:
    """`port`, or a ValueError that says why not."""
    if port and not (port.isprintable() and any(kind.fullmatch(port) for kind in (SPP, BLE, _DEVICE))):
        raise ValueError(
            _("write a port as /dev/ttyUSB0, COM4, bluetooth://00:11:22:33:44:55 or ble://00:11:22:33:44:55")
        )
    return port


def is_wireless(port: str) -> bool:
    """As far as its name tells."""
    return bool(SPP.fullmatch(port) or BLE.fullmatch(port)) or port.startswith("/dev/rfcomm")
