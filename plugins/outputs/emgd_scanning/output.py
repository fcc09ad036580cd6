"""The keyboard's ties to the engine: actions, the window, and what is remembered."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Annotated, Any

from pydantic import BaseModel, Field, StrictBool, ValidationError

from emgd import EmgdError, Event, Finding, Setup, action, suggest
from emgd import translate as _
from emgd.prediction import missing
from emgd.selection import Method, Sandbox, Selector, Source
from emgd.writing import Privacy, find_language
from emgd_scanning.describe import view_of
from emgd_scanning.keyboard import Keyboard
from emgd_scanning.keys.lesson import first_lesson
from emgd_scanning.languages import Languages, translate_for
from emgd_scanning.layout import BESIDE_POINT, CROSSHAIR, load_layout, sources_in
from emgd_scanning.memory import Memory
from emgd_scanning.reader import leads_to, says
from emgd_scanning.rhythm import Rhythm, is_pattern
from emgd_scanning.sandbox import KeyboardSandbox
from emgd_scanning.settings import ScanningSettings
from emgd_scanning.view import STALE, Status, View

POLL = 0.25
"""Seconds between looks at the engine's situation and the heartbeat's age."""
BUSY_POLL = 0.02
"""The same, while a chosen key waits."""
IDLE_STEPS = 20
"""A keyboard that is in the way stops to wait once the user has done nothing for so long."""

_Offset = Annotated[int, Field(ge=-100_000, le=100_000)]
_Length = Annotated[int, Field(ge=1, le=100_000)]


class _Heartbeat(BaseModel):
    visible: StrictBool
    lit: int | None = None
    monitors: list[tuple[_Offset, _Offset, _Length, _Length]] = Field([], max_length=16)
    uncovered: float = Field(1.0, ge=0, le=1)
    in_the_way: StrictBool = False


class Scanning(Selector):
    """An on-screen keyboard and pointer, worked by choosing what is lit."""

    title = "On-screen keyboard"
    Settings = ScanningSettings
    settings: ScanningSettings
    window = "emgd_scanning.overlay"
    changes_mode = True
    step_setting = "step"
    pace_settings = {name: name for name in ("method", "first_delay", "rest")}  # noqa: RUF012

    _languages: Languages | None = None
    _sources: dict[str, Source] = {}  # noqa: RUF012 (`open` replaces it)

    @classmethod
    def needs(cls, settings: ScanningSettings) -> Sequence[str]:
        # Every shipped layout uses all three. A layout file cannot be found from the settings alone.
        speaks_only = settings.practice or settings.use == "talk-only"
        return ["speech"] if speaks_only else ["keyboard", "speech", "mouse"]

    @classmethod
    def review(cls, settings: ScanningSettings, setup: Setup) -> Iterator[EmgdError]:
        method = setup.offered("methods").get(settings.method, Method)
        for name in method.needs:
            if name not in setup.bound:
                action_name = f"{setup.name}.{name}"
                cause = _(
                    "the method '{method}' needs {action}, and nothing is bound to it",
                    method=settings.method,
                    action=action_name,
                )
                remedy = _("bind an event to {action}, or choose another method", action=action_name)
                yield EmgdError(cause, remedy=remedy, place="method")
        try:
            layout = load_layout(settings.layout, setup.folder, setup.offered)
            find_language(layout.language, setup.offered)
        except EmgdError as error:
            yield error.at("layout")
            return
        if settings.use != "type" and not layout.talk_groups:
            remedy = _('add `extends = "en"` at its top, or a table [talk]')
            yield EmgdError(_("this layout has no talk page"), remedy=remedy, place="layout")
        sources = setup.offered("sources")
        yield from (
            _no_source(name, sources).at("layout")
            for name in sources_in(layout)
            if name not in (*sources, *BESIDE_POINT)
        )

    @classmethod
    def sandbox(cls, settings: ScanningSettings, setup: Setup, *, suggestions: bool = True) -> Sandbox:
        return KeyboardSandbox(settings, setup, suggestions=suggestions)

    @classmethod
    def text_in(cls, state: dict[str, Any]) -> str:
        return str(state["text"][state["finished"] :])

    @classmethod
    def would_press(cls, state: dict[str, Any], typed: str, phrase: str) -> bool:
        return state["status"] in ("waiting", "paused") or says(state, typed, phrase)

    @classmethod
    def would_choose(cls, state: dict[str, Any], labels: Collection[str]) -> bool:
        return state["status"] in ("waiting", "paused") or leads_to(
            state, lambda cell: cell["label"] in labels
        )

    def open(self) -> None:
        settings, context = self.settings, self.context
        self._told: set[str] = set()
        self._languages = Languages(settings, context)
        self._memory = Memory(settings, context, self._report)
        preferences = self._memory.preferences()
        if preferences.layout not in self._languages.titles:  # its language has been removed
            preferences.layout = ""
        try:
            layout, language, predictor = self._languages.load(preferences.layout)
        except EmgdError as error:
            self._report(error)
            layout, language, predictor = self._languages.load("")
            preferences.layout = ""
        translate_for(layout, preferences.layout)
        self._open_sources(sources_in(self._languages.load("").layout))
        self.keyboard = Keyboard(
            settings,
            layout,
            preferences,
            predictor,
            context.send,
            context.held,
            count=self._count,
            report=self._report,
            method=context.offered("methods")[settings.method],
            sources=self._sources,
            language=language,
            privacy=None if settings.practice else Privacy(),
            person=None if settings.practice else context.person,
            languages=self._languages,
        )
        self._memory.restore(self.keyboard.state)
        self._rhythms: dict[str, Rhythm] = defaultdict(Rhythm)
        self._last_muscle = ""
        """The source of the latest selection."""
        self._visible_until = float("-inf")
        self._used_at = float("-inf")
        self._running = False
        self._view: View | None = None
        self._cued: object = None

    def close(self) -> None:
        if not self.settings.practice:  # nothing would tell the other keyboards that the focus has left
            Privacy().password_field = False
        if self._languages:
            self._languages.close()
        for source in self._sources.values():
            source.close()

    def check(self) -> list[Finding]:
        try:
            layout = load_layout(self.settings.layout, self.context.folder, self.context.offered)
        except EmgdError as error:
            return [Finding.of(_("Keyboard layout"), "problem", error)]
        findings = [Finding(_("Keyboard layout"), "ok", self.settings.layout)]
        if self.settings.prediction and layout.language != "none" and (remedy := missing(layout.language)):
            lack = _("only learned words are suggested")
            findings.append(Finding(_("Word prediction"), "warning", lack, remedy))
        offered, types = self.context.offered("sources"), self.settings.use != "talk-only"
        for source in (offered[name] for name in sources_in(layout) if name in offered):
            findings += source.check() if types or not source.works_programs else ()
        return findings

    @action(title="Choose what is lit")
    def select(self, event: Event | None = None) -> None:
        """Choose what was lit when the contraction began. In hold-to-scan, start the light moving."""
        self._last_muscle = event.source if event else ""
        self._when_seen(lambda now: self.keyboard.select(event.began if event else now, now))

    # Not marked `releases`: it chooses, so it must be dropped when it is late or comes of a fault.
    @action(title="Choose on relaxing, in hold to scan")
    def release(self, event: Event | None = None) -> None:
        """In hold-to-scan, choose what is lit. The other methods ignore it."""
        self._when_seen(lambda now: self.keyboard.release(event.at if event else now, now))

    @action(title="Move the light on")
    def next(self) -> None:
        """Light the next item."""
        self._when_seen(self.keyboard.method.next)

    @action(title="Go back")
    def back(self) -> None:
        """Leave the row, column, band or page."""
        self._when_seen(self.keyboard.back)

    @action
    def undo(self) -> None:
        """Take back the last letter, word or deletion."""
        self._when_seen(self.keyboard.undo)

    def release_all(self) -> None:
        self.keyboard.stop()
        self._running = False

    def observe(self, event: Event) -> None:
        if event.source == "daemon":
            return
        if (
            is_pattern(event)
            and event.source == self._last_muscle
            and self.keyboard.maybe_pattern
            and self._running
        ):
            self.keyboard.start(self.context.clock.now())
        if not self.keyboard.method.long_presses:
            self._rhythms[event.source].observe(event)

    def hear(self, message: dict[str, Any]) -> None:
        try:
            heartbeat = _Heartbeat.model_validate(message)
        except ValidationError:
            return
        # Notice a lapse before this heartbeat covers it.
        now = self.context.clock.now()
        self._follow(now)
        self._visible_until = now + STALE if heartbeat.visible else float("-inf")
        if heartbeat.visible and heartbeat.lit is not None:
            self.keyboard.method.confirm(heartbeat.lit)
        self._make_way(heartbeat, now)
        if heartbeat.monitors and heartbeat.monitors != self.keyboard.monitors:
            self.keyboard.monitors = heartbeat.monitors
            if self._view and self._view["pointer"]:
                self.release_all()

    def tick(self) -> float:
        now = self.context.clock.now()
        self._follow(now)
        keyboard = self.keyboard
        keyboard.tick(now)
        view = view_of(keyboard, self._status(now), self.context.situation().sources)
        view["practice"] |= self.demonstration
        if view != self._view:
            self._view = view
            self.context.publish(dict(view))
        self._cue(view)
        self._memory.save(keyboard.state)
        due = keyboard.method.due
        if keyboard.busy:
            return BUSY_POLL
        return POLL if due is None else min(POLL, max(due - self.context.clock.now(), 0))

    def _status(self, now: float) -> Status:
        situation = self.context.situation()
        if not situation.sources:
            return "hidden"
        if situation.paused:
            return "paused"
        if now >= self._visible_until:
            return "unseen"
        return "waiting" if self.keyboard.method.waiting and not self.keyboard.busy else "scanning"

    def _follow(self, now: float) -> None:
        """Scan exactly while the user can see it."""
        wanted = self._status(now) in ("waiting", "scanning")
        self._open_boards_sources()
        self.keyboard.follow(self.context.situation(), now, running=self._running and wanted)
        if wanted and not self._running:
            state = self.keyboard.state
            self.keyboard.start(now, None if state.situation.call else first_lesson(state))
        elif self._running and not wanted:
            self.keyboard.stop()
        self._running = wanted
        self.keyboard.maybe_pattern = self._rhythms[self._last_muscle].suspect(now)

    def _make_way(self, heartbeat: _Heartbeat, now: float) -> None:
        keyboard, state = self.keyboard, self.keyboard.state
        state.uncovered = heartbeat.uncovered
        idle = now > self._used_at + IDLE_STEPS * state.preferences.step and not state.situation.call
        if heartbeat.in_the_way and idle and self._running and keyboard.menu.is_page and not keyboard.busy:
            keyboard.method.stop()
            keyboard.method.wait(now)

    def _when_seen(self, act: Callable[[float], None]) -> None:
        now = self.context.clock.now()
        self._follow(now)
        if self._running:
            self._used_at = now
            act(now)
        elif self._status(now) == "unseen":
            self._tell(
                _(
                    "The keyboard is not on the screen, so nothing is typed. If it stays away, run `emgd doctor`."
                )
            )

    def _cue(self, view: View) -> None:
        state, frame = self.keyboard.state, self.keyboard.method.frame
        if not self.settings.cues:
            return
        if (cue := view["cue"]) and cue["text"] != self._cued:
            self._cued = cue["text"]
            state.voice("cue", text=cue["text"])
        elif frame and not frame.dials and frame.id != self._cued:
            self._cued, words = frame.id, state.layout.back
            if frame.lit:
                menu, index = frame.menu.follow(frame.lit)
                source = self.keyboard.source_of(menu)
                target = source.current(menu.targets[index]) if source else menu.targets[index]
                words = target.cue or target.label
            state.voice("cue", text=words)

    def _open_sources(self, names: list[str]) -> None:
        """One that is missing costs only its own keys."""
        offered, opened = self.context.offered("sources"), dict[str, Source]()
        self._sources = opened
        asking = (
            name
            for name, each in offered.items()
            if (each.question, each.focus) != (Source.question, Source.focus)
        )
        for name in {*names, *asking, *offered.keys() & {CROSSHAIR}}:  # another language's layout may point
            if name in offered:
                opened[name] = offered[name](self.context)
            elif name not in BESIDE_POINT:
                self._tell(str(_no_source(name, offered)))

    def _open_boards_sources(self) -> None:
        """The editor may add one at any time."""
        for name in self.keyboard.state.boards.sources - self._sources.keys():
            if source := self.context.offered("sources").get(name):
                self._sources[name] = source(self.context)

    def _count(self, name: str) -> None:
        if not self.settings.practice:
            self.context.count(name)

    def _report(self, error: EmgdError) -> None:
        self._tell(str(error))

    def _tell(self, notice: str) -> None:
        if notice not in self._told:
            self._told.add(notice)
            self.context.notify(notice)


def _no_source(name: str, known: Mapping[str, object]) -> EmgdError:
    return EmgdError(_("no source is called '{name}'", name=name), remedy=suggest(name, known))
