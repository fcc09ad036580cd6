"""`check_device` passes a sound device, and fails it once it has one fault."""

import sys
import threading
from typing import ClassVar

import numpy as np

import emgd
from emgd import EmgdError, setting
from emgd.testing import Host, check_device, check_output
from emgd.testing.checks import harness as trial
from tests.support.faulty import but, cases, fails, settings_with, throw


class Sensor(emgd.Device):
    """A sensor whose port takes one reader at a time."""

    Settings = settings_with(port=setting("here", "Its port."))
    taken: ClassVar[set] = set()
    port = None

    def open(self):
        if self.settings.port != "here" or self.context.folder in self.taken:
            raise EmgdError("it is absent or busy; plug it in")
        self.port = self.context.folder
        self.taken.add(self.port)
        return self.signal()

    def signal(self):
        return emgd.Signal(1000, ("a", "b"), ("", ""), limits=(0, 1))

    def read(self):
        self.context.clock.sleep(0.01)
        return self.block()

    def block(self):
        return np.vstack([np.zeros((9, 2)), [np.nan, 1]])

    def close(self):
        self.taken.discard(self.port)


async def close_later(self):
    Sensor.close(self)


def close_once(self):
    Sensor.close(self)
    del self.settings


@cases(
    [
        ("give it a docstring", {"__doc__": None}),
        ("implement read", {"read": emgd.Device.read}),
        ("subclass of emgd.Settings", {"Settings": dict}),
        ("'gain' has no help", {"Settings": settings_with(gain=1)}),
        ("'table.gain' has no help", {"Settings": settings_with(table=settings_with(gain=1))}),
        ("takes the key 'stale_ms'", {"Settings": settings_with(stale_ms=setting(1, "Mine."))}),
        ("`settings` that it accepts (gain", {"Settings": settings_with(gain=setting(..., "Needed."))}),
        ("refuse its own default", {"Settings": settings_with(gain=setting(0, "Gain.", ge=1))}),
        ("is_live() on the class", {"is_live": lambda self, settings: True}),
        ("close() would never run", {"close": close_later}),
        ("has no attribute 'publish'", {"block": lambda self: self.context.publish({})}),
        ("never opened", {"close": lambda self: self.link.close()}),
        ("list of emgd.Finding", {"check": lambda self: [emgd.Finding("it", "fine", "")]}),
        ("check_machine() must", {"check_machine": classmethod(lambda cls: None)}),
        ("discover() must", {"discover": classmethod(lambda cls: [emgd.Sensor("It", {"prot": 1})])}),
        ("raise emgd.EmgdError", {"open": lambda self: throw(OSError("no port"))}),
        ("open() succeeded", {"open": Sensor.signal}),
        ("called twice", {"close": close_once}),
        ("give back all that open() took", {"close": lambda self: None}),
        ("must return an emgd.Signal", {"signal": lambda self: 1000}),
        ("tuple of names", {"signal": lambda self: emgd.Signal(1000, "ab", ("", ""))}),
        ("a name of its own", {"signal": lambda self: emgd.Signal(1000, ("a", "a"), ("", ""))}),
        ("a unit for each", {"signal": lambda self: emgd.Signal(1000, ("a", "b"), ("mV",))}),
        ("np.empty((0, 2))", {"block": lambda self: None}),
        ("the shape (2, 10)", {"block": lambda self: np.zeros((2, 10))}),
        ("gave infinity", {"block": lambda self: np.full((10, 2), np.inf)}),
        ("beyond its limits", {"block": lambda self: np.full((10, 2), -1)}),
        ("or only NaN", {"block": lambda self: np.full((10, 2), np.nan)}),
        ("gave no signal", {"block": lambda self: np.empty((0, 2))}),
        ("far more than 1000", {"read": Sensor.block}),
        ("waits too long", {"read": lambda self: self.context.clock.sleep(1) or self.block()}),
        ("SystemExit", {"read": lambda self: sys.exit(1)}),
        ("message that it does not know", {"hear": lambda self, message: message["gain"]}),
    ]
)
def test_a_device(tmp_path, words, faults):
    check_device(Sensor, absent={"port": "gone"}, host=Host(tmp_path))
    with fails(words):
        check_device(but(Sensor, **faults), absent={"port": "gone"}, host=Host(tmp_path))


def test_a_hang_and_a_thread_left_behind(tmp_path, monkeypatch):
    over = threading.Event()

    def signal(self):
        threading.Thread(target=over.wait, name="reader").start()
        return Sensor.signal(self)

    def read(self):
        over.wait()

    monkeypatch.setattr(trial, "THREAD_GRACE_S", 0.05)
    try:
        with fails("reader) outlives close()"):
            check_device(but(Sensor, signal=signal), host=Host(tmp_path))
        monkeypatch.setitem(trial.PATIENCE_S, "read", 0.05)
        with fails("read() hangs"):
            check_device(but(Sensor, read=read), host=Host(tmp_path))
    finally:
        over.set()


def test_one_slow_read_is_forgiven(tmp_path):
    def read(self):
        self.context.clock.sleep(0.01 if self.context.clock.now() else 1)
        return self.block()

    check_device(but(Sensor, read=read), host=Host(tmp_path))


def test_the_wrong_kind_of_class():
    with fails("subclass of emgd.Output"):
        check_output(Sensor)
