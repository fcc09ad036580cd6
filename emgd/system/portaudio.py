"""A small player and recorder for Windows and macOS, whose own can neither stream nor choose an output.

It is a process of its own, so that a stuck driver can be ended, and because PortAudio sees only the devices
that were plugged in when it started. It imports little, since a sound waits for it to start.
"""

import sys
import wave
from typing import Any

import sounddevice

_BLOCK_S = 0.05


def play(output: str, file: str) -> None:
    device = _outputs()[output] if output else None
    with wave.open(file or sys.stdin.buffer, "rb") as sound:
        rate = sound.getframerate()
        with sounddevice.RawOutputStream(
            rate, device=device, channels=sound.getnchannels(), dtype="int16"
        ) as stream:
            while data := sound.readframes(round(_BLOCK_S * rate)):
                stream.write(data)


def record(rate: int) -> None:
    with sounddevice.RawInputStream(rate, channels=1, dtype="int16") as stream:
        while True:
            sys.stdout.buffer.write(stream.read(round(_BLOCK_S * rate))[0])
            sys.stdout.buffer.flush()


def _outputs() -> dict[str, Any]:
    """Of the usual interface only: Windows lists every device again for each of the others."""
    return {
        device["name"]: device["index"]
        for device in sounddevice.query_devices()
        if device["max_output_channels"] and device["hostapi"] == sounddevice.default.hostapi
    }


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["play", output, file]:
            play(output, file)
        case ["record", rate]:
            record(int(rate))
        case _:
            sys.stdout.buffer.write("\n".join(_outputs()).encode())
