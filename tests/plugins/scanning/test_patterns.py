"""The contractions of a pattern are presses too, and must not type, click or press Enter."""

import tomllib
from itertools import permutations
from pathlib import Path

import pytest

from emgd import Event
from emgd.dsp import Timing, patterns
from emgd_scanning import rhythm

HOLD = 0.8
WAKE = Timing().patterns["wake"]


def template_pattern(name, template="keyboard"):
    path = Path(__file__).parents[3] / "profiles" / f"{template}.toml"
    return tomllib.loads(path.read_text())["sites"]["muscle"]["patterns"][name]


def tell(rig, kind):
    now = rig.clock.now()
    rig.output.observe(Event("arm", kind, now, now, now))
    rig.settle()


def contract(rig, seconds):
    rig.do("select")
    tell(rig, "press")
    rig.wait(min(seconds, HOLD))
    if seconds > HOLD:
        tell(rig, "hold")
        rig.wait(seconds - HOLD)
    tell(rig, "release")
    if seconds <= HOLD:
        tell(rig, "tap")


@pytest.mark.parametrize("pattern", [WAKE, template_pattern("help"), template_pattern("recalibrate")])
@pytest.mark.parametrize("recognised", [True, False])
@pytest.mark.parametrize(("short", "long", "gap"), [(0.3, 1.5, 0.6), (0.5, 2, 1.1)])
def test_a_pattern_chooses_no_key(make, pattern, recognised, short, long, gap):
    rig = make()
    for row in (0, 5):  # letters, and commands
        rig.until(row)
        for word in pattern.split():
            contract(rig, long if word == "long" else short)
            rig.wait(gap)
        if recognised:
            rig.wait(1.5 * HOLD - gap)
            tell(rig, "help")
        rig.wait(3)
        assert rig.sent == [] and rig.view["page"]["name"] == "letters"
    rig.choose("t")
    assert rig.field == "t"


@pytest.mark.parametrize(
    ("row", "key", "wait"), [(0.2, 0.2, None), (0.2, 1, None), (0.9, 0.2, 0), (0.9, 1, 2.3)]
)
def test_a_key_waits_only_after_a_long_contraction_and_is_not_lost(make, row, key, wait):
    rig = make()
    rig.until(0)
    contract(rig, row)
    rig.until(1)
    rig.do("select")
    assert rig.field == ("a" if wait is None else "")
    if wait is not None:
        assert (rig.view["status"], rig.view["notice"]) == ("scanning", "One moment…")
        tell(rig, "press")
        rig.wait(min(key, HOLD))
        if key > HOLD:
            tell(rig, "hold")
        tell(rig, "release")
        rig.wait(wait)
        assert (rig.field, rig.view["notice"]) == ("a", "")


def test_a_waiting_key_is_dropped_when_everything_is_let_go(make):
    rig = make()
    rig.until(0)
    contract(rig, 1)
    contract(rig, 1)
    assert rig.view["notice"]
    rig.output.release_all()
    rig.wait(5)
    assert rig.sent == []


def test_its_idea_of_a_pattern_is_the_detectors():
    assert (rhythm.PAUSE, rhythm.MOST_WORDS) == (patterns.PAUSE, patterns.MOST_WORDS)


@pytest.mark.parametrize("template", ["keyboard", "kana", "talk"])
def test_one_missed_or_mistimed_contraction_turns_no_pattern_into_another(template):
    def slips(pattern):
        words = pattern.split()
        return [
            [*words[:n], *slip, *words[n + 1 :]]
            for n in range(len(words))
            for slip in ([], ["short"], ["long"])
        ]

    own = [template_pattern(name, template) for name in ("help", "recalibrate")]
    assert not any(one.split() in slips(other) for one, other in permutations([WAKE, *own], 2))
