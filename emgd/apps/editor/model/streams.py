"""Where the editor's signal comes from: a sensor, or a recording played round and round."""

from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from emgd.client.feed import Feed
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.device import Device
from emgd.profile.model import Part
from emgd.recordings import open_recording
from emgd.runtime.dispatch.block import Block, gap
from emgd.system.clock import Clock

MOST_VALUES = 20_000_000
"""Of a recording, over all its channels: 20 minutes of eight at 2 kHz. The rest is not read."""


class Stream(Protocol):
    @property
    def fault(self) -> str | None: ...
    def poll(self) -> list[Block]: ...
    def tell(self, message: dict[str, Any]) -> None: ...
    def close(self) -> None: ...


Opener = Callable[[Part[Device], Path], Stream]


class LiveStream:
    def __init__(self, part: Part[Device], folder: Path) -> None:
        self._stack = ExitStack()
        self._feed = self._stack.enter_context(Feed(part, folder))

    @property
    def fault(self) -> str | None:
        status = self._feed.status
        return _("The signal has ended.") if status["state"] == "ended" else status["fault"]

    @property
    def waiting(self) -> bool:
        return bool(self._feed.status.get("waiting"))

    def poll(self) -> list[Block]:
        return list(iter(self._feed.read, None))

    def tell(self, message: dict[str, Any]) -> None:
        self._feed.tell(message)

    def close(self) -> None:
        self._stack.close()


class Playback:
    fault = None

    def __init__(self, path: Path, rate: float | None = None, clock: Clock | None = None) -> None:
        recording, blocks, count = open_recording(path, rate), [], 0
        with closing(recording.blocks()) as reader:
            for block in reader:
                blocks.append(block)
                if (count := count + block.size) > MOST_VALUES:
                    break
        if not count:
            raise EmgdError(_("{path}: it holds no samples", path=path), remedy=_("choose another recording"))
        self.path, self.signal, self.samples = path, recording.signal, np.concatenate(blocks)
        self.remarks = recording.remarks
        self.whole = count <= MOST_VALUES
        self._clock = clock or Clock()
        self._position, self._played_until = 0, self._clock.now()

    @property
    def seconds(self) -> float:
        return len(self.samples) / self.signal.rate

    def poll(self) -> list[Block]:
        now, rate = self._clock.now(), self.signal.rate
        if self._position >= len(self.samples):
            self._position = 0
            return [gap(self.signal, now)]
        self._played_until = max(self._played_until, now - 1)  # it waits while nobody looks
        samples = self.samples[self._position :][: int((now - self._played_until) * rate)]
        self._position += len(samples)
        self._played_until += len(samples) / rate
        return [Block(self.signal, samples, now)] if len(samples) else []

    def tell(self, message: dict[str, Any]) -> None:
        pass

    def close(self) -> None:
        pass
