"""Pages of cells, and how a page becomes a menu."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from emgd.boards.cell import Cell
from emgd.boards.model import Board
from emgd.selection import Menu, Target

Groups = tuple[tuple[Cell, ...], ...]


@dataclass(frozen=True)
class Page:
    """Cells in groups, which are rows or columns."""

    name: str
    groups: Groups
    scan: Literal["rows", "columns"] = "rows"
    stay: bool = False
    """After a choice, stay here rather than going home."""
    phrases: Literal["type", "say"] | None = None
    """What the user's phrases do, if they stand above the groups."""
    title: str = ""
    parent: "Page | None" = None
    """Where the way back leads, if not home."""
    board: Board | None = None
    """The picture board that it shows, if any."""

    @property
    def cells(self) -> list[Cell]:
        """Those of every group."""
        return [cell for cells in self.groups for cell in cells]

    @property
    def rows(self) -> int:
        """How many cells high it is."""
        return len(self.groups) if self.scan == "rows" else max(map(len, self.groups))

    @property
    def slots(self) -> list[tuple[int, int]]:
        """The places for suggestions, as group and cell, the soonest reached first."""
        places = [
            (g, k) for g, cells in enumerate(self.groups) for k, c in enumerate(cells) if c.does("suggestion")
        ]
        return sorted(places, key=sum)

    def filled(self, suggestions: Sequence[Cell] | None) -> "Page":
        """Slots without a suggestion are gaps. Without prediction (None) they close up."""
        offered = dict(zip(self.slots, suggestions or (), strict=False))
        groups = (
            tuple(
                offered.get((g, k), Cell()) if cell.does("suggestion") else cell
                for k, cell in enumerate(cells)
                if suggestions is not None or not cell.does("suggestion")
            )
            for g, cells in enumerate(self.groups)
        )
        return replace(self, groups=tuple(filter(None, groups)))

    def menu(self, parent: Menu | None = None, first: int = 0) -> Menu:
        """Its groups as targets. A scan begins at the `first`."""
        targets = [Target(cue=self._cue(group), members=group) for group in self.groups]
        return Menu(targets, self.scan, self.title, self.name, parent, is_page=True, first=first)

    def _cue(self, group: Sequence[Target]) -> str:
        cues = [cell.cue or cell.label for cell in group if cell.selectable]
        # A column of kana is known by its first.
        return ", ".join(cues[:1] if self.scan == "columns" and not self.board else cues)


class Topic(NamedTuple):
    """Phrases that belong together."""

    label: str
    phrases: tuple[str, ...] = ()
    icon: str = ""


@dataclass(frozen=True)
class Layout:
    """Pages that link to each other."""

    language: str
    """A language's code, or "none"."""
    back: str
    """The word for the way back."""
    phrases: tuple[str, ...]
    pages: dict[str, Page]
    keys: Mapping[str, Cell] = field(default_factory=dict)
    """Everything that has a name: keys, commands and the links to pages."""
    topics: Mapping[str, Topic] = field(default_factory=dict)
    """The phrases that a person starts with."""
    talk_groups: Groups = ()
    """These stand before the first page's groups while the user talks."""
    talk_keys: Mapping[str, Cell] = field(default_factory=dict)
    """While the user talks, these take the places of the keys with these names."""

    @property
    def home(self) -> Page:
        """The first page."""
        return next(iter(self.pages.values()))
