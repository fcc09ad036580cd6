"""The keyboard's ties to the engine: its action, its guide, and the lapse of what is left waiting."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import emgd
from emgd import EmgdError, Event, Finding, Output, Setup, action, setting
from emgd import translate as _
from emgd.prediction import LivePredictor
from emgd.writing import Message, Privacy, find_language
from emgd_virtual_keyboard.groups import Groups
from emgd_virtual_keyboard.keymap import GroupMap, load_map
from emgd_virtual_keyboard.rows import Rows
from emgd_virtual_keyboard.view import Board, Look, Place, Theme, View

POLL_S = 0.25
FLASH_S = 0.5
ABANDONED = 8
"""After this many lapses, a half-given word is dropped too, and the caret may have moved."""


class VirtualKeyboardSettings(emgd.Settings):
    map: str = setting(
        "two-arms",
        "two-arms, one-arm, or a file from `emgd virtual-keyboard copy`.",
        min_length=1,
        max_length=500,
    )
    lapse: float = setting(
        15, "A row, modifier or menu that waits this long is dropped.", unit="s", ge=1, le=600
    )
    prediction: bool = setting(True, "With one arm, offer the words that fit. Otherwise each is spelt.")
    learning: bool = setting(True, "With one arm, remember what is written, to predict it.")
    guide: bool = setting(True, "Show what each gesture would type.")
    theme: Theme = setting("dark", "The guide's colours.")
    size: float = setting(0.7, "The guide's width, as a share of the screen's.", ge=0.3, le=1)
    place: Place = setting("bottom", "Where the guide is.")
    monitor: int = setting(1, "Its screen, counted from 1.", ge=1, le=16)
    opacity: float = setting(1.0, "Below 1, what is behind it shows through.", ge=0.3, le=1)


class VirtualKeyboard(Output):
    """A keyboard worked by hand gestures, with a guide on the screen. It types through `keyboard`."""

    Settings = VirtualKeyboardSettings
    settings: VirtualKeyboardSettings
    window = "emgd_virtual_keyboard.guide"

    predictor: LivePredictor | None = None
    _method: Rows | Groups | None = None

    @classmethod
    def needs(cls, settings: VirtualKeyboardSettings) -> Sequence[str]:
        return ["keyboard"]

    @classmethod
    def review(cls, settings: VirtualKeyboardSettings, setup: Setup) -> Iterator[EmgdError]:
        try:
            load_map(settings.map, setup.folder)
        except EmgdError as error:
            yield error.at("map")

    def open(self) -> None:
        settings, context = self.settings, self.context
        self._map = load_map(settings.map, context.folder)
        self._events: tuple[str, ...] = ()
        self._made, self._made_at = "", context.clock.now()
        self._view: View | None = None
        language, by_words = (
            find_language("en", context.offered, required=False),
            isinstance(self._map, GroupMap),
        )
        if by_words and settings.prediction:
            self.predictor = LivePredictor(
                language, context.notify, learning=settings.learning, person=context.person
            )
        self._message = Message(
            language, context.send, predictor=self.predictor, privacy=self._privacy(), whole_words=by_words
        )
        self._follow()

    def close(self) -> None:
        if self.predictor:
            self.predictor.close()

    def check(self) -> list[Finding]:
        try:
            load_map(self.settings.map, self.context.folder)
        except EmgdError as error:
            return [Finding.of(_("Gesture map"), "problem", error)]
        return [Finding(_("Gesture map"), "ok", self.settings.map)]

    @action
    def gesture(self, event: Event | None = None) -> None:
        """Type or do what the map gives to the gesture that this is bound to."""
        self._follow()
        if event and self._method and event.name in self._events:
            self._made, self._made_at = event.name, self.context.clock.now()
            self._method.take(event.name)
            self.context.count("selections")

    def observe(self, event: Event) -> None:
        # The gestures of a pattern came here first, and were not meant as keys.
        if event.name not in self._events and event.source in self._sources():
            self.release_all()

    def release_all(self) -> None:
        if self._method:
            self._method.reset()

    def tick(self) -> float:
        self._follow()
        view = self._picture()
        if view != self._view:
            self._view = view
            self.context.publish(dict(view))
        return POLL_S

    def _privacy(self) -> Privacy:
        """It takes over the mark that emgd 0.2 kept for this keyboard alone."""
        privacy, old = Privacy(), self.context.data_folder / "private"
        with suppress(OSError):
            if old.exists() and privacy.set(True):
                old.unlink()
        return privacy

    def _sources(self) -> list[str]:
        return list(dict.fromkeys(event.partition(".")[0] for event in self._events))

    def _follow(self) -> None:
        """Keep up with the mode's bindings and with the time."""
        self._message.refresh()
        events = self.context.situation().events
        if events != self._events:
            self.release_all()
            self._events, self._method = events, self._method_for(events) if events else None
        idle_s = self.context.clock.now() - self._made_at
        if idle_s >= ABANDONED * self.settings.lapse:
            self.release_all()
        elif self._method and idle_s >= self.settings.lapse:
            self._method.lapse()

    def _method_for(self, events: tuple[str, ...]) -> Rows | Groups:
        if isinstance(self._map, GroupMap):
            return Groups(self._map, events, self.context, self.predictor, self._message)
        if strangers := [
            event for event in events if event not in (*self._map.fingers, *self._map.movements)
        ]:
            notice = _("The map '{map}' gives no key to {events}; use a map that names them.")
            self.context.notify(notice.format(map=self.settings.map, events=", ".join(strangers)))
        return Rows(self._map, events, self.context, self._message)

    def _picture(self) -> View:
        settings, paused = self.settings, self.context.situation().paused
        look = Look(
            theme=settings.theme,
            size=settings.size,
            place=settings.place,
            monitor=settings.monitor,
            opacity=settings.opacity,
        )
        method = self._method if settings.guide else None
        return {
            "status": "hidden" if not method else "paused" if paused else "live",
            "look": look,
            "board": method.board() if method and not paused else Board(title="", flags=[], panels=[]),
            "made": self._made if self.context.clock.now() - self._made_at < FLASH_S else "",
            "sources": self._sources(),
        }
