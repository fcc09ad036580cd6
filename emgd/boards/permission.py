"""What came from elsewhere and waits for someone here to allow it: cells of boards, and keys of layouts.

A layout that was written here needs no permission, so one that arrives gets a hidden mark beside it.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from emgd.boards.library import Library
from emgd.boards.model import Step
from emgd.boards.steps import spelt_out
from emgd.errors import EmgdError
from emgd.system.files import write_atomically
from emgd.system.toml import read_toml

LARGEST_LAYOUT = 200_000
_MARK = ".held"


class Request(NamedTuple):
    text: str
    """Where it is, and all that it would do."""
    allow: Callable[[], None]


def waiting(
    library: Library, layouts: Path | None, describe: Callable[[Step], str] = spelt_out
) -> list[Request]:
    """Of a person's boards, and of the layouts in a folder."""
    requests = [
        Request(
            f"{board.title} › {button.label}: {'; '.join(map(describe, button.steps))}",
            partial(library.allow, [(board, button)]),
        )
        for board, button in library.held()
    ]
    files = sorted(layouts.rglob("[!.]*")) if layouts else []
    for path in (file for file in files if is_held(file)):
        keys = "; ".join(f"{name}: {_effect(key)}" for name, key in _risks(path))
        requests.append(Request(f"{path.name} › {keys}", partial(_mark_of(path).unlink, missing_ok=True)))
    return requests


def hold(path: Path) -> list[Path]:
    """Mark a file that has arrived, if it is a layout that needs permission. Gives what it wrote."""
    if not _risks(path):
        return []
    write_atomically(_mark_of(path), "")
    return [_mark_of(path)]


def is_held(path: Path) -> bool:
    """Whether a layout waits for permission. Until then, its [labels] and [cues] do not count."""
    return _mark_of(path).exists()


def held_keys(path: Path) -> set[str]:
    """The names of a layout's keys that must do nothing yet."""
    return set(_risky_keys(path)) if is_held(path) else set()


def _risks(path: Path) -> list[tuple[str, dict[str, Any]]]:
    """Its risky keys, and its words for keys of any kind: Enter could be called "Yes"."""
    words = [(kind, table) for kind in ("labels", "cues") if (table := _table(path, kind))]
    return [*_risky_keys(path).items(), *words]


def _risky_keys(path: Path) -> dict[str, dict[str, Any]]:
    """Those of its own that do more than speak, correct the message or call for help."""
    keys = _table(path, "keys").items()
    return {name: key for name, key in keys if isinstance(key, dict) and not _is_harmless(key)}


def _table(path: Path, name: str) -> dict[str, Any]:
    with suppress(EmgdError):
        if isinstance(table := read_toml(path, "layout", 1, LARGEST_LAYOUT).get(name), dict):
            return table
    return {}


def _is_harmless(key: dict[str, Any]) -> bool:
    return (
        "say" in key
        or key.get("type") == " "
        or key.get("do") in ("speak", "clear", "undo", "delete", "alarm")
    )


def _effect(key: dict[str, Any]) -> str:
    return ", ".join(f"{name} = {value!r}" for name, value in key.items())


def _mark_of(path: Path) -> Path:
    path = path.resolve()
    return path.with_name(f".{path.name[:200]}{_MARK}")
