"""What a floating window should keep clear of."""

import os
from contextlib import suppress
from functools import lru_cache
from pathlib import PurePath
from typing import NamedTuple

import psutil

from emgd.desktop import Desktop, Window, connect
from emgd.errors import EmgdError

Rectangle = tuple[int, int, int, int]
TITLE_BAR = 30
"""So many pixels at the top of a window may be covered at no cost."""
ANYWHERE = (0, 0, 100_000, 100_000)


class Surroundings(NamedTuple):
    """Rectangles in desktop coordinates: left, top, width and height. Provisional."""

    popups: tuple[Rectangle, ...] = ()
    """The open menus and dialogs, and the part of emgd's own window that the pointer is on."""
    own: tuple[Rectangle, ...] = ()
    """emgd's own windows that are in front, such as the editor."""
    focused: Rectangle | None = None
    """The window that has the focus."""


class Survey:
    """Of the windows from the front to the one with the focus."""

    def __init__(self) -> None:
        self._desktop: Desktop | None = None
        with suppress(EmgdError):
            self._desktop = connect()

    def take(self, menus: list[Rectangle]) -> Surroundings:
        own, focused = list[Rectangle](), None
        with suppress(EmgdError):
            for window in self._desktop.windows() if self._desktop else ():
                if window.hidden or window.pid == os.getpid():
                    continue
                if _is_own(window):
                    x, y, width, height = window.place or ANYWHERE
                    own.append((x, y + TITLE_BAR, width, height - TITLE_BAR))
                elif window.dialog and window.place:
                    menus = [*menus, window.place]
                if window.focused or window.maximised or not window.place:
                    focused = window.place
                    break
        return Surroundings(tuple(menus), tuple(own), focused)


def _is_own(window: Window) -> bool:
    return window.program == "emgd" or (window.program.startswith("python") and _runs_emgd(window.pid))


@lru_cache(maxsize=64)
def _runs_emgd(pid: int) -> bool:
    """Windows knows a program only by its interpreter."""
    with suppress(psutil.Error):
        words = [word for word in psutil.Process(pid).cmdline()[1:] if not word.startswith("-")]
        return pid > 0 and any(PurePath(word).name.partition(".")[0] == "emgd" for word in words[:2])
    return False
