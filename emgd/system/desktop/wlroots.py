"""Windows on sway and its kin, through wlr-foreign-toplevel-management. It tells no place and no order."""

import os
import struct
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.desktop.window import Change, Desktop, Window
from emgd.system.desktop.wire import Wire, string_at

MANAGER = "zwlr_foreign_toplevel_manager_v1"
TITLE, APP_ID, STATE, CLOSED = 0, 1, 4, 6
MAXIMISED, MINIMISED, ACTIVATED = range(3)
REQUESTS = {"maximise": 0, "restore": 1, "minimise": 2, "activate": 4, "close": 5}


class Wlroots(Desktop):
    def __init__(self) -> None:
        wire = self._wire = Wire()
        self._windows: dict[int, Window] = {}
        if not (wire.offered(MANAGER) and wire.offered("wl_seat")):
            wire.close()
            raise EmgdError(_("this desktop does not list its windows"))
        if os.environ.get("SWAYSOCK"):  # it tiles its windows, and ignores the other requests
            self.changes = ("activate", "close")
        self._seat = wire.bind(wire.offered("wl_seat")[0])
        wire.bind(wire.offered(MANAGER)[0], self._on_manager)

    def windows(self) -> Iterator[Window]:
        self._wire.sync()
        return iter(sorted(self._windows.values(), key=lambda window: not window.focused))

    def change(self, window: Window, change: Change) -> None:
        self._wire.send(window.id, REQUESTS[change], *[self._seat] * (change == "activate"))
        self._wire.sync()

    def close(self) -> None:
        self._wire.close()

    def _on_manager(self, opcode: int, body: bytes) -> None:
        if opcode == 0:
            (id,) = struct.unpack("=I", body)
            self._windows[id] = Window(id=id, title="", program="")
            self._wire.listen(id, partial(self._on_window, id))

    def _on_window(self, id: int, opcode: int, body: bytes) -> None:
        if not (window := self._windows.get(id)):
            return
        if opcode == TITLE:
            self._windows[id] = replace(window, title=string_at(body, 0))
        elif opcode == APP_ID:
            self._windows[id] = replace(window, program=string_at(body, 0))
        elif opcode == STATE:
            state = [each for (each,) in struct.iter_unpack("=I", body[4:])]
            self._windows[id] = replace(
                window, focused=ACTIVATED in state, maximised=MAXIMISED in state, hidden=MINIMISED in state
            )
        elif opcode == CLOSED:
            del self._windows[id]
