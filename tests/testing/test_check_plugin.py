"""`check_plugin` passes a sound plugin, and fails it once it has one fault."""

import importlib
import sys

import pytest

from emgd.plugin.registry import BASES
from emgd.testing import check_interpreter, check_plugin
from tests.support.faulty import CLIP, fails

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


LATER = """
import emgd
from pkgutil import resolve_name
EMGD_API = 3

@emgd.hookimpl
def emgd_{kind}():
    base = resolve_name("{base}")
    class Toy(base):
        "A toy."
        vars().update(dict.fromkeys(getattr(base, "__abstractmethods__", ()), print))
    return {{"toy": Toy}}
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


@pytest.mark.parametrize("kind", ["methods", "sources", "languages", "voices"])
def test_a_kind_without_a_table_passes(module, kind):
    assert check_plugin(module(LATER.format(kind=kind, base=BASES[kind]))) is None


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("EMGD_API = 3", "EMGD_API = 2", "emgd_voices came with API 3"),
        ('"A toy."', "", "Toy: give it a docstring"),
        ('"A toy."', '"A toy."; Settings = dict', "subclass of emgd.Settings"),
        ("    return", "    import torch\n    return", "its hooks load torch"),
    ],
)
def test_a_faulty_voice_fails(module, old, new, words):
    with pytest.raises(AssertionError, match=words):
        check_plugin(module(LATER.format(kind="voices", base=BASES["voices"]).replace(old, new)))
