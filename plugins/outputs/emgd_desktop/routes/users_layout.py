"""The Wayland routes that cannot bring a keymap of their own, and so type on the user's layout."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from emgd import Finding
from emgd import translate as _
from emgd_desktop.keys import NAMED
from emgd_desktop.routes.wayland import WaylandRoute
from emgd_desktop.wayland import layout


class OnUsersLayout(WaylandRoute):
    missing_key = _(
        "This desktop lets emgd press only the keys of the keyboard layout. "
        "Choose a layout that has them, type through an input method, or log in to an X11 session."
    )
    _layouts: layout.Layouts | None = None
    _typing = False
    _warned = False

    def check(self) -> list[Finding]:
        if self.kind == "mouse":
            return []
        if not layout.library():
            detail = _("libxkbcommon is missing, so emgd cannot read the keyboard layout")
            return [Finding("typing", "problem", detail, _("Install libxkbcommon0."))]
        detail = _("only the characters of the keyboard layout can be typed")
        return [Finding("typing", "warning", detail, _("For others, use an input method or an X11 session."))]

    def close(self) -> None:
        if self._layouts:
            self._layouts.close()

    def ping(self) -> None:
        if self._layouts:
            self._layouts.refresh()

    def caps_lock(self) -> bool:
        """By its lamp, which is all that a program without the focus can see."""
        with suppress(OSError):
            lamps = Path("/sys/class/leds").glob("*::capslock/brightness")
            return any(lamp.read_text().strip() != "0" for lamp in lamps)
        return False

    @contextmanager
    def typing(self) -> Iterator[None]:
        self._typing = True
        try:
            yield
        finally:
            self._typing = False

    def key_codes(self, key: str) -> list[int]:
        self._layouts = self._layouts or layout.Layouts()
        caps_lock = self._typing and self.caps_lock()
        strokes = self._layouts.strokes(key, caps_lock)
        if key in NAMED:
            return strokes[0] if strokes and strokes[0] else [NAMED[key].linux]
        if strokes and all(stroke == strokes[0] for stroke in strokes):
            return strokes[0]
        return self.uncertain_codes(key, strokes, caps_lock)

    def uncertain_codes(self, character: str, strokes: list[list[int]], caps_lock: bool) -> list[int]:
        """For a character on which the layouts disagree, or when they are unknown."""
        if not strokes or not strokes[0]:
            return []
        self.warn(
            _("Text is typed for the first keyboard layout. It comes out wrong while another is active.")
        )
        return strokes[0]

    def warn(self, doubt: str) -> None:
        if not self._warned:
            self._warned = True
            self.context.notify(doubt)
