"""What the editor and the demo may ask of an output that offers targets."""

from collections.abc import Collection, Mapping
from typing import Any, ClassVar

from emgd.plugin.output import Output
from emgd.plugin.setup import Setup
from emgd.selection.sandbox import Sandbox


class Selector(Output):
    """An output in which the user picks targets by the times of presses."""

    step_setting: ClassVar[str | None] = None
    """Its setting for the seconds that each target stays lit."""
    pace_settings: ClassVar[Mapping[str, str]] = {}
    """Its own names for "method", "first_delay" and "rest", which an assessment may recommend too."""
    demonstration: ClassVar[bool] = False
    """True in the demo's subclass. Its window must then stay under that of an emgd that someone relies on."""

    @classmethod
    def sandbox(cls, settings: Any, setup: Setup, *, suggestions: bool = True) -> Sandbox | None:
        """A copy of itself for the editor's tests, if it can make one. Without `suggestions`, no key moves."""
        return None

    @classmethod
    def text_in(cls, state: dict[str, Any]) -> str:
        """The unfinished message in a state that it published."""
        return ""

    @classmethod
    def would_press(cls, state: dict[str, Any], typed: str, phrase: str) -> bool:
        """Whether someone who has `typed` so much of `phrase`, to say it, would press on seeing this state."""
        return False

    @classmethod
    def would_choose(cls, state: dict[str, Any], labels: Collection[str]) -> bool:
        """Whether someone who wants a target with one of these labels would press on seeing this state."""
        return False
