"""The engine as the supervisor's child: orders come on standard input, and reports leave on standard output."""

import faulthandler
import gc
import json
import logging
import os
import signal
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from emgd.errors import EmgdError, describe
from emgd.plugin.registry import Registry
from emgd.profile.model import NO_PROFILE
from emgd.runtime.control.server import Server
from emgd.runtime.daemon.calls import Calls
from emgd.runtime.daemon.handler import RequestHandler
from emgd.runtime.daemon.leftovers import engine_lock
from emgd.runtime.daemon.options import HUNG_S, StartOptions
from emgd.runtime.daemon.usage import Usage
from emgd.runtime.dispatch.router import Routed
from emgd.runtime.engine import Engine
from emgd.runtime.listener import Listener
from emgd.system.processes import when_parent_goes

BEAT_S = 0.2
ORPHAN_S = 3.0
SWITCH_S = 0.0005
"""A press passes through three threads, and each may wait this long for a plugin that is computing."""
LAST_ACTIONS_S = 0.3
"""When every recording has played out, the engine leaves this long for what is still queued."""


class Reporter(Listener):
    """The heartbeat comes from the engine's own loop, so it stops when the loop does."""

    def __init__(self, engine: Engine) -> None:
        self.finite: str | None = None
        """The profile that `run` was given: only the end of its recordings ends the daemon."""
        self.hung_plugins: list[str] = []
        self.calls: Calls | None = None
        self._engine = engine
        # Keep standard output for reports alone: what a plugin prints goes to the log.
        self._channel = os.fdopen(os.dup(1), "wb", buffering=0)
        os.dup2(2, 1)
        self._reported: object = None
        self._waited_s = self._ended_s = 0.0

    def report(self, **fields: Any) -> None:
        with suppress(OSError):  # the supervisor has gone, and the lifeline will end this process
            self._channel.write(json.dumps(fields).encode() + b"\n")

    def finish(self, error: str | None = None) -> None:
        """End for good, rather than to be restarted."""
        self.report(finished=True, error=error)
        self._engine.stop()

    def on_event(self, routed: Routed) -> None:
        self.report(event=routed.as_json())

    def on_tick(self, elapsed_s: float) -> None:
        engine = self._engine
        profile = None if engine.profile is NO_PROFILE else str(engine.profile.path)
        state: dict[str, Any] = {
            "profile": profile,
            "mode": engine.router.mode,
            "paused": engine.router.paused,
        }
        self._waited_s += elapsed_s
        if self.calls and (self._waited_s >= BEAT_S or (state, engine.call) != self._reported):
            self._waited_s, self._reported = 0.0, (state, engine.call)
            beat = state | {"calls": self.calls.save()}
            self.report(beat=beat, hung_plugins=self.hung_plugins, depended_on=self.calls.depended_on)
            # Just before the supervisor would kill a hung engine, put every thread's stack in the log.
            faulthandler.dump_traceback_later(HUNG_S - 0.5)
        devices = engine.workers.devices.values()
        ended = (
            profile == self.finite and bool(devices) and all(worker.state == "ended" for worker in devices)
        )
        self._ended_s = self._ended_s + elapsed_s if ended else 0.0
        if self._ended_s > LAST_ACTIONS_S:
            self.finish()


def main() -> None:
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    faulthandler.enable()
    engine = Engine()
    reporter = Reporter(engine)
    registry = Registry(hung=sys.argv[1:]).load_all()
    reporter.hung_plugins = [plugin.name for plugin in registry.installed if plugin.hung]
    gc.freeze()  # or a full collection would walk through every module while a press waits
    sys.setswitchinterval(SWITCH_S)
    # All the slow imports are done: a spare engine waits here until it is needed.
    if not (line := sys.stdin.buffer.readline()):
        return
    options = StartOptions(**json.loads(line))
    lock = engine_lock()
    with suppress(OSError):
        lock.acquire()  # until this function returns, when the ports are closed
    reporter.finite = options.profile if options.insist else None
    engine.dry_run, engine.router.paused = options.dry_run, options.paused

    def leave(*_: object) -> None:
        engine.stop()
        timer = threading.Timer(ORPHAN_S, os._exit, [1])
        timer.daemon = True
        timer.start()

    when_parent_goes(leave)
    signal.signal(signal.SIGTERM, leave)
    handler = RequestHandler(engine, registry, announce=lambda text: reporter.report(notice=text))
    handler.on_stop, reporter.calls = reporter.finish, handler.calls
    handler.calls.resume(options.calls)
    usage = Usage(engine)
    engine.listeners += [reporter, usage]
    try:
        handler.reloader.start(
            Path(options.profile) if options.profile else None, options.mode, insist=options.insist
        )
        server = Server(handler.handle)
    except (EmgdError, OSError) as error:
        if not options.first:
            raise
        reporter.finish(describe(error))
        engine.workers.stop()
        return
    if options.notice:
        engine.notify(options.notice)
    try:
        engine.run()
    finally:
        server.close()
        usage.close()


if __name__ == "__main__":
    try:
        main()
    except BaseException:
        logging.exception("the engine failed")
    sys.stdout.flush()
    os._exit(0)  # a plugin's thread must not keep a finished engine alive
