"""A Myo over Bluetooth Low Energy. bleak runs in a thread of its own."""

import asyncio
import re
import threading
from collections import deque
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from pydantic import field_validator

import emgd
from emgd import Context, Device, EmgdError, Samples, Sensor, Signal, setting
from emgd import translate as _
from emgd_myo.packets import CHANNELS, TURNS, Packets

_UUID = "d506{:04x}-a904-deb9-4748-2c7f4a124842"
SERVICE, COMMAND = _UUID.format(0x0001), _UUID.format(0x0401)
EMG = [_UUID.format((turn + 1) << 8 | 5) for turn in range(TURNS)]
START = (b"\x09\x01\x01", b"\x01\x03\x02\x00\x00")  # never sleep; EMG without the mains
STOP = (b"\x01\x03\x00\x00\x00", b"\x09\x01\x00")
# macOS hides a device's address behind a UUID.
_ADDRESS = r"[0-9A-F]{2}(:[0-9A-F]{2}){5}|[0-9A-F]{8}(-[0-9A-F]{4}){4}[0-9A-F]{8}"
_CONNECT_S, _CLOSE_S, _SCAN_S = 9.0, 2.0, 5.0
_MOST_WAITING = 1000


class MyoSettings(emgd.Settings):
    address: str = setting(help="The band's Bluetooth address. A search for sensors finds it.")

    @field_validator("address")
    @classmethod
    def _one_band(cls, address: str) -> str:
        if not re.fullmatch(_ADDRESS, address.upper()):
            raise ValueError(
                _("write it like F9:C5:C6:0A:8B:5A, or press Search for more on the editor's Sensor page")
            )
        return address.upper()


class Myo(Device):
    """A Myo armband, over the computer's own Bluetooth."""

    title = "Myo armband"
    Settings = MyoSettings
    settings: MyoSettings
    library = "bleak"
    port_settings = ("address",)

    def __init__(self, settings: MyoSettings, context: Context) -> None:
        super().__init__(settings, context)
        self._packets = Packets()
        self._waiting: deque[tuple[int, bytes]] = deque(maxlen=_MOST_WAITING)
        self._news, self._closing = threading.Event(), threading.Event()
        self._failure = ""
        self._thread: threading.Thread | None = None

    def open(self) -> Signal:
        serve = self._serve(self.load_library())
        self._thread = threading.Thread(target=asyncio.run, args=[serve], name="myo", daemon=True)
        self._thread.start()
        if not self._news.wait(_CONNECT_S) or not self._waiting:
            cause = _(
                "Myo {address}: cannot connect ({failure})",
                address=self.settings.address,
                failure=self._failure or _("no answer"),
            )
            remedy = _("turn Bluetooth on, move the band to wake it, and close Myo Connect.")
            raise EmgdError(cause, remedy=remedy)
        names = tuple(str(number + 1) for number in range(CHANNELS))
        return Signal(200, names, ("counts",) * CHANNELS, (-128, 127))

    def read(self) -> Samples:
        self._news.wait(0.1)
        self._news.clear()
        if self._failure:
            cause = _("Myo {address}: {failure}", address=self.settings.address, failure=self._failure)
            raise EmgdError(cause, remedy=_("charge it, or bring it nearer."))
        blocks = [self._packets.decode(*self._waiting.popleft()) for __ in range(len(self._waiting))]
        return np.concatenate([np.empty((0, CHANNELS)), *blocks])

    def close(self) -> None:
        self._closing.set()
        if self._thread:
            self._thread.join(_CLOSE_S)

    @classmethod
    def scan(cls) -> list[Sensor]:
        found = asyncio.run(cls.load_library().BleakScanner.discover(_SCAN_S, service_uuids=[SERVICE]))
        return [Sensor(f"{band.name or 'Myo'}, {band.address}", {"address": band.address}) for band in found]

    def _notified(self, turn: int, _: object, data: bytearray) -> None:
        self._waiting.append((turn, bytes(data)))
        self._news.set()

    async def _serve(self, bleak: Any) -> None:
        try:
            async with bleak.BleakClient(self.settings.address, timeout=_CONNECT_S - 2) as client:
                for turn, characteristic in enumerate(EMG):
                    await client.start_notify(characteristic, partial(self._notified, turn))
                for command in START:
                    await client.write_gatt_char(COMMAND, command, response=True)
                while client.is_connected and not self._closing.is_set():
                    await asyncio.sleep(0.05)
                self._failure = _("the link was lost")
                with suppress(Exception):
                    for command in STOP:
                        await client.write_gatt_char(COMMAND, command, response=True)
        except Exception as error:  # each system's backend has errors of its own
            self._failure = str(error) or type(error).__name__
        finally:
            self._news.set()
