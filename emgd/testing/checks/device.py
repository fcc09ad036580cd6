"""The contract of a device."""

import time
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from emgd.errors import EmgdError
from emgd.plugin.device import Device, EndOfSignal, Samples, Sensor, Signal
from emgd.system.clock import Clock
from emgd.testing.checks.declarations import check_declarations
from emgd.testing.checks.harness import Harness
from emgd.testing.host import Host

READ_S = 0.2
SILENCE_S = 10.0
LONGEST_READ_S = 0.5
"""By default, the engine throws away signal that is later than this."""
FEWEST_READS = 3
BACKLOG_S = 5.0
"""A device may begin with this much signal in hand."""


def check_device(
    device: type[Device],
    settings: Mapping[str, Any] | None = None,
    *,
    absent: Mapping[str, Any] | None = None,
    host: Host | None = None,
) -> None:
    """Open the device, read it for a moment and close it, twice over. Give it a sensor, or a fake of one.

    `absent` holds changes to `settings` under which there is no sensor, so that `open` must refuse.
    It runs in real time, unless a `host` brings a `FakeClock`.
    """
    check_declarations(device, Device)
    Harness.run(partial(_try, absent=absent), device, settings, host, Clock())


def _try(harness: Harness, absent: Mapping[str, Any] | None) -> None:
    harness.unopened()
    harness.findings("check_machine", harness.call(harness.factory.check_machine))
    sensors, keys = harness.call(harness.factory.discover), harness.factory.Settings.model_fields
    known = {field.alias or key for key, field in keys.items()}
    harness.require(
        isinstance(sensors, list)
        and all(isinstance(s, Sensor) and s.settings.keys() <= known for s in sensors),
        "discover() must return a list of emgd.Sensor, with only settings that the device declares",
    )
    if absent is not None:
        with harness.instance(**absent) as device:
            _refuses(harness, device)
    with harness.instance() as device:
        _stream(harness, device, harness.call(device.open))
        harness.strange_message(device)
    with harness.leaving_no_thread(), harness.instance() as device:
        remedy = "after an earlier object was closed; have close() give back all that open() took"
        _stream(harness, device, harness.call(device.open, when=remedy))


def _refuses(harness: Harness, device: Device) -> None:
    remedy = "for an absent sensor; raise emgd.EmgdError with the cause and the remedy"
    try:
        harness.call(device.open, when=remedy, may_raise=EmgdError)
    except EmgdError:
        return
    raise harness.violation(f"open() succeeded {remedy}")


def _stream(harness: Harness, device: Device, signal: Signal) -> None:
    harness.require(isinstance(signal, Signal), "open() must return an emgd.Signal")
    channels, clock = signal.channels, harness.host.clock
    harness.require(
        isinstance(channels, tuple) and all(isinstance(name, str) for name in channels),
        "a Signal's channels are a tuple of names, such as ('emg',)",
    )
    harness.require(len(set(channels)) == len(channels), "give each channel a name of its own")
    harness.require(
        len(signal.units) == len(channels), "give a unit for each channel, '' where it is unknown"
    )
    began, really_began = clock.now(), time.monotonic()
    elapsed_s, count, heard, waits = 0.0, 0, False, list[float]()
    while elapsed_s < READ_S or not heard or len(waits) < FEWEST_READS:
        try:
            block = harness.call(device.read, may_raise=EndOfSignal)
        except EndOfSignal:
            break
        before_s, elapsed_s = elapsed_s, max(clock.now() - began, time.monotonic() - really_began)
        waits.append(elapsed_s - before_s)
        # One slow read may be a busy computer's fault.
        harness.require(
            len(waits) < FEWEST_READS or min(waits[-FEWEST_READS:]) <= LONGEST_READ_S,
            "read() waits too long; return within about 0.1 s, with no rows if none have come",
        )
        _judge(harness, block, signal)
        count, heard = count + len(block), heard or bool(np.isfinite(block).any())
        harness.require(
            count <= signal.rate * (2 * elapsed_s + BACKLOG_S),
            f"read() gives far more than {signal.rate:g} samples a second; correct the rate, "
            "or wait by `context.clock` until samples are due",
        )
        if elapsed_s > SILENCE_S:
            break
    harness.require(
        heard, "read() gave no signal, or only NaN; give the check a sensor that sends, or a fake"
    )


def _judge(harness: Harness, block: Samples, signal: Signal) -> None:
    width = len(signal.channels)
    harness.require(
        isinstance(block, np.ndarray) and block.dtype.kind in "fiu" and block.ndim,
        f"read() must return a numpy array of numbers, and np.empty((0, {width})) when none have come",
    )
    harness.require(
        not len(block) or block.shape[1:] == (width,),
        f"read() gave the shape {block.shape}; give a row for each sample, as [samples, {width}]",
    )
    harness.require(not np.isinf(block).any(), "read() gave infinity; give NaN for what is lost or corrupt")
    if signal.limits:
        harness.require(
            not ((block < signal.limits[0]) | (block > signal.limits[1])).any(),
            f"read() gave values beyond its limits {signal.limits}; correct those, or give NaN for such values",
        )
