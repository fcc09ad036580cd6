"""Which ports a profile may name. Profiles travel by mail, and some of pyserial's URLs do more than read."""

import ipaddress
import re
from urllib.parse import parse_qs, urlsplit

from emgd import InvalidValue
from emgd import translate as _

# Each scheme, with the options that neither write a file, choose a class nor set up logging.
_SCHEMES: dict[str, set[str]] = {
    "alt": set(),
    "bluetooth": set(),
    "cp2110": set(),
    "hwgrep": set(),
    "loop": set(),
    "rfc2217": {"ign_set_control", "poll_modem", "timeout"},
    "socket": set(),
    "spy": {"all", "color", "raw"},
}
_NETWORK = ("rfc2217", "socket")


def is_url(port: str) -> bool:
    return "://" in port


def is_bluetooth(port: str) -> bool:
    return port.lower().startswith("bluetooth://")


def vet(port: str) -> str:
    """`port`, or a ValueError that says why not."""
    if not port.isprintable():
        raise ValueError(_("a port's name cannot hold control characters"))
    scheme, __, path = port.partition("://") if is_url(port) else ("", "", port)
    scheme = scheme.lower()
    if re.match(r"[\\/]{2}|[\\/]\?\?", path) and not re.fullmatch(r"\\\\\.\\\w+", path):
        cause = _("a network path is not a serial port")
        raise InvalidValue(cause, remedy=_("use a name such as COM3 or /dev/ttyACM0"))
    if not is_url(port):
        return port
    if scheme not in _SCHEMES:
        cause = _("'{scheme}://' is not a kind of port", scheme=scheme)
        raise InvalidValue(cause, remedy=_("choose from {choices}", choices=", ".join(_SCHEMES)))
    if is_bluetooth(port) and not re.fullmatch(r"[0-9A-F]{2}(:[0-9A-F]{2}){5}", path, re.IGNORECASE):
        raise ValueError(_("give the sensor's address, as in bluetooth://20:16:07:18:15:58"))
    if scheme == "hwgrep":
        options = path.split("&")[1:]  # these would open ports to try them, or choose by position
    else:
        options = list(parse_qs(urlsplit(port).query, keep_blank_values=True))
    for option in options:
        if option not in _SCHEMES[scheme]:
            raise InvalidValue(
                _("a profile may not use the option '{option}' of {scheme}://", option=option, scheme=scheme),
                remedy=_("remove it"),
            )
    if scheme in _NETWORK and not (urlsplit(port).hostname and urlsplit(port).port):
        raise ValueError(_("give a host and a port number, as in {scheme}://localhost:7000", scheme=scheme))
    return port


def other_host(port: str) -> str | None:
    """The other computer that `port` would reach, if any."""
    if port.partition("://")[0].lower() not in _NETWORK:
        return None
    host = urlsplit(port).hostname or ""
    try:
        return None if host == "localhost" or ipaddress.ip_address(host).is_loopback else host
    except ValueError:
        return host
