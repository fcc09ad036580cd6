"""What each output holds down, written where another process can find it after a crash."""

import hashlib
import json
import os
import threading
from collections.abc import Iterator, MutableSet
from contextlib import suppress
from pathlib import Path
from typing import Any

from emgd.system.folders import run_folder

PAGE = 4096


def notes() -> Iterator[dict[str, Any]]:
    """The notes of outputs that hold something."""
    for path in sorted(run_folder().glob("held-*.json")):
        if (note := _read(path)).get("held"):
            yield note


def _read(path: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError, RecursionError):
        match note := json.loads(path.read_bytes()):
            case {"held": list(items)}:
                return {**note, "held": [item for item in items if isinstance(item, str)]}
    return {}


class _Keys(MutableSet[str]):
    @classmethod
    def _from_iterable(cls, items: Any) -> Any:
        return set(items)


class Held(_Keys):
    """The note is a page long from the start and rewritten in place: that is quick, and needs no free space."""

    def __init__(
        self, output: str, plugin: str, settings: dict[str, Any], folder: Path, factory: type | None = None
    ) -> None:
        key = hashlib.sha256(f"{plugin}.{output}".encode()).hexdigest()[:16]
        self._path = run_folder() / f"held-{key}.json"
        self._note: dict[str, Any] = {"version": 1, "output": output, "plugin": plugin}
        if factory:  # so that a release need not load every plugin to find this one
            self._note["factory"] = f"{factory.__module__}:{factory.__qualname__}"
            self._note["window"] = bool(getattr(factory, "window", None))
        self._items: set[str] = set(_read(self._path).get("held", []))
        # An object that was given up as hung may wake, and write while its successor does.
        self._writing = threading.Lock()
        self.describe(settings, folder)

    def describe(self, settings: dict[str, Any], folder: Path) -> None:
        """Note what the output is now made from."""
        self._note |= {"settings": settings, "folder": str(folder)}
        self._write()

    def __contains__(self, item: object) -> bool:
        return item in self._items

    def __iter__(self) -> Iterator[str]:
        return iter(sorted(self._items))

    def __len__(self) -> int:
        return len(self._items)

    def add(self, value: str) -> None:
        if value not in self._items:
            self._items.add(value)
            self._write()

    def discard(self, value: str) -> None:
        if value in self._items:
            self._items.discard(value)
            self._write()

    def _write(self) -> None:
        with self._writing, suppress(OSError):
            note = json.dumps({**self._note, "held": sorted(self._items)}).encode()
            # A click waits for this, so it makes no call that it can do without.
            file = os.open(self._path, os.O_WRONLY | os.O_CREAT, 0o600)
            try:
                os.write(file, note.ljust(max(os.fstat(file).st_size, len(note) + PAGE - len(note) % PAGE)))
            finally:
                os.close(file)


class HeldView(_Keys):
    """One object's view of its output's note. What it added stays in view until it discards that itself.

    A press that hung may land after the next object has released that key. The first must still see it.
    """

    def __init__(self, held: MutableSet[str]) -> None:
        self._held = held
        self._own: set[str] = set()

    def __contains__(self, item: object) -> bool:
        return item in self._own or item in self._held

    def __iter__(self) -> Iterator[str]:
        return iter(sorted(self._own.union(self._held)))

    def __len__(self) -> int:
        return len(self._own.union(self._held))

    def add(self, value: str) -> None:
        self._own.add(value)
        self._held.add(value)

    def discard(self, value: str) -> None:
        self._own.discard(value)
        self._held.discard(value)
