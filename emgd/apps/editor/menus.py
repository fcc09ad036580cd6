"""The window's menus."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from emgd.apps.editor.additions import Additions
from emgd.apps.editor.widgets import dialogs
from emgd.i18n import translate as _
from emgd.system.installation import is_folder

if TYPE_CHECKING:
    from emgd.apps.editor.window import Window


class Menus:
    def __init__(self, window: Window) -> None:
        self._window, session, file_actions, bar = (
            window,
            window.session,
            window.file_actions,
            window.menuBar(),
        )
        self._commands: list[tuple[QAction, Callable[[], object]]] = []
        add = self._add

        def idle() -> bool:
            return not window.flow

        def editing() -> bool:
            return window.showing is window.bench

        def unbegun() -> bool:
            """A first start opens the wizard, which must not stand in the way of these."""
            return idle() or session.document.saved is None

        bar.setAccessibleName(_("Menus"))
        profile, edit, signal = (bar.addMenu(name) for name in (_("&Profile"), _("&Edit"), _("&Signal")))
        add(profile, _("&All clients"), "Ctrl+K", window.show_clients, editing)
        add(profile, _("&New…"), "Ctrl+N", window.set_up, idle)
        add(profile, _("&Save"), "Ctrl+S", file_actions.save, editing)
        add(profile, _("&Import…"), "", self._import, unbegun)
        add(profile, _("&Export…"), "", file_actions.export, editing)
        profile.addSeparator()
        add(profile, _("&Close the editor"), "Ctrl+Q", window.close, lambda: True)
        add(edit, _("&Undo"), "Ctrl+Z", lambda: window.bench.page.history.undo(), editing)
        add(edit, _("&Redo"), "Ctrl+Shift+Z", lambda: window.bench.page.history.redo(), editing)
        edit.addSeparator()
        add(edit, _("Edit as &text…"), "", file_actions.edit_text, editing)
        add(signal, _("&Calibrate…"), "Ctrl+L", self._calibrate, editing)
        signal.addSeparator()
        add(signal, _("&Open a recording…"), "Ctrl+R", self._open_recording, unbegun)
        add(signal, _("&Back to the sensor"), "", self._close_recording, lambda: idle() and session.recording)
        help_menu = bar.addMenu(_("&Help"))
        add(help_menu, _("&Manual, and a check of this computer"), "F1", window.show_help, lambda: True)
        if is_folder():
            add(help_menu, _("&Languages and plugins…"), "", lambda: Additions(window).exec(), lambda: True)

    def refresh(self) -> None:
        for action, available in self._commands:
            action.setEnabled(bool(available()))

    def _add(
        self, menu: QMenu, text: str, keys: str, do: Callable[[], object], available: Callable[[], object]
    ) -> None:
        action = menu.addAction(text)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(lambda: dialogs.attempt(self._window, do))
        self._commands.append((action, available))

    def _calibrate(self) -> None:
        self._window.calibrate(list(self._window.session.document.profile.sites))

    def _import(self) -> None:
        if self._window.cancel_flow():
            self._window.file_actions.import_()

    def _open_recording(self) -> None:
        if self._window.cancel_flow():
            self._window.file_actions.open_recording()
            if not self._window.session.has_profile:
                self._window.set_up()

    def _close_recording(self) -> None:
        self._window.session.recording = None
