"""The night: the electrodes are off on purpose, so their silence fetches nobody."""

import json
from collections.abc import Mapping
from contextlib import suppress

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.profile.bindings import bind
from emgd.runtime.daemon.options import stood_down_file
from emgd.runtime.engine import Engine
from emgd.system.files import write_atomically

RETURNED_S = 10.0
"""An electrode that lies on the table may look like a muscle for a moment."""
LAPSE_S = 600.0
"""If the signal has not gone by now, the user is still relying on it."""


class StandDown:
    """emgd is paused meanwhile, since handling electrodes makes presses. A file carries it through a reboot."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._file = stood_down_file()
        self._was_paused = False
        self._lasted_s = 0.0
        self._back_s: dict[str, float] = {}
        """For each sensor whose signal has gone, how long it has been back."""

    def resume(self) -> None:
        with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
            self._was_paused = bool(json.loads(self._file.read_bytes())["was_paused"])
            self._engine.stood_down = self._engine.router.paused = True

    def begin(self) -> None:
        engine = self._engine
        if not engine.stood_down:
            self._was_paused = engine.router.paused
        engine.stood_down, self._lasted_s, self._back_s = True, 0.0, {}
        engine.dispatcher.perform(bind("daemon.pause", {}, {}, ()))
        if not engine.dry_run:
            with suppress(EmgdError):  # on a full disk it lasts until the next restart
                write_atomically(self._file, json.dumps({"version": 1, "was_paused": self._was_paused}))

    def watch(self, faults: Mapping[str, str | None], elapsed_s: float) -> None:
        """`faults` are by sensor."""
        engine = self._engine
        self._lasted_s += elapsed_s
        self._back_s = {
            name: 0.0 if fault else self._back_s[name] + elapsed_s
            for name, fault in faults.items()
            if fault or name in self._back_s
        }
        if not engine.router.paused:
            self._end()
        elif max(self._back_s.values(), default=0) >= RETURNED_S or (
            self._lasted_s >= LAPSE_S and not self._back_s
        ):
            self._end()
            engine.notify(_("There is a signal, so emgd is no longer stood down."))
            if not self._was_paused:
                engine.dispatcher.perform(bind("daemon.wake", {}, {}, ()))

    def _end(self) -> None:
        self._engine.stood_down = False
        with suppress(OSError):
            self._file.unlink()
