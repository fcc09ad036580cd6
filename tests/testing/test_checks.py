"""Each check passes a sound plugin, and fails it once it has one fault."""

import importlib
import re
import sys
import threading
from typing import ClassVar

import numpy as np
import pytest

import emgd
from emgd import EmgdError, action, setting
from emgd.testing import Host, check_device, check_interpreter, check_output, check_plugin, fake_emg
from emgd.testing.checks import trial


def but(sound, **faults):
    return type("Faulty", (sound,), {"__doc__": "It has one fault."} | faults)


def fails(words):
    return pytest.raises(AssertionError, match=re.escape(words))


def cases(table):
    return pytest.mark.parametrize(("words", "faults"), table, ids=[words for words, _ in table])


def settings_with(**fields):
    annotations = dict.fromkeys(fields, object) | {key: v for key, v in fields.items() if isinstance(v, type)}
    fields = {key: setting(v(), "A table.") if isinstance(v, type) else v for key, v in fields.items()}
    return type("Settings", (emgd.Settings,), {"__annotations__": annotations, **fields})


def throw(error):
    raise error


def documented(method, **manner):
    method.__doc__ = "Do it."
    return action(**manner)(method)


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


class Tap(emgd.Interpreter):
    """A tap, at the end of a contraction."""

    @classmethod
    def events(cls, settings):
        return ["tap"]

    @classmethod
    def levels(cls, settings):
        return ["size"]

    def open(self, signal):
        self.size, self.lost, self.tense = 0.0, True, False

    def process(self, block):
        for row, value in enumerate(block[:, 0].tolist()):
            self.lost = value != value
            self.step(abs(value))
            if self.size > 0.1:
                self.tense = True
            elif self.tense and self.size < 0.03:
                self.tense = False
                yield self.event(row)

    def step(self, size):
        self.size, self.tense = (0.0, False) if self.lost else (0.8 * self.size + 0.2 * size, self.tense)

    def event(self, row):
        return row, "tap", {"size": np.float32(self.size)}

    def measure(self):
        return {} if self.lost else {"size": min(self.size, 1)}


def smooth(self, size):
    self.size = 0.8 * self.size + 0.2 * size


def measure_if_sound(self):
    return {} if np.isnan(self.size) else Tap.measure(self)


CLIP = fake_emg(2, [(0.5, 1)], rate=200)


@cases(
    [
        ("events() must return a list", {"events": classmethod(lambda cls, settings: "tap")}),
        ("none with a full stop", {"levels": classmethod(lambda cls, settings: ["a.b"])}),
        ("both an event and a level", {"levels": Tap.events}),
        ("takes the key 'device'", {"Settings": settings_with(device=setting("", "Mine."))}),
        ("`python -m json` would not run", {"window": "json"}),
        ("returns or yields its events", {"process": lambda self, block: None}),
        ("as (row, kind)", {"event": lambda self, row: "tap"}),
        ("count from its first row", {"event": lambda self, row: (row + 1000, "tap")}),
        ("add it to what events()", {"event": lambda self, row: (row, "tip")}),
        ("are no JSON", {"event": lambda self, row: (row, "tap", {"size": np.nan})}),
        ("depend on the size of the blocks", {"event": lambda self, row: (0, "tap")}),
        ("no event and no level", {"process": lambda self, block: []}),
        ("while the signal was missing", {"step": lambda self, size: smooth(self, np.nan_to_num(size))}),
        ("came back at rest", {"step": lambda self, size: self.lost or smooth(self, size)}),
        ("on a signal of zeros", {"step": lambda self, size: 1 / size and Tap.step(self, size)}),
        ("has no attribute 'send'", {"event": lambda self, row: self.context.send("mouse.click")}),
        ("`python -m 200` would not run", {"window": 200}),
        ("nothing after a gap", {"step": smooth, "measure": measure_if_sound}),
        ("allow for rows of NaN", {"step": lambda self, size: int(size) or smooth(self, size)}),
        ("trusts levels after", {"measure": lambda self: {"size": 0.0}}),
        ("must return a dict", {"measure": lambda self: None}),
        ("add it to what levels()", {"measure": lambda self: {"angle": 0.5}}),
        ("from 0 to 1", {"measure": lambda self: {"size": 90}}),
        ("published what is no JSON", {"hear": lambda self, message: self.context.publish({"a": {1}})}),
    ]
)
def test_an_interpreter(words, faults):
    with fails(words):
        check_interpreter(but(Tap, **faults), recording=CLIP)


def test_one_channel_of_several_may_be_lost():
    def process(self, block):
        sound = ~np.isnan(block[:, 0])
        [int(value) for value in block[sound, 1]]
        return Tap.process(self, block)

    with fails("NaN in one channel"):
        check_interpreter(but(Tap, process=process), recording=fake_emg(2, [(0.5, 1)], rate=200, channels=2))


def test_a_sound_interpreter_passes_and_may_let_go_in_a_gap():
    check_interpreter(Tap, recording=CLIP)
    letting_go = {
        "events": classmethod(lambda cls, settings: ["release"]),
        "event": lambda self, row: (row, "release"),
        "step": lambda self, size: smooth(self, np.nan_to_num(size)),
    }
    check_interpreter(but(Tap, **letting_go), recording=CLIP)


DOWN = set()


class Keys(emgd.Output):
    """Keys, whose state is `DOWN`."""

    def open(self):
        self.mine = set()

    @action
    def hold(self, text: str, event: emgd.Event | None = None) -> None:
        """Press."""
        self.note(text, event)
        self.mine.add(text)
        DOWN.add(text)

    def note(self, text, event):
        self.context.held.add(text)

    @action(continuous=True)
    def steer(self, level: float) -> None:
        """Follow."""

    def release_all(self):
        self.free(set(self.context.held))

    def free(self, keys):
        DOWN.difference_update(keys)
        self.context.held.difference_update(keys)


class OnePort(Keys):
    """Keys behind a port that takes one writer at a time."""

    owner = None

    def open(self):
        if OnePort.owner:
            raise EmgdError("the port is busy")
        OnePort.owner = self
        super().open()

    def close(self):
        if OnePort.owner is self:
            OnePort.owner = None


def check_keys(keys, **options):
    DOWN.clear()
    check_output(keys, **{"arguments": {"hold": {"text": "secret"}}, "down": DOWN.copy} | options)


def forgetful(self):
    self.free(self.mine)


@pytest.mark.parametrize("keys", [Keys, OnePort])
def test_what_a_crashed_object_left(keys):
    check_keys(keys)
    for options in ({}, {"down": None}):
        with fails("when the last one crashed after 'hold'; release what `context.held` lists"):
            check_keys(but(keys, release_all=forgetful), **options)


FOLLOWING = {"follows": classmethod(lambda cls, settings: ["arm"])}


@cases(
    [
        ("'flash' a docstring", {"flash": action(lambda self: None)}),
        ("annotate the argument 'times'", {"flash": documented(lambda self, times=1: None)}),
        ("takes the key 'action'", {"flash": documented(lambda self, action=1: None)}),
        ("the engine calls close()", {"close": documented(lambda self: None)}),
        ("a parameter named level", {"steer": documented(lambda self: None, continuous=True)}),
        ("it offers nothing", {"hold": None, "steer": None}),
        ("acts before it is opened", {"check": lambda self: self.context.send("mouse.click") or []}),
        ("add it to `context.held`", {"note": lambda self, text, event: None}),
        ("only text in", {"note": lambda self, text, event: self.context.held.add(1)}),
        ("event=None", {"note": lambda self, text, event: event.at}),
        ("what the user typed", {"note": lambda self, text, event: self.context.notify(f"Sent {text}")}),
        ("still down after release_all()", {"release_all": lambda self: self.context.held.clear()}),
        ("still has ['secret']", {"release_all": lambda self: DOWN.clear()}),
        ("also with nothing held", {"release_all": lambda self: self.context.held.pop()}),
        ("also runs on a fault", {"drop": documented(lambda self: DOWN.pop(), releases=True)}),
        ("'drop' holds something", {"drop": documented(lambda self: DOWN.add("a"), urgent=True)}),
        ("flash() would never run", {"flash": documented(lambda self: (yield))}),
        ("follows() on the class", {"follows": lambda self, settings: []}),
        ("follows() must return a list", {"follows": classmethod(lambda cls, settings: "arm")}),
        ("tick() returned 'soon'", {"tick": lambda self: "soon"}),
        ("has no attribute 'size'", {"observe": lambda self, event: event.size}),
        ("sense() holds something", FOLLOWING | {"sense": lambda self, readings: DOWN.add("motor")}),
        ("sense() raised", FOLLOWING | {"sense": lambda self, readings: readings["arm"].held.upper()}),
    ]
)
def test_an_output(words, faults):
    with fails(words):
        check_keys(but(Keys, **faults))


class Delayed(Keys):
    """Keys, one of which goes down a second later."""

    due = None

    @action
    def later(self) -> None:
        """Press soon."""
        self.due = self.context.clock.now() + 1

    def tick(self):
        if self.due and self.context.clock.now() >= self.due:
            self.due = None
            self.ring()
        return self.due and self.due - self.context.clock.now()

    def ring(self):
        self.hold("late")

    def release_all(self):
        self.due = None
        super().release_all()


@cases(
    [
        ("goes on with 'later' after release_all()", {"release_all": Keys.release_all}),
        ("tick() after 'later' holds something", {"ring": lambda self: DOWN.add("late")}),
        ("tick() raised", {"ring": lambda self: self.bell}),
    ]
)
def test_timed_work(words, faults):
    check_keys(Delayed)
    with fails(words):
        check_keys(but(Delayed, **faults))


def test_an_output_s_arguments_must_be_given_and_right():
    with fails("arguments={'hold': {'text': ...}}"):
        check_output(Keys)
    with fails("['hole'], which is no action"):
        check_output(Keys, arguments={"hole": {}})


SOUND = """
import emgd
EMGD_API = 2

@emgd.hookimpl
def emgd_interpreters():
    class Knob(emgd.Interpreter):
        "A knob."
        events = levels = classmethod(print)
        process = measure = print
    return {"knob": Knob}

@emgd.hookimpl
def emgd_commands():
    return [emgd.Command("turn", "Turn it.", "json:dumps")]
"""


@pytest.fixture
def module(tmp_path, monkeypatch):
    def make(source):
        (tmp_path / "emgd_knob.py").write_text(source)
        (tmp_path / "torch.py").touch()
        monkeypatch.syspath_prepend(tmp_path)
        return importlib.import_module("emgd_knob")

    yield make
    for name in ("emgd_knob", "torch"):
        sys.modules.pop(name, None)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("EMGD_API = 2", "", "with EMGD_API = "),
        ("EMGD_API = 2", "EMGD_API = 99", "needs plugin API 99"),
        ("EMGD_API = 2", "EMGD_API = 1", "ignores the levels and window of Knob"),
        ("@emgd.hookimpl\ndef emgd_c", "def emgd_c", "mark emgd_commands with"),
        ("emgd_commands", "emgd_command", "did you mean 'emgd_commands'"),
        ("@emgd.hookimpl\ndef emgd_", "def ", "it offers nothing"),
        ('"knob"', '"my.knob"', "cannot use the name 'my.knob'"),
        ('"A knob."', "", "Knob: give it a docstring"),
        ('"Turn it."', '""', "'turn' its help"),
        ("json:dumps", "json:dunps", "'json:dunps' cannot be run"),
        ("import emgd", "import emgd, torch", "importing it loads torch"),
        ("    return [", "    import torch\n    return [", "its hooks load torch"),
        ("import emgd", "import emgd, sys; sys.modules['pytest']", "a new Python cannot import it"),
    ],
)
def test_a_plugin_s_module(module, old, new, words):
    with fails(words):
        check_plugin(module(SOUND.replace(old, new)))


EARLIER = """
import emgd
EMGD_API = 1

class Knob(emgd.Interpreter):
    "A knob, with its own meanings for later names."
    window, levels = 200, (0.2, 0.8)

    @classmethod
    def events(cls, settings):
        return ["top"]

    def measure(self, block):
        return block[:, 0].tolist()

    def process(self, block):
        return [(row, "top") for row, value in enumerate(self.measure(block)) if value > self.levels[1] / 2]

@emgd.hookimpl
def emgd_interpreters():
    return {"knob": Knob}
"""


def test_a_plugin_of_api_1_is_judged_by_the_guide_of_its_day(module):
    check_plugin(earlier := module(EARLIER))
    check_interpreter(earlier.Knob, recording=CLIP)
