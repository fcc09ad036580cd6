"""A Bluetooth serial link by address, where Python was built with it."""

import socket

from emgd.errors import EmgdError
from emgd.i18n import translate as _


def open_rfcomm(address: str, channel: int, timeout_s: float) -> socket.socket:
    """A socket that is connected to a paired device, or an `EmgdError` with the remedy."""
    place = f"bluetooth://{address}"
    family, protocol = (getattr(socket, name, None) for name in ("AF_BLUETOOTH", "BTPROTO_RFCOMM"))
    if family is None or protocol is None:
        remedy = _("pair the sensor or chair, and give its serial device as 'port'.")
        raise EmgdError(_("this Python has no Bluetooth sockets"), remedy=remedy, place=place)
    link = None
    try:
        link = socket.socket(family, socket.SOCK_STREAM, protocol)
        link.settimeout(timeout_s)
        link.connect((address, channel))
    except OSError as error:
        if link:
            link.close()
        cause = _("cannot connect ({reason})", reason=error.strerror or error)
        raise EmgdError(cause, remedy=_("check that it is on and paired."), place=place) from error
    return link
