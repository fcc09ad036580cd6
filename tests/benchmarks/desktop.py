"""A click against bare pyautogui's, and typing in real time: python -m tests.benchmarks.desktop"""

import os
import statistics
import tempfile
import time
from pathlib import Path

from emgd.runtime.workers.held import Held
from emgd.system.clock import Clock
from emgd.testing import Host
from emgd_desktop.keyboard import Keyboard
from emgd_desktop.mouse import Mouse
from tests.support.desktop import ASCII, KANA, opened
from tests.support.x11 import Witness, xvfb


def seconds(work, *arguments):
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def main():
    with tempfile.TemporaryDirectory() as folder, xvfb() as display, Witness(display) as witness:
        os.environ.pop("WAYLAND_DISPLAY", None)
        os.environ.update(display.env)
        os.environ["EMGD_HOME"] = folder
        host = Host(Path(folder), Clock(), held=Held("mouse", "mouse", {}, Path(folder)))
        with opened(host, Mouse) as mouse, opened(host, Keyboard) as keyboard:
            import pyautogui  # as the mouse has left it: with no pause and no fail-safe

            pairs = [(seconds(mouse.click), seconds(pyautogui.click)) for _ in range(500)]
            ours, bare = (statistics.median(times) * 1000 for times in zip(*pairs, strict=True))
            print(f"click: {ours:.2f} ms; bare pyautogui {bare:.2f} ms; ratio {ours / bare:.2f}")
            for name, text in (("ASCII", ASCII * 4), ("85 distinct kana", KANA * 2)):
                rate = len(text) / seconds(keyboard.type, text)
                print(
                    f"{name}: {rate:.0f} characters/s, {'exact' if witness.text.endswith(text) else 'WRONG'}"
                )


if __name__ == "__main__":
    main()
