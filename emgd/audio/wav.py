"""Samples of sound, and WAV as a file and through a pipe."""

import io
import struct
import wave
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np
from numpy.typing import NDArray

from emgd.system.files import write_atomically

_BLOCK_S = 0.05
_UNKNOWN_LENGTH = 0x7FFFF000


@dataclass(frozen=True)
class Audio:
    """A block of sound: one channel of 16-bit samples. The blocks of one sound share a rate."""

    samples: NDArray[np.int16]
    rate: int


class AtVolume:
    """Blocks at a volume in per cent. Over 100, the peaks are rounded off, since they have no room to grow."""

    def __init__(self, blocks: Iterable[Audio], volume: int) -> None:
        self._blocks, self._gain = blocks, volume / 100

    def __iter__(self) -> Iterator[Audio]:
        for block in self._blocks:
            if self._gain > 1:
                louder = 32767 * np.tanh(block.samples * (self._gain / 32768))
                yield Audio(louder.astype(np.int16), block.rate)
            else:
                yield Audio((block.samples * self._gain).astype(np.int16), block.rate)

    def close(self) -> None:
        getattr(self._blocks, "close", lambda: None)()


def write_wav(path: Path, blocks: Iterable[Audio]) -> None:
    """Save one or more blocks as 16-bit PCM, wholly or not at all.

    A file that already holds them is left alone, so a full disk does not silence a cue.
    """
    whole = list(blocks)
    samples, rate = np.concatenate([block.samples for block in whole]), whole[0].rate
    with suppress(OSError, EOFError, wave.Error), wave.open(str(path)) as old:
        if old.getparams()[:3] == (1, 2, rate) and old.readframes(len(samples) + 1) == samples.tobytes():
            return
    import soundfile  # only here, so that a usual start of the engine does without its codecs

    content = io.BytesIO()
    soundfile.write(content, samples, rate, "PCM_16", format="WAV")
    write_atomically(path, content.getvalue())


def read_stream(stream: IO[bytes]) -> Iterator[Audio]:
    """The blocks of a 16-bit mono WAV, each as soon as it has come."""
    with wave.open(stream) as file:
        if file.getparams()[:2] != (1, 2):
            raise wave.Error("not 16-bit mono")
        rate = file.getframerate()
        while data := file.readframes(round(_BLOCK_S * rate)):
            yield Audio(np.frombuffer(data, np.int16), rate)


def stream_header(rate: int) -> bytes:
    """What precedes samples whose number is not known yet. soundfile cannot write WAV to a pipe."""
    chunks = (b"RIFF", _UNKNOWN_LENGTH + 36, b"WAVEfmt ", 16, 1, 1, rate, 2 * rate, 2, 16, b"data")
    return struct.pack("<4sI8sIHHIIHH4sI", *chunks, _UNKNOWN_LENGTH)
