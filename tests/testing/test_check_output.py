"""`check_output` passes a sound output, and fails it once it has one fault."""

import pytest

import emgd
from emgd import EmgdError, action
from emgd.testing import check_output
from tests.support.faulty import but, cases, documented, fails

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
