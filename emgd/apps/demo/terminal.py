"""The demo in a terminal: a level meter and the events of a scripted muscle."""

import math
from collections.abc import Callable

from rich.console import Console
from rich.live import Live
from rich.text import Text

from emgd.apps.demo.sandbox import sandboxed
from emgd.errors import EmgdError
from emgd.i18n import plural
from emgd.i18n import translate as _
from emgd.plugin.registry import Registry
from emgd.runtime.dispatch.router import Routed
from emgd.runtime.engine import Engine
from emgd.runtime.listener import Listener
from emgd.runtime.status import levels

PROFILE = """
version = 1
name = "Demo"

[devices.arm]
plugin = "simulator"
hum = 0.05
schedule = [
    { start = 1.0, duration = 0.3 },
    { start = 2.6, duration = 0.2 },
    { start = 3.05, duration = 0.2 },
    { start = 4.5, duration = 1.3 },
]

[sites.forearm]
device = "arm"

[outputs.mouse]

[modes.default]
"forearm.tap" = "mouse.click"
"forearm.double" = "mouse.double"
"forearm.hold" = "mouse.right"
"""
LENGTH_S = 6.5
PATIENCE_S = 30.0
BAR = 30


def run(describe: Callable[[Routed], str]) -> None:
    """`describe` gives the line to print for an event."""
    console, registry, engine = Console(highlight=False, markup=False), Registry(), Engine(dry_run=True)
    console.print(
        _("A simulated muscle with mains hum taps, taps twice, then holds. Nothing is sent to the desktop.")
    )
    with sandboxed(PROFILE, registry) as profile, Live(console=console, transient=True) as live:
        meter = _Meter(engine, live, describe)
        engine.listeners.append(meter)
        engine.adopt(profile)
        engine.run()
    if not meter.presses:
        raise EmgdError(_("the simulated muscle made no press"), remedy=_("run `emgd doctor`"))
    console.print(
        plural(
            "{count} contraction was seen. For your own muscle and sensor, run `emgd edit`.",
            "{count} contractions were seen. For your own muscle and sensor, run `emgd edit`.",
            meter.presses,
        )
    )


class _Meter(Listener):
    def __init__(self, engine: Engine, live: Live, describe: Callable[[Routed], str]) -> None:
        self.presses = 0
        self._engine, self._live, self._describe = engine, live, describe
        self._waited_s = self._printed_s = 0.0

    def on_tick(self, elapsed_s: float) -> None:
        self._waited_s += elapsed_s
        pipeline = self._engine.pipelines.get("arm")
        t = pipeline.t if pipeline else 0.0
        filled = round(BAR * min(levels(self._engine).get("forearm", 0.0), 1.0))
        bar = Text(_("{t:9.3f} s  level [{bar}]", t=t, bar=("#" * filled).ljust(BAR)))
        if self._live.console.is_terminal:
            self._live.update(bar, refresh=True)
        elif math.floor(2 * t) > math.floor(2 * self._printed_s):  # a log cannot redraw a line
            self._printed_s = t
            self._live.console.print(bar)
        if t >= LENGTH_S or self._waited_s > PATIENCE_S:
            self._engine.stop()

    def on_event(self, routed: Routed) -> None:
        self.presses += routed.event.kind == "press"
        self._live.console.print(self._describe(routed), style="bold" if routed.binding else "")

    def on_notice(self, text: str) -> None:
        self._live.console.print(text)
