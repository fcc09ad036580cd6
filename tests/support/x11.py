"""A private X server, and a window on it that records what arrives.

with xvfb() as display, Witness(display) as witness:
    subprocess.run(command, env=os.environ | display.env)
    assert witness.clicks == [("left", 683, 384)] and not witness.down()
"""

import os
import subprocess
from contextlib import closing, contextmanager
from dataclasses import dataclass

from tests.support.background import need
from tests.support.witness import Window, wait_until


@dataclass
class Display:
    name: str
    process: subprocess.Popen

    @property
    def env(self):
        return {"DISPLAY": self.name, "XDG_SESSION_TYPE": "x11", "QT_QPA_PLATFORM": "xcb"}

    def connect(self):
        """A python-xlib connection, as a context manager."""
        from Xlib.display import Display

        return closing(Display(f"unix{self.name}"))

    def run(self, *command):
        need(command[0])
        subprocess.run(command, env=os.environ | self.env, check=True)

    def stop(self):
        self.process.terminate()
        self.process.wait()


@contextmanager
def xvfb(size=(1366, 768), options=("-noreset",)):
    need("Xvfb")
    screen = f"{size[0]}x{size[1]}x24"
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", *options, "-screen", "0", screen]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            number = process.stdout.readline().strip()
            assert number, "Xvfb did not start"
            yield Display(f":{number}", process)
        finally:
            process.terminate()


class Witness(Window):
    """Full-screen and focused: see `Window` for `clicks`, `releases`, `text`, `keys` and `scrolled`."""

    def __init__(self, display):
        super().__init__(display.env)
        self._display = display
        wait_until(lambda: self.seen()["active"])

    def down(self):
        return held_down(self._display)


def held_down(display):
    """What the X server says is held now: `left`, `middle`, `right` and keysym names like `Shift_L`."""
    from Xlib import XK, X

    names = {value: name[3:] for name, value in vars(XK).items() if name.startswith("XK_")}
    masks = {"left": X.Button1Mask, "middle": X.Button2Mask, "right": X.Button3Mask}
    with display.connect() as server:
        state, bits = server.screen().root.query_pointer().mask, server.query_keymap()
        codes = [code for code in range(256) if bits[code // 8] >> code % 8 & 1]
        keys = {names.get(server.keycode_to_keysym(code, 0), f"keycode {code}") for code in codes}
    return keys | {button for button, mask in masks.items() if state & mask}
