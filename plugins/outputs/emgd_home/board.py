"""The board of the room. It knows only what the output publishes, and acts only through its actions."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from emgd import OutputContext
from emgd import translate as _
from emgd.boards import Cell
from emgd.selection import Action, Menu, Request, Source, Target
from emgd_home.cells import RoomCell, as_now, controls, state_cell
from emgd_home.entity import Entity

ACROSS, DOWN = 3, 6
NOTICING_S = 0.7
"""A press this soon after a key has changed was meant for what it showed before."""


@dataclass(frozen=True, kw_only=True)
class _More(Cell):
    rows: tuple[Target, ...]


class Board(Source):
    """The lights, sockets, blinds and the rest that the home output works, each with its state."""

    def __init__(self, context: OutputContext) -> None:
        super().__init__(context)
        self._read: object = None
        self._entities: dict[str, Entity] = {}
        self._before: dict[str, tuple[float, Entity]] = {}
        self._asked = self._published().get("question")

    @property
    def available(self) -> bool:
        return bool(self._published().get("entities"))

    def menu(self, request: Request) -> Menu:
        """Any command is two choices away: a thing with controls has a row, and the others share theirs."""
        rows: list[list[Entity]] = []
        shared: list[Entity] = []
        for entity in self._now().values():
            if controls(entity):
                rows.append([entity])
            elif 0 < len(shared) < ACROSS:
                shared.append(entity)
            else:
                rows.append(shared := [entity])
        return _page([Target(cue=", ".join(each.name for each in row), members=_cells(row)) for row in rows])

    def current(self, target: Target) -> Target:
        if isinstance(target, RoomCell) and (entity := self._now().get(target.entity)):
            return as_now(target, entity)
        return target

    def choose(self, target: Target) -> Menu | Sequence[Action]:
        if isinstance(target, _More):
            return _page(target.rows)
        current = self.current(target)
        if isinstance(target, RoomCell) and not target.wish and target.entity in self._before:
            changed, before = self._before[target.entity]
            if before.known and self.context.clock.now() - changed < NOTICING_S:
                return state_cell(before).actions
        return current.actions

    def question(self) -> Menu | None:
        asked = self._published().get("question")
        if not asked or asked == self._asked or not (entity := self._now().get(asked["id"])):
            return None
        self._asked = asked
        prompt, no = _("Switch off {name}?", name=entity.name), _("No, leave it on")
        # The harmless answer is lit first, so that a stray second press leaves it on.
        answers = (
            Cell(no, (Action("home.cancel"),), f"{prompt} {no}", icon="power-plug", on=True),
            Cell(
                _("Yes, switch it off"), (Action("home.confirm"),), name="no", icon="power-plug-off-outline"
            ),
        )
        return Menu(answers, prompt=prompt)

    def _published(self) -> Any:
        return self.context.published("home")

    def _now(self) -> dict[str, Entity]:
        if (published := self._published()) is not self._read:
            entities = {each["id"]: Entity(**each) for each in published.get("entities", ())}
            for id, before in self._entities.items():
                if id in entities and entities[id].opposite() != before.opposite():
                    self._before[id] = (published["at"], before)
            self._read, self._entities = published, entities
        return self._entities


def _cells(row: list[Entity]) -> tuple[Cell, ...]:
    if more := controls(row[0]):
        return (state_cell(row[0], len(more) / (ACROSS - 1)), *more)  # as wide as the keys of a shared row
    return (*map(state_cell, row), *[Cell()] * (ACROSS - len(row)))


def _page(rows: Sequence[Target]) -> Menu:
    if len(rows) > DOWN + 1:
        more = _More(_("Next page"), icon="chevron-right", rows=tuple(rows[DOWN:]))
        rows = [*rows[:DOWN], more]
    return Menu(rows, prompt=_("The room"), stay=True)
