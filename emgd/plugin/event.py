"""Something that the user did."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, slots=True)
class Event:
    """Something that the user did, as a site, pair or interpreter decided it."""

    source: str
    """The site or interpreter, by its name in the profile."""
    kind: str
    """`press`, `release`, `tap`, `double`, `hold`, a pattern's name, or an interpreter's own word."""
    t: float
    """When it was decided, in seconds of its device's signal; with several devices, since the engine began."""
    at: float
    """The same moment on the engine's clock."""
    began: float
    """When its contraction began, on the engine's clock: earlier than `at` by the detector's delay."""
    details: Mapping[str, Any] = field(default_factory=dict, hash=False)
    """What an interpreter measured of it, as JSON. Clients see it, so it never holds typed text."""

    @property
    def name(self) -> str:
        """As a mode binds it, such as "forearm.press"."""
        return f"{self.source}.{self.kind}"
