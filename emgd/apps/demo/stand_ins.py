"""The installed plugins, with stand-ins for all that could reach the visitor's own programs."""

from collections.abc import Callable, Mapping
from typing import Any

from emgd.i18n import translate as _
from emgd.plugin.hooks import API_VERSION
from emgd.plugin.output import Output, action
from emgd.plugin.registry import Registry
from emgd.selection import Action, Menu, Rectangle, Request, Selector, Source, Target

NAME = "demo"


class Absent(Source):
    @property
    def available(self) -> bool:
        return False


class StandIns(Registry):
    """It adds the output and the source `demo`. Both arguments are called from the workers' threads."""

    def __init__(
        self, buttons: Callable[[], Mapping[str, Rectangle]], clicked: Callable[[int, int], None]
    ) -> None:
        super().__init__()
        outputs, sources = super().offers("outputs"), super().offers("sources")
        for name, each in outputs.items():
            if issubclass(each, Selector):
                outputs[name] = type(each.__name__, (each,), {"demonstration": True})
        # Merely opening one may switch the desktop's accessibility on.
        sources |= {name: Absent for name, each in sources.items() if each.works_programs}
        outputs[NAME], sources[NAME] = _mouse(clicked), _source(buttons)

    def api_of(self, kind: str, name: str) -> int:
        return API_VERSION if name == NAME else super().api_of(kind, name)


def _mouse(clicked: Callable[[int, int], None]) -> Any:
    class Mouse(Output):
        """It only tells the demo's window where it would have clicked."""

        offers = ("mouse",)
        _at = (-1, -1)

        @action
        def point_at(self, x: int, y: int) -> None:
            self._at = x, y

        @action
        def click(self) -> None:
            clicked(*self._at)

    return Mouse


def _source(buttons: Callable[[], Mapping[str, Rectangle]]) -> Any:
    class Buttons(Source):
        """Those of the demo's window, as the controls of any program are offered."""

        def menu(self, request: Request) -> Menu:
            targets = [Target(label, _click_on(place), place=place) for label, place in buttons().items()]
            return Menu(targets, "outlines", _("Choose what?"))

        def outdated(self, menu: Menu) -> bool:
            """The window has been moved."""
            return [target.place for target in menu.targets] != list(buttons().values())

    return Buttons


def _click_on(place: Rectangle) -> tuple[Action, ...]:
    x, y, width, height = place
    return Action("mouse.point_at", {"x": x + width // 2, "y": y + height // 2}), Action("click")
