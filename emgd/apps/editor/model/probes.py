"""Troubles that the running emgd would meet only when it is too late, such as muted sound."""

import threading
import time
from contextlib import suppress
from pathlib import Path

from emgd.plugin.registry import Registry
from emgd.profile.parse import load

EVERY_S = 8.0


class Probes:
    def __init__(self, registry: Registry) -> None:
        self._registry = registry
        self._found: tuple[str | None, dict[str, str]] = None, {}
        self._due = 0.0
        self._thread: threading.Thread | None = None

    def troubles(self, profile_file: str | None) -> dict[str, str]:
        """By output, as lately found. It never waits."""
        probed, found = self._found
        if profile_file and time.monotonic() >= self._due and not (self._thread and self._thread.is_alive()):
            self._due = time.monotonic() + EVERY_S
            self._thread = threading.Thread(target=self._probe, args=(profile_file,), daemon=True)
            self._thread.start()
        return found if probed == profile_file else {}

    def _probe(self, profile_file: str) -> None:
        found = {}
        with suppress(Exception):  # the status tells of a broken profile
            for name, part in load(Path(profile_file), self._registry).outputs.items():
                with suppress(Exception):  # a plugin's own code
                    if part.api >= 3 and (trouble := part.factory.probe(part.settings)):
                        found[name] = str(trouble)
        self._found = profile_file, found
