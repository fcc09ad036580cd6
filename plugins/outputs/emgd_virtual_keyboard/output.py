"""The keyboard's ties to the engine: its action, its guide, and the lapse of what is left waiting."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import emgd
from emgd import EmgdError, Event, Finding, Output, Setup, action, setting
from emgd import translate as _
from emgd.prediction import LivePredictor
from emgd.writing import Message, Privacy, find_language
from emgd_virtual_keyboard.groups import Groups
from emgd_virtual_keyboard.keymap import GroupMap, load_map
from emgd_virtual_keyboard.lock import Lock
from emgd_virtual_keyboard.record import LONGEST_RHYTHM, Record
from emgd_virtual_keyboard.rows import Rows
from emgd_virtual_keyboard.view import Board, Cell, Look, Place, Theme, View

POLL_S = 0.25
FLASH_S = 0.5
ABANDONED = 8
"""After this many lapses, a half-given word is dropped too, and the caret may have moved."""


class VirtualKeyboardSettings(emgd.Settings):
    map: str = setting(
        "two-arms",
        "One of the two that come with emgd, or the name of a map file (.toml) of your own.",
        min_length=1,
        max_length=500,
        title="What gestures type",
        labels={"two-arms": "The keys for two arms", "one-arm": "The keys for one arm"},
    )
    lapse: float = setting(
        15,
        "A row, modifier or menu that waits this long is dropped.",
        unit="s",
        ge=1,
        le=600,
        title="Give up waiting after",
    )
    lock_after: float = setting(
        0,
        "Lock after this long without a key, and when the arm does other work. 0 for never.",
        unit="s",
        ge=0,
        le=3600,
        title="Lock after",
    )
    prediction: bool = setting(
        True, "With one arm, offer the words that fit. Otherwise each is spelt.", title="Suggest words"
    )
    learning: bool = setting(
        True, "With one arm, remember what is written, to predict it.", title="Learn the client's words"
    )
    guide: bool = setting(True, "Show what each gesture would type.", title="Show the guide", group="Look")
    theme: Theme = setting(
        "dark",
        "The guide's colours.",
        title="Colours",
        group="Look",
        labels={"dark": "Light on dark", "light": "Dark on light"},
    )
    size: float = setting(
        0.7, "The guide's width, as a share of the screen's.", ge=0.3, le=1, title="Width", group="Look"
    )
    place: Place = setting("bottom", "Where the guide is.", title="Place on the screen", group="Look")
    monitor: int = setting(1, "Its screen, counted from 1.", ge=1, le=16, title="Screen", group="Look")
    opacity: float = setting(
        1.0, "Below 1, what is behind it shows through.", ge=0.3, le=1, title="Solidity", group="Look"
    )


class VirtualKeyboard(Output):
    """A keyboard worked by hand gestures, with a guide on the screen. It needs key presses too."""

    title = "Gesture keyboard"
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
        self._lock, self._record = Lock(()), Record(self._accept)
        self._taken_back = ""
        self._opening: list[Event] = []
        self._used_at = self._made_at
        language, by_words = (
            find_language("en", context.offered, required=False),
            isinstance(self._map, GroupMap),
        )
        if by_words and settings.prediction:
            self.predictor = LivePredictor(
                language, context.notify, learning=settings.learning, person=context.person
            )
        self._message = Message(
            language, self._send, predictor=self.predictor, privacy=self._privacy(), whole_words=by_words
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

    @action(title="Type the gesture's key")
    def gesture(self, event: Event | None = None) -> None:
        """Type or do what the map gives to the gesture that this is bound to."""
        self._follow()
        if not (event and self._method and event.name in self._events):
            return
        self._made = event.name
        self._made_at = self._used_at = self.context.clock.now()
        if self._lock.locked:
            self._lock.take(event.name, event.at)
            self._opening = [*self._opening, event][-len(self._lock.sequence) :]
            if not self._lock.locked:  # these were surely meant, and show how the band sits now
                self._accept(self._opening)
            return
        self._record.before(event, self._method.saved())
        private = self._message.private
        self._method.take(event.name)
        if private != self._message.private:
            self._record.clear()
        self.context.count("selections")

    def hear(self, message: dict[str, Any]) -> None:
        """From an arm: it is `busy` with other work, or its last gestures were a `rhythm`."""
        self._follow()
        if message.get("busy") and self.settings.lock_after and not self.context.situation().paused:
            self._record.clear()  # the last keys may have come from that work
            self._sleep()
        if isinstance(count := message.get("rhythm"), int):
            self._take_back(f"{message.get('from')}.{message.get('gesture')}", min(count, LONGEST_RHYTHM))
            self._taken_back = str(message.get("from"))

    def observe(self, event: Event) -> None:
        # Unless they were taken back, the gestures of a pattern came here first, and were not meant as keys.
        if (
            event.name not in self._events
            and event.source in self._sources()
            and event.source != self._taken_back
        ):
            self.release_all()
        if event.source == self._taken_back:
            self._taken_back = ""

    def release_all(self) -> None:
        self._record.finish()
        if self._method:
            self._method.reset()

    def tick(self) -> float:
        self._follow()
        view = self._picture()
        if view != self._view:
            self._view = view
            self.context.publish(dict(view))
        return POLL_S

    def _send(self, action: str, /, **arguments: Any) -> None:
        self._record.sent(action, arguments)
        self.context.send(action, **arguments)

    def _accept(self, events: list[Event]) -> None:
        numbers: dict[str, list[int]] = {}
        for event in events:
            if "number" in event.details:
                numbers.setdefault(event.source, []).append(event.details["number"])
        if numbers and not self._message.private:
            self.context.tell({"accepted": numbers})

    def _take_back(self, event: str, count: int) -> None:
        if found := self._record.take_back(event, count):
            erase, text, restore = found
            self._message.modifiers, self._message.capital = {}, False
            for _character in range(erase):
                self._message.press("backspace")
            if text:
                self._message.type(text)
            restore()

    def _sleep(self) -> None:
        if not self._lock.locked:
            self.release_all()
            self._lock.close()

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
        situation, now = self.context.situation(), self.context.clock.now()
        events = situation.events
        if events != self._events:
            self.release_all()
            self._events, self._method = events, self._method_for(events) if events else None
            self._lock, self._used_at = Lock(events), now
        if situation.paused:  # whoever wakes emgd means to type
            self._lock.open()
            self._used_at = now
        elif 0 < self.settings.lock_after <= now - self._used_at:
            self._sleep()
        idle_s = now - self._made_at
        if idle_s >= ABANDONED * self.settings.lapse:
            self.release_all()
        elif self._method and idle_s >= self.settings.lapse:
            self._method.lapse()
            self._record.drop_hand()

    def _method_for(self, events: tuple[str, ...]) -> Rows | Groups:
        slipped = self._record.drop_hand
        if isinstance(self._map, GroupMap):
            return Groups(self._map, events, self.context, self.predictor, self._message, slipped)
        if strangers := [
            event for event in events if event not in (*self._map.fingers, *self._map.movements)
        ]:
            notice = _("The map '{map}' gives no key to {events}; use a map that names them.")
            self.context.notify(notice.format(map=self.settings.map, events=", ".join(strangers)))
        return Rows(self._map, events, self.context, self._message, slipped)

    def _way_in(self) -> Board:
        given, arms = self._lock.given(self.context.clock.now()), len(self._sources()) > 1
        cells = [
            Cell(
                event=str(at),
                label=(event if arms else event.partition(".")[2]).replace(".", " ").replace("_", " "),
                kind="control",
                on=at < given,
            )
            for at, event in enumerate(self._lock.sequence)
        ]
        return Board(title=_("Locked. To type, make these in turn:"), flags=[], panels=[[cells]])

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
        board = Board(title="", flags=[], panels=[])
        if method and not paused:
            board = self._way_in() if self._lock.locked else method.board()
        return {
            "status": "hidden"
            if not method
            else "paused"
            if paused
            else "locked"
            if self._lock.locked
            else "live",
            "look": look,
            "board": board,
            "made": self._made if self.context.clock.now() - self._made_at < FLASH_S else "",
            "sources": self._sources(),
        }
