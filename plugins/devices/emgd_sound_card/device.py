"""An audio input, through PortAudio."""

import threading
from collections import deque
from contextlib import suppress
from typing import Any, ClassVar

import numpy as np

import emgd
from emgd import Context, Device, EmgdError, Samples, Sensor, Signal, setting
from emgd import translate as _

_BLOCK_S = 0.01
_MOST_WAITING = 500
_LOST_ROWS = 8


class SoundCardSettings(emgd.Settings):
    # There is no default input: that is usually a microphone, and speech would press.
    input: str = setting(
        help="The input's name or a part of it. A search for sensors finds it.", min_length=1, max_length=200
    )
    channels: int = setting(1, "How many of its channels to read.", ge=1, le=32)
    rate: float | None = setting(
        None,
        "Samples each second, if not the card's usual number.",
        unit="Hz",
        ge=1000,
        le=192_000,
        title="Sample rate",
        group="Advanced",
    )


class SoundCard(Device):
    """A sensor that is plugged into an audio input."""

    title = "Audio input"
    Settings = SoundCardSettings
    settings: SoundCardSettings
    library = "sounddevice"
    rate_setting = "rate"

    _streams: ClassVar[set[Any]] = set()
    _opening = threading.Lock()

    def __init__(self, settings: SoundCardSettings, context: Context) -> None:
        super().__init__(settings, context)
        self._stream: Any = None
        self._waiting: deque[Samples] = deque(maxlen=_MOST_WAITING)
        self._news = threading.Event()

    @classmethod
    def load_library(cls) -> Any:
        try:
            return super().load_library()
        except EmgdError as error:
            if cls.obstacle():
                raise
            remedy = _("install PortAudio (on Debian, `sudo apt install libportaudio2`)")
            raise EmgdError(error.cause, remedy=remedy) from None

    def open(self) -> Signal:
        audio, settings = self.load_library(), self.settings
        with self._opening:
            try:
                about = audio.query_devices(settings.input, "input")
                rate = settings.rate or about["default_samplerate"]
                self._stream = audio.InputStream(
                    device=about["index"],
                    channels=settings.channels,
                    samplerate=rate,
                    blocksize=round(_BLOCK_S * rate),
                    dtype="int16",
                    latency="low",
                    callback=self._heard,
                )
                self._stream.start()
            except (ValueError, audio.PortAudioError) as error:
                self.close()
                # PortAudio lists the inputs only as it starts, and sounddevice has no public way to restart it.
                # Without this, a card that is plugged in later is never found.
                if not self._streams:  # which it would end
                    audio._terminate()
                    audio._initialize()
                raise self._trouble(str(error)) from None
            self._streams.add(self._stream)
        names = tuple(str(number + 1) for number in range(settings.channels))
        return Signal(rate, names, ("counts",) * len(names), (-32768, 32767))

    def read(self) -> Samples:
        if not self._news.wait(0.1) and not self._stream.active:
            raise self._trouble(_("it has stopped"))
        self._news.clear()
        blocks = [self._waiting.popleft() for __ in range(len(self._waiting))]
        return np.concatenate([np.empty((0, self.settings.channels)), *blocks])

    def close(self) -> None:
        if self._stream:
            with suppress(Exception):
                self._stream.close()
            self._streams.discard(self._stream)
            self._stream = None

    @classmethod
    def scan(cls) -> list[Sensor]:
        """Not `discover`, since PortAudio opens each card to list it."""
        audio = cls.load_library()
        names = [
            f"{about['name']}, {audio.query_hostapis(about['hostapi'])['name']}"
            for about in audio.query_devices()
            if about["max_input_channels"]
        ]
        return [Sensor(name, {"input": name}) for name in names]

    def _heard(self, samples: Any, _count: int, _times: object, status: Any) -> None:
        if status.input_overflow:  # it does not say how much was lost; this is too much to be bridged
            self._waiting.append(np.full((_LOST_ROWS, self.settings.channels), np.nan))
        self._waiting.append(np.array(samples, float))
        self._news.set()

    def _trouble(self, cause: str) -> EmgdError:
        return EmgdError(
            _("audio input '{input}': {cause:.300}", input=self.settings.input, cause=cause),
            remedy=_("plug it in, or press Search for more on the editor's Sensor page."),
        )
