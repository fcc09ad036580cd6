"""The targets that are on offer at one time."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from emgd.selection.target import Target

Route = tuple[int, ...]
"""A target's index in a menu, then in each group on the way to it."""
BACK: Route = ()
"""The route of the way back, which a menu has if it has a parent."""


@dataclass(frozen=True, eq=False)
class Menu:
    """It never changes, so that a late press is held against what the user really saw.

    A source gives the first three fields, `stay` and `strip`, and the keyboard sets the rest.
    """

    targets: Sequence[Target]
    arrangement: Literal["rows", "columns", "free", "outlines"] = "rows"
    """Whether the targets lie one below another, side by side, or anywhere.

    With `outlines` they are things on the screen, to be outlined, and any that have no place are keys beside them.
    """
    prompt: str = ""
    """A short question, shown beside targets that have places."""
    name: str = ""
    """The page or the source that it comes from."""
    parent: "Menu | None" = None
    """Where the way back leads."""
    is_page: bool = False
    """Left alone, a method stays on a page, and goes back from any other menu."""
    group: int | None = None
    """Which of its parent's targets it is the inside of, if any."""
    first: int = 0
    """The index at which a scan begins. Those before it come last."""
    stay: bool = False
    """A source's menu is offered again after a choice, in it or in a menu that it led to."""
    orders: Mapping[int, Sequence[int]] = field(default_factory=dict)
    """For some of its groups, the order in which a scan visits their members."""
    strip: bool = False
    """It is drawn as one thin line, and is never left unasked. After a pass, the light rests on its first target."""

    @property
    def indices(self) -> list[int]:
        """Of the targets that can be chosen, in order."""
        return [index for index, target in enumerate(self.targets) if target.selectable]

    @property
    def order(self) -> list[int]:
        """The same, as a scan visits them."""
        inside = self.parent.orders.get(self.group) if self.parent and self.group is not None else None
        return sorted(inside or self.indices, key=lambda index: index < self.first)

    def leaves(self) -> Iterator[tuple[Route, Target]]:
        """Every target that can be chosen and is no group, at any depth."""
        for index in self.indices:
            if self.targets[index].members:
                yield from (((index, *route), leaf) for route, leaf in self.enter(index).leaves())
            else:
                yield (index,), self.targets[index]

    def enter(self, index: int) -> "Menu":
        """The inside of a group."""
        return replace(
            self,
            targets=self.targets[index].members,
            parent=self,
            is_page=False,
            group=index,
            first=0,
            orders={},
        )

    def follow(self, route: Route) -> tuple["Menu", int]:
        """The menu in which a route ends, and the index there."""
        return self.enter(route[0]).follow(route[1:]) if len(route) > 1 else (self, route[0])

    def choose(self, route: Route) -> "Menu | Target":
        """The target, or the inside of a group. A group of one is that one, which saves a press."""
        menu, index = self.follow(route)
        if not menu.targets[index].members:
            return menu.targets[index]
        inside = menu.enter(index)
        return inside if len(inside.indices) > 1 else inside.choose((inside.indices[0],))
