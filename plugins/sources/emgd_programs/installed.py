"""The programs that the desktop's own menu lists. No other can be started, so no profile or board names a command."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from emgd import EmgdError, language_in_use, read_text
from emgd import translate as _

SYSTEM = sys.platform
LARGEST_ENTRY = 200_000
_ESCAPES = {"s": " ", "n": "\n", "t": "\t", "r": "\r", "\\": "\\"}
_OURS = ("OPENBLAS_NUM_THREADS", "PYTHONIOENCODING", "NOTIFY_SOCKET", "INVOCATION_ID")
"""Variables that are meant for emgd's processes alone."""


class Program(NamedTuple):
    id: str
    name: str
    command: tuple[str, ...]
    folder: str = ""
    categories: tuple[str, ...] = ()


def installed() -> list[Program]:
    """By name."""
    find = {"win32": _start_menu, "darwin": _bundles}.get(SYSTEM, _desktop_entries)
    return sorted(find(), key=lambda program: program.name.casefold())


def launch(program: Program) -> None:
    """It outlives emgd, since it may hold unsaved work."""
    command, none = program.command, subprocess.DEVNULL
    try:
        if SYSTEM == "win32":
            os.startfile(command[0])  # type: ignore[attr-defined, unused-ignore]
            return
        if _can_leave_service():  # systemd ends all of a service's processes with it
            command = ("systemd-run", "--user", "--scope", "--quiet", "--collect", "--", *command)
        process = subprocess.Popen(
            command,
            cwd=program.folder if Path(program.folder).is_absolute() else Path.home(),
            env={name: value for name, value in os.environ.items() if name not in _OURS},
            stdin=none,
            stdout=none,
            stderr=none,
            start_new_session=True,
        )
    except (OSError, ValueError):
        cause = _("{name} could not be started", name=program.name)
        raise EmgdError(cause, remedy=_("try it from the desktop's own menu")) from None
    threading.Thread(target=process.wait, daemon=True).start()


def _can_leave_service() -> bool:
    manager = Path(os.environ.get("XDG_RUNTIME_DIR", "/"), "systemd")
    return "INVOCATION_ID" in os.environ and manager.is_dir() and bool(shutil.which("systemd-run"))


def _desktop_entries() -> Iterator[Program]:
    """By the Desktop Entry Specification. The user's own entry replaces or hides the system's."""
    own = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share"
    shared = (os.environ.get("XDG_DATA_DIRS") or "/usr/local/share:/usr/share").split(":")
    paths: dict[str, Path] = {}
    for folder in (Path(each, "applications") for each in (own, *shared) if Path(each).is_absolute()):
        for path in sorted(folder.rglob("*.desktop")):
            paths.setdefault("-".join(path.relative_to(folder).parts), path)
    for id, path in paths.items():
        with suppress(
            EmgdError, KeyError, ValueError, IndexError
        ):  # the desktop leaves a damaged one out too
            entry = _read_entry(path)
            if _is_listed(entry) and shutil.which((command := _command(entry))[0]):
                categories = tuple(entry.get("Categories", "").split(";"))
                yield Program(id, _name(entry), command, entry.get("Path", ""), categories)


def _read_entry(path: Path) -> dict[str, str]:
    entry, group = {}, ""
    for line in map(str.strip, read_text(path, LARGEST_ENTRY).splitlines()):
        if line.startswith("["):
            group = line
        elif group == "[Desktop Entry]":
            key, __, value = line.partition("=")
            entry[key.strip()] = re.sub(
                r"\\(.)", lambda found: _ESCAPES.get(found[1], found[0]), value.strip()
            )
    return entry


def _is_listed(entry: dict[str, str]) -> bool:
    desktops = set(os.environ.get("XDG_CURRENT_DESKTOP", "").split(":")) - {""}
    return (
        entry["Type"] == "Application"
        and "true" not in (entry.get(key) for key in ("Hidden", "NoDisplay", "Terminal"))
        and not desktops & set(entry.get("NotShowIn", "").split(";"))
        and ("OnlyShowIn" not in entry or bool(desktops & set(entry["OnlyShowIn"].split(";"))))
        and ("TryExec" not in entry or bool(shutil.which(entry["TryExec"])))
    )


def _name(entry: dict[str, str]) -> str:
    locale = language_in_use() or os.environ.get("LC_MESSAGES") or os.environ.get("LANG", "")
    tried = (f"Name[{locale.partition('.')[0]}]", f"Name[{re.split('[_.@]', locale)[0]}]")
    return next(filter(None, map(entry.get, tried)), None) or entry["Name"]


def _command(entry: dict[str, str]) -> tuple[str, ...]:
    """With no file to open. No shell ever reads it."""
    codes = {"%": "%", "c": _name(entry)}
    # Within quotes the specification escapes two signs that shlex does not.
    words = shlex.split(re.sub(r"\\(.)", lambda found: found[found[1] in "$`"], entry["Exec"]))
    filled = ((word, re.sub("%(.)", lambda found: codes.get(found[1], ""), word)) for word in words)
    return tuple(after for before, after in filled if after or not before)


def _start_menu() -> Iterator[Program]:
    found = dict(_all_apps())
    if not found:
        for root in filter(None, map(os.environ.get, ("PROGRAMDATA", "APPDATA"))):
            links = Path(root, "Microsoft/Windows/Start Menu/Programs").rglob("*.lnk")
            found |= {link.stem: str(link) for link in links}
    for name, target in found.items():
        if "unins" not in f"{name} {Path(target).name}".lower():
            yield Program(name, name, (target,))


def _all_apps() -> Iterator[tuple[str, str]]:
    """The Start menu's whole list. Apps from the Store, such as Notepad, have no shortcut file."""
    with suppress(Exception):  # COM raises many kinds, and the shortcuts remain
        import comtypes.client

        comtypes.CoInitialize()
        items = (
            comtypes.client.CreateObject("Shell.Application", dynamic=True)
            .NameSpace("shell:AppsFolder")
            .Items()
        )
        for item in map(items.Item, range(items.Count)):
            yield item.Name, f"shell:AppsFolder\\{item.Path}"


def _bundles() -> Iterator[Program]:
    for folder in (Path("/Applications"), Path("/System/Applications"), Path.home() / "Applications"):
        for path in (*folder.glob("*.app"), *folder.glob("*/*.app")):
            yield Program(path.name, path.stem, ("open", str(path)))
