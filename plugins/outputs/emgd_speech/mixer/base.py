"""What every system's mixer does."""

from abc import ABC, abstractmethod
from typing import Any, Literal, NamedTuple

Control = Literal["usual", "port", "muted", "volume"]
"""The default output's name; the active port's name; and that port's bool, and list from 0 to 1 for each channel."""


class Port(NamedTuple):
    """Somewhere that sound comes out. An output sounds through one of its ports at a time."""

    output: str = ""
    """As a player names it. Empty where a player has no choice."""
    name: str = ""
    kind: Literal["speaker", "other", "headphones"] = "other"
    active: bool = True
    usual: bool = True
    """Its output is where programs play by default."""


class Mixer(ABC):
    """It lives in one thread, and may raise anything."""

    def ports(self) -> list[Port]:
        return [Port()]

    @abstractmethod
    def get(self, output: str, control: Control) -> Any: ...

    @abstractmethod
    def set(self, output: str, control: Control, value: Any) -> None: ...

    def close(self) -> None:  # noqa: B027 (most hold nothing)
        pass
