"""A simulated user who never errs, and finds every target at once."""

from emgd.selection.menu import BACK, Menu, Route
from emgd.selection.method import Method
from emgd.selection.target import Target


def route_to(menu: Menu, wanted: Target | None) -> Route:
    """The nearest place of this target in the menu, or else the way back."""
    return min((route for route, leaf in menu.leaves() if leaf == wanted), key=sum, default=BACK)


def wait_for(method: Method, route: Route, now: float) -> tuple[float, int]:
    """Watch a light that moves by itself until it is on the way to `route`. Gives the time and the frames seen."""
    frames = 0
    while True:
        if frame := method.frame:
            method.confirm(frame.id)
            frames += 1
            if frame.lit == route or (frame.lit and frame.lit == route[: len(frame.lit)]):
                return now, frames
        if method.due is None:
            raise LookupError("the light stopped before it reached the target")
        method.tick(now := method.due)
