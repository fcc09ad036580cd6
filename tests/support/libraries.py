"""Stand-ins for the libraries that would use a radio, a sound card or the network."""

import socket
from contextlib import asynccontextmanager
from types import SimpleNamespace

import numpy as np

ADDRESS = "F9:C5:C6:0A:8B:5A"


class Band:
    """It stands in for bleak and for the band."""

    def __init__(self):
        self.is_connected, self.commands, self.listeners, self.turn = True, [], {}, 0
        self.BleakScanner = self

    @asynccontextmanager
    async def BleakClient(self, address, timeout):
        if address != ADDRESS:
            raise OSError("not found")
        yield self

    async def discover(self, timeout, service_uuids):
        assert service_uuids == ["d5060001-a904-deb9-4748-2c7f4a124842"]
        return [SimpleNamespace(name="Left", address=ADDRESS)]

    async def start_notify(self, uuid, callback):
        self.listeners[uuid] = callback

    async def write_gatt_char(self, uuid, data, response):
        assert uuid == "d5060401-a904-deb9-4748-2c7f4a124842"
        self.commands.append(data.hex())
        if data.hex() == "0103020000":
            self.send(np.zeros(2))

    def send(self, values):
        for pair in np.repeat(values.astype(np.int8), 8).reshape(-1, 16):
            self.listeners[f"d5060{self.turn % 4 + 1}05-a904-deb9-4748-2c7f4a124842"](None, bytearray(pair))
            self.turn += 1


CARD = {"name": "USB Audio", "index": 3, "hostapi": 0, "max_input_channels": 2, "default_samplerate": 8000.0}


class Audio:
    """It stands in for sounddevice and for its stream."""

    PortAudioError = RuntimeError
    active = False
    restarts = 0

    def query_devices(self, name=None, kind=None):
        if name and name != "USB Audio, ALSA":
            raise ValueError(f"No input device matching {name!r}")
        return CARD if name else [CARD, CARD | {"name": "HDMI", "max_input_channels": 0}]

    def query_hostapis(self, index):
        return {"name": "ALSA"}

    def InputStream(self, **options):
        self.options = options
        return self

    def start(self):
        self.active = True

    def close(self):
        self.active = False

    def _terminate(self):
        assert not self.active

    def _initialize(self):
        self.restarts += 1

    def send(self, values, overflow=False):
        status = SimpleNamespace(input_overflow=overflow)
        self.options["callback"](values.astype(np.int16)[:, None], len(values), None, status)


def stream(**changes):
    facts = {"name": "EMG", "hostname": socket.gethostname(), "source_id": "a", "nominal_srate": 500}
    facts |= {"channel_format": 1, "channel_count": 2} | changes
    return SimpleNamespace(**{key: lambda value=value: value for key, value in facts.items()})
