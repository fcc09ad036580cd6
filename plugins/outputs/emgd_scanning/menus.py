"""Pages as menus, and the way among a menu's parents."""

from collections.abc import Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

from emgd.boards import Page
from emgd.selection import Action, Menu
from emgd_scanning import pages
from emgd_scanning.state import State

Outcome = Menu | Sequence[Action]
LEAVE = Action("leave")
"""Among a choice's actions, it ends a menu that would stay."""


class PageMenus:
    def __init__(self, state: State) -> None:
        self.urgent = ""
        """What was urgent when the first page was last offered."""
        self._state, self._pages = state, WeakKeyDictionary[Menu, Page]()

    def menu(self, page: Page) -> Menu:
        state = self._state
        if page is state.layout.home:
            state.boards.first = None
        shown, first, orders = pages.offered(state, page)
        if page is state.home:
            self.urgent = pages.urgent(state)
        # The page that the way back leads to is built afresh, so the parent has only to be there.
        is_root = (page is state.home and not page.parent) or bool(state.trial)
        menu = replace(shown.menu(None if is_root else Menu((), is_page=True), first), orders=orders)
        self._pages[menu] = page
        return menu

    def under(self, menu: Menu) -> Page:
        while menu.parent and not menu.is_page:
            menu = menu.parent
        return self._pages[menu]


def outside_groups(menu: Menu) -> Menu:
    while menu.parent and menu.group is not None:
        menu = menu.parent
    return menu


def outside_source(menu: Menu, source: str) -> Menu:
    """The nearest that is not this source's. Its earlier menus are out of date once it is opened again."""
    menu = outside_groups(menu)
    while menu.parent and not menu.is_page and menu.name == source:
        menu = outside_groups(menu.parent)
    return menu


def staying(menu: Menu | None) -> Menu | None:
    """The nearest that is offered again after a choice. Its scan begins at the group that was last used."""
    while menu and not menu.is_page:
        outer = outside_groups(menu)
        if outer.stay:
            return (
                replace(outer, first=menu.group) if menu.group is not None and menu.parent is outer else outer
            )
        menu = outer.parent
    return None
