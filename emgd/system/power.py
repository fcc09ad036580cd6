"""The computer's battery, and keeping the computer awake."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress

BATTERY_S = 10.0
RETRY_S = 30.0
"""At login the desktop's power manager may come after emgd."""
_ANSWER_S = 2.0
_ES_CONTINUOUS, _ES_SYSTEM_REQUIRED = 0x80000000, 0x1
_GNOME_SUSPEND = 4


class Battery:
    """Read in a thread, since some firmware takes a good part of a second to answer."""

    def __init__(self) -> None:
        self._percent: float | None = None
        self._asked = -BATTERY_S
        self._reader = threading.Thread()

    def percent(self) -> float | None:
        """What was left at the last look. None on the mains, and where there is no battery."""
        if time.monotonic() - self._asked >= BATTERY_S and not self._reader.is_alive():
            self._asked = time.monotonic()
            self._reader = threading.Thread(target=self._read, name="battery", daemon=True)
            self._reader.start()
        return self._percent

    def _read(self) -> None:
        with suppress(Exception):  # psutil passes on whatever odd firmware gives it
            import psutil

            battery = psutil.sensors_battery()
            self._percent = battery.percent if battery and battery.power_plugged is False else None


class StayAwake:
    """Keeps the computer from sleeping while it is wanted. The system drops the request if this process dies."""

    def __init__(self, why: str, log: Callable[[str], None]) -> None:
        self._why, self._log = why, log
        self._over: threading.Event | None = None

    def want(self, wanted: bool) -> None:
        if wanted and not self._over:
            self._over = threading.Event()
            threading.Thread(target=self._hold, args=[self._over], name="stay awake", daemon=True).start()
        elif self._over and not wanted:
            self._over.set()
            self._over = None

    def _hold(self, over: threading.Event) -> None:
        """In one thread throughout, since Windows ties the request to it."""
        ways = {"win32": [_windows], "darwin": [_macos]}.get(sys.platform, [_logind, _gnome, _freedesktop])
        with ExitStack() as held:
            left = [way for way in ways if not self._ask(way, held)]
            if left == ways:
                self._log("nothing here can keep the computer from sleeping")
            while not over.wait(RETRY_S if left else None):
                left = [way for way in left if not self._ask(way, held)]

    def _ask(self, way: Callable[[ExitStack, str], None], held: ExitStack) -> bool:
        with suppress(Exception), ExitStack() as attempt:
            way(attempt, self._why)
            held.push(attempt.pop_all())
            return True
        return False


def _windows(held: ExitStack, why: str) -> None:
    import ctypes

    request = getattr(ctypes, "windll").kernel32.SetThreadExecutionState  # noqa: B009 (only Windows has it)
    if not request(ctypes.c_uint(_ES_CONTINUOUS | _ES_SYSTEM_REQUIRED)):
        raise OSError
    held.callback(request, ctypes.c_uint(_ES_CONTINUOUS))


def _macos(held: ExitStack, why: str) -> None:
    process = held.enter_context(subprocess.Popen(["caffeinate", "-i", "-w", str(os.getpid())]))
    held.callback(process.kill)


def _logind(held: ExitStack, why: str) -> None:
    service = "org.freedesktop.login1"
    _inhibit(held, "SYSTEM", service, f"{service}.Manager", "ssss", "sleep:idle", "emgd", why, "block")


# Before systemd 257, logind lets a user's desktop overrule that same user's lock. So the desktop is asked too.
def _gnome(held: ExitStack, why: str) -> None:
    service = "org.gnome.SessionManager"
    _inhibit(held, "SESSION", service, service, "susu", "emgd", 0, why, _GNOME_SUSPEND)


def _freedesktop(held: ExitStack, why: str) -> None:
    service = "org.freedesktop.PowerManagement"
    _inhibit(held, "SESSION", service, f"{service}.Inhibit", "ss", "emgd", why, below="/Inhibit")


def _inhibit(
    held: ExitStack, bus: str, service: str, interface: str, signature: str, *body: object, below: str = ""
) -> None:
    """The lock lasts as long as the connection, or as the descriptor that comes back."""
    from jeepney import DBusAddress, MessageFlag, new_method_call
    from jeepney.io.blocking import open_dbus_connection
    from jeepney.wrappers import unwrap_msg

    connection = held.enter_context(open_dbus_connection(bus, enable_fds=True))
    address = DBusAddress(f"/{service.replace('.', '/')}{below}", service, interface)
    call = new_method_call(address, "Inhibit", signature, body)
    call.header.flags |= MessageFlag.no_auto_start  # another desktop's power manager may be installed too
    [lock] = unwrap_msg(connection.send_and_get_reply(call, timeout=_ANSWER_S))
    if not isinstance(lock, int):
        held.callback(lock.close)
