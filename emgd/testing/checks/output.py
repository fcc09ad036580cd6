"""The contract of an output."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from numbers import Real
from typing import Any

from pydantic import ValidationError

from emgd.errors import EmgdError
from emgd.plugin.event import Event
from emgd.plugin.output import Output, actions_of
from emgd.testing.checks.declarations import check_declarations
from emgd.testing.checks.harness import Harness
from emgd.testing.host import FakeClock, Host

LEVELS = (0.5, 1.0, 0.0, 1.0)
WAITED_S, MOST_TICKS = 10.0, 20
"""How far timed work is followed."""


def check_output(
    output: type[Output],
    settings: Mapping[str, Any] | None = None,
    *,
    arguments: Mapping[str, Mapping[str, Any]] | None = None,
    down: Callable[[], object] | None = None,
    host: Host | None = None,
) -> None:
    """Really run each action, and see that `release_all` undoes it, also in a new object after a crash.

    Point the output at a fake of anything that moves. `arguments` are by action. Give `down` if the output holds
    anything: it says what the fake has pressed or running now, which `context.held` alone cannot prove.
    """
    check_declarations(output, Output)
    Harness.run(
        lambda harness: _OutputCheck(harness, arguments or {}, down).run(),
        output,
        settings,
        host,
        FakeClock(),
    )


class _OutputCheck:
    def __init__(
        self, harness: Harness, arguments: Mapping[str, Mapping[str, Any]], down: Callable[[], object] | None
    ) -> None:
        self._harness, self._host, self._down = harness, harness.host, down or bool
        self._specs = actions_of(harness.factory)
        self._wait_s: float | None = None
        unknown = sorted(arguments.keys() - self._specs.keys())
        harness.require(not unknown, f"`arguments` names {unknown}, which is no action; correct it")
        self._arguments = {name: self._checked(name, arguments.get(name, {})) for name in self._specs}

    def run(self) -> None:
        harness, sent = self._harness, len(self._host.sent)
        harness.unopened()
        harness.require(
            len(self._host.sent) == sent and not self._down(), "it acts before it is opened; check() must not"
        )
        holding = []
        with self._opened() as output:
            for name, spec in self._specs.items():
                if spec.releases:
                    self._act(output, name, "with nothing held; it also runs on a fault, so allow for that")
                    harness.require(
                        not self._host.held and not self._down(),
                        f"'{name}' holds something, and would on a fault; do not mark it `releases` or `urgent`",
                    )
            for name in self._specs:
                self._act(output, name)
                if self._holds(f"'{name}'"):
                    holding.append(name)
                self._let_go(output, f"after '{name}'")
                for _ in self._ticks(output):
                    harness.require(
                        not self._host.held and not self._down(),
                        f"tick() goes on with '{name}' after release_all(); cancel timed work there",
                    )
                self._act(output, name)
                for _ in self._ticks(output):
                    self._holds(f"tick() after '{name}'")
                self._let_go(output, f"some time after '{name}'")
            self._call(output.observe, self._event())
            self._sense(output)
            harness.strange_message(output)
            self._let_go(output, "at its end")
        with (
            harness.leaving_no_thread(),
            self._opened("after an earlier object was closed; close all it opened"),
        ):
            pass
        for name in holding:
            self._crash(name)

    def _checked(self, name: str, given: Mapping[str, Any]) -> dict[str, Any]:
        try:
            return dict(self._specs[name].arguments(**given))
        except ValidationError as error:
            key, cause = error.errors()[0]["loc"][0], error.errors()[0]["msg"]
        raise self._harness.violation(f"give the check arguments={{{name!r}: {{{key!r}: ...}}}} ({cause})")

    @contextmanager
    def _opened(self, when: str = "") -> Iterator[Output]:
        with self._harness.instance() as output:
            self._harness.call(output.open, when=when)
            self._let_go(output, "just after open()")
            yield output

    def _call(self, method: Any, *args: Any, when: str = "", **named: Any) -> None:
        self._harness.call(method, *args, when=when, **named)
        self._tick(method.__self__)

    def _tick(self, output: Output) -> None:
        self._wait_s = wait_s = self._harness.call(output.tick)
        self._harness.require(
            wait_s is None or (isinstance(wait_s, Real) and math.isfinite(wait_s)),
            f"tick() returned {wait_s!r}; return the seconds until it is next due, or None",
        )

    def _ticks(self, output: Output) -> Iterator[None]:
        """Let a fake clock run on to each time that the output asks for."""
        if not isinstance(clock := self._host.clock, FakeClock):
            return
        until = clock.now() + WAITED_S
        for _ in range(MOST_TICKS):
            if self._wait_s is None or clock.now() + self._wait_s > until:
                return
            clock.sleep(max(self._wait_s, 0.001))
            self._tick(output)
            yield

    def _event(self) -> Event:
        now = self._host.clock.now()
        return Event("site", "press", now, now, now)

    def _act(self, output: Output, name: str, when: str = "") -> None:
        spec, arguments, said = self._specs[name], self._arguments[name], len(self._host.notices)
        for level in [{"level": level} for level in LEVELS] if spec.continuous else [{}]:
            cause = {"event": self._event()} if spec.takes_event else {}
            self._call(getattr(output, name), when=when, **arguments, **cause, **level)
        if spec.takes_event and not spec.continuous:
            remedy = "with event=None, which `emgd do` and other outputs give; allow for that"
            self._call(getattr(output, name), when=remedy, **arguments, event=None)
        if len(text := str(arguments.get("text", ""))) > 3:
            self._harness.require(
                not any(text in notice for notice in self._host.notices[said:]),
                f"'{name}' passes its text to notify(), which is logged; leave out what the user typed",
            )

    def _sense(self, output: Output) -> None:
        followed = self._harness.call(output.follows, output.settings)
        self._harness.require(not isinstance(followed, str), "follows() must return a list of names")
        if followed:
            for fields in ({}, {"held": "press"}, {"held": "both"}, {"fault": "flat"}, {}):
                self._harness.call(self._host.sense, output, **fields)
                self._holds("sense()")

    def _holds(self, who: str) -> bool:
        self._harness.require(
            self._host.held or not self._down(),
            f"{who} holds something that a crash would leave down; add it to `context.held` before pressing",
        )
        self._harness.require(
            all(isinstance(entry, str) for entry in self._host.held),
            "put only text in `context.held`, which is stored as JSON",
        )
        return bool(self._host.held)

    def _let_go(self, output: Output, when: str, remedy: str = "") -> None:
        for _ in range(2):
            self._call(output.release_all, when=f"{when}; it must work at any time, also with nothing held")
            self._harness.require(
                not self._down(),
                f"something is still down after release_all() {when}; {remedy or 'release it'}",
            )
            self._harness.require(
                not self._host.held,
                f"`context.held` still has {sorted(self._host.held)} after release_all() {when}; "
                f"{remedy or 'release each entry, and then discard it'}",
            )

    def _crash(self, name: str) -> None:
        """A hung or killed object lets go of nothing, and its heir knows only `context.held`."""
        harness = self._harness
        with ExitStack() as lives:
            crashed = lives.enter_context(self._opened())
            self._act(crashed, name)
            left, heir = set(self._host.held), lives.enter_context(harness.instance())
            try:
                harness.call(heir.open, may_raise=(EmgdError, OSError))
            except (EmgdError, OSError):  # its port takes one at a time, and a crash would have freed it
                harness.call(crashed.close)
                self._host.held.update(left)
                harness.call((heir := lives.enter_context(harness.instance())).open)
            self._let_go(
                heir,
                f"in a new object, when the last one crashed after '{name}'",
                "release what `context.held` lists, not only what this object remembers",
            )
