"""Lists of channels, as people write them."""

import re
from typing import Literal, overload

from emgd.errors import InvalidValue
from emgd.i18n import translate as _
from emgd.plugin.device import MAX_CHANNELS


@overload
def parse_channels(text: str) -> list[int]: ...
@overload
def parse_channels(text: str, *, names: Literal[True]) -> list[int | str]: ...
def parse_channels(text: str, *, names: bool = False) -> list[int] | list[int | str]:
    """The channels in a text such as "1-4, 9", counted from 1. With `names`, any other part is a name."""
    channels: list[int | str] = []
    # A name may hold spaces, so among names only a comma separates.
    parts = text.split(",") if names else re.sub(r"\s*([-–:])\s*", r"\1", text).replace(",", " ").split()
    for part in filter(None, map(str.strip, parts)):
        span = re.fullmatch(r"(\d{1,4})(?:\s*[-–:]\s*(\d{1,4}))?", part)
        if names and not span:
            channels.append(part)
        elif span and 1 <= (first := int(span[1])) <= (last := int(span[2] or first)) <= MAX_CHANNELS:
            channels += range(first, last + 1)
        else:
            cause = _("{given!r} is no list of channels", given=part[:40])
            raise InvalidValue(cause, remedy=_('count upwards from 1, such as "1-48" or "1-4, 9"'))
        if len(set(channels)) < len(channels):
            raise InvalidValue(_("a channel is there twice"), remedy=_("remove one"))
    return channels
