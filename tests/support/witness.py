"""A real full-screen Qt window, in a process of its own, that records the input it is given."""

import ctypes
import json
import os
import struct
import subprocess
import sys
import time
from typing import NamedTuple

_QT = {"QT_ENABLE_HIGHDPI_SCALING": "0", "QT_IM_MODULE": "compose", "QT_LOGGING_RULES": "qt.qpa.xcb=false"}


class Click(NamedTuple):
    button: str
    """`left`, `middle` or `right`."""
    x: int
    y: int


class Key(NamedTuple):
    name: str
    """Qt's name for it: `A`, `Shift`, `Return`, `F5`."""
    down: bool
    modifiers: list[str]


def wait_until(condition, seconds=20):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.01)
    return value


class Window:
    """Each attribute first lets the window catch up with all that the display has sent it."""

    def __init__(self, env):
        self._process = subprocess.Popen(
            [sys.executable, __file__],
            env=os.environ | _QT | env,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        wait_until(lambda: self.seen()["exposed"])

    def seen(self):
        os.write(self._process.stdin.fileno(), b"?")
        answer = self._process.stdout.readline()
        assert answer, "the witness window has died"
        return json.loads(answer)

    @property
    def clicks(self):
        """Button presses. A double click is two."""
        return [Click(*click) for click in self.seen()["clicks"]]

    @property
    def releases(self):
        return [Click(*click) for click in self.seen()["releases"]]

    @property
    def keys(self):
        """Key presses and releases, without automatic repeats."""
        return [Key(*key) for key in self.seen()["keys"]]

    @property
    def text(self):
        return self.seen()["text"]

    @property
    def scrolled(self):
        """Notches down and to the right, in all."""
        return tuple(self.seen()["scrolled"])

    def close(self):
        self._process.kill()
        self._process.communicate()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()


def _show():
    from PySide6.QtCore import QAbstractNativeEventFilter, QSocketNotifier, Qt, QTimer
    from PySide6.QtGui import QGuiApplication, QPainter, QRasterWindow
    from Xlib import X
    from Xlib.display import Display
    from Xlib.protocol.event import ClientMessage

    seen = {"clicks": [], "held": [], "releases": [], "keys": [], "text": "", "scrolled": [0, 0]}

    def short(member, affix):
        return member.name.replace(affix, "")

    def click(event):
        return short(event.button(), "Button").lower(), int(event.position().x()), int(event.position().y())

    def key(event, down):
        if not event.isAutoRepeat():
            modifiers = [short(modifier, "Modifier") for modifier in event.modifiers()]
            seen["keys"].append((short(Qt.Key(event.key()), "Key_"), down, modifiers))

    class Recorder(QRasterWindow):
        def paintEvent(self, _):
            with QPainter(self) as painter:
                painter.fillRect(0, 0, self.width(), self.height(), Qt.GlobalColor.white)

        def mousePressEvent(self, event):
            seen["held"].append([short(modifier, "Modifier") for modifier in event.modifiers()])
            seen["clicks"].append(click(event))

        def mouseReleaseEvent(self, event):
            seen["releases"].append(click(event))

        def wheelEvent(self, event):
            seen["scrolled"][0] -= event.angleDelta().y() / 120
            seen["scrolled"][1] -= event.angleDelta().x() / 120

        def keyPressEvent(self, event):
            key(event, True)
            typed = event.text().replace("\r", "\n")
            seen["text"] += "".join(c for c in typed if c in "\n\t" or (c >= " " and c != "\x7f"))

        def keyReleaseEvent(self, event):
            key(event, False)

    class Marker(QAbstractNativeEventFilter):
        """An X event sent behind all the others. Qt's `sync` can return before its reader has passed them on."""

        def __init__(self):
            super().__init__()
            self._server = Display(f"unix{os.environ['DISPLAY']}")
            self._atom = self._server.intern_atom("WITNESS_MARKER")

        def send(self):
            target = self._server.create_resource_object("window", int(window.winId()))
            target.send_event(ClientMessage(window=target, client_type=self._atom, data=(32, [0] * 5)))
            self._server.flush()

        def nativeEventFilter(self, _kind, message):
            code, atom = struct.unpack("=B7xI", ctypes.string_at(int(message), 12))
            if ours := (code & 0x7F, atom) == (X.ClientMessage, self._atom):
                QTimer.singleShot(0, answer)
            return ours

    def ask():
        if not os.read(0, 1):
            os._exit(0)
        marker.send() if marker else answer()

    def answer():
        app.sync()
        state = {"exposed": window.isExposed(), "active": window.isActive()}
        print(json.dumps(seen | state | {"width": window.width()}), flush=True)

    app = QGuiApplication([])
    window, marker = Recorder(), None
    if app.platformName() == "xcb":  # there may be no window manager to enlarge or focus it
        window.setFlag(Qt.WindowType.X11BypassWindowManagerHint)
        window.setGeometry(app.primaryScreen().virtualGeometry())
        window.show()
        window.requestActivate()
        app.installNativeEventFilter(marker := Marker())
    else:
        window.showFullScreen()
    asked = QSocketNotifier(0, QSocketNotifier.Type.Read)
    asked.activated.connect(ask)
    app.exec()


if __name__ == "__main__":
    _show()
