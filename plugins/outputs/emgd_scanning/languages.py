"""The layouts that the user can change between, each with its language and its predictor."""

from typing import NamedTuple

from emgd import Context, use_language
from emgd.boards import Layout
from emgd.prediction import LivePredictor
from emgd.writing import Language, find_language
from emgd_scanning.layout import layout_of_each_language, load_layout, rules_of
from emgd_scanning.settings import ScanningSettings


class Loaded(NamedTuple):
    layout: Layout
    language: Language
    predictor: LivePredictor | None


def translate_for(layout: Layout, name: str) -> None:
    """Notices follow the keyboard. A profile's own layout may be English only by default, so it leaves the system's."""
    use_language(
        "" if layout.language == "none" or (layout.language, name) == ("en", "") else layout.language
    )


class Languages:
    """A layout is known by its name. The profile's own is "", whatever it is called."""

    def __init__(self, settings: ScanningSettings, context: Context) -> None:
        self._settings, self._context = settings, context
        self._loaded: dict[str, Loaded] = {}
        own, installed = self.load("").layout.language, context.offered("languages")
        others = layout_of_each_language(context.offered)
        self.titles = {"": installed[own].name if own in installed else settings.layout}
        self.titles |= {name: installed[code].name or code for code, name in others.items() if code != own}

    def load(self, name: str) -> Loaded:
        """It stays loaded, so that the way back is at once. Raises `EmgdError`."""
        if name not in self._loaded:
            context = self._context
            layout = load_layout(name or self._settings.layout, context.folder, context.offered)
            self._loaded[name] = Loaded(layout, rules_of(layout, context.offered), self._predictor(layout))
        return self._loaded[name]

    def close(self) -> None:
        use_language("")
        for loaded in self._loaded.values():
            if loaded.predictor:
                loaded.predictor.close()

    def _predictor(self, layout: Layout) -> LivePredictor | None:
        settings, context = self._settings, self._context
        if not settings.prediction or layout.language == "none":
            return None
        installed = layout.language in context.offered("languages")
        return LivePredictor(
            find_language(layout.language, context.offered) if installed else layout.language,
            context.notify,
            learning=settings.learning,
            personal=not settings.practice,
            person=context.person,
            replacing=not settings.romaji,
        )
