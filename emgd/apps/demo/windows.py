"""The demo on a display: the real engine and scanning keyboard, talking, or typing into the practice pad."""

import signal
import threading
from contextlib import closing
from functools import partial
from typing import Any

from PySide6.QtWidgets import QApplication

from emgd.apps.demo.panel import Panel
from emgd.apps.demo.sandbox import sandboxed
from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _
from emgd.plugin.registry import Registry
from emgd.profile.bindings import bind
from emgd.runtime.control.server import Server
from emgd.runtime.daemon.handler import RequestHandler
from emgd.runtime.engine import Engine
from emgd.runtime.listener import Listener
from emgd.runtime.status import levels
from emgd.selection import Selector

PROFILE = """
version = 1
name = "Demo"

[devices.arm]
plugin = "simulator"
schedule = "none"
hum = 0.05

[sites.forearm]
device = "arm"

[outputs.scanning]
use = "talk"
auto_capitals = true
practice = true
place = "top"
step = 0.9
opacity = 1.0

[outputs.speech]
alarm_seconds = 5
alarm_volume = 0
alarm_text = "This is a demonstration."

[modes.default]
"forearm.press" = "scanning.select"
"""
EFFORT = 0.5
ENDINGS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


def run(app: QApplication) -> None:
    engine, registry, faults = Engine(), Registry(), list[Exception]()
    # Python runs these when the panel next hears of the level.
    for ending in ENDINGS:
        signal.signal(ending, lambda *__: engine.stop())

    with sandboxed(PROFILE, registry) as profile:
        [selector] = [p.factory for p in profile.outputs.values() if issubclass(p.factory, Selector)]
        panel = Panel(partial(engine.post, _tense, engine), selector)

        def work() -> None:
            try:
                engine.run()
            except Exception as error:
                faults.append(error)
            finally:
                panel.ended.emit()

        handler = RequestHandler(engine, registry, announce=partial(panel.heard.emit, "notice"))
        engine.listeners.append(_Relay(engine, panel))
        engine.adopt(profile)
        with closing(Server(handler.handle)):
            print(_("The demo is on the screen. Close its window, or press Ctrl-C, to end."), flush=True)
            thread = threading.Thread(target=work, name="engine")
            thread.start()
            try:
                panel.show()
                app.exec()
            finally:
                engine.stop()
                thread.join()
    if faults:
        raise EmgdError(
            _("the demo failed: {error}", error=describe(faults[0])), remedy=_("run `emgd doctor`")
        )


def _tense(engine: Engine, tense: bool) -> None:
    if tense:  # a visitor who chose Rest does not know the wake pattern
        engine.dispatcher.perform(bind("daemon.wake", {}, {}, ()))
    engine.workers.devices["arm"].tell({"effort": EFFORT if tense else 0.0})


class _Relay(Listener):
    def __init__(self, engine: Engine, panel: Panel) -> None:
        self._engine, self._heard = engine, panel.heard

    def on_tick(self, elapsed_s: float) -> None:
        self._heard.emit("level", levels(self._engine).get("forearm", 0.0))

    def on_publish(self, topic: str, state: dict[str, Any]) -> None:
        self._heard.emit("view", state)
