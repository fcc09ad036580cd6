"""Single values, read as programs really write them rather than as the specification asks."""

import math
import re
from base64 import b64decode
from typing import Any
from urllib.parse import unquote_to_bytes

from emgd.boards.model import Licence
from emgd.boards.obf.package import Json

ACTIONS = {
    ":speak": "speak",
    ":clear": "clear",
    ":backspace": "backspace",
    ":home": "first_board",
    ":back": "previous_board",
}
OUR_ACTION = ":ext_emgd_"
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


def text(value: object) -> str:
    """On one line. Ids and labels are often numbers."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        return ""
    return re.sub(" +", " ", _UNPRINTABLE.sub(" ", str(value))).strip()


def number(value: object) -> float | None:
    try:
        found = float(text(value))
    except ValueError:
        return None
    return found if math.isfinite(found) else None


def flag(value: object) -> bool:
    return value is True or text(value).lower() in ("true", "1")


def table(value: object) -> Json:
    return value if isinstance(value, dict) else {}


def records(value: object) -> list[Json]:
    """A list of objects with ids, or an object of them by id."""
    if isinstance(value, dict):
        return [{"id": id} | each for id, each in value.items() if isinstance(each, dict)]
    return [each for each in value if isinstance(each, dict)] if isinstance(value, list) else []


def licence(value: Any) -> Licence:
    given = list(({"type": value} if isinstance(value, str) else table(value)).items())[:12]
    return {text(key)[:40]: text(each)[:500] for key, each in given if text(each)}


def colour(value: object) -> str:
    """As #rrggbb. What is translucent is laid over white, as it is on a page. Empty if it is no colour."""
    from PIL import ImageColor

    written = text(value).lower().replace(" ", "")[:80]
    parts: list[float]
    try:
        if found := re.fullmatch(r"rgba?\((.*)\);?", written):
            parts = [
                float(part.rstrip("%")) * (full / 100 if part.endswith("%") else 1)
                for part, full in zip(found[1].split(","), (255, 255, 255, 1), strict=False)
            ]
            if parts[3:] and parts[3] > 1:
                parts[3] /= 255
        else:
            parts = [*ImageColor.getrgb(re.sub("^(?=[0-9a-f]{6}$)", "#", written)), 255][:4]
            parts[3] /= 255
        red, green, blue, alpha = (*parts, 1)[:4]
        mixed = (min(max(round(each * alpha + 255 * (1 - alpha)), 0), 255) for each in (red, green, blue))
        return "#{:02x}{:02x}{:02x}".format(*mixed) if alpha > 0 else ""
    except (ValueError, OverflowError):
        return ""


def embedded(record: Json) -> bytes | None:
    """The data of a picture or sound, if it is in the record itself. Raises `ValueError` if it is damaged."""
    for key in ("data", "url", "data_url", "path"):
        value = record.get(key)
        if not isinstance(value, str):
            continue
        if value[:10].lstrip().lower().startswith("data:"):
            head, __, body = value.partition(",")
            content = unquote_to_bytes(body) if "%" in body else body.encode()
            if content.strip() and body not in ("null", "undefined"):
                return _decoded(content) if "base64" in head.lower() else content
        elif key == "data" and len(value) > 40 and not re.match(r"\w+:|/\w+/.*\.", value):
            return value.encode() if value.lstrip().startswith("<") else _decoded(value.encode())
    return None


def _decoded(content: bytes) -> bytes:
    return b64decode(content + b"==", altchars=b"-_" if b"-" in content or b"_" in content else None)
