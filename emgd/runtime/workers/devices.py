"""A reader thread for each device. It passes on only what is fresh."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.base import Context
from emgd.plugin.device import Device, EndOfSignal, Samples, Signal
from emgd.profile.model import Part
from emgd.runtime.dispatch.block import Block, gap
from emgd.runtime.workers.backlog import Backlog
from emgd.runtime.workers.bursts import Bursts
from emgd.runtime.workers.freshness import Freshness
from emgd.runtime.workers.rate import TrueRate
from emgd.runtime.workers.worker import PATIENCE_S, Cancelled, Run, Worker

OPEN_PATIENCE_S = 12.0
READ_PATIENCE_S = 2.0
REOPEN_S = 10.0
"""A port that says nothing for this long may be dead without knowing it, as after a suspend."""

_NO_BACKLOG = Backlog(1.0)


def _garbled() -> EmgdError:
    return EmgdError(_("its signal is garbled"), remedy=_("check the cable and the baud rate"))


def _stalled(in_bursts: bool = False) -> EmgdError:
    if in_bursts:
        remedy = _(
            "lower the USB adapter's latency timer to 1 ms (on Windows in Device Manager, under the port's "
            "advanced settings; elsewhere see `emgd doctor`), and have the sketch send each sample at once"
        )
        return EmgdError(_("its samples come in bursts, too late to act on"), remedy=remedy)
    return EmgdError(_("its signal has stopped or is late"), remedy=_("check the cable and the battery"))


def _behind() -> EmgdError:
    remedy = _("bring a wireless sensor closer, or lower its rate; for a cable, raise the baud")
    return EmgdError(_("its link has fallen behind, so its signal is old"), remedy=remedy)


class DeviceWorker(Worker[Device]):
    kind = "sensor"
    retry_s = 0.5

    def __init__(
        self, part: Part[Device], context: Context, deliver: Callable[["DeviceWorker", Block], None]
    ) -> None:
        super().__init__(part, context)
        self.signal: Signal | None = None
        self._deliver = deliver
        self._rate: TrueRate | None = None  # it outlasts a reconnection
        self._backlog = Backlog(1.0)  # so does this
        # A plugin for an older API may sleep and then take a reading, which is slow under load and never
        # old. Its reads are all of one size.
        self._polled, self._size = part.api < 3, 0
        self._settled = self._told = False
        self._lost = self._lost_shown = 0
        self._shown_at = self._ended_s = 0.0
        self._waiting = False

    def has_ended(self, for_s: float, elapsed_s: float) -> bool:
        """True once, when its signal has been over for so long."""
        before = self._ended_s
        self._ended_s += elapsed_s if self.state == "ended" else 0
        return before <= for_s < self._ended_s

    def status(self) -> dict[str, Any]:
        # In this order, since the reader may change them meanwhile: a settled rate is never an old one.
        settled, signal, rate = self._settled, self.signal, self._rate
        status = super().status() | ({"waiting": True} if self._waiting else {})
        if not (signal and rate):
            return status
        return status | {
            "rate": signal.rate,
            "declared_rate": rate.declared,
            "rate_settled": settled,
            "channels": signal.channels,
            "lost": self._lost_shown,
        }

    def _context_for(self, run: Run) -> Context:
        def waiting(text: str) -> None:
            if run.over.is_set():
                raise Cancelled
            run.renew()
            if text:
                was, self._waiting, self.error = self._waiting, True, EmgdError(text)
                if not was:
                    self.context.notify(_("Sensor '{name}': {fault}", name=self.part.name, fault=text))

        return replace(self.context, waiting=waiting)

    def _serve(self, plugin: Device, run: Run) -> None:
        signal = run.watched(OPEN_PATIENCE_S, plugin.open)
        if self._waiting:
            self._waiting, self.error = False, None
        if not isinstance(signal, Signal):
            raise TypeError("open() must return an emgd.Signal")
        if not self._rate or self._rate.declared != signal.rate:
            self._rate, self._settled = TrueRate(signal.rate), not self.part.live
            self._backlog = Backlog(signal.rate)
        self._rate.reconnected()
        self._backlog.reconnected()
        self.signal = signal = replace(signal, rate=self._rate.rate)
        freshness = Freshness(signal.rate, self.part.keys.stale_ms / 1000, self.context.clock.now())
        live, bursts, bursty = self.part.live, Bursts(), False
        while True:
            while self._messages:
                run.watched(PATIENCE_S, plugin.hear, self._messages.popleft())
            try:
                samples = np.array(run.watched(READ_PATIENCE_S, plugin.read), dtype=np.float64)
            except EndOfSignal:
                self._ready("ended")
                run.over.set()
            if run.over.is_set():
                return
            if len(samples) and samples.shape[1:] != (len(signal.channels),):
                cause = _(
                    "read() gave the shape {shape} for {count} channels",
                    shape=samples.shape,
                    count=len(signal.channels),
                )
                raise ValueError(cause)
            now = self.context.clock.now()
            bursts.add(len(samples), now)
            fresh = freshness.admit(len(samples), now)
            backlog = self._track(self._rate, len(samples), now, freshness.limit_s) if live else _NO_BACKLOG
            if fresh and len(samples) and not backlog.behind:
                self._ready("streaming")
                self._count_lost(samples, now)
                if live:
                    signal = self._measure(self._rate, signal, len(samples), now)
                    freshness.rate = signal.rate
                block = Block(signal, samples, now, False, self._settled, backlog.lag_s, backlog.slowed)
                self._deliver(self, block)
            elif (freshness.stale or backlog.behind) and (
                self.state != "stale" or bursty != bursts.seen(now)
            ):
                self._break_stream("stale")
                bursty = bursts.seen(now)
                self.error = _stalled(bursty) if freshness.stale else _behind()
                if len(samples) and np.isnan(samples).all():  # noise holds fewer lines than the signal did
                    self.error = _garbled()
                self.context.notify(_("Sensor '{name}': {fault}", name=self.part.name, fault=self.fault))
            elif freshness.silent_s(now) > REOPEN_S:
                raise _stalled()
            elif not len(samples):
                run.over.wait(0.001)  # a read that never waits must not take a whole core

    def _track(self, rate: TrueRate, count: int, now: float, limit_s: float) -> Backlog:
        if count:
            pace = self._backlog.pace
            self._backlog.add(count, now, limit_s)
            if pace and not self._backlog.pace:
                rate.reconnected()  # it really is slower, so its rate is judged afresh
            self._polled &= count == (self._size or count)
            self._size = count
        return _NO_BACKLOG if self._polled else self._backlog

    def _measure(self, rate: TrueRate, signal: Signal, count: int, now: float) -> Signal:
        """The signal, at its true rate."""
        if rate.add(count, now):
            self._deliver(self, gap(signal, now, 0))  # whatever is held lets go before the detectors change
            self.signal = signal = replace(signal, rate=rate.rate)
            self._backlog.rate = rate.rate
            if not self._told:
                self._told = True
                remedy = (
                    _("Correct '{setting}' in the profile", setting=self.part.rate_setting)
                    if self.part.rate_setting
                    else _("Check its link")
                )
                self.context.notify(
                    _(
                        "Sensor '{name}': it sends {rate:g} samples a second, not {declared:g}, and emgd now goes "
                        "by that. {remedy}, and calibrate again if presses are missed.",
                        name=self.part.name,
                        rate=rate.rate,
                        declared=rate.declared,
                        remedy=remedy,
                    )
                )
        self._settled = rate.settled
        return signal

    def _count_lost(self, samples: Samples, now: float) -> None:
        if np.count_nonzero(lost := np.isnan(samples)):
            self._lost += int(lost.any(axis=1).sum())
        if now - self._shown_at >= 1:  # every change of status is sent to every client
            self._lost_shown, self._shown_at = self._lost, now

    def _fail(self, error: BaseException) -> None:
        self._break_stream("trouble")
        self._waiting = False
        super()._fail(error)

    def _break_stream(self, state: str) -> None:
        was, self.state = self.state, state
        if was == "streaming" and self.signal:
            self._deliver(self, gap(self.signal, self.context.clock.now()))
