"""The demo on a display: the real engine and keyboard, beside the tour's own window."""

import signal
import threading
from contextlib import closing
from functools import partial
from itertools import count
from typing import Any

from PySide6.QtWidgets import QApplication

from emgd.apps.demo.panel import Panel
from emgd.apps.demo.parts import MUSCLE, Part, parts, profile_for
from emgd.apps.demo.sandbox import sandboxed
from emgd.apps.demo.simulated_user import SimulatedUser
from emgd.apps.demo.stand_ins import StandIns
from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _
from emgd.profile.bindings import bind
from emgd.runtime.control.server import Server
from emgd.runtime.daemon.handler import RequestHandler
from emgd.runtime.dispatch.block import Block
from emgd.runtime.engine import Engine
from emgd.runtime.listener import Listener
from emgd.selection import Selector

EFFORT = 0.5
ENDINGS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


def run(app: QApplication) -> None:
    engine, faults, visits, tour = _Engine(), list[Exception](), count(), list(parts())
    tense = partial(engine.post, _tense, engine)
    panel = engine.panel = Panel(tour, tense)
    registry = StandIns(lambda: panel.stage.places, lambda *at: panel.heard.emit("click", at))
    # Python runs these when the panel next hears a tick.
    for ending in ENDINGS:
        signal.signal(ending, lambda *__: engine.stop())

    with sandboxed(MUSCLE, registry) as muscle:
        profile = profile_for(tour[0], next(visits), muscle, registry)
        [selector] = [p.factory for p in profile.outputs.values() if issubclass(p.factory, Selector)]

        def open_part(part: Part) -> None:
            fresh = profile_for(part, next(visits), muscle, registry)
            engine.post(partial(engine.adopt, fresh, paused=False))

        def work() -> None:
            try:
                engine.run()
            except Exception as error:
                faults.append(error)
            finally:
                panel.ended.emit()

        handler = RequestHandler(engine, registry, announce=partial(panel.heard.emit, "notice"))
        engine.listeners.append(_Relay(panel))
        engine.adopt(muscle)
        panel.opened.connect(open_part)
        with closing(Server(handler.handle)):
            print(_("The demo is on the screen. Close its window, or press Ctrl-C, to end."), flush=True)
            thread = threading.Thread(target=work, name="engine")
            thread.start()
            try:
                panel.begin(SimulatedUser(tense, selector))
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


class _Engine(Engine):
    panel: Panel

    def send(self, sender: str, action: str, /, **arguments: Any) -> None:
        if action == "speech.say":  # shown too, since the computer may be silent
            self.panel.heard.emit("said", arguments["text"])
        super().send(sender, action, **arguments)


class _Relay(Listener):
    def __init__(self, panel: Panel) -> None:
        self._heard = panel.heard

    def on_tick(self, elapsed_s: float) -> None:
        self._heard.emit("tick", None)

    def on_block(self, device: str, block: Block) -> None:
        self._heard.emit("signal", (block.samples[:, 0], block.signal.rate))

    def on_publish(self, topic: str, state: dict[str, Any]) -> None:
        if topic == "output:scanning":
            self._heard.emit("view", state)
