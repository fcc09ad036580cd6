"""Reads the English trigram model in the `pocketsphinx` wheel, and turns it to face forwards.

The library can only score one given word at a time, with 40 MB loaded. Its file is a bit-packed trie from
each word back to the words before it; prediction wants all the words after a context, from disk.
"""

import re
import struct
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emgd import translate as _
from emgd.prediction import Arrays

VOCABULARY = 40_000
MAGIC = b"Trie Language Model\x03"
LEVELS = 1 << 16
TO_NATURAL_LOG = np.log(1.0001)


def model_file() -> Path:
    # Found without importing the package, which could start an audio library.
    spec = find_spec("pocketsphinx")
    assert spec and spec.origin
    return Path(spec.origin).with_name("model") / "en-us" / "en-us.lm.bin"


def build() -> Arrays:
    """The base model, in the arrays that `WordModel` takes."""
    data = model_file().read_bytes()
    if not data.startswith(MAGIC):
        raise ValueError(_("pocketsphinx's model is not in a known format"))
    words, bigrams, trigrams = struct.unpack_from("<3I", data, len(MAGIC))
    at = len(MAGIC) + 16
    levels = np.frombuffer(data, "<f4", 3 * LEVELS, at).reshape(3, LEVELS) * TO_NATURAL_LOG
    at += 12 * LEVELS
    unigrams = np.frombuffer(data, [("log", "<f4"), ("backoff", "<f4"), ("next", "<u4")], words + 1, at)
    at += unigrams.nbytes
    (before, backoff, log2, onward), at = _unpack(
        data, at, bigrams, [words.bit_length(), 16, 16, trigrams.bit_length()]
    )
    (earliest, log3), at = _unpack(data, at, trigrams, [words.bit_length(), 16])
    names = np.array(data[at + 4 :].split(b"\0")[:words])

    plain = np.flatnonzero(
        [bool(re.fullmatch(rb"[a-z]{2,20}|[a-z]{1,16}'[a-z]{1,3}|a|i", name)) for name in names]
    )
    common = plain[np.argsort(-unigrams["log"][plain], kind="stable")[:VOCABULARY]]
    kept = np.concatenate([np.flatnonzero(names == b"<s>"), common[np.argsort(names[common])]])
    size = len(kept)
    number = np.full(words, -1, np.int32)
    number[kept] = np.arange(size)
    # One symbol stands between sentences: as a context it is the start, and as a prediction the end.
    [start], [end] = np.flatnonzero(names == b"<s>"), np.flatnonzero(names == b"</s>")
    predicted, logs = number.copy(), unigrams["log"].copy()
    predicted[[start, end]], logs[start] = (-1, 0), logs[end]

    # The header may promise a few more bigrams than there are: the pointers tell the truth.
    last = np.repeat(predicted, np.diff(unigrams["next"]))
    middle = number[before[: len(last)]]
    pairs, pair_keys = _sorted(middle, last, size)
    parent = np.repeat(np.arange(len(last), dtype=np.int32), np.diff(onward[: len(last) + 1]))
    first = number[earliest[: len(parent)]]
    wanted = first.astype(np.int64) * size + middle[parent]
    pair = np.minimum(np.searchsorted(pair_keys, wanted), len(pairs) - 1)
    known = (pair_keys[pair] == wanted) & (first >= 0) & (middle[parent] >= 0)
    triples, triple_keys = _sorted(np.where(known, pair, -1), last[parent], size)
    return {
        "words": names[kept].astype("S20"),
        "unigram": (logs[kept] * TO_NATURAL_LOG).astype(np.float32),
        "unigram_backoff": (unigrams["backoff"][kept] * TO_NATURAL_LOG).astype(np.float32),
        "bigram_start": np.searchsorted(pair_keys, np.arange(size + 1) * size).astype(np.uint32),
        "bigram_word": last[pairs].astype(np.uint16),
        "bigram": levels[0].astype(np.float16)[log2[pairs]],
        "bigram_backoff": levels[1].astype(np.float16)[backoff[pairs]],
        "trigram_start": np.searchsorted(triple_keys, np.arange(len(pairs) + 1) * size).astype(np.uint32),
        "trigram_word": last[parent[triples]].astype(np.uint16),
        "trigram": levels[2].astype(np.float16)[log3[triples]],
    }


def _unpack(data: bytes, at: int, count: int, widths: list[int]) -> tuple[list[NDArray[np.int32]], int]:
    """The fields of `count + 1` bit-packed records, and where they end."""
    size = ((count + 1) * sum(widths) + 7) // 8 + 8
    from_each_byte = np.ndarray((size - 3,), "<u4", data, at, (1,))
    bit = np.arange(count + 1, dtype=np.uint32) * sum(widths)
    fields = []
    for width in widths:
        fields.append((from_each_byte[bit >> 3] >> (bit & 7) & (1 << width) - 1).astype(np.int32))
        bit += width
    return fields, at + size


def _sorted(context: NDArray[Any], word: NDArray[Any], size: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """The entries whose parts were both kept, in order of context and then word, and their keys."""
    entries = np.flatnonzero((context >= 0) & (word >= 0))
    keys = context[entries].astype(np.int64) * size + word[entries]
    order = np.argsort(keys)
    return entries[order], keys[order]
