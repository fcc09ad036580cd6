"""Reads a safetensors file: a JSON table of contents, and then each tensor's bytes."""

import json
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]


def read_tensors(path: Path) -> Callable[[str], Floats]:
    """A function that reads one tensor by its name, so that the whole model is never in memory."""
    with path.open("rb") as file:
        size = int.from_bytes(file.read(8), "little")
        contents = json.loads(file.read(size))

    def tensor(name: str) -> Floats:
        entry = contents[name]
        start, end = entry["data_offsets"]
        data = np.fromfile(path, np.uint8, end - start, offset=8 + size + start)
        if entry["dtype"] == "BF16":  # the upper half of a float32
            data = (data.view("<u2").astype("<u4") << 16).view(np.uint8)
        return data.view("<f4").reshape(entry["shape"])

    return tensor
