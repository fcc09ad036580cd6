"""A page as it is offered just now: for talking or typing, with its suggestions, and with what is urgent."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from emgd import translate as _
from emgd.boards import Cell, Page
from emgd.selection import Action
from emgd_scanning.by_use import arranged
from emgd_scanning.keys.calls import confirm_stop
from emgd_scanning.keys.phrases import rows_of_phrases, with_phrases
from emgd_scanning.keys.writing import toggle_private
from emgd_scanning.layout import beside_point
from emgd_scanning.likelihoods import likely_first, weighed
from emgd_scanning.state import State
from emgd_scanning.suggestions import suggestions

FEWEST_ROWS = 7
"""The phrase bank's pages need so many."""
SMALL_LAYOUT = 5
"""A layout of a few keys has so many rows' room, and its keys grow to fill it."""


class Offered(NamedTuple):
    page: Page
    first: int
    """The group at which the scan begins."""
    orders: Mapping[int, Sequence[int]]


def offered(state: State, page: Page) -> Offered:
    is_home, is_first, first = page is state.layout.home, page is state.home, 0
    if is_home and not state.talking:
        page = _with_program_keys(state, page)
    if page.phrases:
        page = with_phrases(state, page)
    if page.board:  # it stays as it was drawn, whatever works just now
        page = _with_strip_keys(state, page)
    else:
        page = replace(page, groups=tuple(_row(state, cells) for cells in page.groups))
    if is_home:
        page = arranged(page, state.preferences.ranks)
    weighs = state.method.uses_likelihood and bool(is_home or page.slots)
    if page.slots:
        page = _without_spare_slots(page.filled(suggestions(state, len(page.slots))))
    if is_home and (state.talking or state.settings.use == "talk"):
        # While the user writes, the scan leaves Yes and No for last, so they cost no step.
        first = len(state.layout.talk_groups) * (state.writing or not state.talking)
        page = replace(
            page, groups=(*(_row(state, cells) for cells in state.layout.talk_groups), *page.groups)
        )
    # With no model every letter is as likely as another, and whoever listens to cues needs an order that they know.
    message, settings = state.message, state.settings
    hurries = (
        is_home and settings.likely_first and message.predictor and not (message.private or settings.cues)
    )
    if weighs or hurries:
        page = weighed(state, page)
    if is_first and (kind := urgent(state)):
        page = replace(page, groups=(_urgent_keys(state, kind), *page.groups))
        first = 0 if kind == "call" else first + 1
    return Offered(page, first, likely_first(page) if hurries else {})


def urgent(state: State) -> str:
    """What deserves a group of its own before the first page's, if anything."""
    situation = state.situation
    if situation.call and situation.call.kind != "bell":
        return "call"
    # Privacy is shared with other keyboards, so it can be on although this one has no key for it.
    if state.message.private and (state.talking or not _has_private_key(state)):
        return "private"
    return "drift" if _drifted(state) else ""


def _drifted(state: State) -> list[str]:
    """This keyboard's own muscles, unless the user has said no."""
    situation = state.situation
    return [site for site in situation.drifted if site in situation.sources and site not in state.declined]


def most_rows(state: State) -> int:
    """The window has room for so many on every page."""
    layout = state.layout
    rows = [page.rows + rows_of_phrases(state) * bool(page.phrases) for page in layout.pages.values()]
    if layout.talk_groups:
        # While the user types, a docked keyboard leaves the talk page's row to the programs.
        spared = (
            state.preferences.place.endswith("docked") and state.settings.use == "type" and not state.talking
        )
        groups = (*layout.talk_groups * (not spared), *layout.home.groups)
        rows += [replace(layout.home, groups=groups).rows, FEWEST_ROWS]
    return max(*rows, FEWEST_ROWS if state.boards.first else SMALL_LAYOUT)


def _with_program_keys(state: State, page: Page) -> Page:
    """They stand at the end of Point's row, where they delay no key of a layout that was made before them."""
    labels, own = {"controls": _("Controls"), "programs": _("Programs")}, state.layout.keys
    keys = [
        own[name]
        if name in own and own[name].value_of("source") == name
        else Cell.of("source", name, labels[name], name=name)
        for name in beside_point(state.layout)
    ]
    row = next((cells for cells in page.groups if any(cell.does("point") for cell in cells)), None)
    return replace(page, groups=tuple((*cells, *keys) if cells is row else cells for cells in page.groups))


def _with_strip_keys(state: State, page: Page) -> Page:
    """In other programs the strip has keys of its own, so a board may lack them. They come last in the scan."""
    assert page.board
    keys, needed = state.layout.keys, ("speak", "backspace", "clear") * page.board.strip
    keys = {**keys, "backspace": replace(keys["delete"], actions=(Action("backspace"),))}
    lacking = [keys[name] for name in needed if not any(cell.does(name) for cell in page.cells)]
    row = tuple(cell if state.spoken.text else Cell() for cell in lacking)
    return replace(page, groups=(*page.groups, row)) if row else page


def _has_private_key(state: State) -> bool:
    pages = [state.layout.home]
    for page in pages:
        links = (state.layout.pages.get(cell.value_of("page") or "") for cell in page.cells)
        pages += [linked for linked in links if linked and linked not in pages]
    return any(cell.does("private") for page in pages for cell in page.cells)


def _urgent_keys(state: State, kind: str) -> tuple[Cell, ...]:
    def decline() -> None:
        state.declined = state.situation.drifted

    if kind == "call":
        return (state.key("stop_call", partial(confirm_stop, state)),)
    if kind == "private":
        return (state.key("end_private", partial(toggle_private, state)),)
    action = Action("daemon.recalibrate", {"site": _drifted(state)[0]})
    offer = replace(state.layout.keys["recalibrate"], actions=(action,), width=3)
    return replace(offer, label=_("The muscle has changed: {key}", key=offer.label)), state.key(
        "cancel", decline
    )


def _row(state: State, cells: tuple[Cell, ...]) -> tuple[Cell, ...]:
    """A key that would do nothing is left out, and the others keep their places."""
    row = [state.layout.talk_keys.get(cell.name, cell) if state.talking else cell for cell in cells]
    while len(row) > 1 and _is_dead(state, row[-1]):
        row.pop()
    return tuple(Cell() if _is_dead(state, cell) else cell for cell in row)


def _is_dead(state: State, cell: Cell) -> bool:
    dead = {
        "next_mode": len(state.situation.modes) < 2,
        "language": not state.languages or len(state.languages.titles) < 2,
        "source": (source := cell.value_of("source")) in state.unavailable or state.is_barred(source),
        "boards": not state.boards.listed,
        "lesson": not state.method.lesson(),
        "write": state.settings.use == "talk-only",
    }
    return any(dead.get(action.name) for action in cell.actions)


def _without_spare_slots(page: Page) -> Page:
    """A suggested phrase takes the room of a slot beside it."""
    groups = []
    for cells in page.groups:
        spare = sum(cell.width > 1 and cell.does("complete") for cell in cells) * (page.scan == "rows")
        groups.append(cells[:-spare] if spare and not any(c.selectable for c in cells[-spare:]) else cells)
    return replace(page, groups=tuple(groups))
