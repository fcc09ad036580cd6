"""Boards as their makers describe them, and EMG for them to carry. Nothing here uses emgd's decoders."""

import os
import select
import struct
import threading
from binascii import crc_hqx
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import cache

import numpy as np
from scipy.signal import resample_poly

from emgd import Signal
from emgd.profile.site import SiteSettings, stored

OPENING, CLOSING = bytes.fromhex("FFFF010180FF"), bytes.fromhex("FFFF010181FF")


def spikerbox(_, values):
    data = bytearray(part for value in values for part in divmod(value, 128))
    data[0] |= 0x80
    return bytes(data)


def chords(number, values):
    return struct.pack(f">3B{len(values)}HB", 0xC7, 0x7C, number % 256, *values, 1)


def olimex(number, values):
    return struct.pack(">4B6HB", 0xA5, 0x5A, 2, number % 256, *values, 1)


def bitalino(number, values):
    bits = f"{number % 16:04b}00000000" + "".join(
        f"{value:010b}" if place < 4 else f"{value >> 4:06b}" for place, value in enumerate(values)
    )
    size = -(-len(bits) // 8)
    data = int(bits.ljust(8 * size, "0"), 2).to_bytes(size, "little")
    rest = int.from_bytes(data, "big")
    while rest > 15:
        rest ^= 0b10011 << (rest.bit_length() - 5)
    return data[:-1] + bytes([data[-1] | rest])


def own(number, values):
    data = struct.pack(f">3B{len(values)}H", 0xE6, 0x10 | len(values), number % 256, *values)
    return data + crc_hqx(data, 0xFFFF).to_bytes(2, "big")


FRAMES = {"spikerbox": spikerbox, "chords": chords, "olimex": olimex, "bitalino": bitalino, "emgd": own}
NAMES = {
    "spikerbox": OPENING + b"HWT:MUSCLESS;" + CLOSING,
    "chords": b"UNO-R3\r\n",
    "bitalino": b"BITalino_v5.2\n",
}


def encode(protocol, rows, start=0):
    return [FRAMES[protocol](number, row) for number, row in enumerate(np.asarray(rows, int).tolist(), start)]


@contextmanager
def answering(descriptor, script):
    """Answers each command of `script`, in turn, as fast as it is read. Gives all that the board has heard."""
    heard, over = bytearray(), threading.Event()

    def serve():
        steps, unsent, place = list(script), memoryview(b""), 0
        while True:
            ending = over.is_set()
            readable, writable, _ = select.select([descriptor], [descriptor] if unsent else [], [], 0.01)
            with suppress(OSError):
                if readable:
                    heard.extend(os.read(descriptor, 4096))
                if writable:
                    unsent = unsent[os.write(descriptor, unsent[:4096]) :]
            if ending:
                return
            if steps and not unsent and (found := heard.find(steps[0][0], place)) >= 0:
                command, answer = steps.pop(0)
                place, unsent = found + len(command), memoryview(answer)

    thread = threading.Thread(target=serve)
    thread.start()
    try:
        yield heard
    finally:
        over.set()
        thread.join()


@cache
def emg(source, rate):
    """Rest, a contraction, and a stream with five more, as 10-bit counts; then the five onsets in seconds.

    `source` is `real` or `simulated`, from tests/support/contractions.py.
    """
    *parts, onsets = source()
    middle = np.median(parts[0])
    scale = 450 / max(np.abs(part - middle).max() for part in parts)
    ratio = Fraction(rate) / 1000
    # A slow board has no filter against aliasing: it just takes fewer samples.
    parts = [
        resample_poly(part - middle, int(ratio), 1) if ratio > 1 else (part - middle)[:: int(1 / ratio)]
        for part in parts
    ]
    return *(np.clip(np.rint(512 + scale * part), 1, 1022) for part in parts), np.array(onsets) / 1000


def presses(samples, rate, taught):
    """When a site presses on one channel. It is calibrated on the rest and contraction that begin `taught`."""
    signal = Signal(rate, ("1",), ("",))
    rest, active = (part[:, None] for part in taught[:2])
    site = SiteSettings(device="arm", **stored(SiteSettings(device="arm").calibrate(rest, active, signal)))
    return [
        event.sample / rate for event in site.build(signal).process(samples[:, None]) if event.kind == "press"
    ]
