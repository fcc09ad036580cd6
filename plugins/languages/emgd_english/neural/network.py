"""Runs the graph on a tree of tokens, and keeps each token's keys and values so that none is run twice."""

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import onnxruntime

from emgd_english.neural.convert import EMBEDDINGS, GRAPH
from emgd_english.neural.weights import Floats

Tokens = tuple[int, ...]
BATCH = 32
"""A longer text is run in parts, which bounds the memory."""


class Network:
    def __init__(self, folder: Path) -> None:
        config = json.loads((folder / "config.json").read_bytes())
        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.enable_cpu_mem_arena = False
        self._session = onnxruntime.InferenceSession(
            folder / GRAPH, options, providers=["CPUExecutionProvider"]
        )
        self._embeddings = np.load(folder / EMBEDDINGS, mmap_mode="r")
        heads, shared = config["num_attention_heads"], config["num_key_value_heads"]
        width = config["hidden_size"] // heads
        self._sharing = heads // shared
        self._speeds = config["rope_theta"] ** (-np.arange(0, width, 2) / width)
        self._past = np.zeros((2 * config["num_hidden_layers"], shared, 0, width), np.float32)
        self._text: Tokens = ()
        self._places: dict[Tokens, int] = {}
        """Where in `_past` each way of going on from the text has its last token. The text's own come first."""
        self._next: dict[Tokens, Floats] = {}

    def read(self, text: Tokens) -> None:
        """Make `text` the root. What was worked out for it, or for a text that begins alike, is kept."""
        if text == self._text:
            return
        same = next((n for n, (a, b) in enumerate(zip(text, self._text, strict=False)) if a != b), None)
        same = min(len(text) - 1, len(self._text)) if same is None else same
        kept, more = list(range(same)), text[same:]
        if same == len(self._text) and more in self._places:
            self._past = self._past[:, :, kept + [self._places[more[: n + 1]] for n in range(len(more))]]
            probabilities = self._next[more]
        else:
            self._past = self._past[:, :, :same]
            self._text, self._places, self._next = text[:same], {}, {}  # as it must stand if a run fails
            for start in range(same, len(text), BATCH):
                part = text[start : start + BATCH]
                visible = np.tri(len(part), start + len(part), start, dtype=bool)
                [probabilities] = self._run(part, range(start, start + len(part)), visible, [len(part) - 1])
        self._text, self._places, self._next = text, {}, {(): probabilities}

    def after(self, ways: Sequence[Tokens]) -> list[Floats]:
        """The next token's probabilities after each way of going on. Each but for its last token was asked before."""
        if new := [way for way in ways if way not in self._next]:
            start, length = self._past.shape[2], len(self._text)
            visible = np.zeros((len(new), start + len(new)), bool)
            visible[:, :length] = True
            for row, way in enumerate(new):
                visible[row, [start + row, *(self._places[way[:n]] for n in range(1, len(way)))]] = True
            positions = [length + len(way) - 1 for way in new]
            found = self._run([way[-1] for way in new], positions, visible, range(len(new)))
            self._places.update(zip(new, range(start, start + len(new)), strict=True))
            self._next.update(zip(new, found, strict=True))
        return [self._next[way] for way in ways]

    @property
    def size(self) -> int:
        """The ways of going on that it holds."""
        return len(self._places)

    def prune(self) -> None:
        """Keep only the text."""
        self._past = self._past[:, :, : len(self._text)]
        self._places, self._next = {}, {(): self._next[()]}

    def _run(
        self, tokens: Sequence[int], positions: Sequence[int], visible: np.ndarray, wanted: Sequence[int]
    ) -> Floats:
        angles = np.outer(positions, self._speeds)
        inputs = {
            "embeddings": self._embeddings[list(tokens)].astype(np.float32),
            "cos": np.hstack([np.cos(angles), np.cos(angles)]).astype(np.float32),
            "sin": np.hstack([-np.sin(angles), np.sin(angles)]).astype(np.float32),
            "mask": np.tile(np.where(visible, 0, -1e9).astype(np.float32), (self._sharing, 1)),
            "wanted": np.array(wanted, np.int64),
        }
        inputs |= {f"past{n}": np.ascontiguousarray(past) for n, past in enumerate(self._past)}
        probabilities: Floats
        probabilities, fresh = self._session.run(["probabilities", "fresh"], inputs)
        self._past = np.concatenate(
            [self._past, fresh.reshape(*self._past.shape[:2], len(tokens), -1)], axis=2
        )
        return probabilities
