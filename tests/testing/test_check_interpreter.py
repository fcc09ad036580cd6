"""`check_interpreter` passes a sound interpreter, and fails it once it has one fault."""

import numpy as np

import emgd
from emgd import setting
from emgd.testing import check_interpreter, fake_emg
from tests.support.faulty import CLIP, but, cases, fails, settings_with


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
