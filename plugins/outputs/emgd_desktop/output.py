"""What the mouse and the keyboard share: a route to the desktop, and a record of what is down."""

import re
from typing import ClassVar

from emgd import Finding, Output, Settings, setting
from emgd_desktop import routes
from emgd_desktop.routes.base import Kind, Route


class DesktopSettings(Settings):
    route: routes.Choice = setting(
        "auto",
        "How input reaches the desktop. Leave it automatic unless the doctor's check advises otherwise.",
        title="Route to the desktop",
        group="Advanced",
        labels={
            "auto": "Automatic",
            "x11": "X11",
            "wlroots": "Wayland: sway and the like",
            "mutter": "Wayland: GNOME",
            "portal": "Wayland: the desktop's portal",
            "uinput": "Linux: a virtual device",
            "windows": "Windows",
            "macos": "macOS",
        },
    )


class DesktopOutput(Output):
    Settings = DesktopSettings
    settings: DesktopSettings
    kind: ClassVar[Kind]
    _route: Route | None = None

    @property
    def route(self) -> Route:
        assert self._route, "the output is not open"
        return self._route

    def open(self) -> None:
        self._holding: dict[str, list[int]] = {}
        """The codes that each held key or button pressed. A change of layout must not change them."""
        self._route = routes.choose(self.settings.route)(self.context, self.kind)
        self._route.open()

    def close(self) -> None:
        if self._route:
            route, self._route = self._route, None
            route.close()

    def check(self) -> list[Finding]:
        return routes.check(self.settings.route, self.context, self.kind)

    def tick(self) -> float:
        self.route.ping()
        return 1.0

    def release_all(self) -> None:
        self._holding.clear()
        for entry in [entry for entry in self.context.held if entry.startswith(f"{self.kind} ")]:
            # Any other route's desktop is gone, and its codes mean other keys.
            if ours := re.fullmatch(rf"{self.kind} {self.route.name} (\d{{1,10}})", entry):
                self._send(int(ours[1]), down=False)
            self.context.held.discard(entry)

    def _send(self, code: int, *, down: bool) -> None:
        (self.route.key if self.kind == "keyboard" else self.route.button)(code, down)

    def _entry(self, code: int) -> str:
        return f"{self.kind} {self.route.name} {code}"

    def _hold(self, name: str, codes: list[int]) -> None:
        for code in codes:
            if not self._is_down(code):
                self.context.held.add(self._entry(code))
                self._send(code, down=True)
            self._holding.setdefault(name, []).append(code)

    def _release(self, name: str) -> None:
        for code in reversed(self._holding.pop(name, [])):
            if not self._is_down(code):  # "A" and "shift" share a key
                self._send(code, down=False)
                self.context.held.discard(self._entry(code))

    def _is_down(self, code: int) -> bool:
        return any(code in codes for codes in self._holding.values())
