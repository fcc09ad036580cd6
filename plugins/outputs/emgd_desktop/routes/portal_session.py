"""Consent from the XDG RemoteDesktop portal: asked for once, shared by mouse and keyboard, and remembered."""

import json
import os
import secrets
import threading
from contextlib import suppress
from math import dist
from pathlib import Path
from typing import Any, ClassVar

from filelock import FileLock, Timeout
from jeepney import DBusAddress, HeaderFields

from emgd import EmgdError, OutputContext, data_folder, write_atomically
from emgd import translate as _
from emgd_desktop.routes.bus import DAEMON, Bus, BusError
from emgd_desktop.wayland.monitors import Area, bounds, monitors

PORTAL = DBusAddress(
    "/org/freedesktop/portal/desktop",
    "org.freedesktop.portal.Desktop",
    "org.freedesktop.portal.RemoteDesktop",
)
DEVICES = {"keyboard": 1, "mouse": 2}
PATIENCE = 15
"""Seconds that one output waits for an answer. The dialogue stays up, and the next output waits for it."""

_SCREEN = PORTAL.with_interface("org.freedesktop.portal.ScreenCast")
_UNTIL_REVOKED = 2
_FAILED = 2
_ENDED = _("The desktop has ended emgd's remote control. emgd will ask for it again.")


def _file() -> Path:
    """Not in either output's own folder, since the two share one token."""
    return data_folder("desktop") / "portal.json"


def recall() -> dict[str, Any]:
    with suppress(OSError, ValueError, RecursionError):
        stored = json.loads(_file().read_bytes())
        if isinstance(stored, dict) and stored.get("version") == 1:
            return stored
    return {}


def _remember(facts: dict[str, str]) -> None:
    with suppress(EmgdError):  # a full disk must not take the mouse away
        write_atomically(_file(), json.dumps({"version": 1} | facts))


def refusal(bus: Bus) -> EmgdError | None:
    """A refusal stands for as long as the session bus does, so that restarts never nag."""
    return _refused() if recall().get("refused_on") == bus.call(DAEMON, "GetId") else None


def _refused() -> EmgdError:
    remedy = _("to be asked again, delete {file} or restart the computer", file=_file())
    return EmgdError(_("remote control was not granted"), remedy=remedy)


class Session:
    """It lasts as long as the process, so that a new output or profile brings no new dialogue."""

    _lock: ClassVar = threading.RLock()
    _shared: ClassVar[dict[str | None, "Session"]] = {}

    @classmethod
    def join(cls, context: OutputContext) -> "Session":
        deadline = context.clock.now() + PATIENCE
        address = os.environ.get("DBUS_SESSION_BUS_ADDRESS")
        while True:
            with cls._lock:
                if address not in cls._shared or cls._shared[address]._ended:
                    cls._shared[address] = cls(context)
                session = cls._shared[address]
                if session._advance():
                    return session
            if context.clock.now() > deadline:
                cause = _("The desktop is asking whether emgd may control it")
                raise EmgdError(cause, remedy=_("allow that in its dialogue."))
            context.clock.sleep(0.05)

    def __init__(self, context: OutputContext) -> None:
        self._clock = context.clock
        self.devices = 0
        self.monitors: dict[int, Area] = {}
        """Those that the user shared, by stream. Places on them are given within their stream."""
        self.scrolls_by_distance = False
        self._bus = Bus()
        self._ended = False
        self._turn = FileLock(_file().with_suffix(".lock"), thread_local=False)
        self._handle = self._awaited = ""
        self._steps = ["CreateSession", "SelectDevices", "SelectSources", "Start"]
        self._responses = self._bus.listen(interface="org.freedesktop.portal.Request", member="Response")
        self._closures = self._bus.listen(interface="org.freedesktop.portal.Session", member="Closed")
        self._owner = None

    def notify(self, method: str, signature: str, *body: Any) -> None:
        with self._lock:
            self._call(PORTAL, method, "oa{sv}" + signature, self._handle, {}, *body)

    def ping(self) -> None:
        with self._lock:
            owner = self._call(DAEMON, "GetNameOwner", "s", PORTAL.bus_name)
            self._owner = self._owner or owner
            if owner != self._owner or (self._closures and not self._steps):
                self._end()
                raise EmgdError(_ENDED)

    def _call(self, to: DBusAddress, method: str, signature: str, *body: Any) -> Any:
        if self._ended:
            raise EmgdError(_ENDED)
        try:
            return self._bus.call(to, method, signature, *body)
        except BusError:
            self._end()
            raise

    def _end(self) -> None:
        self._ended = True
        self._turn.release(force=True)
        self._bus.close()

    def _advance(self) -> bool:
        """Take the next step if the last has been answered. True once the session has started."""
        if self._steps and not self._awaited:
            if not self._take_turn():
                return False
            if refused := refusal(self._bus):
                self._end()
                raise refused.at(_("emgd cannot click or type"))
            self._awaited, self._asked_at = self._ask(self._steps[0]), self._clock.now()
        self.ping()
        while self._responses:
            response = self._responses.popleft()
            if response.header.fields[HeaderFields.path] == self._awaited:
                outcome, results = response.body
                self._awaited = ""
                self._hear(self._steps.pop(0), outcome, {k: v for k, (__, v) in results.items()})
        if not self._steps:
            self._turn.release(force=True)
        return not self._steps

    def _take_turn(self) -> bool:
        """After a crash two processes start at once, and the second must wait for the first's new token."""
        try:
            _file().parent.mkdir(parents=True, exist_ok=True)
            self._turn.acquire(blocking=False)
        except OSError as error:  # where nothing can be saved, there is no token to share
            return not isinstance(error, Timeout)
        return True

    def _ask(self, step: str) -> str:
        options: dict[str, Any] = {"handle_token": ("s", f"emgd{secrets.token_hex(8)}")}
        if step == "CreateSession":
            options["session_handle_token"] = options["handle_token"]
            return str(self._call(PORTAL, step, "a{sv}", options))
        if step == "SelectDevices":  # version 1 of the portal ignores all but the types
            options |= {"types": ("u", sum(DEVICES.values())), "persist_mode": ("u", _UNTIL_REVOKED)}
            if isinstance(token := recall().get("restore_token"), str):
                options["restore_token"] = ("s", token)
                _remember({})  # it serves once, and a bad one must not be offered for ever
            return str(self._call(PORTAL, step, "oa{sv}", self._handle, options))
        if step == "SelectSources":
            with suppress(BusError):  # without monitors, all but move_to still works
                every = options | {"types": ("u", 1), "multiple": ("b", True)}
                return str(self._bus.call(_SCREEN, step, "oa{sv}", self._handle, every))
            self._steps.pop(0)
        return str(self._call(PORTAL, "Start", "osa{sv}", self._handle, "", options))

    def _hear(self, step: str, outcome: int, results: dict[str, Any]) -> None:
        # A failure that took a while came after a dialogue, and trying again would bring another.
        # One that came at once, as on a locked screen, troubled nobody.
        troubled = outcome != _FAILED or self._clock.now() - self._asked_at > 1
        if step == "Start" and troubled and (outcome or not results.get("devices")):
            _remember({"refused_on": self._bus.call(DAEMON, "GetId")})
            self._end()
            raise _refused().at(_("emgd cannot click or type"))
        if outcome:
            self._end()
            raise EmgdError(_("The desktop's portal could not start remote control. emgd will try again."))
        if step == "CreateSession":
            self._handle = results["session_handle"]
        elif step == "Start":
            self.devices = results["devices"]
            streams = {n: {k: v for k, (__, v) in about.items()} for n, about in results.get("streams", [])}
            self.monitors = _places(streams)
            # KDE takes a wheel's steps for a distance, unless it goes through libei, which needs these names.
            named = any(about.keys() & {"mapping_id", "mapping-id"} for about in streams.values())
            self.scrolls_by_distance = not named and self._call(DAEMON, "NameHasOwner", "s", "org.kde.KWin")
            if "restore_token" in results:
                _remember({"restore_token": results["restore_token"]})


def _places(streams: dict[int, dict[str, Any]]) -> dict[int, Area]:
    """Before Plasma 6.6, KDE tells only a stream's size. Its streams come in the compositor's order."""
    unclaimed: list[Area] = []
    with suppress(EmgdError):
        unclaimed = [*(every := monitors()), bounds(every)]
    places = {}
    for stream, about in streams.items():
        if not (size := about.get("size")):
            continue
        # The oldest give the size in pixels.
        alike = [m for m in unclaimed if (m.width, m.height) == size]
        alike += [m for m in unclaimed if dist((m.width * m.scale, m.height * m.scale), size) < 3]
        if "position" in about or not alike:
            places[stream] = Area(*about.get("position", (0, 0)), *size)
        else:
            places[stream] = alike[0]
            unclaimed.remove(alike[0])
    return places
