"""The whole keyboard, without threads, files or a clock: what each choice does, and what is offered next."""

from collections.abc import Callable, Mapping, MutableSet, Sequence
from dataclasses import replace
from typing import NamedTuple

from emgd import offered
from emgd import translate as _
from emgd.boards import Cell, Layout, Page
from emgd.selection import BACK, Action, Choice, Menu, Method, Rectangle, Request, Source, Target, Timing
from emgd.writing import Language, Message, Predictor, Privacy
from emgd_scanning.effects import Effects
from emgd_scanning.layout import CROSSHAIR, rules_of
from emgd_scanning.preferences import Preferences
from emgd_scanning.settings import ScanningSettings
from emgd_scanning.tuning import Pace

DRAG = "drag"
SOURCE_TIMEOUT_S = 3.0


class _Deferred(NamedTuple):
    actions: Sequence[Action]
    menu: Menu


class _Loading(NamedTuple):
    source: str
    parent: Menu
    until: float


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
        method: type[Method] | None = None,
        sources: Mapping[str, Source] | None = None,
        language: Language | None = None,
        privacy: Privacy | None = None,
    ) -> None:
        self.settings = settings
        self.layout = layout
        self.preferences = preferences
        self.monitors: list[Rectangle] = []
        self.notice = ""
        self.message = Message(
            language or rules_of(layout, offered),
            None if settings.practice else send,
            predictor=predictor,
            privacy=privacy,
            capitals=settings.auto_capitals,
            transliterate=settings.romaji,
        )
        self.maybe_pattern = False
        """The contractions may be a pattern, so a chosen key waits until they cannot be."""
        self._deferred: _Deferred | None = None
        self._loading: _Loading | None = None
        self._predicts = predictor is not None
        self._send_to_engine = send
        self._held = held
        self._count = count
        self._sources = sources or {}
        timing = Timing(
            settings.step, settings.first_delay, settings.rest, settings.loops, settings.page_loops
        )
        self.method: Method = (method or offered("methods")[settings.method])(timing, self._menu(layout.home))
        self._pace = Pace(settings, preferences, timing)
        self._effects = Effects(self.message, preferences, self._pace, self._send, count)

    @property
    def menu(self) -> Menu:
        return self.method.menu

    @property
    def dragging(self) -> bool:
        return DRAG in self._held

    @property
    def busy(self) -> bool:
        """A chosen key is waiting, for the end of a possible pattern or for its source."""
        return bool(self._deferred or self._loading)

    def start(self, now: float, page: Page | None = None) -> None:
        self._drop()
        self._deferred = self._loading = None
        self.method.start(self._menu(page or self.layout.home), now)

    def stop(self) -> None:
        """Let go of everything. The text stays."""
        self._drop()
        self._deferred = self._loading = None
        self.message.modifiers.clear()
        self.method.stop()
        self.method.menu = self._menu(self.layout.home)

    def tick(self, now: float) -> None:
        self.message.refresh()
        if self._deferred and not self.maybe_pattern:
            (actions, menu), self._deferred = self._deferred, None
            self._run(actions, menu, now)
        if self._loading:
            self._ask_source(self._loading, now)
        before = self.menu
        self.method.tick(now)
        if self.menu is not before:
            self._left(before)

    def select(self, began: float, now: float) -> None:
        if self._deferred:
            # Someone who meant the key would be waiting for it.
            self._deferred = self._deferred._replace(actions=())
        elif self._loading:
            return
        elif choice := self.method.select(began, now):
            self._choose(choice, now)
        elif self.method.waiting:
            self.start(now, self._page_under(self.menu))

    def release(self, at: float, now: float) -> None:
        if not self.busy and (choice := self.method.release(at, now)):
            self._choose(choice, now)

    def back(self, now: float) -> None:
        before, self._deferred, self._loading = self.menu, None, None
        if not before.is_page:
            self._count("corrections")
        self.method.start(before.parent or before, now)
        self._left(before)

    def undo(self, now: float) -> None:
        self.notice = self._effects.run(Action("undo"))
        self.start(now)

    def _choose(self, choice: Choice, now: float) -> None:
        if not choice.frame.painted:
            return
        self.notice = ""
        self._count("selections")
        if choice.reaction is not None:
            self._pace.reacted(choice.reaction)
        menu = self.method.menu = choice.frame.menu
        if choice.route == BACK:
            self.back(now)
            return
        chosen, source = menu.choose(choice.route), self._source_of(menu)
        if isinstance(chosen, Menu):
            self.method.start(chosen, now)
            return
        outcome = source.choose(chosen) if source else chosen.actions
        if isinstance(outcome, Menu):
            self._offer(outcome, menu.name, menu, now)
        elif self.maybe_pattern and not _only_points(outcome):
            self.method.stop()
            self._deferred = _Deferred(outcome, menu)
        else:
            self._run(outcome, menu, now)

    def _run(self, actions: Sequence[Action], menu: Menu, now: float) -> None:
        """Run them in order, then offer what the last one leads to."""
        here = self._page_under(menu)
        page, source = here, None
        for action in actions:
            source = None
            if action.name == "page":
                page = self.layout.pages.get(action.value, here)
            elif action.name in ("source", "point", "drag"):
                source = action
            else:
                self.notice = self._effects.run(action)
                # A modifier is wanted for a key that is usually on the first page.
                page = here if here.stay and action.name != "modifier" else self.layout.home
        if source:
            self._open(source, _outside_groups(menu), now)
        else:
            self.start(now, (self._page_with_click() or here) if _only_points(actions) else page)

    def _open(self, action: Action, parent: Menu, now: float) -> None:
        self.method.stop()
        self._ask_source(_Loading(action.value or CROSSHAIR, parent, now + SOURCE_TIMEOUT_S), now)
        if action.name == "drag" and self._source_of(self.menu):
            self.message.end()
            self._held.add(DRAG)
            self._send("mouse.hold", button="left")

    def _ask_source(self, loading: _Loading, now: float) -> None:
        text = "" if self.message.private else self.message.text
        request = Request(text=text, monitors=self.monitors, accuracy=self.settings.pointer_accuracy)
        source = self._sources.get(loading.source)
        menu = source.menu(request) if source else Menu(())
        self._loading = loading if menu is None and now < loading.until else None
        if not self._loading:
            self._offer(menu or Menu(()), loading.source, loading.parent, now)

    def _offer(self, menu: Menu, source: str, parent: Menu, now: float) -> None:
        if menu.indices:
            self.method.start(replace(menu, name=source, parent=parent, is_page=False, group=None), now)
        else:
            self.notice = _("Nothing to choose")
            self.start(now, self._page_under(parent))

    def _left(self, menu: Menu) -> None:
        if not menu.is_page:
            self._pace.corrected()
        if not self._source_of(self.menu):
            self._drop()

    def _drop(self) -> None:
        if self.dragging:
            self._send("mouse.release", button="left")
            self._held.discard(DRAG)

    def _source_of(self, menu: Menu) -> Source | None:
        return None if _outside_groups(menu).is_page else self._sources[menu.name]

    def _page_under(self, menu: Menu) -> Page:
        while menu.parent and not menu.is_page:
            menu = menu.parent
        return self.layout.pages[menu.name]

    def _page_with_click(self) -> Page | None:
        return next((p for p in self.layout.pages.values() if any(c.does("click") for c in p.cells)), None)

    def _menu(self, page: Page) -> Menu:
        phrases = [*(self.settings.phrases or self.layout.phrases), *self.preferences.phrases]
        parent = None if page is self.layout.home else self._menu(self.layout.home)
        return page.menu(self._suggestions(page), phrases, parent)

    def _suggestions(self, page: Page) -> list[Target] | None:
        if not self._predicts:
            return None
        return [
            Cell.of("complete", offer.rest, (offer.start + self.message.cased(offer.rest)).strip())
            for offer in (self.message.suggestions(len(page.slots)) if page.slots else ())
        ]

    def _send(self, action: str, /, **arguments: object) -> None:
        if not (self.settings.practice and action.startswith(("keyboard.", "mouse."))):
            self._send_to_engine(action, **arguments)


def _outside_groups(menu: Menu) -> Menu:
    while menu.parent and menu.group is not None:
        menu = menu.parent
    return menu


def _only_points(actions: Sequence[Action]) -> bool:
    """Moving the pointer does no harm, and is usually followed by a click."""
    return [action.name for action in actions] == ["mouse.move_to"]
