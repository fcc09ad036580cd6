"""The clients that watch the engine, and what each is sent."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.runtime.control import requests
from emgd.runtime.control.samples import encode
from emgd.runtime.control.subscription import Subscription
from emgd.runtime.dispatch.block import Block
from emgd.runtime.dispatch.router import Routed
from emgd.runtime.engine import Engine
from emgd.runtime.listener import Listener
from emgd.runtime.status import levels

MAX_WATCHERS = 32
MAX_HOLD_OFF_S = 300.0
"""A client that hangs while calibrating must not lock the user out."""
STATUS_S = 1.0
REPEAT_NOTICE_S = 60.0


@dataclass
class _Watcher:
    subscription: Subscription
    hold_off_s: float = 0.0
    wanted: requests.WantedDevice | None = None
    shares: str | None = None
    borrows: set[str] = field(default_factory=set)
    blocks: list[Block] = field(default_factory=list)


class Subscribers(Listener):
    def __init__(
        self, engine: Engine, status: Callable[[], dict[str, Any]], announce: Callable[[str], None]
    ) -> None:
        self._engine = engine
        self._profile = engine.profile
        self._status = status
        self._announce = announce
        self._watchers: list[_Watcher] = []
        self._published: dict[str, dict[str, Any]] = {}
        self._notices: deque[tuple[float, str]] = deque(maxlen=20)
        self._sent_status: dict[str, Any] = {}
        self._sent_at = 0.0

    def admit(self, request: requests.Watch) -> Subscription:
        if len(self._watchers) >= MAX_WATCHERS:
            cause = _("{most} clients are watching already", most=MAX_WATCHERS)
            raise EmgdError(cause, remedy=_("close one"))
        subscription = Subscription([*request.topics, "signal"])
        watcher = _Watcher(subscription, MAX_HOLD_OFF_S if request.hold_off else 0.0, request.device)
        watcher.shares, watcher.borrows = self._find_device(watcher.wanted)
        self._watchers.append(watcher)
        self._honour_claims()
        subscription.reply = {"shares": watcher.shares}
        subscription.put("status", self._status())
        for topic in self._published.keys() & {f"{w.kind}:{w.part.name}" for w in self._engine.workers}:
            subscription.put(topic, self._published[topic])
        for text in self.recent_notices():
            subscription.put("notices", text)
        return subscription

    def on_tick(self, elapsed_s: float) -> None:
        if not self._watchers:
            return
        if self._engine.profile is not self._profile:
            self._profile = self._engine.profile
            for watcher in self._watchers:
                if self._find_device(watcher.wanted) != (watcher.shares, watcher.borrows):
                    watcher.subscription.close()  # it comes again, and is told how things stand now
        self._watchers = [watcher for watcher in self._watchers if not watcher.subscription.closed]
        for watcher in self._watchers:
            watcher.hold_off_s -= elapsed_s
            self._send_signal(watcher)
        self._honour_claims()
        status, now = self._status(), self._engine.clock.now()
        # A watcher that claims something is sent more, since only a failed send shows that it has gone.
        claimed = self._engine.router.held_off or self._engine.lent
        if status != self._sent_status or now - self._sent_at >= (STATUS_S / 5 if claimed else STATUS_S):
            self._sent_status, self._sent_at = status, now
            self._put("status", status)
        if any("levels" in watcher.subscription.topics for watcher in self._watchers):
            self._put("levels", levels(self._engine))

    def on_block(self, device: str, block: Block) -> None:
        for watcher in self._watchers:
            if watcher.shares == device:
                if watcher.blocks and watcher.blocks[0].signal != block.signal:
                    self._send_signal(watcher)
                watcher.blocks.append(block)

    def on_event(self, routed: Routed) -> None:
        if self._watchers:
            self._put("events", routed.as_json())

    def on_notice(self, text: str) -> None:
        if text not in self.recent_notices():
            self._notices.append((self._engine.clock.now(), text))
            self._announce(text)
            self._put("notices", text)

    def on_publish(self, topic: str, state: dict[str, Any]) -> None:
        self._published[topic] = state
        self._put(topic, state)

    def recent_notices(self) -> list[str]:
        return [text for at, text in self._notices if self._engine.clock.now() - at < REPEAT_NOTICE_S]

    def _put(self, topic: str, data: Any) -> None:
        for watcher in self._watchers:
            watcher.subscription.put(topic, data)

    def _send_signal(self, watcher: _Watcher) -> None:
        if blocks := watcher.blocks:
            samples = np.concatenate([block.samples for block in blocks])
            watcher.subscription.put("signal", encode(blocks[0].signal, samples))
            watcher.blocks = []

    def _find_device(self, wanted: requests.WantedDevice | None) -> tuple[str | None, set[str]]:
        """The engine's device that is the wanted one, or else those that have its port."""
        rivals = set()
        for name, part in self._engine.profile.devices.items():
            if wanted and part.keys.plugin == wanted.plugin and part.live:
                settings = part.settings.model_dump(mode="json")
                if settings == wanted.settings:
                    return name, set()
                if any(
                    settings.get(key) and settings[key] == wanted.settings.get(key)
                    for key in part.port_settings
                ):
                    rivals.add(name)
        return None, rivals

    def _honour_claims(self) -> None:
        self._engine.dispatcher.hold_off(any(watcher.hold_off_s > 0 for watcher in self._watchers))
        self._engine.lend({name for watcher in self._watchers for name in watcher.borrows})
