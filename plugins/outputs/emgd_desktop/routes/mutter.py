"""GNOME's own remote-desktop service, which lies beneath its portal and needs no dialogue."""

from contextlib import closing, suppress
from typing import Any

from jeepney import DBusAddress

from emgd import EmgdError
from emgd import translate as _
from emgd_desktop.routes.bus import DAEMON, Bus, BusError, RemoteDesktop
from emgd_desktop.wayland.monitors import Area, whole_desktop

_INPUT = "org.gnome.Mutter.RemoteDesktop"
_SCREEN = "org.gnome.Mutter.ScreenCast"


def _service(name: str) -> DBusAddress:
    return DBusAddress("/" + name.replace(".", "/"), name, name)


class Mutter(RemoteDesktop):
    name = "mutter"
    _bus: Bus | None = None

    @classmethod
    def obstacle(cls) -> EmgdError | None:
        try:
            with closing(Bus()) as bus:
                return (
                    None
                    if bus.call(DAEMON, "NameHasOwner", "s", _INPUT)
                    else EmgdError(_("this is not GNOME"))
                )
        except BusError as error:
            return error

    def open(self) -> None:
        self._bus = bus = Bus()
        path = bus.call(_service(_INPUT), "CreateSession")
        self._session = DBusAddress(path, _INPUT, f"{_INPUT}.Session")
        if self.kind == "mouse":
            link = {"remote-desktop-session-id": ("s", bus.get(self._session, "SessionId"))}
            path = bus.call(_service(_SCREEN), "CreateSession", "a{sv}", link)
            self._screen = DBusAddress(path, _SCREEN, f"{_SCREEN}.Session")
            self._frame = (Area(), "")
        self._call("Start")
        self.plug_in()

    def close(self) -> None:
        super().close()
        if self._bus:
            self._bus.close()  # which ends the session

    def _call(self, method: str, signature: str = "", *body: Any) -> None:
        assert self._bus
        self._bus.call(self._session, method, signature, *body)

    def ping(self) -> None:
        assert self._bus
        self._bus.get(self._session, "SessionId")
        super().ping()

    def caps_lock(self) -> bool:
        assert self._bus
        with suppress(BusError):
            return bool(self._bus.get(self._session, "CapsLockState"))
        return super().caps_lock()

    def button(self, code: int, down: bool) -> None:
        self._call("NotifyPointerButton", "ib", code, down)

    def move(self, dx: int, dy: int) -> None:
        scale = self.pixels_per_unit() if dx or dy else 1
        self._call("NotifyPointerMotionRelative", "dd", dx / scale, dy / scale)

    def move_to(self, x: float, y: float) -> None:
        assert self._bus
        area = whole_desktop()
        if area != self._frame[0]:
            # Places are given within a video stream. This one is never started, so nothing is captured.
            box = (area.x, area.y, area.width, area.height)
            self._frame = (area, self._bus.call(self._screen, "RecordArea", "iiiia{sv}", *box, {}))
        inside = area.nearest(x, y)
        # Mutter rounds to the nearest logical unit, which at the far edge would be off the screen.
        self._call(
            "NotifyPointerMotionAbsolute", "sdd", self._frame[1], *(int(v) * area.scale for v in inside)
        )

    def scroll(self, dy: int, dx: int) -> None:
        for axis, steps in enumerate((dy, dx)):
            if steps:
                self._call("NotifyPointerAxisDiscrete", "ui", axis, steps)

    def notify_key(self, method: str, number: int, down: bool) -> None:
        self._call(method, "ub", number, down)
