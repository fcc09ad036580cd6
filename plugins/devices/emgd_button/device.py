"""A key as a signal of 0 and 1, so that it is timed, bound, recorded and reported as a muscle is."""

import sys
from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import numpy as np
from pydantic import field_validator

import emgd
from emgd import Context, Device, EmgdError, InvalidValue, Pacer, Samples, Sensor, Signal, setting, suggest
from emgd import translate as _
from emgd_button.keys import LINUX, WINDOWS, WINDOWS_JOYSTICK
from emgd_button.linux import LinuxKey, inputs
from emgd_button.windows import Joystick, WindowsKey, joysticks

Key = LinuxKey | WindowsKey | Joystick

RATE = 100
_LOOK_S = 2.0
_OFFERED = ("space", "enter", "1", "joystick_1", "gamepad_a", "mouse_back", "mouse_left")


class ButtonSettings(emgd.Settings):
    key: str = setting(help="The key, such as space, enter, f12, mouse_back or joystick_1.")
    source: str = setting(
        "",
        "On Linux, the name of the one keyboard or switch to heed, as the editor's Sensor page lists it.",
        max_length=200,
        title="Keyboard or switch",
        group="Advanced",
    )

    @field_validator("key")
    @classmethod
    def _known(cls, key: str) -> str:
        if key.lower() not in LINUX:
            raise InvalidValue(_("'{key}' cannot be a button", key=key), remedy=suggest(key, LINUX))
        return key.lower()


class Button(Device):
    """An ordinary key, mouse button or switch."""

    title = "Key or switch"
    Settings = ButtonSettings
    settings: ButtonSettings
    site_settings: ClassVar[Mapping[str, Any]] = {
        **{"detector": "threshold", "envelope": True, "rest": 0, "active": 1, "on": 0.5, "off": 0.5},
        **{"flat_ms": 0, "storm_presses": 100},
    }

    def __init__(self, settings: ButtonSettings, context: Context) -> None:
        super().__init__(settings, context)
        self._key: Key | None = None
        self._looked_at = 0.0
        self._down = False

    @classmethod
    def obstacle(cls) -> str | None:
        return None if _key_opener() else str(_unreadable())

    def open(self) -> Signal:
        if not (open_key := _key_opener()):
            raise _unreadable()
        self._key = open_key(self.settings)
        self._key.look()
        self._looked_at = self.context.clock.now()
        self._pacer = Pacer(self.context.clock, RATE)
        return Signal(RATE, (self.settings.key,), ("",))

    def read(self) -> Samples:
        assert self._key
        if not (count := self._pacer.wait()):
            return np.empty((0, 1))
        now = self.context.clock.now()
        if now - self._looked_at >= _LOOK_S:
            self._looked_at = now
            self._key.look()
        before, self._down = self._down, self._key.was_down()
        # After a stall the key counts as held throughout only if it was down at both ends: a tap is no hold.
        samples = np.full((count, 1), float(before and self._down))
        samples[-1] = self._down
        return samples

    def close(self) -> None:
        if self._key:
            self._key.close()

    @classmethod
    def discover(cls) -> list[Sensor]:
        if _key_opener() is _windows_key:
            # Windows does not tell a switch box that types from any other keyboard.
            titles = {"joystick_1": _("A switch box or joystick, as a button")} if joysticks() else {}
            titles["space"] = _("The space bar, or a switch box that types a space, as a button")
            return [Sensor(title, {"key": key}) for key, title in titles.items()]
        sensors = {}
        for __, name, keys in inputs():
            if key := next((key for key in _OFFERED if keys >> LINUX[key] & 1), None):
                sensors[name] = Sensor(_("{name}, as a button", name=name), {"key": key, "source": name})
        return list(sensors.values())


def _key_opener() -> Callable[[ButtonSettings], Key] | None:
    return {"linux": _linux_key, "win32": _windows_key}.get(sys.platform)


def _linux_key(settings: ButtonSettings) -> Key:
    return LinuxKey(settings.key, LINUX[settings.key], settings.source)


def _windows_key(settings: ButtonSettings) -> Key:
    key = settings.key
    return WindowsKey(WINDOWS[key]) if key in WINDOWS else Joystick(WINDOWS_JOYSTICK[key])


def _unreadable() -> EmgdError:
    cause = _("a key cannot be read on this system")
    return EmgdError(cause, remedy=_("wire a switch to a spare input of the sensor's board"))
