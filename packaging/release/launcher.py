"""The folder's one program. It is `emgd`, and with `-P -m MODULE` it stands in for Python, as emgd's children need."""

import io
import os
import runpy
import sys
from collections.abc import MutableMapping


def restore(environment: MutableMapping[str, str]) -> None:
    """Undo PyInstaller's changes, or a speech program or a browser would load the folder's libraries.

    This process's loader has read the path already, and each child of emgd's own sets it anew.
    """
    environment.pop("LD_LIBRARY_PATH", None)
    if (original := environment.pop("LD_LIBRARY_PATH_ORIG", None)) is not None:
        environment["LD_LIBRARY_PATH"] = original
    for name in [name for name in environment if name.startswith("_PYI_")]:
        del environment[name]


def split(arguments: list[str]) -> tuple[str, list[str]]:
    """The module to run, and its arguments."""
    match arguments:
        case ["-P", "-m", module, *rest]:
            return module, rest
    return "emgd", arguments


if __name__ == "__main__":
    restore(os.environ)
    for stream in (sys.stdout, sys.stderr):
        # emgd sets this for its children, and a frozen Python ignores its variables.
        if os.environ.get("PYTHONIOENCODING") == "utf-8" and isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors=stream.errors)
    module, sys.argv[1:] = split(sys.argv[1:])
    runpy.run_module(module, run_name="__main__", alter_sys=True)
