"""The whole keyboard, without threads, files or a clock: what each selection chooses, and what comes next."""

from collections.abc import Callable, MutableSet
from typing import Protocol

from emgd.prediction import Suggestion
from emgd_scanning.crosshair import Crosshair, Point
from emgd_scanning.effects import Effects
from emgd_scanning.grid import Grid, Group, fill, slots
from emgd_scanning.layout import Key, Layout, Page
from emgd_scanning.preferences import Preferences
from emgd_scanning.scanner import Light, Scanner
from emgd_scanning.settings import ScanningSettings
from emgd_scanning.tuning import Pace
from emgd_scanning.view import Rectangle
from emgd_scanning.writer import Writer

DRAG = "drag"


class Predictor(Protocol):
    def suggest(self, text: str, count: int) -> list[Suggestion]: ...
    def draft(self, text: str) -> None: ...
    def finish(self, text: str) -> None: ...


class Keyboard:
    def __init__(
        self,
        settings: ScanningSettings,
        layout: Layout,
        preferences: Preferences,
        predictor: Predictor | None,
        send: Callable[..., None],
        held: MutableSet[str],
        count: Callable[[str], None] = lambda name: None,
    ) -> None:
        self.settings = settings
        self.layout = layout
        self.preferences = preferences
        self.monitors: list[Rectangle] = []
        self.notice = ""
        self.writer = Writer(settings, self._send, self._learn_message)
        self.writer.private = preferences.private
        self.wary = False
        """The contractions may be a pattern, so a chosen key waits until they cannot be."""
        self._deferred: tuple[Key | None, Grid] | None = None
        self._predictor = predictor
        self._outlet = send
        self._held = held
        self._count = count
        self._pointer_page = layout.home
        self.scanner = Scanner(settings, self._grid(layout.home))
        self._pace = Pace(settings, preferences, self.scanner)
        self._effects = Effects(self.writer, preferences, self._pace, self._send, count)

    @property
    def stage(self) -> Grid | Group | Crosshair:
        assert isinstance(self.scanner.stage, Grid | Group | Crosshair)
        return self.scanner.stage

    @property
    def dragging(self) -> bool:
        return DRAG in self._held

    @property
    def deferring(self) -> bool:
        return self._deferred is not None

    def start(self, now: float, page: Page | None = None) -> None:
        self._drop()
        self._deferred = None
        self.scanner.start(self._grid(page or self.layout.home), now)

    def stop(self) -> None:
        """Let go of everything. The text stays."""
        self._drop()
        self._deferred = None
        self.writer.modifiers.clear()
        self.scanner.stop()
        self.scanner.stage = self._grid(self.layout.home)

    def tick(self, now: float) -> None:
        if self._deferred and not self.wary:
            (key, grid), self._deferred = self._deferred, None
            if key:
                self._use(key, grid, now)
            else:
                self.start(now, grid.page)
        before = self.stage
        self.scanner.tick(now)
        if self.stage is not before:
            self._left(before)

    def select(self, began: float, now: float) -> None:
        if self._deferred:
            # Someone who meant the key would be waiting for it.
            self._deferred = None, self._deferred[1]
        elif self.settings.method == "hold":
            self.scanner.hold(began, now)
        elif light := self.scanner.lit_at(began):
            self._choose(light, began, now)
        elif self.scanner.waiting and isinstance(self.stage, Grid):
            self.start(now, self.stage.page)

    def release(self, at: float, now: float) -> None:
        moving = self.scanner.light is not None and self.scanner.due is not None
        if light := self.scanner.release(at):
            self._choose(light, at, now)
        elif moving and self.scanner.due is None:
            self.scanner.start(self.stage, now)

    def back(self, now: float) -> None:
        before, self._deferred = self.stage, None
        if not isinstance(before, Grid):
            self._count("corrections")
        self.scanner.start(before.parent or before, now)
        self._left(before)

    def undo(self, now: float) -> None:
        self._act(Key("do", "undo", ""))
        self.start(now)

    def _choose(self, light: Light, moment: float, now: float) -> None:
        self.notice = ""
        self._count("selections")
        if light.seconds and not light.first:
            self._pace.reacted(moment - light.since)
        stage = self.scanner.stage = light.stage
        assert isinstance(stage, Grid | Group | Crosshair)
        if light.index is None:
            self.back(now)
            return
        chosen = stage.choose(light.index)
        if isinstance(chosen, Point):
            self._send("mouse.move_to", x=chosen.x, y=chosen.y)
            self.start(now, self._pointer_page)
        elif isinstance(chosen, Key):
            grid = stage.parent if isinstance(stage, Group) else stage
            assert isinstance(grid, Grid)
            if self.wary:
                self.scanner.stop()
                self._deferred = chosen, grid
            else:
                self._use(chosen, grid, now)
        else:
            self.scanner.start(chosen, now)

    def _use(self, key: Key, grid: Grid, now: float) -> None:
        if key.kind == "page":
            self.start(now, self.layout.pages[key.value])
        elif key.does("point", "drag") and self.monitors:
            self._pointer_page = self._page_with_click() or grid.page
            if key.does("drag"):
                self.writer.end()
                self._held.add(DRAG)
                self._send("mouse.hold", button="left")
            self.scanner.start(Crosshair.over(self.monitors, self.settings.pointer_accuracy, grid), now)
        else:
            self._act(key)
            # A modifier is wanted for a key that is usually on the first page.
            self.start(now, grid.page if grid.page.stay and key.kind != "modifier" else None)

    def _act(self, key: Key) -> None:
        self.notice = self._effects.use(key)
        if self._predictor and not self.writer.private:
            self._predictor.draft(self.writer.message)

    def _left(self, stage: Grid | Group | Crosshair) -> None:
        if not isinstance(stage, Grid):
            self._pace.corrected()
        if not isinstance(self.stage, Crosshair):
            self._drop()

    def _drop(self) -> None:
        if self.dragging:
            self._send("mouse.release", button="left")
            self._held.discard(DRAG)

    def _page_with_click(self) -> Page | None:
        pages = self.layout.pages.values()
        return next(
            (page for page in pages if any(key.does("click") for keys in page.groups for key in keys)), None
        )

    def _grid(self, page: Page) -> Grid:
        phrases = [*(self.settings.phrases or self.layout.phrases), *self.preferences.phrases]
        parent = None if page is self.layout.home else self._grid(self.layout.home)
        return Grid(page, fill(page, self._suggestions(page), phrases), parent)

    def _suggestions(self, page: Page) -> list[Key] | None:
        if self._predictor is None:
            return None
        writer = self.writer
        if writer.private or writer.shortcut or not slots(page):
            return []
        return [
            Key("suggestion", offer.rest, (offer.start + writer.cased(offer.rest)).strip())
            for offer in self._predictor.suggest(writer.message, len(slots(page)))
        ]

    def _learn_message(self, message: str) -> None:
        if self._predictor:
            self._predictor.finish(message)

    def _send(self, action: str, **arguments: object) -> None:
        if not (self.settings.practice and action.startswith(("keyboard.", "mouse."))):
            self._outlet(action, **arguments)
