"""Putting the first page's commands and signs in the order of their use. Each stays in its row."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from emgd.boards import Cell, Page
from emgd.selection import Menu, Target

USUAL = {
    "undo": 30, ".": 25, "speak": 20, "?": 12, ",": 10, "shift": 9, "delete": 8, "kanji": 7, "enter": 6,
    "controls": 18, "history": 17, "programs": 16, "clear": 15, "numbers": 14, "say": 4, "edit": 3, "correct": 3,
    "talk": 2, "talk_more": 1, "more": 1,
}  # fmt: skip
"""A guess at the uses in a thousand keys, which the user's own soon outweigh."""
FIXED = ("alarm",)
"""In an emergency it must be where it always was."""


def counted(uses: Mapping[str, int], menu: Menu, key: Target) -> dict[str, int]:
    """With one more use of `key`, if that is one that may move."""
    if isinstance(key, Cell) and any(
        key in group.members and _may_move(group.members) for group in menu.targets
    ):
        return {**uses, _name(key): uses.get(_name(key), 0) + 1}
    return dict(uses)


def ranks(uses: Mapping[str, int]) -> dict[str, int]:
    return {name: USUAL.get(name, 0) + uses.get(name, 0) for name in {**USUAL, **uses}}


def arranged(page: Page, ranks: Mapping[str, int]) -> Page:
    def in_order(cells: tuple[Cell, ...]) -> tuple[Cell, ...]:
        moving = [cell for cell in cells if cell.selectable and cell.name not in FIXED]
        order = iter(sorted(moving, key=lambda cell: -ranks.get(_name(cell), 0)))
        return tuple(next(order) if cell in moving else cell for cell in cells)

    if not ranks:
        return page
    return replace(
        page, groups=tuple(in_order(cells) if _may_move(cells) else cells for cells in page.groups)
    )


def changes(page: Page, before: Mapping[str, int], after: Mapping[str, int]) -> str:
    """The rows that would differ, in their new order."""
    pairs = zip(arranged(page, before).groups, arranged(page, after).groups, strict=True)
    return " / ".join("  ".join(cell.label for cell in new) for old, new in pairs if old != new)


def _may_move(cells: Sequence[Target]) -> bool:
    """A row that has a command such as Undo or Speak, and no letter, digit or suggestion."""
    texts = "".join(cell.value_of("type") or "" for cell in cells)
    has_command = any(isinstance(cell, Cell) and cell.name in USUAL for cell in cells)
    return (
        has_command
        and not any(map(str.isalnum, texts))
        and not any(c.does("suggestion", "complete") for c in cells)
    )


def _name(cell: Cell) -> str:
    return cell.name or cell.label
