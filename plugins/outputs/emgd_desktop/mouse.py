"""The `mouse` output."""

from typing import Annotated, Literal

from pydantic import Field

from emgd import Event, action, argument
from emgd_desktop.glide import Stick
from emgd_desktop.keyboard import Key, Keyboard
from emgd_desktop.output import DesktopOutput
from emgd_desktop.routes.base import Button

_FAR = 32767  # X11 counts pixels in sixteen bits
_SETTLE_S = 0.05
"""Some programs look at the keys only when they come to the click."""

Which = Annotated[Button, Field(description="The button.")]


class Mouse(DesktopOutput):
    """Clicks, drags, moves and scrolls."""

    title = "Mouse"
    kind = "mouse"
    offers = ("mouse",)
    _own_keyboard: Keyboard | None = None

    def open(self) -> None:
        self._sticks: dict[str, Stick] = {}
        super().open()

    def release_all(self) -> None:
        self._sticks = {}
        super().release_all()
        if any(entry.startswith(f"{Keyboard.kind} ") for entry in self.context.held):
            self._keyboard().release_all()

    def tick(self) -> float:
        if self._own_keyboard:
            self._own_keyboard.tick()
        return super().tick()

    def close(self) -> None:
        try:
            if self._own_keyboard:
                self._own_keyboard.close()
        finally:
            super().close()

    def _keyboard(self) -> Keyboard:
        """The `keyboard` output has another thread, so its keys might go down after the click."""
        if not self._own_keyboard:
            self._own_keyboard = Keyboard(self.settings, self.context)
            self._own_keyboard.open()
        return self._own_keyboard

    @action
    def click(self, button: Which = "left") -> None:
        """Click. If the button is being held, let it go instead."""
        if button in self._holding:
            self.release(button)
            return
        code = self.route.button_code(button)
        self.context.held.add(self._entry(code))
        self.route.click(code)
        self.context.held.discard(self._entry(code))

    @action(title="Double-click")
    def double(self) -> None:
        """Double-click."""
        self.release()
        self.click()
        self.click()

    @action(title="Right-click")
    def right(self) -> None:
        """Click the right button."""
        self.click("right")

    @action(title="Click with a key held", group="Advanced")
    def click_with(
        self,
        key: Key,
        how: Annotated[
            Literal["click", "double", "right"], Field(description="The kind of click.")
        ] = "click",
    ) -> None:
        """Click while a key or chord, such as ctrl, is held."""
        keyboard = self._keyboard()
        keyboard.hold(key)
        self.context.clock.sleep(_SETTLE_S)
        getattr(self, how)()
        self.context.clock.sleep(_SETTLE_S)
        keyboard.release(key)

    @action(title="Hold a button down", group="Dragging")
    def hold(self, button: Which = "left") -> None:
        """Press a button and keep it down."""
        if button not in self._holding:
            self._hold(button, [self.route.button_code(button)])

    @action(releases=True, title="Let the button go", group="Dragging")
    def release(self, button: Which = "left") -> None:
        """Let go of a held button."""
        self._release(button)

    @action(title="Hold or let go, in turn", group="Dragging")
    def toggle(self, button: Which = "left") -> None:
        """Hold a button, or let it go if it is held: a drag by two taps."""
        (self.release if button in self._holding else self.hold)(button)

    @action(title="Move a little", group="Pointer")
    def move(
        self,
        dx: Annotated[
            int,
            Field(
                ge=-_FAR, le=_FAR, title="To the right", description="Pixels to the right; negative is left."
            ),
        ] = 0,
        dy: Annotated[
            int, Field(ge=-_FAR, le=_FAR, title="Down", description="Pixels down; negative is up.")
        ] = 0,
    ) -> None:
        """Move the pointer from where it is."""
        self.route.move(dx, dy)

    @action(title="Move to a place", group="Pointer")
    def move_to(
        self,
        x: Annotated[
            int,
            Field(
                ge=-_FAR,
                le=_FAR,
                title="From the left",
                description="Physical pixels across the whole desktop.",
            ),
        ],
        y: Annotated[
            int,
            Field(
                ge=-_FAR, le=_FAR, title="From the top", description="Physical pixels down the whole desktop."
            ),
        ],
    ) -> None:
        """Move the pointer to a place on any monitor."""
        scale = self.route.pixels_per_unit()
        self.route.move_to(x / scale, y / scale)

    @action(title="Move to a place on emgd's screen", group="Advanced")
    def point_at(
        self,
        x: Annotated[int, Field(ge=-_FAR, le=_FAR, description="Across, in desktop coordinates.")],
        y: Annotated[int, Field(ge=-_FAR, le=_FAR, description="Down, in desktop coordinates.")],
    ) -> None:
        """Move the pointer to a place as emgd's own windows and `emgd controls` count it."""
        self.route.point_at(x, y)

    @action(continuous=True, title="Steer the pointer")
    def glide(
        self,
        level: float,
        event: Event,
        axis: Annotated[
            Literal["x", "y"],
            argument(
                "Which way it steers.",
                title="Direction",
                labels={"x": "Across the screen", "y": "Down the screen"},
            ),
        ] = "x",
        speed: Annotated[
            float, Field(ge=-5000, le=5000, description="Pixels a second at most; negative reverses it.")
        ] = 600,
        centre: Annotated[
            float, Field(ge=0, le=1, description="The level at which the pointer stands still.")
        ] = 0.5,
        dead_zone: Annotated[
            float, Field(ge=0.01, le=0.45, description="How far the level may stray from the centre.")
        ] = 0.1,
    ) -> None:
        """Steer the pointer by a level, like a joystick. It starts once the level has been at the centre."""
        stick = self._sticks.setdefault(event.name, Stick())
        if pixels := stick.travel(level, event.at, speed, centre, dead_zone):
            self.route.move(*((pixels, 0) if axis == "x" else (0, pixels)))

    @action
    def scroll(
        self,
        dy: Annotated[
            int, Field(ge=-100, le=100, title="Down", description="Notches down; negative is up.")
        ] = 0,
        dx: Annotated[
            int,
            Field(
                ge=-100, le=100, title="To the right", description="Notches to the right; negative is left."
            ),
        ] = 0,
    ) -> None:
        """Turn the wheel."""
        self.route.scroll(dy, dx)
