"""The Nordic UART service of Bluetooth Low Energy. It never reconnects: a new link starts disarmed and empty."""

import asyncio
import threading
from collections import deque
from contextlib import suppress
from typing import Any

from emgd import EmgdError, install_advice
from emgd import translate as _

TO_CHAIR = "6e400002-b5a3-f393-e0a9-e50e24dcca9e"
FROM_CHAIR = "6e400003-b5a3-f393-e0a9-e50e24dcca9e"
_PACKET = 20
_CONNECT_S = 15.0
_CLOSE_S = 1.0
_POLL_S = 0.005


class BlePort:
    """bleak runs in a thread of its own, so that a write which hangs holds up nobody."""

    def __init__(self, address: str) -> None:
        try:
            from bleak import BleakClient
        except ImportError:
            cause = _("ble://{address}: this needs bleak", address=address)
            raise EmgdError(cause, remedy=f"{install_advice('bleak')}.") from None
        self._unsent: deque[bytes] = deque()
        self._received: deque[bytes] = deque(maxlen=256)
        self._settled, self._closing = threading.Event(), threading.Event()
        self._failure = ""
        serve = self._serve(BleakClient, address)
        self._thread = threading.Thread(target=asyncio.run, args=[serve], name="wheelchair ble", daemon=True)
        self._thread.start()
        if not self._settled.wait(_CONNECT_S) or self._failure:
            self._closing.set()
            cause = _(
                "ble://{address}: cannot connect ({failure})",
                address=address,
                failure=self._failure or _("no answer"),
            )
            remedy = _("check that Bluetooth and the chair are on, and that it offers Nordic UART.")
            raise EmgdError(cause, remedy=remedy)

    def write(self, data: bytes) -> None:
        self._raise_failure()
        self._unsent.append(data)

    def read(self) -> bytes:
        self._raise_failure()
        return b"".join(self._received.popleft() for _ in range(len(self._received)))

    def busy(self) -> bool:
        return bool(self._unsent)

    def discard(self) -> None:
        self._unsent.clear()

    def close(self) -> None:
        self._closing.set()
        self._thread.join(_CLOSE_S)
        self.discard()

    def _raise_failure(self) -> None:
        if self._failure:
            raise OSError(self._failure)

    async def _serve(self, client_class: Any, address: str) -> None:
        try:
            async with client_class(address) as client:
                await client.start_notify(FROM_CHAIR, lambda _, data: self._received.append(bytes(data)))
                target = client.services.get_characteristic(TO_CHAIR)
                confirmed = "write-without-response" not in target.properties
                self._settled.set()
                while client.is_connected and (self._unsent or not self._closing.is_set()):
                    data = b""
                    with suppress(IndexError):
                        data = self._unsent.popleft()
                    for start in range(0, len(data), _PACKET):
                        await client.write_gatt_char(
                            target, data[start : start + _PACKET], response=confirmed
                        )
                    await asyncio.sleep(0 if data else _POLL_S)
                self._failure = _("the link was closed")
        except Exception as error:  # each system's backend has errors of its own
            self._failure = " ".join(str(error).split()) or type(error).__name__
        finally:
            self._settled.set()
