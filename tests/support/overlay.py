"""For tests of floating windows: a window manager, a form to type into, and looks at the screen."""

import json
import os
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress

from emgd import Client
from tests.support.background import running
from tests.support.witness import wait_until

FIELD = (500, 600, 400, 60)
"""Where the form's second field is on the screen: under a keyboard at the bottom."""


@contextmanager
def window_manager(display):
    with running(["openbox"], env=os.environ | display.env):
        with display.connect() as server:
            managed = server.intern_atom("_NET_CLIENT_LIST")
            wait_until(lambda: server.screen().root.get_full_property(managed, 0))
        yield


def floating(server):
    """emgd's floating window, if one is on the screen."""
    from Xlib import X, error

    for window in server.screen().root.query_tree().children:
        with suppress(error.XError):
            if (
                window.get_wm_name() == "emgd floating window"
                and window.get_attributes().map_state == X.IsViewable
            ):
                return window
    return None


def place_of(window):
    geometry = window.get_geometry()
    return geometry.x, geometry.y, geometry.width, geometry.height


def colours(server, x, y, width, height):
    """The colours in that part of the screen, as #rrggbb."""
    data = server.screen().root.get_image(x, y, width, height, 2, 0xFFFFFF).data
    data = data.encode() if isinstance(data, str) else data  # Xlib decodes whatever looks like text
    return {f"#{pixel & 0xFFFFFF:06x}" for pixel in set(memoryview(data).cast("I"))}


class Eyes:
    """The latest of what the running engine publishes."""

    def __init__(self, output="scanning"):
        self.view = None
        self._watch = Client(timeout_s=60).watch(f"output:{output}")
        threading.Thread(target=self._follow, daemon=True).start()
        wait_until(lambda: self.view, 60)

    def _follow(self):
        for topic, data in self._watch:
            if topic != "status":
                self.view = data

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._watch.close()


class Form:
    """An ordinary full-screen program with two text fields. The first starts with the focus."""

    def __init__(self, display):
        self._process = subprocess.Popen(
            [sys.executable, "-m", "tests.support.overlay"],
            env=os.environ | display.env | {"QT_ENABLE_HIGHDPI_SCALING": "0", "QT_IM_MODULE": "compose"},
            cwd=__file__.rsplit("tests", 1)[0], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
        )  # fmt: skip
        wait_until(lambda: self.seen()["focus"] == 0, 60)

    def seen(self):
        """`texts`, and which field has the `focus`: None if another window has it."""
        os.write(self._process.stdin.fileno(), b"?")
        return json.loads(self._process.stdout.readline())

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._process.kill()
        self._process.communicate()


def _show_form():
    from PySide6.QtCore import QSocketNotifier
    from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

    def answer():
        if not os.read(0, 1):
            os._exit(0)
        app.sync()
        focus = next((number for number, field in enumerate(fields) if field.hasFocus()), None)
        print(json.dumps({"texts": [field.text() for field in fields], "focus": focus}), flush=True)

    app, window = QApplication([]), QWidget()
    fields = [QLineEdit(window), QLineEdit(window)]
    fields[0].setGeometry(20, 20, 200, 40)
    fields[1].setGeometry(*FIELD)
    window.showFullScreen()
    asked = QSocketNotifier(0, QSocketNotifier.Type.Read)
    asked.activated.connect(answer)
    app.exec()


if __name__ == "__main__":
    _show_form()
