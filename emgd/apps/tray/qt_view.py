"""The tray drawn by Qt, for desktops where pystray has no menu."""

import io
from collections.abc import Callable
from functools import cache, partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QCursor, QIcon, QPixmap
from PySide6.QtWidgets import QMenu, QSystemTrayIcon

from emgd.apps.tray.icons import Look, icon
from emgd.apps.tray.menu import Item, TrayState
from emgd.ui.qt import application


class QtView(QObject):
    _shown = Signal(object)
    _notified = Signal(str)

    def __init__(self, order: Callable[[tuple[str, ...]], None]) -> None:
        super().__init__()
        self._order = order
        self._items: tuple[Item, ...] = ()
        self._menu = QMenu()
        self._menu.aboutToHide.connect(lambda: QTimer.singleShot(0, self._rebuild))
        self._tray = QSystemTrayIcon()
        self._tray.setContextMenu(self._menu)
        self._tray.activated.connect(self._activated)
        self._shown.connect(self._draw)
        self._notified.connect(self._balloon)

    def run(self, ready: Callable[[], None]) -> None:
        application().setQuitOnLastWindowClosed(False)
        ready()
        application().exec()

    def show(self, picture: TrayState) -> None:
        self._shown.emit(picture)

    def notify(self, text: str) -> None:
        self._notified.emit(text)

    def _draw(self, picture: TrayState) -> None:
        self._tray.setIcon(_icon(picture.look))
        self._tray.setToolTip(picture.title.replace("<", "‹"))  # or Qt would take a profile's name for markup
        self._tray.show()
        if picture.menu != self._items:
            self._items = picture.menu
            self._rebuild()

    def _rebuild(self) -> None:
        if not self._menu.isVisible():  # never under the pointer
            for old in self._menu.findChildren(QMenu):
                old.deleteLater()
            self._menu.clear()
            self._fill(self._menu, self._items)

    def _fill(self, menu: QMenu, items: tuple[Item, ...]) -> None:
        for item in items:
            label = item.label.replace("&", "&&")
            if not label:
                menu.addSeparator()
            elif item.items:
                self._fill(menu.addMenu(label), item.items)
            else:
                action = menu.addAction(label)
                action.setEnabled(bool(item.order))
                action.setCheckable(item.checked is not None)
                action.setChecked(bool(item.checked))
                action.triggered.connect(partial(self._triggered, item.order))

    def _triggered(self, order: tuple[str, ...], _checked: bool = False) -> None:
        self._order(order)

    def _activated(self, reason: QSystemTrayIcon.ActivationReason) -> None:
        if reason == QSystemTrayIcon.ActivationReason.Trigger:  # a user may have only the left button
            self._menu.popup(QCursor.pos())

    def _balloon(self, text: str) -> None:
        self._tray.showMessage("emgd", text, QSystemTrayIcon.MessageIcon.Warning, 20_000)


@cache
def _icon(look: Look) -> QIcon:
    png, pixmap = io.BytesIO(), QPixmap()
    icon(look).save(png, "PNG")
    pixmap.loadFromData(png.getvalue())
    return QIcon(pixmap)
