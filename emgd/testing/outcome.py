"""What came of running a profile."""

from dataclasses import dataclass, field
from typing import Any

from emgd.plugin.event import Event


@dataclass
class Outcome:
    """What `run_profile` saw, in order."""

    events: list[Event] = field(default_factory=list)
    """Bound or not."""
    sent: list[tuple[str, dict[str, Any]]] = field(default_factory=list)
    """Each action with its arguments, whether an event, a level or another output caused it."""
    notices: list[str] = field(default_factory=list)
    published: list[dict[str, Any]] = field(default_factory=list)
    outputs: dict[str, Any] = field(default_factory=dict)
    """The objects that really acted, now closed, by their tables' names."""

    @property
    def actions(self) -> list[str]:
        """The names in `sent`, such as "mouse.click"."""
        return [name for name, _ in self.sent]
