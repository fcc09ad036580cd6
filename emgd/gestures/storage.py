"""The model file: a signature, a version, a JSON header, raw numbers and a checksum.

Nothing in it is compressed or executed, and every field is checked as it is read. The header holds
`words` (the method) and the `shapes` of the arrays that follow it, and the last four bytes are a CRC-32 of
all before. The features' definitions are part of the format: changing one needs a new version, and the
files in tests/gestures/format_1 must still open. `hold`, `bars`, `everyday` and `tuning` are optional, and a
model without them decides as it did before they existed.
"""

import json
import math
import struct
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from emgd.gestures.errors import ModelFileError
from emgd.gestures.types import Floats, Ints
from emgd.i18n import translate as _

SIGNATURE = b"emgd-gestures\r\n\0"
VERSION = 1
MAX_MODEL_BYTES = 32 * 2**20
"""No larger model is opened."""
_MAX_HEADER = 2**16
_LARGEST = 1e30
_PREFIX = struct.Struct("<16sII")  # signature, version, length of the header


def pack(fields: Mapping[str, Any]) -> bytes:
    """Strings go in the header; every other field is an array of little-endian doubles."""
    words = {name: value for name, value in fields.items() if isinstance(value, str)}
    arrays = {name: np.asarray(value, "<f8") for name, value in fields.items() if name not in words}
    header = json.dumps({"words": words, "shapes": {name: a.shape for name, a in arrays.items()}}).encode()
    body = _PREFIX.pack(SIGNATURE, VERSION, len(header)) + header
    body += b"".join(array.tobytes() for array in arrays.values())
    return body + zlib.crc32(body).to_bytes(4, "little")


def damaged(cause: str) -> ModelFileError:
    remedy = _("restore a copy, or train again.")
    return ModelFileError(_("The gesture model is damaged ({cause})", cause=cause), remedy=remedy)


class Fields:
    """The contents of a model file, each given out only if it is what the caller expects."""

    def __init__(self, data: bytes) -> None:
        if len(data) < _PREFIX.size + 4 or not data.startswith(SIGNATURE):
            cause = _("This is not a gesture model")
            raise ModelFileError(cause, remedy=_("choose a file that emgd's training saved."))
        __, version, length = _PREFIX.unpack_from(data)
        if version > VERSION:
            cause = _(
                "The gesture model has format {version}, and this emgd reads up to {newest}",
                version=version,
                newest=VERSION,
            )
            raise ModelFileError(cause, remedy=_("update emgd."))
        if len(data) > MAX_MODEL_BYTES:
            raise damaged(_("it is larger than {most} MB", most=MAX_MODEL_BYTES // 2**20))
        if (
            version < 1
            or length > _MAX_HEADER
            or zlib.crc32(data[:-4]) != int.from_bytes(data[-4:], "little")
        ):
            raise damaged(_("it was cut short or changed"))
        start = _PREFIX.size + length
        try:
            header = json.loads(data[_PREFIX.size : start])
            self._words = dict(header["words"])
            self._arrays = _split(np.frombuffer(data[start:-4], "<f8").astype(float), header["shapes"])
        except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
            raise damaged(_("its header does not describe its contents")) from None

    def __contains__(self, name: str) -> bool:
        return name in self._arrays

    def word(self, name: str, *allowed: str) -> str:
        word = self._words.get(name)
        if word not in allowed:
            raise damaged(_("'{name}' is missing or unknown", name=name))
        return str(word)

    def floats(
        self, name: str, *shape: int | range, low: float = -_LARGEST, high: float = _LARGEST
    ) -> Floats:
        array = self._arrays.get(name)
        sizes = [size if isinstance(size, range) else [size] for size in shape]
        if (
            array is None
            or array.ndim != len(sizes)
            or any(n not in ok for n, ok in zip(array.shape, sizes, strict=True))
        ):
            raise damaged(_("'{name}' is missing or has the wrong size", name=name))
        if not np.all((array >= low) & (array <= high)):
            raise damaged(_("'{name}' is out of range", name=name))
        return array

    def ints(self, name: str, *shape: int | range, low: int = 0, high: int) -> Ints:
        array = self.floats(name, *shape, low=low, high=high)
        if np.any(array % 1):
            raise damaged(_("'{name}' is not whole", name=name))
        return array.astype(np.int64)


def _split(numbers: Floats, shapes: dict[str, list[int]]) -> dict[str, Floats]:
    arrays, start = {}, 0
    for name, shape in shapes.items():
        if len(shape) > 4 or not all(type(n) is int and 0 <= n <= MAX_MODEL_BYTES for n in shape):
            raise ValueError(name)
        end = start + math.prod(shape)
        arrays[name], start = numbers[start:end].reshape(shape), end
    if start != len(numbers):
        raise ValueError(start)
    return arrays
