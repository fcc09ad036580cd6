"""Messages as they travel: a JSON object on one line, with the protocol's version."""

import json
from typing import IO, Any

from emgd.errors import EmgdError
from emgd.i18n import translate as _

VERSION = 1
MAX_REQUEST_BYTES = 64 * 1024
MAX_REPLY_BYTES = 64 * 1024 * 1024

Message = dict[str, Any]


def send(stream: IO[bytes], message: Message) -> None:
    stream.write(json.dumps({"version": VERSION, **message}).encode() + b"\n")
    stream.flush()


def receive(stream: IO[bytes], limit: int = MAX_REPLY_BYTES) -> Message | None:
    """The next message, or None when the other side has gone."""
    line = stream.readline(limit + 1)
    if len(line) > limit:
        raise EmgdError(_("a message may be {limit} bytes at most", limit=limit))
    if not line.endswith(b"\n"):
        return None
    try:
        message = json.loads(line)
    except (ValueError, RecursionError):
        message = None
    if not isinstance(message, dict):
        raise EmgdError(_("a message must be a JSON object on one line"))
    if message.pop("version", None) != VERSION:
        cause = _("this side speaks version {version} of the control protocol", version=VERSION)
        raise EmgdError(cause, remedy=_("restart emgd after an upgrade"))
    return message
