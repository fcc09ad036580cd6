"""Windows and the tray: clients of the engine, each in a process of its own. Plugins may use these names.

Those that import Qt load on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from emgd.system.display import has_display, use_desktop_coordinates
from emgd.ui.floating.start import floating_application, run_window
from emgd.ui.qt import application, window_application

if TYPE_CHECKING:
    from emgd.ui.cell import Face, load_pictures, paint_cell
    from emgd.ui.cue import Cue
    from emgd.ui.drawing import Drawing
    from emgd.ui.floating.dock import Dock
    from emgd.ui.floating.link import Link
    from emgd.ui.floating.surroundings import Surroundings
    from emgd.ui.floating.window import FloatingWindow
    from emgd.ui.page import Editor, Feed, Page

_HOMES = {"FloatingWindow": "floating.window", "Link": "floating.link", "Editor": "page", "Page": "page"}
_HOMES |= {"Dock": "floating.dock", "Surroundings": "floating.surroundings"}
_HOMES |= {"Cue": "cue", "Drawing": "drawing", "Feed": "page"}
_HOMES |= dict.fromkeys(["Face", "load_pictures", "paint_cell"], "cell")

__all__ = [
    "Cue",
    "Dock",
    "Drawing",
    "Editor",
    "Face",
    "Feed",
    "FloatingWindow",
    "Link",
    "Page",
    "Surroundings",
    "application",
    "floating_application",
    "has_display",
    "load_pictures",
    "paint_cell",
    "run_window",
    "use_desktop_coordinates",
    "window_application",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'emgd.ui' has no attribute {name!r}")
        return getattr(import_module(f"emgd.ui.{_HOMES[name]}"), name)
