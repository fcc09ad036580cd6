"""X11, through pyautogui."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from emgd import EmgdError, Finding
from emgd import translate as _
from emgd_desktop.keys import keysym
from emgd_desktop.routes import xlib
from emgd_desktop.routes.base import Button, Route

_NO_KEY = 8


class X11(Route):
    name = "x11"
    missing_key = _("It is a control character, or the keyboard layout leaves no spare key to put it on.")
    _x: Any = None
    _keymap: Any = None
    _buttons: list[int] | None = None

    @classmethod
    def obstacle(cls) -> EmgdError | None:
        try:
            xlib.connect().close()
        except EmgdError as error:
            return error
        return None

    def check(self) -> list[Finding]:
        return [xlib.check()]

    def open(self) -> None:
        self._x = xlib.connect()
        self._pyautogui = xlib.load_pyautogui()
        self._down: set[int] = set()
        if self.kind == "keyboard":
            from emgd_desktop.routes.x11_keymap import Keymap

            with self._connected():
                self._keymap = Keymap(self._x, self.context, self._down.__contains__)

    def close(self) -> None:
        with suppress(EmgdError):
            if self._keymap:
                with self._connected():
                    self._keymap.give_back()
        if self._x:
            with suppress(Exception):  # Xlib's own error, if the server has gone
                self._x.close()

    @contextmanager
    def _connected(self) -> Iterator[None]:
        from Xlib.error import ConnectionClosedError

        xlib.current.connection = self._x
        try:
            yield
        except (ConnectionClosedError, OSError):
            raise EmgdError(_("The X display has closed. emgd carries on when it is back.")) from None
        # Every client is told of every change of keys or buttons, and Xlib would keep the notices for ever.
        if notices := self._x.display.event_queue:
            notices.clear()
            self._buttons = None

    def ping(self) -> None:
        with self._connected():
            self._x.sync()

    def button_code(self, button: Button) -> int:
        """The physical button that acts as this one: they are swapped for the left-handed."""
        meant = ("left", "middle", "right").index(button) + 1
        with self._connected():
            if self._x.pending_events() or self._buttons is None:
                self._buttons = list(self._x.get_pointer_mapping())[:3]
            mapping = self._buttons
        return mapping.index(meant) + 1 if meant in mapping else meant

    def button(self, code: int, down: bool) -> None:
        # Private, here and in `click`: pyautogui's public functions ask for the position twice and move there
        # twice, which delays a click and fights a head tracker.
        backend = self._pyautogui.platformModule
        with self._connected():
            (backend._mouseDown if down else backend._mouseUp)(*xlib.HERE, code)

    def click(self, code: int) -> None:
        backend = self._pyautogui.platformModule
        with self._connected():
            backend._click(*xlib.HERE, code)

    def move(self, dx: int, dy: int) -> None:
        with self._connected():
            x, y = self._pyautogui.position()
        self.move_to(x + dx, y + dy)

    def move_to(self, x: float, y: float) -> None:
        with self._connected():
            self._pyautogui.moveTo(*(min(max(round(value), 0), 32767) for value in (x, y)))

    def scroll(self, dy: int, dx: int) -> None:
        with self._connected():
            self._pyautogui.vscroll(-dy)
            self._pyautogui.hscroll(dx)

    def key_codes(self, key: str) -> list[int]:
        # The server shows the layout of the keyboard last used. This harmless release makes that ours.
        self.key(_NO_KEY, False)
        with self._connected():
            return list(self._keymap.find(keysym(key)))

    def key(self, code: int, down: bool) -> None:
        (self._down.add if down else self._down.discard)(code)
        with self._connected():
            (self._pyautogui.keyDown if down else self._pyautogui.keyUp)(f"keycode{code}")

    @contextmanager
    def typing(self) -> Iterator[None]:
        self.key(_NO_KEY, False)
        with self._connected():
            if locked := self._keymap.caps_lock():
                self._keymap.set_caps_lock(False)
        try:
            yield
        finally:
            if locked:
                with self._connected():
                    self._keymap.set_caps_lock(True)
