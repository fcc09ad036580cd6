"""The editor's dealings with the daemon, which may or may not be running."""

import subprocess
import threading
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from emgd.client.connection import Client, NotRunning
from emgd.client.feed import HoldOff
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.profile import bundle, store
from emgd.runtime.daemon.lock import is_running, stop_request
from emgd.runtime.daemon.subscribers import MAX_HOLD_OFF_S
from emgd.runtime.daemon.usage_file import UsageFile
from emgd.system.clock import Clock
from emgd.system.processes import spawn

LOOK_S = 0.5
STARTING_S, STOPPING_S = 30.0, 10.0


class Hold:
    """It keeps the daemon's input off the desktop, and lapses for the sake of a user who is left alone."""

    def __init__(self, clock: Clock) -> None:
        self._clock, self._stack, self._until = clock, ExitStack(), 0.0

    @property
    def left_s(self) -> float:
        return max(self._until - self._clock.now(), 0.0)

    def set(self, wanted: bool) -> None:
        """For five minutes from now, or no longer."""
        with self._stack:  # ends the old hold after the new one has begun
            fresh = ExitStack()
            if wanted:
                fresh.enter_context(HoldOff())
        self._stack, self._until = fresh, self._clock.now() + MAX_HOLD_OFF_S if wanted else 0.0


class Link:
    def __init__(self, clock: Clock | None = None) -> None:
        self.status: dict[str, Any] | None = None
        """As `emgd status` lately gave it, or None."""
        self._locked = False
        self._clock = clock or Clock()
        self._for_task, self._by_hand = Hold(self._clock), Hold(self._clock)
        self._started: subprocess.Popen[bytes] | None = None
        self._starting_until = 0.0
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._look, daemon=True)
        self._thread.start()

    @property
    def alive(self) -> bool:
        """There is a daemon, though it may not answer."""
        return bool(self.status or self._locked or (self._started and self._started.poll() is None))

    @property
    def starting(self) -> bool:
        """One that was started here has yet to answer, and is about to open its sensor."""
        return bool(
            self._started and self._started.poll() is None and time.monotonic() < self._starting_until
        )

    @property
    def failed(self) -> bool:
        """The one that was started here has ended in an error."""
        return bool(self._started and self._started.poll())

    @property
    def holding(self) -> bool:
        return self._for_task.left_s > 0

    @property
    def held_by_hand(self) -> bool:
        return self._by_hand.left_s > 0

    def hold(self, wanted: bool) -> None:
        """For a calibration or a test. Ending it leaves the therapist's own hold as it is."""
        self._for_task.set(wanted)

    def hold_by_hand(self, wanted: bool) -> None:
        self._by_hand.set(wanted)

    def runs(self, path: Path) -> bool:
        return _runs(self.status, path)

    def run(self, path: Path) -> None:
        """Have the daemon use this profile, starting it if need be."""
        try:
            self.status = Client().request("use", profile=str(path))
        except NotRunning:
            if is_running():
                raise EmgdError(_("emgd is still starting. Try again in a moment.")) from None
            store.make_current(path)
            quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
            self._starting_until = time.monotonic() + STARTING_S
            self._started = spawn("emgd", "run", "--profile", str(path), **quiet)

    def rename(self, path: Path, name: str) -> Path:
        """A daemon that runs the profile goes on with it, as paused as it was and in the same mode."""

        def switch(new: Path) -> None:
            status = _ask()
            if status and _runs(status, path):
                self.status = Client().request("use", profile=str(new))
                if self.status["mode"] != status["mode"] and status["state"] != "paused":
                    Client().request("do", action="daemon.mode", arguments={"name": status["mode"]})
            with suppress(EmgdError, OSError):  # too late to go back, and the totals stay on disk
                UsageFile(path).move_to(new)

        return bundle.rename(path, name, switch)

    def order(self, command: str, **arguments: Any) -> None:
        self.status = Client().request(command, **arguments)

    def stop(self) -> None:
        self._started = None
        with suppress(OSError):
            stop_request().touch()  # reaches the supervisor even if the engine is hung or starting
        with suppress(EmgdError):
            Client(timeout_s=1).request("stop")

    def stop_and_wait(self) -> None:
        """Until it has written its last file."""
        self.stop()
        deadline = time.monotonic() + STOPPING_S
        while is_running():
            if time.monotonic() > deadline:
                raise EmgdError(_("emgd is still stopping. Try again in a moment."))
            time.sleep(0.05)
        self.status = None

    def close(self) -> None:
        self.hold(False)
        self.hold_by_hand(False)
        self._closed.set()
        self._thread.join(2)

    def _look(self) -> None:
        while not self._closed.is_set():
            self.status = _ask()
            if self.status:
                self._starting_until = 0.0
            with suppress(EmgdError, OSError):
                self._locked = not self.status and is_running()
            self._closed.wait(LOOK_S)


def _ask() -> dict[str, Any] | None:
    try:
        return Client(timeout_s=2).request("status")
    except (EmgdError, OSError):
        return None


def _runs(status: dict[str, Any] | None, path: Path) -> bool:
    return bool(
        status and status["profile_file"] and Path(status["profile_file"]).resolve() == path.resolve()
    )
