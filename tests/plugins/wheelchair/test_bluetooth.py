"""Against stand-ins for the system's Bluetooth. No radio is used."""

import asyncio
import socket
import sys
import threading
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from emgd import EmgdError, open_rfcomm
from emgd_wheelchair.ports import ble, open_port
from tests.plugins.wheelchair.rig import Rig, Roboteq
from tests.support.witness import wait_until

ADDRESS = "00:11:22:33:44:55"


def test_spp_drives_by_address_and_a_closed_link_disarms(tmp_path, monkeypatch):
    ours, theirs = socket.socketpair()
    theirs.setblocking(False)
    dialled = []

    class Rfcomm(socket.socket):
        def connect(self, address):
            dialled.append(address)

    def read():
        try:
            return theirs.recv(4096)
        except OSError:
            return b""

    system = SimpleNamespace(
        AF_BLUETOOTH=31, BTPROTO_RFCOMM=3, SOCK_STREAM=1, socket=lambda *_: Rfcomm(fileno=ours.detach())
    )
    monkeypatch.setattr("emgd.system.bluetooth.socket", system)
    chair = Roboteq(SimpleNamespace(port=f"bluetooth://{ADDRESS}/2", read=read, write=theirs.send))
    rig = Rig(tmp_path, chair).drive()
    assert (dialled, chair.moving) == ([(ADDRESS, 2)], True)
    theirs.close()
    with pytest.raises(EmgdError, match="link to the chair failed"):
        rig.hold("both", 0.1)
    assert rig.state == "disarmed"


def test_what_is_missing_is_named(monkeypatch):
    monkeypatch.setattr("emgd.system.bluetooth.socket", SimpleNamespace())
    monkeypatch.setitem(sys.modules, "bleak", None)
    with pytest.raises(EmgdError, match="serial device"):
        open_port(f"bluetooth://{ADDRESS}", 9600)
    with pytest.raises(EmgdError, match="pip install bleak`"):
        open_port(f"ble://{ADDRESS}", 9600)


@pytest.fixture
def peripheral(monkeypatch):
    """It echoes what it is written, while `flowing` is set."""

    class Client:
        reachable = is_connected = True
        flowing, writing, packets = threading.Event(), threading.Event(), []
        services = SimpleNamespace(
            get_characteristic={ble.TO_CHAIR: SimpleNamespace(properties=["write-without-response"])}.get
        )

        def __init__(self, address):
            assert address == ADDRESS

        async def __aenter__(self):
            if not self.reachable:
                raise RuntimeError("not found")
            return self

        async def __aexit__(self, *_):
            pass

        async def start_notify(self, uuid, callback):
            self.notify = {ble.FROM_CHAIR: callback}[uuid]

        async def write_gatt_char(self, target, data, response):
            self.writing.set()
            while not self.flowing.is_set():
                await asyncio.sleep(0.001)
            self.packets.append(data)
            self.notify(target, bytearray(data))

    monkeypatch.setitem(sys.modules, "bleak", SimpleNamespace(BleakClient=Client))
    yield Client
    Client.flowing.set()


def test_a_ble_write_that_hangs_holds_up_nobody_and_leaves_no_backlog(peripheral):
    port = open_port(f"ble://{ADDRESS}", 9600)
    port.write(b"x" * 25)
    assert peripheral.writing.wait(20)
    port.write(b"old motion")
    port.discard()
    port.write(b"stop")
    assert port.busy()
    peripheral.flowing.set()
    wait_until(lambda: b"stop" in peripheral.packets)
    port.close()
    assert peripheral.packets == [b"x" * 20, b"x" * 5, b"stop"]


def test_ble_hears_answers_and_never_reconnects_by_itself(peripheral):
    peripheral.flowing.set()
    port = open_port(f"ble://{ADDRESS}", 9600)
    port.write(b"hello")
    assert wait_until(port.read) == b"hello"
    peripheral.is_connected = False
    with pytest.raises(OSError, match="closed"):
        wait_until(port.read)
    port.close()
    peripheral.reachable = False
    with pytest.raises(EmgdError, match="not found"):
        open_port(f"ble://{ADDRESS}", 9600)


def test_a_link_that_cannot_be_made_is_closed_and_has_a_remedy(monkeypatch):
    link = Mock(**{"connect.side_effect": OSError(112, "Host is down")})
    system = SimpleNamespace(AF_BLUETOOTH=31, BTPROTO_RFCOMM=3, SOCK_STREAM=1, socket=lambda *_: link)
    monkeypatch.setattr("emgd.system.bluetooth.socket", system)
    with pytest.raises(EmgdError) as caught:
        open_rfcomm(ADDRESS, 1, 0.1)
    error = caught.value
    assert (error.place, error.cause) == (f"bluetooth://{ADDRESS}", "cannot connect (Host is down)")
    assert "paired" in error.remedy and link.close.called
