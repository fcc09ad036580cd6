"""Pages of cells, and how a page becomes a menu."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from emgd.boards.cell import Cell
from emgd.selection import Menu, Target

PHRASES_IN_A_GROUP = 3


@dataclass(frozen=True)
class Page:
    """Cells in groups, which are rows or columns."""

    name: str
    scan: Literal["rows", "columns"]
    stay: bool
    """After a choice, stay here rather than going home."""
    phrases: Literal["type", "say"] | None
    """What the user's phrases do, if they stand above the groups."""
    groups: tuple[tuple[Cell, ...], ...]

    @property
    def cells(self) -> list[Cell]:
        """Those of every group."""
        return [cell for cells in self.groups for cell in cells]

    @property
    def slots(self) -> list[tuple[int, int]]:
        """The places for suggestions, as group and cell, the soonest reached first."""
        places = [
            (g, k) for g, cells in enumerate(self.groups) for k, c in enumerate(cells) if c.does("suggestion")
        ]
        return sorted(places, key=sum)

    def menu(
        self,
        suggestions: Sequence[Target] | None = None,
        phrases: Sequence[str] = (),
        parent: Menu | None = None,
    ) -> Menu:
        """Slots without a suggestion are gaps. Without prediction (None) they close up."""
        offered = dict(zip(self.slots, suggestions or (), strict=False))
        groups = [
            tuple(
                offered.get((g, k), Cell()) if cell.does("suggestion") else cell
                for k, cell in enumerate(cells)
                if suggestions is not None or not cell.does("suggestion")
            )
            for g, cells in enumerate(self.groups)
        ]
        if self.phrases:
            own = tuple(Cell.of(self.phrases, phrase, phrase) for phrase in phrases)
            groups[:0] = [own[n : n + PHRASES_IN_A_GROUP] for n in range(0, len(own), PHRASES_IN_A_GROUP)]
        targets = [Target(cue=self._cue(group), members=group) for group in groups if group]
        return Menu(targets, self.scan, name=self.name, parent=parent, is_page=True)

    def _cue(self, group: Sequence[Target]) -> str:
        cues = [cell.cue or cell.label for cell in group if cell.selectable]
        # A column of kana is known by its first.
        return ", ".join(cues[:1] if self.scan == "columns" else cues)


@dataclass(frozen=True)
class Layout:
    """Pages that link to each other."""

    language: str
    """A language's code, or "none"."""
    back: str
    """The word for the way back."""
    phrases: tuple[str, ...]
    pages: dict[str, Page]

    @property
    def home(self) -> Page:
        """The first page."""
        return next(iter(self.pages.values()))
