"""No habit arms the chair, and steering works nothing else."""

from pathlib import Path

import pytest

from emgd import Pattern, Situation, dsp
from emgd.apps.cli.app import invoke
from emgd.plugin.registry import Registry
from emgd.profile import store
from emgd.profile.edit import with_values
from emgd.profile.parse import parse
from emgd_wheelchair.arming import HABITS
from tests.plugins.wheelchair.body import Body, shipped_profile, simulated_shoulders
from tests.plugins.wheelchair.rig import Rig

PAUSE, HELP = "long long short long", "long long long short"
STORED = sorted(Path(__file__).parents[2].glob("compatibility/*/home/profiles/wheelchair.toml"))


def driver(text=lambda text: text, **settings):
    shoulders = simulated_shoulders()
    return Body(shoulders, text(shipped_profile(shoulders, **settings)), step_s=0.1)


def distance(a, b):
    if not (a and b):
        return len(a) + len(b)
    return min(distance(a[1:], b) + 1, distance(a, b[1:]) + 1, distance(a[1:], b[1:]) + (a[0] != b[0]))


def test_every_template_pauses_by_one_rhythm_and_arming_is_two_slips_from_every_habit():
    registry, found = Registry(), {}
    for name, path in store.templates().items():
        profile = parse(path.read_text(encoding="utf-8"), path, registry)
        for table in (*profile.sites.values(), *(part.settings for part in profile.interpreters.values())):
            for pattern, text in getattr(table, "patterns", {}).items():
                found.setdefault(pattern, {})[text] = name
    assert list(found["wake"]) == [PAUSE]
    assert {*found["wake"], *found["help"]} <= set(HABITS)
    for arm in found["arm"]:
        assert min(distance(dsp.parse_pattern(arm), dsp.parse_pattern(habit)) for habit in HABITS) >= 2


def test_the_usual_pause_pauses_and_wakes_and_arms_nothing():
    body = driver()
    for paused in (True, False):
        body.spell(PAUSE)
        assert (body.dispatcher.router.paused, body.rig.state) == (paused, "disarmed")
    assert "wheelchair.arm" not in body.actions


def test_the_display_shows_the_profiles_own_rhythm_and_says_when_it_is_a_habit():
    body = driver()
    body.tense(None, 1)
    assert body.rig.view["message"] == "Ready. To arm, left: short short long long long."
    assert body.rig.view["rhythm"] == ["short", "short", "long", "long", "long"]
    old = {"patterns": {"wake": "long short short long", "arm": PAUSE, "help": HELP}}
    body = driver(lambda text: with_values(text, ("sites", "left"), old))
    body.tense(None, 1)
    assert f"left: {PAUSE}. Have this rhythm changed" in body.rig.view["message"]


def warned(path, capsys):
    invoke(["profile", "check", str(path)])
    return "armed by habit" in " ".join("".join(capsys.readouterr()).split())


def test_every_released_wheelchair_profile_is_warned_of(capsys):
    assert STORED and all(warned(path, capsys) for path in STORED)


@pytest.mark.parametrize(
    ("patterns", "clash"),
    [
        ({}, False),
        ({"arm": "long short long"}, True),
        ({"arm": "long long short short short"}, True),  # the pause, with its last contraction broken
        ({"yes": "short short long long"}, True),
        ({"arm": "short long short long short"}, False),
    ],
)
def test_a_rhythm_within_a_slip_of_any_other_is_warned_of(tmp_path, capsys, patterns, clash):
    text = store.templates()["wheelchair"].read_text(encoding="utf-8")
    patterns = {"arm": "short short long long long", "help": HELP} | patterns
    (path := tmp_path / "p.toml").write_text(with_values(text, ("sites", "left"), {"patterns": patterns}))
    assert warned(path, capsys) == clash


@pytest.mark.parametrize("steering", [{}, {"scheme": "latched"}, {"scheme": "scan", "steered_by": "left"}])
def test_help_is_called_while_disarmed_and_never_by_steering(steering):
    body = driver(**steering, scan_step=10)
    body.spell(HELP)
    assert body.actions == ["speech.alarm"]
    assert body.arm()
    body.spell(HELP)
    body.spell(PAUSE)
    assert body.actions[1:] == ["wheelchair.arm", "daemon.pause"]
    body.spell(HELP)
    assert body.actions[3:] == ["speech.alarm"]


@pytest.mark.parametrize("steering", [{}, {"scheme": "latched"}, {"scheme": "scan", "steered_by": "left"}])
def test_the_keyboard_is_shown_and_worked_only_while_disarmed(steering):
    body = driver(**steering)

    def works():
        body.actions.clear()
        body.tense("right", 0.6)
        body.tense(None, 0.6)
        return body.actions, body.dispatcher.router.situation("scanning").sources

    body.tense(None, 1)
    assert works() == (["scanning.select"], ("shoulders",))
    body.rig.output.arm()
    body.tense(None, 1.2)
    assert works() == ([], ())
    body.rig.output.disarm()
    assert works() == (["scanning.select"], ("shoulders",))


def test_steering_that_began_before_a_disarm_is_no_call():
    body = driver()
    assert body.arm()
    for _ in range(3):
        body.tense("left", 1.2)
        body.tense(None, 0.6)
    body.rig.output.disarm()
    body.tense("left", 0.35)
    body.tense(None, 2)
    assert body.actions == ["wheelchair.arm"]


def test_a_profile_that_is_not_exclusive_keeps_its_other_bindings_while_armed():
    body = driver(exclusive=False)
    assert body.arm()
    body.spell(HELP)
    assert "speech.alarm" in body.actions


def test_a_pattern_that_is_bound_to_something_else_is_not_shown_as_arming(tmp_path):
    rig, stop = Rig(tmp_path), Pattern("jaw", "halt", ("long", "long"), frozenset({"stop"}))
    rig.host.situation = Situation(events=("jaw.halt", "jaw.press"), patterns=(stop,))
    rig.rest(0.1)
    assert (rig.view["message"], rig.view["rhythm"]) == ("Ready: give the signal to arm.", [])
