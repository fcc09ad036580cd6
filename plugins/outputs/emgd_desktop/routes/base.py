"""What every way of reaching a desktop provides."""

from abc import ABC, abstractmethod
from contextlib import AbstractContextManager, nullcontext
from typing import ClassVar, Literal

from emgd import EmgdError, Finding, OutputContext
from emgd import translate as _

Kind = Literal["mouse", "keyboard"]
Button = Literal["left", "middle", "right"]

LINUX_BUTTONS = {"left": 0x110, "right": 0x111, "middle": 0x112}


class Route(ABC):
    """One output's connection. Codes are the route's own, and mean the same to its next object."""

    name: ClassVar[str]
    missing_key: ClassVar[str] = _("This desktop has no key for it.")
    """Why a key or character can be undeliverable, and the remedy."""

    def __init__(self, context: OutputContext, kind: Kind) -> None:
        self.context = context
        self.kind = kind

    @classmethod
    def obstacle(cls) -> EmgdError | None:
        """Why this route cannot work here, if it cannot. It sends no input and asks the user nothing."""
        return None

    def check(self) -> list[Finding]:
        """More for `emgd doctor` to say about a route that has no obstacle."""
        return []

    @abstractmethod
    def open(self) -> None: ...

    def close(self) -> None:  # noqa: B027 (not every route has something to give back)
        """Also called when `open` failed."""

    def ping(self) -> None:  # noqa: B027
        """Raise if the desktop has gone, so that it is not the user's next click that finds out."""

    def button_code(self, button: Button) -> int:
        return LINUX_BUTTONS[button]

    @abstractmethod
    def button(self, code: int, down: bool) -> None: ...

    def click(self, code: int) -> None:
        self.button(code, True)
        self.button(code, False)

    @abstractmethod
    def move(self, dx: int, dy: int) -> None: ...

    @abstractmethod
    def move_to(self, x: float, y: float) -> None:
        """In the system's own units."""

    def pixels_per_unit(self) -> float:
        return 1

    def point_at(self, x: int, y: int) -> None:
        """In desktop coordinates, which are the system's own units except on Wayland."""
        self.move_to(x, y)

    @abstractmethod
    def scroll(self, dy: int, dx: int) -> None:
        """Notches down and to the right."""

    @abstractmethod
    def key_codes(self, key: str) -> list[int]:
        """What to press, in order, for a named key or a character. Empty if nothing would do."""

    @abstractmethod
    def key(self, code: int, down: bool) -> None: ...

    def typing(self) -> AbstractContextManager[None]:
        """Surrounds a text, to keep Caps Lock from changing it."""
        return nullcontext()

    def insert(self, key: str) -> bool:
        """Deliver a character without a key, where the system can."""
        return False
