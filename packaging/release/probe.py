"""Run by the folder's Python: makes every import that emgd's source holds, however lazy, and prints those that fail."""

import ast
import sys
import sysconfig
from collections.abc import Iterator
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

# Optional libraries, tools for developers, and what only other systems have.
ABSENT = ("babel", "pytest", "sudachipy", "wordfreq", "emgd.locale", "emgd.apps.translations")
ELSEWHERE = ("AppKit", "ApplicationServices", "Quartz") + (
    ("fcntl", "grp", "jeepney", "pulsectl", "termios", "Xlib", "emgd.system.ipc.unix")
    if sys.platform == "win32"
    else (
        *("_winapi", "msvcrt", "winreg", "winsound", "comtypes", "pystray", "sounddevice"),
        *("emgd.apps.tray.pystray_view", "emgd.system.ipc.pipe", "emgd.system.portaudio"),
        *("emgd.system.desktop.win32", "emgd.ui.floating.win32"),
    )
)


def imports(source: str) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module
            yield from (f"{node.module}:{alias.name}" for alias in node.names)


def faults(root: Path) -> Iterator[str]:
    wanted = set()
    for file in root.glob("emgd*/**/*.py"):
        parts = file.relative_to(root).with_suffix("").parts
        module = ".".join(parts).removesuffix(".__init__")
        if not module.startswith(ABSENT + ELSEWHERE) and (file.parent / "__init__.py").exists():
            wanted |= {module, *imports(file.read_text(encoding="utf-8"))}
    if not wanted:
        yield f"{root}: there is no source to read"
    for name in sorted(name for name in wanted if not name.replace(":", ".").startswith(ABSENT + ELSEWHERE)):
        module, _, member = name.partition(":")
        try:
            if module.endswith("__main__"):  # importing it would run it
                assert find_spec(module)
            elif not hasattr(import_module(module), member or "__name__"):
                import_module(f"{module}.{member}")
        except Exception as error:
            if not (isinstance(error, ModuleNotFoundError) and str(error.name).startswith(ELSEWHERE)):
                yield f"{name}: {error!r}"


def load_sensors_libraries() -> None:
    """Each opens a compiled library of its own. None of these calls reaches the network."""
    board = import_module("emgd_brainflow.device").BrainFlow.load_library().BoardShim
    assert board.get_sampling_rate(0) == 250  # OpenBCI's Cyton
    assert import_module("pylsl").library_version()
    assert import_module("bleak").BleakClient


if __name__ == "__main__":
    load_sensors_libraries()
    sys.exit("\n".join(faults(Path(sysconfig.get_path("purelib")))) or None)
