"""A private desktop session: an X server, a window manager, a session bus and an accessibility bus.

with desktop() as session:
    session.start(["mousepad"])
    subprocess.run(command, env=os.environ | session.env)
"""

import os
import signal
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import pytest

from tests.support.background import need
from tests.support.overlay import window_manager
from tests.support.wayland import session_bus
from tests.support.witness import wait_until
from tests.support.x11 import xvfb

LAUNCHER = "/usr/libexec/at-spi-bus-launcher"


class Session:
    def __init__(self, display, env, stack):
        self.display, self.env, self._stack = display, env, stack
        self.home = Path(env["HOME"])

    def start(self, command, env=None, **options):
        """A program that is ended with the session, and so are its children."""
        need(command[0])
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        environment = os.environ | self.env | (env or {})
        process = subprocess.Popen(command, env=environment, process_group=0, **quiet | options)
        self._stack.callback(end, process)
        return process

    def screenshot(self, path):
        from PIL import Image

        with self.display.connect() as server:
            root = server.screen().root
            size = root.get_geometry().width, root.get_geometry().height
            data = root.get_image(0, 0, *size, 2, 0xFFFFFF).data
        data = data.encode() if isinstance(data, str) else data  # Xlib decodes whatever looks like text
        Image.frombytes("RGB", size, data, "raw", "BGRX").save(path)


def end(process):
    """With its children."""
    if process.returncode is None:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


@contextmanager
def desktop(size=(1366, 768), *, managed=True):
    """As on a new user's desktop, accessibility is switched off."""
    if not Path(LAUNCHER).exists():
        pytest.skip("needs at-spi2-core")
    with ExitStack() as stack:
        home = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        display, bus = stack.enter_context(xvfb(size)), stack.enter_context(session_bus())
        env = display.env | {
            "DBUS_SESSION_BUS_ADDRESS": bus,
            "HOME": home,
            "XDG_RUNTIME_DIR": home,
            "XDG_CONFIG_HOME": f"{home}/.config",
            "GSETTINGS_BACKEND": "memory",
            "GSK_RENDERER": "cairo",
        }
        if managed:
            stack.enter_context(window_manager(display))
        session = Session(display, env, stack)
        session.start([LAUNCHER, "--launch-immediately"])
        wait_until(lambda: _has_owner(bus, "org.a11y.Bus"))
        yield session


def _has_owner(address, name):
    from jeepney.bus_messages import message_bus
    from jeepney.io.blocking import open_dbus_connection

    with open_dbus_connection(address) as connection:
        return connection.send_and_get_reply(message_bus.NameHasOwner(name)).body[0]
