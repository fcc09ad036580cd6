"""Byte-pair encoding, as GPT-2 and SmolLM2 use it."""

import json
import re
from itertools import pairwise
from pathlib import Path

_PIECE = re.compile(r"'(?:s|t|re|ve|m|ll|d)| ?[^\W\d_]+|\d| ?(?:[^\s\w]|_)+|\s+(?!\S)|\s+")


class Tokenizer:
    def __init__(self, path: Path) -> None:
        # The file writes each byte as a printable character.
        plain = [*range(33, 127), *range(161, 173), *range(174, 256)]
        moved = [byte for byte in range(256) if byte not in plain]
        to_bytes = {256 + n: byte for n, byte in enumerate(moved)}
        vocabulary = json.loads(path.read_bytes())["model"]["vocab"]
        self._numbers: dict[bytes, int] = {
            token.translate(to_bytes).encode("latin-1"): number for token, number in vocabulary.items()
        }
        self.tokens = sorted(self._numbers, key=self._numbers.__getitem__)

    def encode(self, text: str) -> list[int]:
        return [
            number
            for piece in _PIECE.findall(text)
            for number in self._merged(piece.encode(errors="replace"))
        ]

    def _merged(self, piece: bytes) -> list[int]:
        """Tokens are numbered in the order of their merges, so the lowest number merges first."""
        parts = [piece[n : n + 1] for n in range(len(piece))]
        while joins := [
            (self._numbers[a + b], n) for n, (a, b) in enumerate(pairwise(parts)) if a + b in self._numbers
        ]:
            _, n = min(joins)
            parts[n : n + 2] = [parts[n] + parts[n + 1]]
        return [self._numbers[part] for part in parts if part in self._numbers]
