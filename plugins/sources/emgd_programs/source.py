"""The menu of programs. Everything on its first page is two choices away."""

import logging
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from queue import SimpleQueue
from typing import Literal

from pydantic import BaseModel

from emgd import EmgdError, OutputContext
from emgd import translate as _
from emgd.boards import Cell, Stored
from emgd.desktop import Change, Desktop, Window, connect
from emgd.selection import Action, Menu, Request, Source, Target
from emgd_programs.installed import Program, installed, launch
from emgd_programs.shortcuts import LEAVE, Link, Row, for_program, question, rows

ACROSS, DOWN = 3, 6
LONGEST_TITLE = 60
FRESH_S = 3.0
"""What the desktop has kept waiting for longer, the user has given up."""
USUAL = ("WebBrowser", "Email", "WordProcessor", "TextEditor")
"""The kinds of program that come first until the user has started some."""


class _Launches(BaseModel):
    version: Literal[1] = 1
    counts: dict[str, int] = {}


@dataclass(frozen=True, kw_only=True)
class _Job(Cell):
    """It has no action, so nothing but the user's own choice in this menu can set it off."""

    work: Callable[[], None]


class Programs(Source):
    """The open windows, the programs that the desktop lists, and keys for the one that has the focus."""

    works_programs = True

    def __init__(self, context: OutputContext) -> None:
        super().__init__(context)
        self._launches = Stored(_Launches, context.person.folder("programs") / "launches.json")
        self._desktop: Desktop | None = None
        self._installed: list[Program] | None = None
        self._asked: float | None = None
        self._answer: list[Menu] = []
        self._jobs: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        threading.Thread(target=self._work, daemon=True).start()

    def menu(self, request: Request) -> Menu | None:
        now = self.context.clock.now()
        if self._asked is None or now > self._asked + FRESH_S:
            self._asked, self._answer = now, (answer := list[Menu]())
            self._jobs.put(lambda: answer.append(self._first_page(request.focus.program)))
            self._jobs.put(self._list_programs)  # for the next time, since Windows may take a second
        if not self._answer:
            return None
        self._asked = None
        return self._answer[0]

    def choose(self, target: Target) -> Menu | Sequence[Action] | Callable[[], Sequence[Action]]:
        if isinstance(target, _Job):
            return partial(self._begin, target.work)
        return target.to if isinstance(target, Link) else target.actions

    def close(self) -> None:
        self._jobs.put(None)

    def _begin(self, work: Callable[[], None]) -> Sequence[Action]:
        until = time.monotonic() + FRESH_S
        self._jobs.put(lambda: work() if time.monotonic() < until else None)
        return Action("new_message"), LEAVE  # the caret will be somewhere else

    def _work(self) -> None:
        """The desktop may keep a caller waiting, so only this thread speaks to it."""
        while job := self._jobs.get():
            try:
                job()
            except EmgdError as error:
                self.context.notify(str(error))
            except Exception as error:  # the next job must still be done; the message may hold a title
                logging.getLogger(__name__).error("The menu of programs met %s", type(error).__name__)
        self._disconnect()

    def _disconnect(self) -> None:
        if self._desktop:
            self._desktop.close()
        self._desktop = None

    def _windows(self) -> list[Window]:
        """A desktop that lists none still has the launcher and the keys."""
        self._disconnect()
        with suppress(EmgdError):
            self._desktop = connect()
            return list(self._desktop.windows())
        return []

    def _first_page(self, program: str) -> Menu:
        windows = self._windows()
        focused = next((window for window in windows if window.focused), None)
        likely, pages = for_program(focused.program if focused else program)
        others = [self._switch(window) for window in windows if window is not focused]
        if not any(window.place for window in windows):  # then some may be missing, as on GNOME and KDE
            pages += (Cell(_("Next window"), (Action("press", {"key": "alt+tab"}),), icon="dock-window"),)
        groups = (
            likely,
            *_in_rows(others, 2, _("More windows")),
            self._launcher(),
            pages,
            self._frame(focused),
        )
        return rows(*filter(None, groups), prompt=_title(focused) if focused else _("Programs"))

    def _switch(self, window: Window) -> Cell:
        return _Job(
            _title(window), icon="application-outline", work=partial(self._change, window, "activate")
        )

    def _frame(self, window: Window | None) -> Row:
        """The buttons of the focused window's frame."""
        if not (window and self._desktop):
            return ()
        keys: dict[Change, tuple[str, str]] = {
            "maximise": (_("Maximise"), "window-maximize"),
            "restore": (_("Restore"), "window-restore"),
            "minimise": (_("Minimise"), "window-minimize"),
            "close": (_("Close"), "window-close"),
        }
        del keys["maximise" if window.maximised else "restore"]
        *sizes, close = (
            _Job(label, icon=icon, work=partial(self._change, window, change))
            for change, (label, icon) in keys.items()
            if change in self._desktop.changes
        )
        asking = question(_("Close {name}?", name=_title(window)), close)
        return *sizes, Link(close.label, icon=close.icon, to=asking)

    def _change(self, window: Window, change: Change) -> None:
        # A system may give a closed window's number to a new one.
        if self._desktop and (window.id, window.pid) in (
            (each.id, each.pid) for each in self._desktop.windows()
        ):
            self._desktop.change(window, change)
        else:
            self.context.notify(_("That window has gone"))

    def _list_programs(self) -> None:
        with suppress(OSError):  # it costs only the launcher
            self._installed = installed()

    def _launcher(self) -> Row:
        """The whole list, and the programs that are started most."""
        if self._installed is None:
            self._list_programs()
        if not (programs := self._installed):
            return ()
        counts: Mapping[str, int] = {}
        with suppress(EmgdError):  # it is told when a launch cannot be counted
            counts = self._launches.read().counts

        def rank(program: Program) -> tuple[int, int]:
            kinds = (n for n, kind in enumerate(USUAL) if kind in program.categories)
            return -counts.get(program.id, 0), next(kinds, len(USUAL))

        def key(program: Program) -> Cell:
            return _Job(
                program.name[:LONGEST_TITLE], icon="rocket-launch", work=partial(self._launch, program)
            )

        favourites = [each for each in sorted(programs, key=rank)[:ACROSS] if rank(each) != (0, len(USUAL))]
        every = _by_name([*map(key, programs)])
        return Link(_("Start a program"), icon="apps", to=every), *map(key, favourites)

    def _launch(self, program: Program) -> None:
        launch(program)
        self._launches.change(
            lambda file: file.counts.update({program.id: file.counts.get(program.id, 0) + 1})
        )


def _title(window: Window) -> str:
    title = " ".join(window.title.split()) or window.program or "…"
    half = LONGEST_TITLE // 2  # it usually ends with the program's name
    return title if len(title) <= LONGEST_TITLE else f"{title[:half]}…{title[-half:]}"


def _in_rows(cells: Sequence[Cell], down: int, more: str = "") -> list[Row]:
    """What does not fit goes behind a last key, called `more`."""
    if len(cells) > (most := ACROSS * down):
        rest = rows(*_in_rows(cells[most - 1 :], DOWN, more), prompt=more)
        cells = [*cells[: most - 1], Link(more, icon="chevron-right", to=rest)]
    cells = [*cells, *[Cell()] * (-len(cells) % ACROSS)]
    return [tuple(cells[at : at + ACROSS]) for at in range(0, len(cells), ACROSS)]


def _by_name(keys: Sequence[Cell]) -> Menu:
    """A long list is parted like a dictionary, so that its end is as near as its beginning."""
    most = ACROSS * DOWN
    if len(keys) > most:
        size = max(-(-len(keys) // most), ACROSS * ACROSS)
        parts = [keys[at : at + size] for at in range(0, len(keys), size)]
        keys = [Link(f"{part[0].label[:12]} – {part[-1].label[:12]}", to=_by_name(part)) for part in parts]
    return rows(*_in_rows(keys, DOWN), prompt=_("Start a program"))
