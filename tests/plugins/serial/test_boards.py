"""Each protocol from its greeting to presses, through a pseudo-terminal."""

import itertools
import os
import socket
from contextlib import closing, suppress

import numpy as np
import pytest
from pydantic import ValidationError

from emgd import EmgdError
from emgd_serial.protocols.own import Own
from tests.support.avr import Terminal, Uno
from tests.support.background import repeating
from tests.support.boards import NAMES, answering, emg, encode, presses
from tests.support.contractions import real_and_simulated
from tests.support.sensor import as_lines

# Channels, rate, settings, the commands that ask its name and start it, and all that it should hear.
BOARDS = {
    "spikerbox": (2, 5000, {"channels": 2}, b"b:;\n", b"c:2;\n", b"start:;\nb:;\nc:2;\nh:;\n"),
    "chords": (6, 250, {}, b"WHORU\n", b"START\n", b"WHORU\nSTART\nSTOP\n"),
    "bitalino": (2, 1000, {"channels": 2}, b"\x07", b"\x0d", b"\x00\x07\xc3\x0d\x00"),
    "olimex": (6, 250, {}, b"", b"", b""),
    "emgd": (7, 1000, {}, b"", b"", b""),
    "lines": (1, 1000, {"rate": 1000}, b"", b"", b""),
}
END = 1023


def carry(source, device, descriptor, protocol):
    count, rate, _, ask, start, commands = BOARDS[protocol]
    rest, _, stream, onsets = emg(source, rate)

    def wire(values, first=0):
        rows = np.repeat(np.asarray(values)[:, None], count, axis=1)
        return as_lines(rows) if protocol == "lines" else b"".join(encode(protocol, rows, first))

    sent, numbers = np.r_[[512] * 29, 0, 0, rest, stream, [END] * 60], itertools.count(0, 64)
    with answering(descriptor, [(ask, NAMES.get(protocol, b""))]) as heard:

        def idle():
            if start in heard:
                with suppress(OSError):
                    os.write(descriptor, wire([512] * 64, next(numbers)))

        with repeating(idle):
            signal = device.open()
        with answering(descriptor, [(b"", wire(sent, next(numbers)))]):
            blocks = [device.read()]
            while END not in blocks[-1]:
                blocks.append(device.read())
        device.close()
    samples = np.concatenate(blocks)[:, -1]
    samples = samples[np.flatnonzero(samples == 0)[0] :][: len(sent) - 89]
    assert (signal.rate, len(signal.channels)) == (rate, count)
    assert np.mean(samples == sent[29:-60]) > 0.998 and np.nanmax(abs(samples - sent[29:-60])) == 0
    assert presses(samples[2:], rate, emg(source, rate)) == pytest.approx(
        len(rest) / rate + onsets + 0.1, abs=0.2
    )
    assert bytes(heard).endswith(commands[-8:]) and bytes(heard).startswith(commands[:2])
    assert bool(heard) == bool(commands)


@pytest.mark.parametrize("protocol", BOARDS)
@real_and_simulated
def test_a_recording_ends_as_its_presses(source, protocol, make, tmp_path):
    terminal = Terminal(tmp_path)
    try:
        carry(
            source,
            make(terminal.port, protocol=protocol, **{"rate": None, **BOARDS[protocol][2]}),
            terminal.fileno(),
            protocol,
        )
    finally:
        terminal.unplug()


@real_and_simulated
def test_saggio_s_frames_carry_it_too_if_each_write_is_whole(source, make, tmp_path):
    _, _, stream, onsets = emg(source, 1000)
    terminal = Terminal(tmp_path)

    def send(values):
        terminal.write(np.repeat(values, 7).astype("<u2").tobytes())

    device = make(terminal.port, protocol="saggio")
    with repeating(lambda: send([END] * 4)):
        device.open()
    got = np.empty(0)
    for start in range(0, len(stream), 50):
        send(stream[start : start + 50])
        while len(got) < min(start + 50, len(stream)):
            got = np.r_[got, [value for value in device.read()[:, 6] if value != END]]
    terminal.unplug()
    assert presses(got, 1000, emg(source, 1000)) == pytest.approx(onsets + 0.1, abs=0.2)


@pytest.fixture
def radio(monkeypatch):
    """Bluetooth sockets are one end of a pair, and this is the other."""
    near, far = socket.socketpair()
    far.setblocking(False)
    asked = []

    class Link:
        def __init__(self, *kind):
            asked.append(kind)

        connect = asked.append

        def __getattr__(self, name):
            return getattr(near, name)

    monkeypatch.setattr(socket, "AF_BLUETOOTH", 31, raising=False)
    monkeypatch.setattr(socket, "BTPROTO_RFCOMM", 3, raising=False)
    monkeypatch.setattr(socket, "socket", Link)
    with closing(near), closing(far):
        yield far, asked


@real_and_simulated
def test_a_bitalino_by_its_bluetooth_address(source, make, radio):
    far, asked = radio
    carry(
        source,
        make("bluetooth://20:16:07:18:15:58", protocol="bitalino", channels=2),
        far.fileno(),
        "bitalino",
    )
    assert asked == [(31, socket.SOCK_STREAM, 3), ("20:16:07:18:15:58", 1)]


def test_bluetooth_s_failures_have_remedies(make, radio, monkeypatch):
    radio[0].close()
    with pytest.raises(EmgdError, match="battery"):
        make("bluetooth://20:16:07:18:15:58", protocol="bitalino").open()
    monkeypatch.delattr(socket, "AF_BLUETOOTH")
    with pytest.raises(EmgdError, match="pair the sensor"):
        make("bluetooth://20:16:07:18:15:58", protocol="bitalino").open()


@pytest.mark.parametrize(
    "settings",
    [
        {"port": "bluetooth://any"},
        {"protocol": "bitalino", "rate": 500},
        {"protocol": "olimex", "channels": 2},
    ],
)
def test_bad_settings(make, settings):
    with pytest.raises(ValidationError):
        make(**{"port": "COM3", **settings})


@real_and_simulated
def test_emg_at_the_sketch_s_converter_ends_as_a_press(source, tmp_path):
    _, _, stream, onsets = emg(source, 1000)
    sent = stream[round(1000 * onsets[0]) - 800 :][:1300]
    decoder, blocks = Own(), []
    with Uno("sensor", tmp_path) as uno:
        uno.outward = lambda data: blocks.append(decoder.feed(data)) or b""
        for channel in range(1, 7):
            uno.set_voltage(channel, channel / 2)
        uno.run(0.0005)
        for value in sent:
            uno.set_voltage(0, (value + 0.5) * 5 / 1023)
            uno.run(0.001)
    samples = np.concatenate([block for block in blocks if len(block)])
    assert not np.isnan(samples).any() and len(sent) - 3 <= len(samples) <= len(sent)
    assert np.abs(samples[:, 1:] - 102.3 * np.arange(1, 7)).max() <= 1
    assert min(np.abs(samples[5:1200, 0] - sent[5 + lag : 1200 + lag]).max() for lag in (-1, 0, 1)) <= 1
    assert presses(samples[:, 0], 1000, emg(source, 1000)) == pytest.approx([0.9], abs=0.2)
