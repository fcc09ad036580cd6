"""Windows and the tray: clients of the engine, each in a process of its own. Plugins may use these names.

`FloatingWindow`, `Link`, `Page` and `Editor` import Qt, so they load on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from emgd.system.display import has_display
from emgd.ui.floating.start import floating_application, run_window
from emgd.ui.qt import application, window_application

if TYPE_CHECKING:
    from emgd.ui.floating.link import Link
    from emgd.ui.floating.window import FloatingWindow
    from emgd.ui.page import Editor, Page

_HOMES = {"FloatingWindow": "floating.window", "Link": "floating.link", "Editor": "page", "Page": "page"}

__all__ = [
    "Editor",
    "FloatingWindow",
    "Link",
    "Page",
    "application",
    "floating_application",
    "has_display",
    "run_window",
    "window_application",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'emgd.ui' has no attribute {name!r}")
        return getattr(import_module(f"emgd.ui.{_HOMES[name]}"), name)
