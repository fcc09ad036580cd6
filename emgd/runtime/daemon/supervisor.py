"""The small process that outlives faults: it restarts the engine and the tray, and has held keys released.

It imports neither numpy nor any plugin, and counts its own steps, so that a suspend looks like no hang.
"""

import json
import signal
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from subprocess import PIPE
from typing import Any

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.runtime.daemon.guard import Guard
from emgd.runtime.daemon.last_resort import LastResort
from emgd.runtime.daemon.leftovers import GIVE_UP_S, HEAD_START_S, Releaser, end_orphans
from emgd.runtime.daemon.lock import only_daemon, stop_request
from emgd.runtime.daemon.logs import open_log
from emgd.runtime.daemon.options import HUNG_S, StartOptions, stood_down_file
from emgd.system import tray as desktop
from emgd.system.power import StayAwake
from emgd.system.processes import MAX_RETRY_S, STEADY_S, RestartingProcess, end, follow, spawn

STEP_S = 0.05
START_S = 60.0
SUSPECT_S = 1.0
"""After this much silence a spare engine starts its imports, to be ready if this one has hung."""
STOP_S = 2.5


class _Child:
    """An engine's process, and what it last reported."""

    def __init__(
        self, log: Callable[[str], None], relay: Callable[[dict[str, Any]], None], hung_plugins: list[str]
    ) -> None:
        """`hung_plugins` is kept up to date for the next child, so that no recovery waits for them again."""
        self.process = spawn(
            "emgd.runtime.daemon.engine_process", *hung_plugins, stdin=PIPE, stdout=PIPE, stderr=PIPE
        )
        self._hung_plugins = hung_plugins
        self.state: dict[str, Any] | None = None
        self.depended_on = False
        self.farewell: dict[str, Any] | None = None
        self.silent_s = self.age_s = 0.0
        self._relay = relay
        self._reports = follow(self.process.stdout, self._hear)
        follow(self.process.stderr, log)

    def order(self, options: StartOptions) -> None:
        assert self.process.stdin
        with suppress(OSError):
            self.process.stdin.write(json.dumps(asdict(options)).encode() + b"\n")
            self.process.stdin.flush()

    def end(self, patience_s: float) -> None:
        end(self.process, patience_s)
        self._reports.join(0.5)

    def _hear(self, line: str) -> None:
        with suppress(ValueError, TypeError):
            report = json.loads(line)
            if "beat" in report:
                self.state, self.silent_s = report["beat"], 0.0
                self.depended_on = report["depended_on"]
                self._hung_plugins[:] = report["hung_plugins"]
            elif "finished" in report:
                self.farewell = report
            else:
                self._relay(report)


class Supervisor:
    def __init__(
        self, *, tray: bool, relay: Callable[[dict[str, Any]], None], again: Sequence[str] = ()
    ) -> None:
        """`relay` is given each `event` and `notice`, in another thread. It must not wait.

        If this process is killed, `emgd` is run with the arguments `again`, and then its `StartOptions` as JSON.
        """
        self._log = open_log()
        self._tray = (
            RestartingProcess("emgd.apps.tray", output=partial(self._log.info, "tray: %s")) if tray else None
        )
        self._relay = relay
        self._stopping = threading.Event()
        self._again = again
        self._options = StartOptions()
        self._releaser = Releaser(self._log.info, self._notify)
        self._last_resort = LastResort(self._notify)
        self._depended_on = False
        self._awake = StayAwake(_("Someone uses this computer by muscle"), self._log.info)
        self._spare: _Child | None = None
        self._hung_plugins: list[str] = []

    def run(self, options: StartOptions) -> None:
        """Until asked to stop. Raises only if the very first engine refuses its orders."""
        with only_daemon():
            self._stop_request = stop_request()
            self._stop_request.unlink(missing_ok=True)
            for name in ("SIGINT", "SIGTERM", "SIGHUP"):
                number = getattr(signal, name, None)
                if number and not (name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN):  # nohup
                    signal.signal(number, lambda *_: self._stopping.set())
            self._log.info("started")
            self._options, self._guard = options, Guard()
            # Until an engine knows better: a login's profile is somebody's, unless it is night.
            self._depended_on = bool(self._again and options.profile) and not stood_down_file().exists()
            try:
                self._keep_engine()
            finally:
                self._drop_spare()
                if self._stopping.is_set():  # or else it has crashed, and the guard carries on
                    self._guard.beat(None)
                    self._releaser.release(GIVE_UP_S + 1, self._hung_plugins)
                    self._guard.dismiss()
                self._awake.want(False)
                self._last_resort.stop()
                if self._tray:
                    self._tray.stop(0.5)
                self._log.info("stopped")

    def _keep_engine(self) -> None:
        retry_s = 0.0
        while not self._stopping.is_set():
            if not (engine := self._spare or self._spawn()):
                self._engine_failed()
                self._wait(MAX_RETRY_S)
                continue
            self._spare = None
            self._beat()
            end_orphans(self._log.info)
            self._releaser.release(HEAD_START_S, self._hung_plugins)  # while the new engine imports
            self._wait(retry_s)
            engine.order(self._options)
            fate = self._watch(engine)
            if engine.farewell:
                self._stopping.set()
                if engine.farewell["error"]:
                    raise EmgdError(engine.farewell["error"])
            if self._stopping.is_set():
                return
            self._log.info("the engine %s; restarting it", fate)
            self._engine_failed()
            if not engine.state:
                said = _("The engine {fate} while starting; trying again. Run `emgd doctor`.", fate=fate)
                self._notify(said)
            retry_s = 0.0 if engine.age_s > 1 and engine.state else min(retry_s + 1, MAX_RETRY_S)
            self._options = self._after(engine.state)

    def _engine_failed(self) -> None:
        if self._depended_on:
            self._last_resort.engine_failed()

    def _after(self, state: dict[str, Any] | None) -> StartOptions:
        """How to go on from an engine that last reported this."""
        notice = _("emgd had a fault and has restarted itself. If this happens again, run `emgd doctor`.")
        known = {key: value for key, value in (state or {}).items() if value is not None}
        return replace(self._options, **known, first=False, insist=False, notice=notice)

    def _beat(self) -> None:
        going_on = self._again and not self._stopping.is_set()
        self._guard.beat([*self._again, json.dumps(asdict(self._after(None)))] if going_on else None)

    def _watch(self, engine: _Child) -> str:
        """Wait for the engine's end, bring it about if need be, and say what it was."""
        while engine.process.poll() is None and not (self._stopping.is_set() or engine.farewell):
            self._wait(STEP_S, engine_up=bool(engine.state))
            if engine.state:
                self._options, self._depended_on = self._after(engine.state), engine.depended_on
                self._awake.want(engine.depended_on)
            if engine.age_s > STEADY_S:
                self._last_resort.stop()
            engine.silent_s += STEP_S
            engine.age_s += STEP_S if engine.state else 0
            if engine.silent_s > (HUNG_S if engine.state else START_S):
                engine.end(0)
                return _("hung")
            if engine.state and engine.silent_s > SUSPECT_S:
                self._spare = self._spare or self._spawn()
            else:
                self._drop_spare()
        engine.end(STOP_S)
        return _("ended with status {status}", status=engine.process.returncode)

    def _wait(self, seconds: float, *, engine_up: bool = False) -> None:
        for _step in range(round(seconds / STEP_S)):
            if self._stop_request.exists():
                self._stopping.set()
            self._beat()
            if self._stopping.is_set():
                return
            time.sleep(STEP_S)
            self._releaser.watch(STEP_S)
            self._last_resort.watch(0 if engine_up else STEP_S)
            if self._tray:
                self._tray.watch(STEP_S)

    def _spawn(self) -> _Child | None:
        try:
            return _Child(partial(self._log.info, "engine: %s"), self._tell, self._hung_plugins)
        except OSError as error:
            self._log.info("cannot start the engine: %s", error)
            return None

    def _drop_spare(self) -> None:
        if self._spare:
            self._spare.end(0)
            self._spare = None

    def _notify(self, text: str) -> None:
        """There may be no engine to pass it to the tray."""
        self._tell({"notice": text})
        if self._tray:
            threading.Thread(target=desktop.notify, args=[text], daemon=True).start()

    def _tell(self, report: dict[str, Any]) -> None:
        if "notice" in report:  # never events: their timing on a scanning keyboard spells what was typed
            self._log.info("%s", report["notice"])
        self._relay(report)
