"""Lets go of what a dead engine held. A short process of its own, so that no plugin can hang the supervisor."""

import os
import sys
import threading
from pathlib import Path
from typing import Any

from emgd.plugin.registry import Registry
from emgd.runtime.workers.contexts import idle_context
from emgd.runtime.workers.held import Held, notes


def release(note: dict[str, Any], registry: Registry) -> None:
    factory, folder = registry.offers("outputs")[note["plugin"]], Path(note["folder"])
    held = Held(note["output"], note["plugin"], note["settings"], folder)
    context = idle_context(note["output"], note["plugin"], folder, held)
    output = factory(factory.Settings(**note["settings"]), context)
    try:
        output.open()
        output.release_all()
    finally:
        output.close()


if __name__ == "__main__":
    registry = Registry(hung=sys.argv[1:])
    registry.offers("outputs")
    threads = [threading.Thread(target=release, args=[note, registry]) for note in notes()]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    os._exit(0)
