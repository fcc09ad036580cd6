"""The whole keyboard, without threads or a clock: what a press chooses, and what is offered next."""

from collections.abc import Callable, Mapping, MutableSet, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from emgd import EmgdError, Person, Situation, offered
from emgd import translate as _
from emgd.boards import Layout, Page
from emgd.selection import (
    BACK,
    Action,
    Choice,
    Focus,
    Menu,
    Method,
    Rectangle,
    Request,
    Source,
    Timing,
)
from emgd.writing import Language, Message, Predictor, Privacy
from emgd_scanning import by_use, echo, pages
from emgd_scanning.fading import Fading
from emgd_scanning.field import Field
from emgd_scanning.keys.controls import end_trial
from emgd_scanning.languages import Languages
from emgd_scanning.layout import CROSSHAIR, rules_of, sources_in
from emgd_scanning.menus import LEAVE, Outcome, PageMenus, outside_groups, outside_source, staying
from emgd_scanning.perform import perform
from emgd_scanning.preferences import Preferences
from emgd_scanning.settings import ScanningSettings
from emgd_scanning.state import State
from emgd_scanning.tuning import Pace

DRAG = "drag"
SOURCE_TIMEOUT_S = 5.0
UNASKED_S = 0.7
"""Further rest before a menu that the user did not ask for, so that a press meant for the last one is lost."""
FRESH_S = 1.0
"""For so long after a key, the page may start again with better suggestions."""


class _Deferred(NamedTuple):
    outcome: Sequence[Action] | Callable[[], Outcome | None]
    menu: Menu


class _Loading(NamedTuple):
    ask: Callable[[], Outcome | None]
    source: str
    parent: Menu
    until: float
    delay: float = 0.0


class Keyboard:
    def __init__(
        self,
        settings: ScanningSettings,
        layout: Layout,
        preferences: Preferences,
        predictor: Predictor | None,
        send: Callable[..., None],
        held: MutableSet[str],
        *,
        count: Callable[[str], None] = lambda name: None,
        report: Callable[[EmgdError], None] = lambda error: None,
        method: type[Method] | None = None,
        sources: Mapping[str, Source] | None = None,
        language: Language | None = None,
        privacy: Privacy | None = None,
        person: Person | None = None,
        languages: Languages | None = None,
    ) -> None:
        self.monitors: list[Rectangle] = []
        self.maybe_pattern = False
        """The contractions may be a pattern, so a chosen key waits until they cannot be."""
        self.last_choice: Choice | None = None
        self._deferred: _Deferred | None = None
        self._loading: _Loading | None = None
        self._send_to_engine, self._held, self._sources = send, held, {} if sources is None else sources
        message = partial(
            Message,
            language or rules_of(layout, offered),
            predictor=predictor,
            privacy=privacy,
            capitals=settings.auto_capitals,
            follows_caret=True,
        )
        typed = message(None) if settings.practice else message(send, transliterate=settings.romaji)
        timing = Timing(
            settings.step, settings.first_delay, settings.rest, settings.loops, settings.page_loops
        )
        method = method or offered("methods")[settings.method]
        pace = Pace(settings, preferences, timing)
        self.state = State(
            settings,
            preferences,
            layout,
            typed,
            message(None),
            pace,
            self._send,
            count,
            report,
            person,
            languages,
            method,
        )
        self.state.sources, self.state.unavailable = self._sources, self._unavailable()
        self._field, self._fading, self._pages = Field(self.state, privacy), Fading(), PageMenus(self.state)
        self._popup: Rectangle | None = None
        self.method: Method = method(timing, self._pages.menu(self.state.home))

    @property
    def menu(self) -> Menu:
        return self.method.menu

    @property
    def message(self) -> Message:
        return self.state.message

    @property
    def layout(self) -> Layout:
        return self.state.layout

    @property
    def dragging(self) -> bool:
        return DRAG in self._held

    @property
    def busy(self) -> bool:
        """A chosen key is waiting, for the end of a possible pattern or for its source."""
        return bool(self._deferred or self._loading)

    @property
    def page(self) -> Page:
        """The one on show, or under the menu that is."""
        return self._pages.under(self.menu)

    def start(self, now: float, page: Page | None = None) -> None:
        self.method.start(self._next_menu(page), now)

    def stop(self) -> None:
        """Let go of everything. The text stays."""
        self.message.modifiers.clear()
        self.state.writing = False
        self.method.stop()
        self.method.menu = self._next_menu(None)

    def follow(self, situation: Situation, now: float, *, running: bool) -> None:
        """Take in what has happened elsewhere. Unless it is `running`, nothing may be lit."""
        state = self.state
        state.now, state.situation = now, situation
        state.declined = state.declined if situation.drifted else ()
        self._field.follow_privacy()
        self._follow_focus(now, running=running and not self.busy)
        lapsed = bool(state.trial and now >= state.trial.until)
        if lapsed:
            end_trial(state, keep=False)
        # A call cannot wait. Anything else does, until the user is between choices.
        urgent = pages.urgent(state)
        at_first = not self.menu.parent or self.menu.name in ("stop_call", state.home.name)
        idle = self.menu.is_page and not self.busy and at_first
        changed = idle and (state.boards.follow(self.layout.home) or self._unavailable() != state.unavailable)
        if lapsed or changed or (urgent != self._pages.urgent and (idle or urgent == "call")):
            state.unavailable = self._unavailable()
            self._pages.urgent = urgent
            if running:
                self.start(now)
            else:
                self.stop()
        elif running and not self.busy:
            self._follow_edits(now)
        if running and not (self.busy or state.trial or self.dragging):
            self._put_question(now)
        self._fading.follow(state)

    def tick(self, now: float) -> None:
        if self._deferred and not self.maybe_pattern:
            (outcome, menu), self._deferred = self._deferred, None
            self._act(outcome, menu, now)
        elif self._loading:
            self._await(self._loading, now)
        before = self.menu
        self.method.tick(now)
        if self.menu is not before:
            self._left(before)

    def select(self, began: float, now: float) -> None:
        if self._deferred:
            # Someone who meant the key would be waiting for it.
            self._deferred = self._deferred._replace(outcome=())
        elif self._loading:
            return
        elif choice := self.method.select(began, now):
            self._choose(choice, now)
        elif self.method.waiting:
            self.state.writing &= self.state.settings.wait_after_choice
            self.start(now, self._pages.under(self.menu))

    def release(self, at: float, now: float) -> None:
        if not self.busy and (choice := self.method.release(at, now)):
            self._choose(choice, now)

    def back(self, now: float) -> None:
        before, self._deferred, self._loading = self.menu, None, None
        if not before.is_page:
            self.state.count("corrections")
        if before.is_page and before.parent:
            self.start(now, self._pages.under(before).parent)
        else:
            self.method.start(before.parent or before, now)
        self._left(before)

    def undo(self, now: float) -> None:
        self.state.notice, self.state.now = "", now
        self._do(Action("undo"))
        self._go_on(now, None)

    def _choose(self, choice: Choice, now: float) -> None:
        if not choice.frame.painted:
            return
        self.state.notice = ""
        self.state.count("selections")
        self.last_choice = choice
        if self.method.lesson():
            self.method.timing.learned[self.state.settings.method] = 1
        self.state.pace.chose(choice)
        menu = self.method.menu = choice.frame.menu
        if choice.route == BACK:
            self.back(now)
            return
        chosen, source = menu.choose(choice.route), self.source_of(menu)
        if isinstance(chosen, Menu):
            for name in self._sources.keys() & {key.value_of("source") for key in chosen.targets}:
                self._sources[name].prepare()
            self.method.start(chosen, now)
            return
        if not (outside_groups(menu).parent or self.message.private):
            preferences = self.state.preferences
            preferences.uses = by_use.counted(preferences.uses, outside_groups(menu), chosen)
        outcome = source.choose(chosen) if source else chosen.actions
        if isinstance(outcome, Menu):
            self._offer(outcome, menu.name, menu, now)
        elif self.maybe_pattern and (callable(outcome) or not _only_points(outcome)):
            self.method.stop()
            self._deferred = _Deferred(outcome, menu)
        else:
            self._act(outcome, menu, now)

    def _act(self, outcome: Sequence[Action] | Callable[[], Outcome | None], menu: Menu, now: float) -> None:
        if callable(outcome):
            self._await(_Loading(outcome, menu.name, menu, now + SOURCE_TIMEOUT_S), now)
        else:
            self._run(outcome, menu, now)

    def _run(self, actions: Sequence[Action], menu: Menu, now: float) -> None:
        """Run them in order, then offer what the last one leads to."""
        page: Page | None
        here = page = self.state.page = self._pages.under(menu)
        self.state.now, source = now, None
        for action in actions:
            source = action if action.name in ("source", "point", "drag") else None
            if not source:
                page = self._do(action) or (here if here.stay else None)
        if source:
            self._open(source, outside_groups(menu), now)
        elif page in (None, here) and LEAVE not in actions and (again := staying(menu)):
            self._drop()
            self.method.start(again, now)
        else:
            self._go_on(now, (self._page_with_click() or here) if _only_points(actions) else page)

    def _do(self, action: Action) -> Page | None:
        self._field.follow_privacy()
        page = perform(self.state, action)
        self._field.follow_privacy()
        return page

    def _go_on(self, now: float, page: Page | None) -> None:
        """After a key."""
        state, menu = self.state, self._next_menu(page)
        if words := echo.announcement(state, menu):
            state.voice("echo", text=words)
        state.echo = ""
        # A cue would wait for the echo, and then name what is no longer lit.
        self.method.start(menu, now, len(words) * echo.SECONDS_A_CHARACTER * state.settings.cues)
        if state.settings.wait_after_choice:
            self.method.stop()
            self.method.wait(now)

    def _follow_edits(self, now: float) -> None:
        """A linked board that is changed in the editor is shown anew."""
        boards = self.state.boards
        if self.menu.is_page and self.page.board and boards.follow(self.layout.home):
            edited = boards.page(self.page.name) if boards.first else None
            self.start(now, edited and replace(edited, parent=boards.first))

    def _follow_focus(self, now: float, *, running: bool) -> None:
        state = self.state
        if state.settings.practice or state.settings.use == "talk-only":
            return
        known = ((name, focus) for name, source in self._sources.items() if (focus := source.focus()))
        name, focus = next(known, ("", Focus()))
        new_text = self._field.follow(focus)
        if self.menu.group is not None and not self.source_of(self.menu):
            return  # whatever has opened can wait until the user is between choices
        opened, self._popup = focus.popup not in (None, self._popup), focus.popup
        if not (running and self.menu.is_page) or self.method.waiting or state.talking or state.trial:
            return
        # A list of completions is a popup too, and must not interrupt the writing.
        if opened and focus.text is None and not state.typed.text and name in sources_in(self.layout):
            self._ask(name, self.menu, now, UNASKED_S)
        elif new_text and now < state.acted_at + FRESH_S and self.page.slots:
            self.start(now, self.page)

    def _open(self, action: Action, parent: Menu, now: float) -> None:
        self._ask(action.value or CROSSHAIR, parent, now)
        if action.name == "drag" and self.source_of(self.menu):
            self.state.typed.end()
            self._held.add(DRAG)
            self._send("mouse.hold", button="left")

    def _ask(self, name: str, parent: Menu, now: float, delay: float = 0.0) -> None:
        """Offer the source's menu, as soon as it has one."""
        request = Request(
            text="" if self.message.private else self.message.text,
            monitors=self.monitors,
            accuracy=self.state.settings.pointer_accuracy,
            focus=self.state.focus,
            grouping=not self.method.has_dials,
        )
        usable = name in self._sources and not self.state.is_barred(name)
        ask = partial(self._sources[name].menu, request) if usable else partial(Menu, ())
        self._await(_Loading(ask, name, outside_source(parent, name), now + SOURCE_TIMEOUT_S, delay), now)

    def _await(self, loading: _Loading, now: float) -> None:
        self.method.stop()
        outcome = loading.ask()
        self._loading = loading if outcome is None and now < loading.until else None
        if isinstance(outcome, Sequence):
            self._run(outcome, loading.parent, now)
        elif not self._loading:
            self._offer(outcome or Menu(()), loading.source, loading.parent, now, loading.delay)

    def _unavailable(self) -> frozenset[str]:
        return frozenset(name for name, source in self._sources.items() if not source.available)

    def _put_question(self, now: float) -> None:
        for name, source in self._sources.items():
            if question := source.question():
                self._offer(question, name, outside_groups(self.menu), now)
                return
        if (shown := self.source_of(self.menu)) and shown.outdated(self.menu):
            self._ask(self.menu.name, self.menu, now, UNASKED_S)

    def _offer(self, menu: Menu, source: str, parent: Menu, now: float, delay: float = 0.0) -> None:
        if menu.indices:
            parent = outside_source(parent, source) if menu.strip else parent
            self.method.start(
                replace(menu, name=source, parent=parent, is_page=False, group=None), now, delay
            )
        else:
            self.state.notice = _("Nothing to choose")
            self.start(now, self._pages.under(parent))

    def _left(self, menu: Menu) -> None:
        if not menu.is_page:
            self.state.pace.corrected()
        if not self.source_of(self.menu) or self.menu.name != CROSSHAIR:
            self._drop()

    def _drop(self) -> None:
        if self.dragging:
            self._send("mouse.release", button="left")
            self._held.discard(DRAG)

    def source_of(self, menu: Menu) -> Source | None:
        return None if outside_groups(menu).is_page else self._sources[menu.name]

    def _page_with_click(self) -> Page | None:
        return next((p for p in self.layout.pages.values() if any(c.does("click") for c in p.cells)), None)

    def _next_menu(self, page: Page | None) -> Menu:
        """Whatever was under way ends. A change that is on trial must be answered before anything else."""
        self._drop()
        self._deferred = self._loading = None
        return self._pages.menu(self.state.trial.question if self.state.trial else page or self.state.home)

    def _send(self, action: str, /, **arguments: object) -> None:
        if not (self.state.settings.practice and action.startswith(("keyboard.", "mouse."))):
            self._send_to_engine(action, **arguments)


def _only_points(actions: Sequence[Action]) -> bool:
    """Moving the pointer does no harm, and is usually followed by a click."""
    return [action.name for action in actions] in (["mouse.point_at"], ["mouse.move_to"])
