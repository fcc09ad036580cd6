"""Calling a plugin as the engine does, from a thread of its own and under a watchdog, and naming what fails."""

import json
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from emgd.errors import EmgdError, describe
from emgd.plugin.base import Finding
from emgd.plugin.device import Device
from emgd.system.clock import Clock
from emgd.testing.host import Host, context_for

PATIENCE_S = {"open": 30.0, "Device.open": 10.0, "read": 2.0, "other": 3.0}
THREAD_GRACE_S = 3.0

T = TypeVar("T")


class ContractViolation(AssertionError):
    """A plugin breaks the contract."""


def require(kept: object, who: str, problem: str) -> None:
    if not kept:
        raise ContractViolation(f"{who}: {problem}")


def is_json(value: object, default: Callable[[Any], Any] | None = None) -> bool:
    try:
        json.dumps(value, allow_nan=False, default=default)
    except (TypeError, ValueError, AttributeError):
        return False
    return True


class Harness:
    def __init__(self, factory: Any, settings: Mapping[str, Any] | None, host: Host) -> None:
        self.factory, self.settings, self.host = factory, dict(settings or {}), host
        self._calling: tuple[str, float] | None = None

    @classmethod
    def run(
        cls,
        work: Callable[["Harness"], None],
        factory: type,
        settings: Mapping[str, Any] | None,
        host: Host | None,
        clock: Clock,
    ) -> None:
        """Do `work`, on a host of its own with this clock if none is given."""
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            harness = cls(factory, settings, host or Host(Path(folder), clock))
            harness._watch(work)
            harness.require(
                is_json(harness.host.published),
                "it published what is no JSON; use only dicts, lists, text and finite Python numbers",
            )

    def require(self, kept: object, problem: str) -> None:
        require(kept, self.factory.__name__, problem)

    def violation(self, problem: str) -> ContractViolation:
        return ContractViolation(f"{self.factory.__name__}: {problem}")

    def call(
        self, method: Callable[..., T], *args: Any, when: str = "", may_raise: Any = (), **named: Any
    ) -> T:
        return self.attempt(method.__name__, lambda: method(*args, **named), when=when, may_raise=may_raise)

    def attempt(self, name: str, call: Callable[[], T], *, when: str = "", may_raise: Any = ()) -> T:
        """`when` says in what state the method `name` was called, and what to do about it."""
        limit = "Device.open" if name == "open" and issubclass(self.factory, Device) else name
        self._calling = name, time.monotonic() + PATIENCE_S.get(limit, PATIENCE_S["other"])
        try:
            return call()
        except may_raise:
            raise
        except (Exception, SystemExit) as error:
            remedy = when or "here; mend that, or give the check `settings` under which it works"
            raise self.violation(f"{name}() raised ({describe(error)}) {remedy}") from error
        finally:
            self._calling = None

    def make(self, **changes: Any) -> Any:
        try:
            settings = self.factory.Settings(**self.settings | changes)
        except ValidationError as error:
            first = error.errors()[0]
            raise self.violation(
                "give the check `settings` that it accepts "
                f"({'.'.join(map(str, first['loc'])) or 'all'}: {first['msg']})"
            ) from None
        context = context_for(self.factory, self.host)
        return self.attempt("__init__", lambda: self.factory(settings, context))

    @contextmanager
    def instance(self, **changes: Any) -> Iterator[Any]:
        """A new object, which is closed twice afterwards."""
        made = self.make(**changes)
        try:
            yield made
        except BaseException:
            with suppress(ContractViolation):
                self.call(made.close)
            raise
        self.call(
            made.close, when="at its end; it must give back whatever `open` took, even if `open` failed"
        )
        self.call(made.close, when="when called twice; have it forget what it has closed")

    def unopened(self) -> None:
        """What `emgd doctor` does, and the engine when `open` fails at its first line."""
        remedy = "on an object that was never opened; give its attributes a value before `open`"
        made = self.make()
        self.findings("check", self.call(made.check, when=remedy))
        self.call(made.close, when=remedy)

    def findings(self, method: str, found: object) -> None:
        self.require(
            isinstance(found, list)
            and all(
                isinstance(each, Finding) and each.state in ("ok", "warning", "problem") for each in found
            ),
            f"{method}() must return a list of emgd.Finding, each in the state 'ok', 'warning' or 'problem'",
        )

    def strange_message(self, made: Any) -> None:
        with suppress(EmgdError):
            remedy = "on a message that it does not know; any client may send one, so ignore it"
            self.call(made.hear, {"unheard of": None}, when=remedy, may_raise=EmgdError)

    @contextmanager
    def leaving_no_thread(self) -> Iterator[None]:
        """For an instance after the first, in which a library may have started threads of its own."""
        before = set(threading.enumerate())
        yield
        deadline = time.monotonic() + THREAD_GRACE_S
        while (left := set(threading.enumerate()) - before) and time.monotonic() < deadline:
            time.sleep(0.01)
        names = ", ".join(sorted(thread.name for thread in left))
        self.require(not left, f"a thread ({names}) outlives close(), so each restart adds one; end it there")

    def _watch(self, work: Callable[["Harness"], None]) -> None:
        raised: list[BaseException] = []

        def run() -> None:
            try:
                work(self)
            except BaseException as error:
                raised.append(error)

        thread = threading.Thread(target=run, name=f"checking {self.factory.__name__}", daemon=True)
        thread.start()
        while thread.is_alive():
            thread.join(0.05)
            if (calling := self._calling) and time.monotonic() > calling[1]:
                raise self.violation(
                    f"{calling[0]}() hangs, so emgd would restart it; give each wait a timeout"
                )
        if raised:
            raise raised[0]
