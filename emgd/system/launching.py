"""Being started from Windows' Start menu or at login, where Python has no console and no name of its own."""

import sys


def name_on_taskbar() -> None:
    """Or emgd's windows would stand under Python's icon."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID("emgd")


def show_without_console(error: str) -> None:
    """In a box, if there is nowhere to print it. It waits until the box is closed."""
    if sys.platform == "win32" and sys.__stderr__ is None:
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, error, "emgd", 0x10)  # with the icon of an error
