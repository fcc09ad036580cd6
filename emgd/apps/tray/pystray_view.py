"""The tray drawn by pystray."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import pystray

from emgd.apps.tray.icons import icon
from emgd.apps.tray.menu import Item, TrayState
from emgd.system.tray import draw_safely, menu_label

MAX_TITLE, MAX_NOTICE = 127, 255  # Windows raises beyond these


class PystrayView:
    def __init__(self, order: Callable[[tuple[str, ...]], None]) -> None:
        self._order = order
        self._picture = TrayState("trouble", "emgd", ())
        self._icon = pystray.Icon("emgd", icon("trouble"), "emgd")

    def run(self, ready: Callable[[], None]) -> None:
        self._icon.run(lambda _icon: ready())

    def show(self, picture: TrayState) -> None:
        draw_safely(lambda: self._draw(picture))

    def notify(self, text: str) -> None:
        with suppress(Exception):  # no notification service: the icon and the log still tell
            self._icon.notify(text[:MAX_NOTICE], "emgd")

    def _draw(self, picture: TrayState) -> None:
        before, self._picture = self._picture, picture
        if picture.look != before.look:
            self._icon.icon = icon(picture.look)
        if picture.menu != before.menu:
            self._icon.title = picture.title[:MAX_TITLE]
            self._icon.menu = self._menu(picture.menu)
        self._icon.visible = True

    def _menu(self, items: tuple[Item, ...]) -> Any:
        return pystray.Menu(*(self._item(item) if item.label else pystray.Menu.SEPARATOR for item in items))

    def _item(self, item: Item) -> Any:
        return pystray.MenuItem(
            menu_label(item.label),
            self._menu(item.items) if item.items else lambda: self._order(item.order),
            checked=None if item.checked is None else lambda _item: bool(item.checked),
            enabled=bool(item.order or item.items),
        )
