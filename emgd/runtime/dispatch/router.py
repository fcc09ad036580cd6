"""Which action an event means, given the mode and whether emgd is paused."""

import sys
from collections import Counter
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from emgd.dsp.pair_rule import COMMANDS
from emgd.plugin.event import Event
from emgd.plugin.output import Situation
from emgd.profile.bindings import bind
from emgd.profile.model import DAEMON, Binding, Profile
from emgd.runtime.dispatch.pipeline import Detected

PRESSES_BEHIND = {"press": 1, "release": 1, "tap": 1, "hold": 1, "double": 2}


class Routed(NamedTuple):
    event: Event
    binding: Binding | None

    def as_json(self) -> dict[str, Any]:
        """Without the action's arguments, which may be text that the user typed."""
        action = self.binding.name if self.binding else None
        details = {"details": self.event.details} if self.event.details else {}
        return {"t": round(self.event.t, 3), "event": self.event.name, "action": action} | details


class Router:
    def __init__(self, profile: Profile, mode: str | None = None, paused: bool = False) -> None:
        self.profile = profile
        self.mode = mode if mode in profile.modes else next(iter(profile.modes))
        self.paused = paused
        self.held_off = False
        """Nothing is routed at all, not even a wake: someone is calibrating."""
        self.cued = False
        """The muscles are following cues, so they work only what they would during a pause."""
        self._wake = bind("daemon.wake", {}, {}, ())
        self._presses: Counter[str] = Counter()
        self._captures: dict[str, float] = {}
        self._patterns = cache(lambda output, mode: profile.patterns(output, [mode]))
        self._bindings = profile.bindings(self.mode)

    def route(self, detected: Detected) -> Routed | None:
        """None for what is no event of the user's. The caller runs the binding, a daemon's by `apply`."""
        event, is_site = detected.event, detected.event.source in self.profile.sites
        is_pair = event.source in self.profile.pairs
        if is_site or is_pair:
            # A site gives both forms of a tap: at once, and as `single` when no double followed.
            waits = f"{event.source}.double" in self._bindings
            if event.kind in ("fault", "recovered", "tap" if waits else "single"):
                return None
            if event.kind == "single":
                event = replace(event, kind="tap")
            if event.kind in (COMMANDS if is_pair else ("press",)):
                self._presses[event.source] += 1
            # The rest of the contraction that changed the mode must not act in the new one.
            if self._presses[event.source] < PRESSES_BEHIND.get(event.kind, 0):
                return Routed(event, None)
        binding = self._bindings.get(event.name)
        if binding and (not self.allows(binding) or (detected.forced and not binding.spec.releases)):
            binding = None
        if (
            binding
            and not binding.spec.releases
            and self._captured(event.source, binding.output, event.began)
        ):
            binding = None
        if binding and self.cued and not (binding.spec.while_paused or binding.spec.releases):
            binding = None
        if event.kind == "wake" and self.paused and not self.held_off:
            binding = self._wake
        return Routed(event, binding)

    def announced(self, event: Event) -> Routed:
        """For the daemon's own events, which no pause holds back."""
        taken = DAEMON in self.profile.sites or DAEMON in self.profile.interpreters
        return Routed(event, None if taken else self._bindings.get(event.name))

    def steered_by(self, level: str) -> Binding | None:
        binding = self._bindings.get(level)
        return binding if binding and self.allows(binding) and not self.cued else None

    def heeds(self, source: str) -> bool:
        """False for a contraction that began before the last change of mode, pause or hold-off."""
        return self._presses[source] > 0

    def allows(self, binding: Binding) -> bool:
        return not self.held_off and (not self.paused or binding.spec.while_paused)

    def apply(self, binding: Binding) -> bool:
        """Carry out one of the daemon's own actions. True if it changed anything."""
        assert binding.output == DAEMON
        before, modes = (self.paused, self.mode), list(self.profile.modes)
        match binding.action:
            case "pause" | "wake":
                self.paused = binding.action == "pause"
            case "mode":
                self.mode = binding.arguments["name"]
            case "next_mode":
                self.mode = modes[(modes.index(self.mode) + 1) % len(modes)]
        if (self.paused, self.mode) == before:
            return False
        self._bindings = self.profile.bindings(self.mode)
        self._presses.clear()
        return True

    def hold_off(self, held_off: bool) -> None:
        self.held_off = held_off
        self._presses.clear()

    def cue_muscles(self, cued: bool) -> None:
        self.cued = cued
        self._presses.clear()

    def capture(self, output: str, until: float) -> None:
        """Contractions that begin before then, of the muscles that this output follows, are for it alone."""
        self._captures = self._captures | {output: until}  # a new one, since other threads read it

    def end_capture(self, output: str, now: float) -> None:
        """For an output that has failed, and so may never end its own."""
        if self._captures.get(output, now) > now:
            self.capture(output, now)

    def _captured(self, source: str, output: str, began: float = sys.float_info.max) -> bool:
        """Whether the source is kept from this output. The daemon's own actions are always within reach."""
        profile = self.profile
        return any(
            site in profile.sites_of(source)
            for holder, until in self._captures.items()
            if began < until and output not in (holder, DAEMON) and holder in profile.outputs
            for followed in profile.outputs[holder].follows
            for site in profile.sites_of(followed)
        )

    def listeners_to(self, name: str) -> list[str]:
        """Who hears an interpreter's or an output's `tell`. Before API 3, a plugin expected only its clients."""
        outputs, interpreters = self.profile.outputs, self.profile.interpreters
        links = {(event.partition(".")[0], binding.output) for event, binding in self._bindings.items()}
        return [other for other, part in outputs.items() if (name, other) in links and part.api >= 3] + [
            other for other, part in interpreters.items() if (other, name) in links and part.api >= 3
        ]

    def situation(self, output: str) -> Situation:
        bound = tuple(
            event
            for event, binding in self._bindings.items()
            if binding.output == output and not self._captured(event.partition(".")[0], output)
        )
        follows = part.follows if (part := self.profile.outputs.get(output)) else ()
        muscles = (event.partition(".")[0] for event in bound if not event.startswith(f"{DAEMON}."))
        sources = tuple(dict.fromkeys([*muscles, *follows]))
        paused, modes = self.paused or self.held_off or self.cued, tuple(self.profile.modes)
        return Situation(paused, self.mode, modes, sources, bound, patterns=self._patterns(output, self.mode))
