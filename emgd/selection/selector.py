"""What the editor and the demo may ask of an output that offers targets."""

from typing import Any, ClassVar

from emgd.plugin.output import Output


class Selector(Output):
    """An output in which the user picks targets by the times of presses."""

    step_setting: ClassVar[str | None] = None
    """Its setting for the seconds that each target stays lit. The editor's reaction test fills it in."""

    @classmethod
    def text_in(cls, state: dict[str, Any]) -> str:
        """The unfinished message in a state that it published."""
        return ""

    @classmethod
    def would_press(cls, state: dict[str, Any], typed: str, phrase: str) -> bool:
        """Whether someone who has `typed` so much of `phrase`, to say it, would press on seeing this state."""
        return False
