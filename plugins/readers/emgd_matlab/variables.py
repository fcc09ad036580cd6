"""All that a MATLAB file holds, by its place among the structs and cells, whatever the file's version."""

import math
import struct
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emgd import EmgdError
from emgd import translate as _

Place = tuple[str | int, ...]
"""A variable's name, and then a field's name or a cell's number for each level."""
Value = NDArray[Any] | list[str]
"""Numbers, or lines of text."""

MAX_VALUES = 100_000_000
_MAX_PARTS, _MAX_DEPTH = 20_000, 12
_SPARSE, _MATRIX, _COMPRESSED = 5, 14, 15
_TYPES = {*range(1, 8), 9, *range(12, 19)}


def read_variables(path: Path) -> dict[Place, Value]:
    with path.open("rb") as file:
        is_hdf5 = file.read(516)[512:] == b"\x89HDF"
    found: dict[Place, Value] = {}
    for place, value in _version_7_3(path) if is_hdf5 else _earlier(path):
        if len(found) >= _MAX_PARTS:
            raise _too_large()
        # A cell array of texts is one list, as a matrix of characters is.
        if isinstance(value, list) and isinstance(place[-1], int) and len(value) <= 1:
            if isinstance(texts := found.setdefault(place[:-1], []), list):
                texts += value or [""]
        else:
            found[place] = value
    return found


def _too_large() -> EmgdError:
    cause = _(
        "it has over the limit of {most:,} values or {parts:,} parts", most=MAX_VALUES, parts=_MAX_PARTS
    )
    return EmgdError(cause, remedy=_("save the EMG alone."))


def _check_tags(data: memoryview, order: str, depth: int = 0) -> None:
    """scipy trusts each part's type, and crashes at a damaged one. A compressed part has a checksum."""
    at, kinds = 0, []
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        kind, size = (kind & 0xFFFF, 0) if kind >> 16 else (kind, size)  # a small part is all in its tag
        if kind not in _TYPES or at + 8 + size > len(data):
            raise ValueError(_("it is damaged or cut off"))
        if kind == _MATRIX and depth < 4 * _MAX_DEPTH:
            _check_tags(data[at + 8 : at + 8 + size], order, depth + 1)
        at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)
        kinds.append(kind)
    # An array of characters or numbers has its flags, size and name, and then its values: twice if complex.
    if depth and kinds and 4 <= (flags := struct.unpack_from(f"{order}I", data, 8)[0]) & 0xFF <= 15:
        parts = 4 + bool(flags & 0x800) + 2 * (flags & 0xFF == _SPARSE)
        if len(kinds) < parts or {_MATRIX, _COMPRESSED} & set(kinds):
            raise ValueError(_("it is damaged or cut off"))


def _earlier(path: Path) -> Iterator[tuple[Place, Value]]:
    from scipy.io import loadmat, whosmat

    if path.stat().st_size > 8 * MAX_VALUES:
        raise _too_large()
    if (data := path.read_bytes()).startswith(b"MATLAB"):
        _check_tags(memoryview(data)[128:], "<" if data[126:128] == b"IM" else ">")
    del data
    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        if sum(math.prod(each[1]) for each in whosmat(file)) > MAX_VALUES:
            raise _too_large()
        variables = loadmat(file)
    for name, value in variables.items():
        if not name.startswith("__"):
            yield from _unpacked((name,), value)


def _unpacked(place: Place, value: Any) -> Iterator[tuple[Place, Value]]:
    # A table or a timetable is an opaque object, and a sparse matrix no array.
    if type(value) is not np.ndarray or len(place) > _MAX_DEPTH:
        return
    if value.dtype.names:
        for number, record in enumerate(value.ravel("F"), 1):
            for field in value.dtype.names:
                yield from _unpacked((*place, *[number] * (value.size > 1), field), record[field])
    elif value.dtype.kind == "O":
        for number, cell in enumerate(value.ravel("F"), 1):
            yield from _unpacked((*place, number), cell)
    elif value.dtype.kind == "U":
        yield place, [text.strip(" \0") for text in value.ravel().tolist()]
    elif value.dtype.kind in "biuf":
        yield place, value


def _version_7_3(path: Path) -> Iterator[tuple[Place, Value]]:
    import h5py

    room = MAX_VALUES

    def visit(place: Place, item: Any) -> Iterator[tuple[Place, Value]]:
        nonlocal room
        kind = item.attrs.get("MATLAB_class", b"")
        room -= 1000  # so that cells which hold each other come to an end
        if len(place) > _MAX_DEPTH or "MATLAB_object_decode" in item.attrs or "MATLAB_sparse" in item.attrs:
            return
        if isinstance(item, h5py.Group):
            for name in item:
                # A link, like the external storage below, could name any file on this computer.
                if not name.startswith("#") and isinstance(item.get(name, getlink=True), h5py.HardLink):
                    yield from visit((*place, name), item[name])
        elif "MATLAB_empty" in item.attrs:
            yield from [(place, [])] * (kind == b"char")
        elif isinstance(item, h5py.Dataset) and not (item.external or item.is_virtual):
            if (room := room - item.size) < 0:
                raise _too_large()
            values = np.atleast_2d(item[()]).T
            if h5py.check_ref_dtype(item.dtype):
                for number, reference in enumerate(values.ravel("F"), 1):
                    # Without a class, it is one field of each struct in an array.
                    inner = (*place, number) if kind else (*place[:-1], number, place[-1])
                    yield from visit(inner, item.file[reference])
            elif kind == b"char":
                yield place, ["".join(map(chr, row)).strip(" \0") for row in values.tolist()]
            elif values.dtype.kind in "biuf":
                yield place, values

    with h5py.File(path, "r", locking=False) as file:
        yield from visit((), file)
