"""Writes an ONNX file. It takes too few kinds of message to be worth the large `onnx` library."""

import struct
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

_TYPES = {"float32": 1, "uint8": 2, "int64": 7}
_CONTRIBUTED = {"MatMulNBits"}
PAGE = 1 << 16
"""Large tensors start at a multiple of this in their file, so that the runtime can map them."""


class Graph:
    """Large tensors go to `weights`, which must lie beside the graph's file. The numbers are those of onnx.proto."""

    def __init__(self, weights: BinaryIO, name: str) -> None:
        self._weights, self._name = weights, name
        self._parts: list[bytes] = []

    def input(self, name: str, kind: str = "float32") -> str:
        self._parts.append(_field(11, _value(name, kind)))
        return name

    def output(self, name: str, value: str) -> None:
        self._parts += [
            _field(1, _fields(1, value, 2, name, 4, "Identity")),
            _field(12, _value(name, "float32")),
        ]

    def constant(self, array: NDArray[Any]) -> str:
        name, data = f"c{len(self._parts)}", array.tobytes()
        tensor = b"".join(_field(1, size) for size in array.shape) + _fields(
            2, _TYPES[array.dtype.name], 8, name
        )
        if len(data) < PAGE:
            tensor += _field(9, data)
        else:
            self._weights.write(bytes(-self._weights.tell() % PAGE))
            place = {"location": self._name, "offset": self._weights.tell(), "length": len(data)}
            tensor += b"".join(_field(13, _fields(1, key, 2, str(value))) for key, value in place.items())
            tensor += _field(14, 1)
            self._weights.write(data)
        self._parts.append(_field(5, tensor))
        return name

    def __call__(self, operator: str, *inputs: str | list[int], **attributes: float | list[int]) -> str:
        """Add a node, and give its result's name. An input that is a list is a constant."""
        names = [
            each if isinstance(each, str) else self.constant(np.array(each, np.int64)) for each in inputs
        ]
        result = f"v{len(self._parts)}"
        node = b"".join(_field(1, name) for name in names) + _fields(2, result, 4, operator)
        node += b"".join(_field(5, _field(1, name) + _attribute(value)) for name, value in attributes.items())
        self._parts.append(_field(1, node + _field(7, "com.microsoft" if operator in _CONTRIBUTED else "")))
        return result

    def file(self) -> bytes:
        versions = _fields(8, _fields(1, "", 2, 17), 8, _fields(1, "com.microsoft", 2, 1))
        return _field(1, 8) + versions + _field(7, _field(2, "model") + b"".join(self._parts))


def _attribute(value: float | list[int]) -> bytes:
    if isinstance(value, list):
        return b"".join(_field(8, each) for each in value) + _field(20, 7)
    if isinstance(value, int):
        return _fields(3, value, 20, 2)
    return _varint(2 << 3 | 5) + struct.pack("<f", value) + _field(20, 1)


def _value(name: str, kind: str) -> bytes:
    return _fields(1, name, 2, _field(1, _field(1, _TYPES[kind])))


def _fields(*pairs: Any) -> bytes:
    return b"".join(map(_field, pairs[::2], pairs[1::2]))


def _field(number: int, value: int | str | bytes) -> bytes:
    if isinstance(value, int):
        return _varint(number << 3) + _varint(value % (1 << 64))
    data = value.encode() if isinstance(value, str) else value
    return _varint(number << 3 | 2) + _varint(len(data)) + data


def _varint(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _varint(number >> 7)
