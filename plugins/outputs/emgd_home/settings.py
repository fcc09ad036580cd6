"""The table [outputs.home]."""

import re
from collections.abc import Callable
from typing import Annotated, Any
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator

from emgd import InvalidValue, Secret, Settings, secret, setting
from emgd import translate as _
from emgd.boards import Text
from emgd_home.entity import KINDS, spelt

MOST_ENTITIES, MOST_PHONES = 100, 10


def _address(text: str) -> str:
    """People copy it from a browser, with the page that they were on. Home Assistant is always at the root."""
    if not (text := text.strip()):
        return ""
    try:
        parts = urlsplit(text if "://" in text else f"http://{text}")
        sound = parts.scheme in ("http", "https") and parts.port != 0
    except ValueError:
        sound = False
    # Without "@" and the like, the host that a person reads is the host that gets the token.
    if not (sound and re.fullmatch(r"(\w[\w.-]*|\[[\da-f:.]+\])(:\d+)?", parts.netloc.lower(), re.ASCII)):
        remedy = _("copy it from the browser, as in http://homeassistant.local:8123")
        raise InvalidValue(_("that is not an address"), remedy=remedy)
    return f"{parts.scheme}://{parts.netloc.lower()}"


def _of_kind(*kinds: str) -> Callable[[str], str]:
    def check(text: str) -> str:
        if not re.fullmatch(rf"({'|'.join(kinds)})\.[a-z0-9_]{{1,255}}", text):
            cause = _("'{name:.60}' is not an id that can stand here", name=text)
            raise InvalidValue(
                cause, remedy=_("it must begin with {kinds}", kinds=", ".join(f"{k}." for k in kinds))
            )
        return text

    return check


def _with_names(given: Any) -> Any:
    """A list has no names. And without its quotes, TOML reads `light.lamp = ...` as a table within a table."""
    if isinstance(given, list) and all(isinstance(each, str) for each in given):
        return {each: spelt(each) for each in given}
    if not isinstance(given, dict):
        return given
    named: dict[str, Any] = {}
    for key, value in given.items():
        named |= {f"{key}.{k}": v for k, v in value.items()} if isinstance(value, dict) else {key: value}
    return named


EntityId = Annotated[str, AfterValidator(_of_kind(*KINDS))]
PhoneId = Annotated[str, AfterValidator(_of_kind("notify"))]


class HomeSettings(Settings):
    url: Annotated[str, AfterValidator(_address)] = setting(
        "",
        "Home Assistant's address, as a browser shows it, such as http://homeassistant.local:8123.",
        title="Address",
        max_length=2000,
    )
    token: Secret = secret(
        "home.token",
        "In Home Assistant, click your name, then Security, then Create token. It stays on this computer.",
        sent_to="url",
    )
    entities: Annotated[dict[EntityId, Text], BeforeValidator(_with_names)] = setting(
        {},
        "What the user may work, each with its name on the board. The Room page ticks them.",
        max_length=MOST_ENTITIES,
        title="Things in the room",
        hidden=True,
    )
    phones: Annotated[dict[PhoneId, Text], BeforeValidator(_with_names)] = setting(
        {},
        "Whom a call for help, a lasting fault or a low battery notifies, each with a name.",
        max_length=MOST_PHONES,
        hidden=True,
    )
    send_bell: bool = setting(
        False, "The gentle bell notifies them too.", title="Send the bell to phones too"
    )
