"""The trial's eyes and hands inside Windows. The installed Python runs this, with a function's name."""

import ctypes
import json
import subprocess
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

user32: Any = getattr(ctypes, "windll").user32  # noqa: B009 (only Windows has it)
_GET_TEXT, _SET_TEXT, _GET_SELECTION, _SET_SELECTION = 0xD, 0xC, 0xB0, 0xB1
_DETACHED = 8


def _edit() -> int:
    return int(user32.FindWindowExW(user32.FindWindowW("Notepad", None), None, "Edit", None))


def notepad() -> dict[str, Any] | None:
    """Its text, where its caret is, and whether it has the focus."""
    if not user32.FindWindowW("Notepad", None):
        return None
    user32.SendMessageW(_edit(), _GET_TEXT, 1000, text := ctypes.create_unicode_buffer(1000))
    caret = user32.SendMessageW(_edit(), _GET_SELECTION, 0, 0) & 0xFFFF
    return {
        "text": text.value,
        "caret": caret,
        "focused": user32.GetForegroundWindow() == user32.GetParent(_edit()),
    }


def fill(text: str) -> None:
    """With the caret at the start, and the pointer over the empty part of the page."""
    user32.SendMessageW(_edit(), _SET_TEXT, 0, text)
    user32.SendMessageW(_edit(), _SET_SELECTION, 0, 0)
    user32.GetWindowRect(_edit(), corners := (ctypes.c_long * 4)())
    user32.SetCursorPos(corners[0] + 300, corners[1] + 100)


def is_down(code: str) -> bool:
    return bool(user32.GetAsyncKeyState(int(code)) & 0x8000)


def kill(pid: str) -> None:
    import psutil

    psutil.Process(int(pid)).kill()


def registry(key: str, name: str) -> str | None:
    winreg = import_module("winreg")
    with suppress(OSError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened:
        return str(winreg.QueryValueEx(opened, name)[0])
    return None


def launch(command: str) -> None:
    """As Windows runs a login item."""
    subprocess.Popen(command, creationflags=_DETACHED)


def has_console() -> bool:
    """Whether any console's window is on the screen."""
    window = None
    while window := user32.FindWindowExW(None, window, "WineConsoleClass", None):
        if user32.IsWindowVisible(window):
            return True
    return False


def follow(file: str) -> None:
    """Add each view of the keyboard to a file, until emgd stops."""
    from emgd import Client, EmgdError

    with suppress(EmgdError), Client().watch("output:scanning") as watch, Path(file).open("a") as views:
        for topic, view in watch:
            if topic == "output:scanning":
                print(json.dumps(view), file=views, flush=True)


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
