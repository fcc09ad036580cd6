"""The real keyboard with nothing behind it, for the editor's tests of scanning and typing."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from emgd import Setup
from emgd.prediction import LivePredictor
from emgd.selection import Choice, Method, Route, Sandbox, Source, Target
from emgd.writing import find_language
from emgd_scanning.describe import view_of
from emgd_scanning.keyboard import Keyboard
from emgd_scanning.layout import load_layout, rules_of
from emgd_scanning.preferences import of_profile
from emgd_scanning.settings import ScanningSettings
from emgd_scanning.view import View

if TYPE_CHECKING:
    from PySide6.QtGui import QPainter

WRITING = ("type", "complete", "delete", "delete_word", "undo", "page")
# Of much the same length, and with only the letters of the first page, so that results compare.
PHRASES = {
    "en": "the tea is too hot,open the door now,we can go out soon,my hands are cold,it may rain today,"
    "call me at home,i like this song,put the lamp on,see you next week,the dog is asleep",
    "de": "der tee ist kalt,wir gehen bald raus,heute ist es warm,mach das licht an,ich mag das lied,"
    "bis morgen dann",
    "es": "quiero un vaso,abre la puerta,hoy hace calor,me gusta el mar,vamos al parque,hasta el lunes",
    "fr": "le lait est chaud,ouvre la porte,il fait beau ce soir,je veux du pain,on sort demain,le chat dort",
    "ja": "おはよう,あめのひ,みみかき,さむいよ,はるのうみ,またあした,うたをきく,よるのそら",
}


class _Absent(Source):
    def __init__(self) -> None:
        pass

    @property
    def available(self) -> bool:
        return False


class KeyboardSandbox(Sandbox):
    def __init__(self, settings: ScanningSettings, setup: Setup, *, suggestions: bool) -> None:
        self._setup = setup
        self._layout = layout = load_layout(settings.layout, setup.folder, setup.offered)
        self.phrases = PHRASES.get(layout.language, PHRASES["en"]).split(",")
        self._predictor = None
        if suggestions and settings.prediction and layout.language in setup.offered("languages"):
            # With none of the person's own words, so that visits compare.
            language = find_language(layout.language, setup.offered)
            self._predictor = LivePredictor(language, lambda text: None, personal=False, replacing=True)
        self.adopt(settings)

    def adopt(self, settings: ScanningSettings) -> None:
        """Other settings, with the same layout and the language model that is loaded already."""
        settings = settings.model_copy(update={"practice": True, "romaji": False})
        layout, setup = self._layout, self._setup
        # Such a source, like the room's, has a key only while something outside answers it.
        absent = {
            name: _Absent()
            for name, each in setup.offered("sources").items()
            if each.available is not Source.available and not each.works_programs
        }
        self._make = partial(
            Keyboard,
            settings,
            layout,
            of_profile(settings),
            self._predictor,
            lambda action, /, **arguments: None,
            set(),
            method=setup.offered("methods")[settings.method],
            sources=absent,
            language=rules_of(layout, setup.offered),
        )
        self.keyboard = self._make()

    @property
    def ready(self) -> bool:
        return not self._predictor or self._predictor.loaded.is_set()

    @property
    def method(self) -> Method:
        return self.keyboard.method

    @property
    def text(self) -> str:
        return self.keyboard.message.text

    def start(self, now: float, delay: float = 0.0, text: str = "") -> None:
        self.keyboard.stop()
        self.keyboard.message.load(text)
        self.keyboard.state.writing = bool(text)
        self.keyboard.start(now)
        self.method.start(self.method.menu, now, delay)

    def tick(self, now: float) -> None:
        self.keyboard.tick(now)

    def select(self, began: float, now: float) -> Choice | None:
        return self._guarded(partial(self.keyboard.select, began, now), now)

    def release(self, at: float, now: float) -> Choice | None:
        return self._guarded(partial(self.keyboard.release, at, now), now)

    def paint(self, painter: "QPainter", width: int, height: int, now: float, mark: Route = ()) -> None:
        from emgd_scanning.overlay.picture import paint_view  # the engine never loads Qt

        paint_view(painter, self.view(), width, height, now, self.time_left(now), mark)

    def view(self) -> View:
        return view_of(self.keyboard, "waiting" if self.method.waiting else "scanning")

    def time_left(self, now: float) -> float:
        """As a share of the time for which the item is lit."""
        frame = self.method.frame
        return max(1 - (now - frame.since) / frame.seconds, 0) if frame and frame.seconds else 0

    def close(self) -> None:
        if self._predictor:
            self._predictor.close()

    def _guarded(self, act: Callable[[], None], now: float) -> Choice | None:
        """A slip onto Speak, Slower or the like is taken back, since it would spoil the rest of a test."""
        before, text, preferences = self.keyboard.last_choice, self.text, self.keyboard.state.preferences
        kept = preferences.model_copy()
        act()
        if not (choice := self.keyboard.last_choice) or choice is before:
            return None
        chosen = choice.frame.menu.choose(choice.route) if choice.route else None
        if isinstance(chosen, Target) and not chosen.does(*WRITING, *self.keyboard.message.language.marks):
            vars(preferences).update(vars(kept))
            self.keyboard = self._make()
            self.start(now, text=text)
        return choice
