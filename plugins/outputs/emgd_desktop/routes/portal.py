"""The XDG RemoteDesktop portal, as on KDE and GNOME."""

from contextlib import closing, suppress
from dataclasses import replace
from math import dist

from emgd import EmgdError, Finding
from emgd import translate as _
from emgd_desktop.routes.bus import Bus, BusError, RemoteDesktop
from emgd_desktop.routes.portal_session import DEVICES, PORTAL, Session, recall, refusal

KDE_NOTCH = 15


class Portal(RemoteDesktop):
    name = "portal"

    @classmethod
    def obstacle(cls) -> EmgdError | None:
        try:
            with closing(Bus()) as bus, suppress(BusError):
                if bus.get(PORTAL, "AvailableDeviceTypes", timeout=5):  # asking may start the service
                    return refusal(bus)
        except BusError as error:
            return error
        cause = _("no portal offers remote control")
        return EmgdError(cause, remedy=_("install this desktop's xdg-desktop-portal package"))

    def check(self) -> list[Finding]:
        with closing(Bus()) as bus:
            remembers = bus.get(PORTAL, "version") >= 2
        if not remembers:
            detail = _("this portal forgets consent, so someone must allow emgd at every start")
            found = Finding("consent", "warning", detail, _("Upgrade the desktop, or use the uinput route."))
        elif "restore_token" in recall():
            found = Finding("consent", "ok", _("remembered"))
        else:
            remedy = _("Start emgd with someone at hand to allow remote interaction and share every monitor.")
            found = Finding("consent", "warning", _("not given yet"), remedy)
        return [found, *super().check()]

    def open(self) -> None:
        self._session = Session.join(self.context)
        if not self._session.devices & DEVICES[self.kind]:
            remedy = _("withdraw emgd's permission in its settings, then restart emgd and allow both.")
            raise EmgdError(_("The desktop did not allow emgd the {kind}", kind=self.kind), remedy=remedy)
        self.plug_in()

    def ping(self) -> None:
        self._session.ping()
        super().ping()

    def button(self, code: int, down: bool) -> None:
        self._session.notify("NotifyPointerButton", "iu", code, int(down))

    def move(self, dx: int, dy: int) -> None:
        scale = self.pixels_per_unit()
        self._session.notify("NotifyPointerMotion", "dd", dx / scale, dy / scale)

    def move_to(self, x: float, y: float) -> None:
        if not self._session.monitors:
            cause = _("The pointer cannot be placed, because no monitor was shared with emgd")
            remedy = _(
                "withdraw emgd's permission in the desktop's settings, restart emgd and share every monitor."
            )
            raise EmgdError(cause, remedy=remedy)
        scale, place = self.pixels_per_unit(), (x, y)
        candidates = []
        for stream, monitor in self._session.monitors.items():
            inside = replace(monitor, scale=scale).nearest(*place)
            candidates.append((dist(place, (monitor.x + inside[0], monitor.y + inside[1])), stream, inside))
        __, stream, inside = min(candidates)
        self._session.notify("NotifyPointerMotionAbsolute", "udd", stream, *inside)

    def scroll(self, dy: int, dx: int) -> None:
        notch = KDE_NOTCH if self._session.scrolls_by_distance else 1
        for axis, steps in enumerate((dy * notch, dx * notch)):
            if steps:
                self._session.notify("NotifyPointerAxisDiscrete", "ui", axis, steps)

    def notify_key(self, method: str, number: int, down: bool) -> None:
        self._session.notify(method, "iu", number, int(down))
