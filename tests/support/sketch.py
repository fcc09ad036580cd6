"""A board on a pseudo-terminal that prints one of tests/samples/hobby's streams, and restarts as an Uno does."""

import os
import select
import termios
import threading
import time
import tty
from contextlib import suppress
from pathlib import Path

HOBBY = Path(__file__).parents[1] / "samples" / "hobby"
SECONDS = 8
"""Of each stream: rest to 3 s, a contraction to 6 s, and rest."""


class SketchBoard:
    """It loops the stream, unless `tense` is True or False. It is silent for `setup_s` after each opening.

    At any speed but `baud`, what arrives is noise.
    """

    def __init__(self, folder, name, rate, *, setup_s=0.0, baud=None, burst_s=0.004, banner=b"", slowed=1):
        lines = (HOBBY / f"stream_{name}.txt").read_bytes().splitlines(keepends=True)
        size = len(lines) // (SECONDS * rate)
        self._samples = [b"".join(lines[at : at + size]) for at in range(0, len(lines), size)][::slowed]
        self._rate, self._setup_s, self._baud, self._burst_s = rate / slowed, setup_s, baud, burst_s
        self._banner = banner
        self.tense, self.openings = None, 0
        self._master, slave = os.openpty()
        tty.setraw(slave)
        os.set_blocking(self._master, False)
        self.port = str(Path(folder) / name)
        Path(self.port).symlink_to(os.ttyname(slave))
        os.close(slave)
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._closed.set()
        self._thread.join()
        os.close(self._master)
        Path(self.port).unlink()

    @property
    def is_open(self):
        poll = select.poll()
        poll.register(self._master, select.POLLHUP)
        return not poll.poll(0)

    def _run(self):
        while not self._closed.wait(0.01):
            if self.is_open:
                self.openings += 1
                self._closed.wait(0.1)
                self._write(self._banner)
                began, sent = time.monotonic() + self._setup_s, 0
                while not self._closed.wait(self._burst_s) and self.is_open:
                    due = max(int((time.monotonic() - began) * self._rate), 0)
                    self._write(b"".join(map(self._sample, range(sent, due))))
                    sent = due

    def _sample(self, number):
        if self.tense is None:
            return self._samples[number % len(self._samples)]
        start, count = (round(seconds * self._rate) for seconds in ((3.6, 2) if self.tense else (0, 2.9)))
        return self._samples[start + number % count]

    def _write(self, data):
        if self._baud and termios.tcgetattr(self._master)[4] != getattr(termios, f"B{self._baud}"):
            data = bytes(byte | 0x80 for byte in data)
        with suppress(OSError):
            os.write(self._master, data)
