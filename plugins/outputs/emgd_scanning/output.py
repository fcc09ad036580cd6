"""The keyboard's ties to the engine: actions, the window, and what is remembered."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Annotated, Any

from pydantic import BaseModel, Field, StrictBool, ValidationError

from emgd import EmgdError, Event, Finding, Setup, action, suggest
from emgd import translate as _
from emgd.prediction import LivePredictor, missing
from emgd.selection import Method, Selector, Source
from emgd.writing import Privacy, find_language
from emgd_scanning.describe import view_of
from emgd_scanning.keyboard import Keyboard
from emgd_scanning.layout import load_layout, rules_of, sources_in
from emgd_scanning.preferences import PreferenceFile, of_profile
from emgd_scanning.reader import writes
from emgd_scanning.rhythm import Rhythm, is_pattern
from emgd_scanning.settings import ScanningSettings
from emgd_scanning.view import STALE, Status, View

POLL = 0.25
"""Seconds between looks at the engine's situation and the heartbeat's age."""

_Offset = Annotated[int, Field(ge=-100_000, le=100_000)]
_Length = Annotated[int, Field(ge=1, le=100_000)]


class _Heartbeat(BaseModel):
    visible: StrictBool
    lit: int | None = None
    monitors: list[tuple[_Offset, _Offset, _Length, _Length]] = Field([], max_length=16)


class Scanning(Selector):
    """An on-screen keyboard and pointer, worked by choosing what is lit."""

    Settings = ScanningSettings
    settings: ScanningSettings
    window = "emgd_scanning.overlay"
    changes_mode = True
    step_setting = "step"

    predictor: LivePredictor | None = None
    _sources: Mapping[str, Source] = {}

    @classmethod
    def needs(cls, settings: ScanningSettings) -> Sequence[str]:
        # Every shipped layout uses all three. A layout file cannot be found from the settings alone.
        return ["speech"] if settings.practice else ["keyboard", "speech", "mouse"]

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
            layout = load_layout(settings.layout, setup.folder)
            find_language(layout.language, setup.offered)
        except EmgdError as error:
            yield error.at("layout")
            return
        sources = setup.offered("sources")
        yield from (
            _no_source(name, sources).at("layout") for name in sources_in(layout) if name not in sources
        )

    @classmethod
    def text_in(cls, state: dict[str, Any]) -> str:
        return str(state["text"])

    @classmethod
    def would_press(cls, state: dict[str, Any], typed: str, phrase: str) -> bool:
        return state["status"] in ("waiting", "paused") or writes(state, typed, phrase)

    def open(self) -> None:
        settings, context = self.settings, self.context
        layout = load_layout(settings.layout, context.folder)
        self._told: set[str] = set()
        self._file = PreferenceFile(context.person.folder("scanning"), context.name, settings)
        preferences = of_profile(settings)
        if not settings.practice:
            try:
                preferences = self._file.load()
            except EmgdError as error:
                self._tell(str(error))
        self._saved = preferences.model_copy(deep=True)
        privacy = None if settings.practice else Privacy()
        if privacy and preferences.private and privacy.set(True):
            preferences.private = False
        if (
            privacy
            and privacy.on
            and not any(c.does("private") for p in layout.pages.values() for c in p.cells)
        ):
            self._tell(_("Private is on, and this layout has no key for it. Add <private> to a page."))
        if settings.prediction and layout.language != "none":
            installed = layout.language in context.offered("languages")
            self.predictor = LivePredictor(
                find_language(layout.language, context.offered) if installed else layout.language,
                context.notify,
                learning=settings.learning,
                personal=not settings.practice,
                person=context.person,
            )
        self._open_sources(sources_in(layout))
        method = context.offered("methods")[settings.method]
        self.keyboard = Keyboard(
            settings,
            layout,
            preferences,
            self.predictor,
            context.send,
            context.held,
            self._count,
            method,
            self._sources,
            rules_of(layout, context.offered),
            privacy,
        )
        self._rhythms: dict[str, Rhythm] = defaultdict(Rhythm)
        self._last_muscle = ""
        """The source of the latest selection."""
        self._visible_until = float("-inf")
        self._running = False
        self._view: View | None = None
        self._cued = 0

    def close(self) -> None:
        if self.predictor:
            self.predictor.close()
        for source in self._sources.values():
            source.close()

    def check(self) -> list[Finding]:
        try:
            layout = load_layout(self.settings.layout, self.context.folder)
        except EmgdError as error:
            return [Finding.of(_("Keyboard layout"), "problem", error)]
        findings = [Finding(_("Keyboard layout"), "ok", self.settings.layout)]
        if self.settings.prediction and layout.language != "none" and (remedy := missing(layout.language)):
            lack = _("only learned words are suggested")
            findings.append(Finding(_("Word prediction"), "warning", lack, remedy))
        return findings

    @action
    def select(self, event: Event | None = None) -> None:
        """Choose what was lit when the contraction began. In hold-to-scan, start the light moving."""
        self._last_muscle = event.source if event else ""
        self._when_seen(lambda now: self.keyboard.select(event.began if event else now, now))

    # Not marked `releases`: it chooses, so it must be dropped when it is late or comes of a fault.
    @action
    def release(self, event: Event | None = None) -> None:
        """In hold-to-scan, choose what is lit. The other methods ignore it."""
        self._when_seen(lambda now: self.keyboard.release(event.at if event else now, now))

    @action
    def next(self) -> None:
        """Light the next item."""
        self._when_seen(self.keyboard.method.next)

    @action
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
        if view != self._view:
            self._view = view
            self.context.publish(dict(view))
        self._cue()
        self._remember()
        due = keyboard.method.due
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
        if wanted and not self._running:
            self.keyboard.start(now)
        elif self._running and not wanted:
            self.keyboard.stop()
        self._running = wanted
        self.keyboard.maybe_pattern = self._rhythms[self._last_muscle].suspect(now)

    def _when_seen(self, act: Callable[[float], None]) -> None:
        now = self.context.clock.now()
        self._follow(now)
        if self._running:
            act(now)
        elif self._status(now) == "unseen":
            self._tell(
                _(
                    "The keyboard is not on the screen, so nothing is typed. If it stays away, run `emgd doctor`."
                )
            )

    def _cue(self) -> None:
        frame = self.keyboard.method.frame
        if self.settings.cues and frame and frame.id != self._cued:
            self._cued, cue = frame.id, self.keyboard.layout.back
            if frame.lit:
                menu, index = frame.menu.follow(frame.lit)
                cue = menu.targets[index].cue or menu.targets[index].label
            self.context.send("speech.cue", text=cue)

    def _open_sources(self, names: list[str]) -> None:
        """One that is missing costs only its own keys."""
        offered, opened = self.context.offered("sources"), dict[str, Source]()
        self._sources = opened
        for name in names:
            if name in offered:
                opened[name] = offered[name](self.context)
            else:
                self._tell(str(_no_source(name, offered)))

    def _count(self, name: str) -> None:
        if not self.settings.practice:
            self.context.count(name)

    def _remember(self) -> None:
        if self.keyboard.preferences != self._saved and not self.settings.practice:
            self._saved = self.keyboard.preferences.model_copy(deep=True)
            try:
                self._file.save(self._saved)
            except EmgdError as error:
                self._tell(str(error))

    def _tell(self, notice: str) -> None:
        if notice not in self._told:
            self._told.add(notice)
            self.context.notify(notice)


def _no_source(name: str, known: Mapping[str, object]) -> EmgdError:
    return EmgdError(_("no source is called '{name}'", name=name), remedy=suggest(name, known))
