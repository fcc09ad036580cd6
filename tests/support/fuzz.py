"""Damage to valid input. Random bytes seldom get past a parser's first check."""

import copy
import json
import re
import struct
import tracemalloc
from contextlib import contextmanager
from itertools import pairwise

from hypothesis import strategies as st

from emgd import EmgdError

MOST_BYTES = 200_000_000
CUTS = st.lists(st.integers(0, 2000), max_size=12)

_NUMBERS = ["0", "-1", "1e308", "1e-308", "nan", "inf", "99999999", "9" * 400, "9" * 5000, "²", "٣"]
_MARKS = [*"\n\r\t\0\x85\u2028 \"'\\#=.,;:+-/[]{}<>%", "", r"\n", r"\u0000", r"\ud800", "[" * 3000]
WORDS = st.sampled_from([*_NUMBERS, *_MARKS, "true", "筋", "İ", "x" * 300]) | st.text(max_size=4)
_FIELDS = [
    *(bytes([byte]) * size for byte in (0, 1, 0x7F, 0x80, 0xFF) for size in (1, 2, 4, 8)),
    *(
        struct.pack(form, float(number))
        for form in ("<f", "<d")
        for number in ("nan", "inf", "1e38", "1e-38")
    ),
    *(number.encode() for number in _NUMBERS),
]
VALUES = st.recursive(
    st.sampled_from([0, -1, 1, 2, 10**9, 10**400, 1e-308, 1e308, True, "a\nb"]) | st.floats() | WORDS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=2),
    max_leaves=4,
)


def pieces(data, cuts):
    return [data[a:b] for a, b in pairwise([0, *sorted(cut % (len(data) + 1) for cut in cuts), len(data)])]


@st.composite
def damaged(draw, data, head=None):
    """Bytes overwritten, added or lost, and perhaps the end gone. Half of it falls in the first `head`."""
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, head or len(data)) | st.integers(0, len(data)))
        new = draw(st.sampled_from(_FIELDS) | st.binary(max_size=4))
        data = data[:at] + new + data[at + draw(st.just(len(new)) | st.integers(0, 9)) :]
    return data[: draw(st.integers(0, len(data)))] if draw(st.integers(0, 4)) == 4 else data


@st.composite
def mistyped(draw, text, head=None):
    """Whole words, numbers and marks replaced, by odd ones or by others of the same text."""
    words = re.findall(r"\d+(?:\.\d+)?|\w+|\W", text)
    places = st.integers(0, min(head or len(words), len(words) - 1))
    for _ in range(draw(st.integers(1, 3))):
        at = draw(places)
        new = draw(WORDS | places.map(words.__getitem__))
        words[at] = new + words[at] * draw(st.booleans())
    return "".join(words)


@st.composite
def altered(draw, tree):
    """Nested tables and lists, with a few entries replaced, renamed or removed."""
    tree = copy.deepcopy(tree)
    for _ in range(draw(st.integers(1, 2))):
        if entries := list(_entries(tree)):
            holder, key = entries[draw(st.integers(0, len(entries) - 1))]
            change = draw(st.sampled_from(["replace", "replace", "rename", "remove"]))
            if change == "replace":
                holder[key] = draw(VALUES)
            elif change == "rename" and isinstance(holder, dict):
                holder[draw(WORDS)] = holder.pop(key)
            else:
                del holder[key]
    return tree


def _entries(holder):
    for key, value in holder.items() if isinstance(holder, dict) else enumerate(holder):
        yield holder, key
        if isinstance(value, dict | list):
            yield from _entries(value)


def spoilt_json(tree):
    text = json.dumps(tree)
    return (altered(tree).map(json.dumps) | mistyped(text)).map(str.encode) | damaged(text.encode())


@contextmanager
def or_one_line(naming="", kind=EmgdError):
    """The block succeeds, or is refused in one line."""
    try:
        yield
    except kind as error:
        assert len(str(error).splitlines()) == 1 and str(naming) in str(error), repr(str(error))


@contextmanager
def in_little_memory():
    tracemalloc.start()
    try:
        yield
        assert tracemalloc.get_traced_memory()[1] < MOST_BYTES
    finally:
        tracemalloc.stop()
