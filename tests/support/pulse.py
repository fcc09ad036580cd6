"""A real PulseAudio server of the test's own, with two null sinks: headphones, the default, and a loudspeaker."""

import os
import shutil
import subprocess
import tempfile
import threading
from contextlib import ExitStack, suppress
from pathlib import Path

import numpy as np
import pytest

from tests.support.witness import wait_until

needs_pulse = pytest.mark.skipif(
    not all(map(shutil.which, ("pulseaudio", "pactl", "parec"))),
    reason="needs pulseaudio and pulseaudio-utils",
)
# Only its form factor tells what each is, as with a USB or Bluetooth device.
SINKS = {"first": "headphone", "second": "speaker"}


class SoundServer:
    """It is set and read with pactl, which emgd does not use."""

    def __enter__(self):
        with ExitStack() as stack:
            # Short, since a socket's path is.
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="pulse")))
            self.env = {"PULSE_SERVER": f"unix:{folder}/socket", "PULSE_COOKIE": f"{folder}/cookie"}
            self._stack = stack
            self.process = self._start(folder)
            wait_until(lambda: self.pactl("info", check=False))
            self.pactl("set-default-sink", "first")
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_):
        self._stack.close()

    def _start(self, folder):
        modules = [f"module-native-protocol-unix socket={folder}/socket auth-anonymous=1"]
        modules += [
            f"module-null-sink sink_name={name} norewinds=1 sink_properties=device.form_factor={form}"
            for name, form in SINKS.items()
        ]
        options = ["-n", "--exit-idle-time=-1", "--use-pid-file=no", "--realtime=no", "--high-priority=no"]
        own = dict.fromkeys(("HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME"), str(folder))
        return self._spawn(["pulseaudio", *options, *(f"--load={module}" for module in modules)], own)

    def _spawn(self, command, env, **options):
        process = subprocess.Popen(command, env=os.environ | env, stderr=subprocess.DEVNULL, **options)
        self._stack.enter_context(process)
        self._stack.callback(process.kill)
        return process

    def pactl(self, *arguments, check=True):
        env = os.environ | self.env | {"LC_ALL": "C"}
        return subprocess.run(
            ["pactl", *arguments], env=env, capture_output=True, text=True, check=check
        ).stdout

    def set(self, sink, percent, muted):
        self.pactl("set-sink-volume", sink, f"{percent}%")
        self.pactl("set-sink-mute", sink, str(int(muted)))

    def get(self, sink):
        percent = int(self.pactl("get-sink-volume", sink).split("%")[0].split()[-1])
        return percent, "yes" in self.pactl("get-sink-mute", sink)

    def listen(self, sink):
        """A list that gains the peak, from 0 to 1, of each twentieth of a second that the sink plays."""
        command = ["parec", "-d", f"{sink}.monitor", "--format=s16le", "--channels=1", "--rate=8000"]
        recorder, peaks = self._spawn([*command, "--latency-msec=50"], self.env, stdout=subprocess.PIPE), []

        def read():
            with suppress(ValueError):
                while data := recorder.stdout.read(800):
                    peaks.append(np.abs(np.frombuffer(data, np.int16) / 32768).max())

        threading.Thread(target=read, daemon=True).start()
        wait_until(lambda: peaks)
        return peaks
