"""A private session bus, and headless Wayland compositors. `Window(desktop.env)` shows a native window."""

import os
import pwd
import socket
import struct
import subprocess
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

from Xlib.protocol.display import Display
from Xlib.protocol.event import event_class

from tests.support.background import running
from tests.support.witness import wait_until

_NOBODY = 65534
_BARE = {"PATH": os.defpath}
_BUS = """<busconfig><type>session</type><listen>unix:path={}/bus</listen>
<policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy>
</busconfig>"""


@dataclass
class Desktop:
    env: dict
    process: subprocess.Popen

    def enter(self, monkeypatch):
        for name, value in self.env.items():
            monkeypatch.setenv(name, value)


def _session(folder, display):
    return {
        "XDG_RUNTIME_DIR": str(folder),
        "WAYLAND_DISPLAY": display,
        "XDG_SESSION_TYPE": "wayland",
        "QT_QPA_PLATFORM": "wayland",
    }


@contextmanager
def session_bus():
    """Its address. It can start no service."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "config").write_text(_BUS.format(folder))
        command = ["dbus-daemon", f"--config-file={folder}/config", "--print-address"]
        with running(command, stdout=subprocess.PIPE, text=True) as daemon:
            yield daemon.stdout.readline().split(",")[0]


@contextmanager
def sway(config="output * mode 1280x720", monitors=1, xwayland=False):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # Xwayland admits only sway's own user, who need not be the test's.
        admit = f"xhost +si:localuser:{pwd.getpwuid(os.getuid()).pw_name}"
        x11 = f'xwayland force\nexec {admit} && echo "$DISPLAY" > display' if xwayland else "xwayland disable"
        (folder / "config").write_text(f"{x11}\nswaybg_command -\n{config}\n")
        user = {}
        if os.getuid() == 0:  # sway will not run as root
            os.chown(folder, _NOBODY, _NOBODY)
            user = {"user": _NOBODY, "group": _NOBODY, "extra_groups": []}
        env = {"XDG_RUNTIME_DIR": name, "WLR_BACKENDS": "headless", "WLR_RENDERER": "pixman"}
        env["WLR_HEADLESS_OUTPUTS"] = str(monitors)
        with running(["sway", "-c", folder / "config"], env=_BARE | env, cwd=folder, **user) as process:
            display = wait_until(lambda: next(folder.glob("wayland-?"), None))
            wait_until(lambda: _answers(display))
            session, told = _session(folder, display.name), folder / "display"
            if xwayland:
                session["DISPLAY"] = wait_until(lambda: told.exists() and told.read_text().strip())
            # Xlib keeps one table of events for all servers, and Xwayland numbers them unlike Xvfb.
            with patch.object(Display, "event_classes", event_class.copy()):
                yield Desktop(session, process)


@contextmanager
def mutter(monitors=("1280x720",)):
    with tempfile.TemporaryDirectory() as folder, session_bus() as bus:
        env = {"XDG_RUNTIME_DIR": folder, "HOME": folder, "GSETTINGS_BACKEND": "memory"}
        env |= {"DBUS_SESSION_BUS_ADDRESS": bus, "DBUS_SYSTEM_BUS_ADDRESS": bus}
        command = ["mutter", "--headless", "--wayland", "--no-x11", "--sm-disable", "--wayland-display=w"]
        with running(
            command + [f"--virtual-monitor={size}" for size in monitors], env=_BARE | env
        ) as process:
            wait_until(lambda: _answers(Path(folder, "w")) and _owned(bus, "org.gnome.Mutter.RemoteDesktop"))
            yield Desktop(_session(folder, "w") | {"DBUS_SESSION_BUS_ADDRESS": bus}, process)


def _answers(path):
    """Whether a compositor has come far enough to answer a wl_display.sync."""
    with socket.socket(socket.AF_UNIX) as client:
        client.settimeout(20)
        if client.connect_ex(str(path)):
            return False
        client.sendall(struct.pack("=III", 1, 12 << 16, 2))
        return bool(client.recv(64))


def _owned(bus, name):
    from jeepney import message_bus
    from jeepney.io.blocking import open_dbus_connection

    with open_dbus_connection(bus) as connection:
        return connection.send_and_get_reply(message_bus.NameHasOwner(name)).body[0]
