"""Samples within JSON, exactly and with their NaNs."""

from base64 import b64decode, b64encode
from dataclasses import asdict

import numpy as np

from emgd.plugin.device import Samples, Signal
from emgd.runtime.control.wire import Message


def encode(signal: Signal, samples: Samples) -> Message:
    return {**asdict(signal), "samples": b64encode(samples.astype("<f8").tobytes()).decode()}


def decode(data: Message) -> tuple[Signal, Samples]:
    limits = data["limits"] and tuple(data["limits"])
    signal = Signal(data["rate"], tuple(data["channels"]), tuple(data["units"]), limits)
    samples = np.frombuffer(b64decode(data["samples"]), "<f8").astype(np.float64)
    return signal, samples.reshape(-1, len(signal.channels))
