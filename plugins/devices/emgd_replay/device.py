"""A recording, given out at the pace at which it was made."""

import numpy as np

import emgd
from emgd import Device, EmgdError, EndOfSignal, Finding, Pacer, Samples, Signal, local_path, plural, setting
from emgd import translate as _
from emgd.recordings import Recording, open_recording


class ReplaySettings(emgd.Settings):
    file: str = setting(..., "The recording. A relative path starts from the profile's folder.", min_length=1)
    rate: float | None = setting(
        None,
        "Samples each second, if the file does not say.",
        unit="Hz",
        ge=1,
        le=200_000,
        title="Sample rate",
    )
    loop: bool = setting(False, "Start again at the end.", title="Play it round and round")


class Replay(Device):
    """Plays a recording as if it were a sensor."""

    title = "Recording"
    Settings = ReplaySettings
    settings: ReplaySettings
    live = False
    rate_setting = "rate"

    _blocks = None

    def open(self) -> Signal:
        self._recording = self._find()
        self._blocks = self._recording.blocks()
        self._ahead = np.empty((0, len(self._recording.signal.channels)))
        self._pacer = Pacer(self.context.clock, self._recording.signal.rate)
        return self._recording.signal

    def read(self) -> Samples:
        if not len(self._ahead):
            self._ahead = self._next_block()
        count = self._pacer.wait(most=len(self._ahead))
        block, self._ahead = self._ahead[:count], self._ahead[count:]
        return block

    def close(self) -> None:
        if self._blocks:
            self._blocks.close()

    def check(self) -> list[Finding]:
        try:
            signal = self._find().signal
        except EmgdError as error:
            detail = str(error)
            return [Finding("recording", "problem", detail, _("Mend the file, or choose another 'file'."))]
        detail = plural(
            "{count} channel at {rate:g} Hz",
            "{count} channels at {rate:g} Hz",
            len(signal.channels),
            rate=signal.rate,
        )
        return [Finding("recording", "ok", detail)]

    def _find(self) -> Recording:
        return open_recording(local_path(self.context.folder, self.settings.file), self.settings.rate)

    def _next_block(self) -> Samples:
        assert self._blocks
        block = next(self._blocks, None)
        if block is None and self.settings.loop:
            self._blocks = self._recording.blocks()
            block = next(self._blocks, None)
        if block is None:
            raise EndOfSignal
        return block
