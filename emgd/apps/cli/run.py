"""`emgd run`."""

import json
import os
import sys
import threading
import time
from contextlib import suppress
from queue import Full, Queue
from typing import Annotated, Any

import typer

from emgd.apps.cli.common import JsonOption, ProfileOption, event_line
from emgd.apps.cli.terminal import harmless

MAX_UNPRINTED = 10_000


def run(
    profile: ProfileOption = None,
    no_tray: Annotated[bool, typer.Option("--no-tray", help="Show no tray icon.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Print events, and act on nothing.")] = False,
    as_json: JsonOption = False,
    at_login: Annotated[bool, typer.Option("--at-login", hidden=True)] = False,
    resume: Annotated[str | None, typer.Option("--resume", hidden=True)] = None,
) -> None:
    """Start the daemon, and keep it running."""
    from emgd.profile import store
    from emgd.runtime.daemon.lock import AlreadyRunning
    from emgd.runtime.daemon.options import StartOptions
    from emgd.runtime.daemon.supervisor import Supervisor

    path = store.find(profile) if profile else store.for_login()
    # A login session keeps what is printed, and the timing of presses spells what was typed.
    printer = _Printer(events=as_json or dry_run or sys.stdout.isatty(), as_json=as_json)
    options = StartOptions(str(path) if path else None, dry_run=dry_run, insist=bool(profile))
    # Whoever kills an emgd that they started in a terminal means it to stay dead.
    again = ["run", "--at-login", *["--no-tray"] * no_tray, "--resume"] if at_login else []
    try:
        supervisor = Supervisor(tray=not no_tray, relay=printer.put, again=again)
        supervisor.run(StartOptions(**json.loads(resume)) if resume else options)
    except AlreadyRunning:
        if not at_login:  # a service manager would take it for a crash
            raise
    finally:
        printer.drain()


class _Printer:
    """Prints in a thread, so that a reader who stops reading cannot stop the daemon."""

    def __init__(self, *, events: bool, as_json: bool) -> None:
        self._events, self._as_json = events, as_json
        self._lines: Queue[tuple[int, str]] = Queue(MAX_UNPRINTED)
        threading.Thread(target=self._print, daemon=True).start()

    def put(self, report: dict[str, Any]) -> None:
        with suppress(Full):
            if "notice" in report:
                self._lines.put_nowait((2, f"emgd: {harmless(report['notice'])}"))
            elif self._events:
                self._lines.put_nowait((1, event_line(report["event"], self._as_json)))

    def drain(self) -> None:
        deadline = time.monotonic() + 0.5
        while self._lines.unfinished_tasks and time.monotonic() < deadline:
            time.sleep(0.01)

    def _print(self) -> None:
        while True:
            descriptor, line = self._lines.get()
            # Not `print`: Python cannot exit while a thread is stuck holding a stream's lock.
            with suppress(OSError):
                os.write(descriptor, f"{line}\n".encode(sys.stderr.encoding, "backslashreplace"))
            self._lines.task_done()
