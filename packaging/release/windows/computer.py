"""A Windows computer with emgd installed, and its user, who has one muscle."""

import json
import runpy
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from release.machine import PATIENCE_S, REST, TENSE, Machine, started, wait_for
from release.steps import DIST, expect
from release.windows.wine import Wine

INSIDE = Path(__file__).with_name("inside.py")
ACCOUNT = "Zoë Test"
"""With a space and an accent, as many people's have."""


class Computer:
    def __init__(self, wine_root: Path, source: Path, folder: Path, stack: ExitStack) -> None:
        self.machine, self._stack = Machine(folder, stack), stack
        env = {name: value for name, value in self.machine.env.items() if name != "EMGD_HOME"}
        env |= self.machine.add_loudspeaker(stack) | {"USER": ACCOUNT, "XDG_RUNTIME_DIR": str(folder)}
        self.wine = Wine(wine_root, folder / "wine", env)
        stack.enter_context(self.wine.booted())
        self.wine.plug_in(self.machine.sensor.port)
        self.home = self.wine.drive / "users" / ACCOUNT
        self.installed = self.home / "AppData/Local/Programs/emgd"
        self.files = self.home / "AppData/Local/emgd"
        self.menu = self.home / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/emgd"
        self._reader = runpy.run_path(str(source / "plugins/outputs/emgd_scanning/reader.py"))

    def emgd(self, *arguments: str | Path, status: int | None = 0) -> str:
        return self.wine.run(self.installed / "app/emgd.exe", *arguments, status=status)

    def python(self, *arguments: str | Path, status: int | None = 0, cwd: Path | None = None) -> str:
        return self.wine.run(self.installed / "app/python/python.exe", *arguments, status=status, cwd=cwd)

    def ask(self, function: str, *arguments: str) -> Any:
        """One of inside.py's."""
        return json.loads(self.python(INSIDE, function, *arguments).splitlines()[-1])

    def start(self, *words: str | Path) -> subprocess.Popen[bytes]:
        return self._stack.enter_context(
            started(*self.wine.command(*words), env=self.wine.env, cwd=self.home)
        )

    def status(self) -> Any:
        lines = self.emgd("status", "--json", status=None).splitlines()
        return json.loads(next((line for line in lines if line.startswith("{")), "{}"))

    def ready(self, but: int = 0) -> Any:
        def ready() -> Any:
            status = self.status()
            parts = [*status.get("sites", {}).values(), *status.get("outputs", {}).values()]
            working = parts and all(part["state"] == "ready" for part in parts)
            return status if working and status["engine_pid"] != but else None

        return wait_for("the engine to be ready", ready)

    @contextmanager
    def running(self, profile: str) -> Iterator[Any]:
        self.start(self.installed / "app/python/pythonw.exe", "-P", "-m", "emgd", "run", "--profile", profile)
        try:
            yield self.ready()
        finally:
            self.emgd("stop", status=None)

    def choose(self, label: str, done: Callable[[Any], object]) -> int:
        """Contract whenever the light leads to a key whose label starts so, until `done(view)`. Gives the presses."""
        (views := self.machine.folder / "views").write_text("")
        watcher = self.wine.command(self.installed / "app/python/python.exe", INSIDE, "follow", views)
        presses, judged, deadline = 0, None, time.monotonic() + PATIENCE_S
        with started(*watcher, env=self.wine.env):
            while True:
                expect(time.monotonic() < deadline, f"'{label}' was not reached in {presses} presses")
                time.sleep(0.02)
                if not (lines := views.read_text().split("\n")[:-1]):
                    continue
                if done(view := json.loads(lines[-1])):
                    return presses
                lit = view["lit"] and view["lit"]["id"]
                # The first light may be about to move on.
                fresh, judged = judged is not None and lit != judged, lit or 0
                if view["status"] == "waiting" or (fresh and self._leads_to(view, label)):
                    self.machine.sensor.play((REST, 0.2), (TENSE, 0.2), (REST, 0.3))
                    presses += 1

    def photograph(self, what: str) -> None:
        self.machine.photograph(DIST / "screens" / f"windows-{what}.png")

    def _leads_to(self, view: Any, label: str) -> bool:
        return bool(self._reader["leads_to"](view, lambda cell: cell["label"].startswith(label)))
