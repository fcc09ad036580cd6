"""Lets go of what a dead engine held. A short process of its own, so that no plugin can hang the supervisor.

A key is down meanwhile, so it imports only the outputs that hold something.
"""

import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from emgd.errors import describe
from emgd.plugin.registry import Registry
from emgd.runtime.workers.contexts import idle_context
from emgd.runtime.workers.held import Held, notes

TURN_S = 0.5
"""Each output has this long to itself, before the next one's imports compete with it."""
LAST_S = 60.0
"""Whoever started this process gives up sooner, unless it has died too."""


def find_factory(note: dict[str, Any]) -> Any:
    with suppress(Exception):  # a class that was made in a function has no name to import it by
        return resolve_name(note["factory"])
    return Registry(hung=sys.argv[1:]).offers("outputs")[note["plugin"]]


def release(note: dict[str, Any], done: Callable[[], None]) -> None:
    try:
        factory, folder = find_factory(note), Path(note["folder"])
        held = Held(note["output"], note["plugin"], note["settings"], folder, factory)
        output = factory(
            factory.Settings(**note["settings"]), idle_context(note["output"], note["plugin"], folder, held)
        )
        try:
            output.open()
            output.release_all()
            done()
        finally:
            output.close()
    except Exception as error:
        print(f"{note.get('output')}: {describe(error)}", flush=True)


def main() -> None:
    released: list[object] = []
    # Keys and buttons go before an output with a window, such as an on-screen keyboard, which is slow to open.
    waiting = sorted(notes(), key=lambda note: bool(note.get("window")))
    threads = [threading.Thread(target=release, args=[n, lambda: released.append(True)]) for n in waiting]
    for thread in threads:
        thread.start()
        thread.join(TURN_S)
    for thread in threads:
        thread.join(LAST_S)
    os._exit(0 if len(released) == len(threads) else 1)


if __name__ == "__main__":
    main()
