"""Finding one's way among a menu's parents."""

from dataclasses import replace

from emgd.selection import Action, Menu

LEAVE = Action("leave")
"""Among a choice's actions, it ends a menu that would stay."""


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
