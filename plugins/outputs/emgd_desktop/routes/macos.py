"""macOS, through the Quartz bindings that pyautogui installs. pyautogui's own calls assume a US layout,
drop Unicode, and neither count double clicks nor drag with a button held from earlier."""

from importlib import import_module
from typing import Any, ClassVar

from emgd import EmgdError
from emgd import translate as _
from emgd_desktop.keys import NAMED
from emgd_desktop.routes.base import Button, Route

_BUTTONS = ("Left", "Right", "Other")
_FLAGS = {56: 1 << 17, 59: 1 << 18, 58: 1 << 19, 61: 1 << 19, 55: 1 << 20}
_DOUBLE_CLICK = 0.4


class Macos(Route):
    name = "macos"
    missing_key = _("macOS or the keyboard layout has no key for it.")
    _modifiers: ClassVar[set[int]] = set()
    """Every event must state the modifiers itself, the mouse's too."""

    @classmethod
    def obstacle(cls) -> EmgdError | None:
        if import_module("Quartz").CGPreflightPostEventAccess():
            return None
        remedy = _("add emgd under System Settings > Privacy & Security > Accessibility")
        return EmgdError(_("macOS has not allowed it"), remedy=remedy)

    def open(self) -> None:
        self._quartz: Any = import_module("Quartz")
        self._dragging: set[int] = set()
        self._last_press: tuple[object, float] = (None, 0)
        self._clicks = 1
        # Events take effect later, so the system's idea of the pointer may be a moment old.
        self._last_move = ((0.0, 0.0), float("-inf"))

    def _post(self, event: Any) -> None:
        flags = sum({_FLAGS[code] for code in self._modifiers.copy()})
        kept = self._quartz.CGEventGetFlags(event) & ~sum(set(_FLAGS.values()))
        self._quartz.CGEventSetFlags(event, kept | flags)
        self._quartz.CGEventPost(self._quartz.kCGHIDEventTap, event)

    def _place(self) -> tuple[float, float]:
        if self.context.clock.now() - self._last_move[1] < 0.1:
            return self._last_move[0]
        x, y = self._quartz.CGEventGetLocation(self._quartz.CGEventCreate(None))
        return x, y

    def _mouse_event(self, what: str, place: tuple[float, float], button: int) -> Any:
        return self._quartz.CGEventCreateMouseEvent(
            None, getattr(self._quartz, f"kCGEvent{what}"), place, button
        )

    def pixels_per_unit(self) -> float:
        return float(
            max(screen.backingScaleFactor() for screen in import_module("AppKit").NSScreen.screens())
        )

    def move_to(self, x: float, y: float) -> None:
        button = min(self._dragging, default=0)
        what = f"{_BUTTONS[button]}MouseDragged" if self._dragging else "MouseMoved"
        self._post(self._mouse_event(what, (x, y), button))
        self._last_move = ((x, y), self.context.clock.now())

    def button_code(self, button: Button) -> int:
        return ("left", "right", "middle").index(button)

    def button(self, code: int, down: bool) -> None:
        place, now = self._place(), self.context.clock.now()
        if down:
            again = self._last_press[0] == (code, place) and now - self._last_press[1] < _DOUBLE_CLICK
            self._clicks = self._clicks + 1 if again else 1
            self._last_press = ((code, place), now)
        (self._dragging.add if down else self._dragging.discard)(code)
        event = self._mouse_event(f"{_BUTTONS[code]}Mouse{'Down' if down else 'Up'}", place, code)
        self._quartz.CGEventSetIntegerValueField(event, self._quartz.kCGMouseEventClickState, self._clicks)
        self._post(event)

    def move(self, dx: int, dy: int) -> None:
        (x, y), scale = self._place(), self.pixels_per_unit()
        self.move_to(x + dx / scale, y + dy / scale)

    def scroll(self, dy: int, dx: int) -> None:
        lines = self._quartz.kCGScrollEventUnitLine
        self._post(self._quartz.CGEventCreateScrollWheelEvent(None, lines, 2, -dy, -dx))

    def key_codes(self, key: str) -> list[int]:
        if key in NAMED:
            return [] if (code := NAMED[key].macos) is None else [code]
        for code in range(51):  # an event that is never posted tells what its key prints
            event = self._quartz.CGEventCreateKeyboardEvent(None, code, True)
            if self._quartz.CGEventKeyboardGetUnicodeString(event, 4, None, None)[1].lower() == key.lower():
                return [code] if key == key.lower() else [*self.key_codes("shift"), code]
        return []

    def key(self, code: int, down: bool) -> None:
        if code in _FLAGS:
            (self._modifiers.add if down else self._modifiers.discard)(code)
        self._post(self._quartz.CGEventCreateKeyboardEvent(None, code, down))

    def insert(self, key: str) -> bool:
        if key in NAMED:
            return False
        for down in (True, False):
            event = self._quartz.CGEventCreateKeyboardEvent(None, 0, down)
            self._quartz.CGEventKeyboardSetUnicodeString(event, len(key.encode("utf-16-le")) // 2, key)
            self._post(event)
        return True
