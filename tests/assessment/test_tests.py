"""The tests' own logic, on the real keyboard, with the time told to them."""

import pytest

from emgd.assessment import rules
from emgd.assessment.garden import ADMIRE_S, AWAY_S, POTS, Garden
from emgd.assessment.keyboard_tests import LOOK_S, ScanTest, TypingTest, scored
from emgd.assessment.keyboards import Keyboard
from emgd.assessment.results import ScanResult, SwitchResult, TypingResult
from emgd.assessment.switch_test import REST_S, SwitchTest
from emgd.selection import Sandbox, route_to
from tests.support.assessment import (
    ONE_MUSCLE,
    profile_of,
    scan_test,
    switch_test,
    typing_test,
    user_called,
)


@pytest.fixture(scope="module")
def profile():
    return profile_of()


def until(test, state, now):
    while test.state != state:
        test.tick(now := now + 0.05)
    return now


def lit(test, route, now):
    """Wait, as the window would show it, until the light is on the way to `route`."""
    while not ((frame := test.method.frame) and frame.lit and frame.lit == route[: len(frame.lit)]):
        test.tick(now := test.method.due)
    test.method.confirm(frame.id)
    return now


def choose(test, wanted, now):
    for _ in ("row", "key"):
        menu = test.method.menu
        now = lit(test, route_to(menu, next(key for _, key in menu.leaves() if wanted(key))), now) + 0.5
        test.select(now, now)
    return now


def test_the_switch_test_tells_hits_misses_and_false_presses_apart():
    test = SwitchTest(result := SwitchResult(), 0, cues=3, seed=1)
    now = until(test, "go", 0)
    test.select(now + 0.05, now + 0.1)  # it was already on its way, so the cue comes again
    test.release(now + 0.2, now + 0.2)
    now = until(test, "go", now + 0.2)
    test.select(now + 0.4, now + 0.5)
    test.tick(now + 0.6, strength=0.8)
    test.release(now + 0.8, now + 0.8)
    test.select(now + 0.9, now + 1)
    test.release(now + 1.1, now + 1.1)
    now = until(test, "rest", now + 1.1)
    assert not result.finished
    assert until(test, "done", now) == pytest.approx(now + REST_S, abs=0.1) and result.finished
    assert [tuple(dict(each).values()) for each in result.answers] == [(0.4, 0.3, 0.8), *[(None,) * 3] * 2]
    assert [(each.length, each.after) for each in result.false_presses] == [(0.1, None), (0.1, 0.2)]
    assert result.missed == pytest.approx(2 / 3)


def test_a_fault_is_no_miss_and_a_tense_muscle_gets_no_cue():
    test = SwitchTest(result := SwitchResult(), 0)
    now = until(test, "go", 0)
    test.interrupt(now + 60)
    test.select(now + 60, now + 60)
    test.tick(now + 70)
    assert (test.state, result.count) == ("wait", 0) and result.seconds == pytest.approx(now + 10)


def test_it_measures_a_simulated_user_as_they_are():
    result = switch_test(user_called("slow", missed=0.2, strays=6), cues=200)
    assert result.reaction == pytest.approx(1.05, rel=0.1) and result.release == pytest.approx(0.5, rel=0.1)
    assert result.missed == pytest.approx(0.2, abs=0.07) and result.false_rate == pytest.approx(6, rel=0.35)


def test_tiring_is_found_and_chance_is_seldom_taken_for_it():
    user = user_called("typical")
    assert rules.tired(switch_test(user, strength=lambda number: 1 - 0.05 * number))
    assert sum(rules.tired(switch_test(user, seed)) for seed in range(40)) <= 3


def test_the_scanning_test_counts_a_late_press_and_its_reaction(profile):
    sandbox = Keyboard.of(profile).sandbox(suggestions=False, step=1.0)
    test = ScanTest(result := ScanResult(), sandbox, 0)
    assert isinstance(sandbox, Sandbox) and sandbox.method.due > LOOK_S
    now = choose(test, lambda key: key == test.key, 0)
    row = test.wanted[0]
    now = lit(test, (row + 1,), lit(test, (row,), now)) + 0.2
    test.select(now, now)
    now = lit(test, (0,), now) + 0.3
    test.select(now, now)
    test.stop(now)
    assert [(each.right, each.wrong, each.passed, each.presses) for each in result.attempts] == [
        (True, 0, 0, 2),
        (False, 2, 1, 2),
    ]
    assert result.reactions[-1] == 1.2 and not result.finished and result.rate == 0


def test_a_client_who_never_presses_is_not_kept_for_ever(profile):
    test = ScanTest(result := ScanResult(), Keyboard.of(profile).sandbox(suggestions=False), 0, keys=2)
    for now in range(100):
        test.tick(now)
    assert test.done and [each.right for each in result.attempts] == [False, False]


@pytest.mark.parametrize("method", ["auto", "hold", "step", "clocks"])
def test_every_method_can_be_tested(profile, method):
    user = user_called("quick", missed=0)
    scan, typing = scan_test(profile, user, method=method), typing_test(profile, user, method=method)
    assert scan.finished and scan.right == 1 and typing.finished
    assert typing.total("characters") == len("the tea is too hot") and typing.total("left") == 0
    assert typing.rate == pytest.approx(18 / 5 / (typing.total("seconds") / 60))


@pytest.mark.parametrize("layout", ["en", "en-abc", "de", "es", "fr", "kana"])
def test_every_phrase_has_only_keys_of_the_first_page(layout):
    profile = profile_of(ONE_MUSCLE.replace('layout = "en"', f'layout = "{layout}"'))
    sandbox = Keyboard.of(profile).sandbox(suggestions=False)
    keys = {key.value_of("type") for _, key in sandbox.method.menu.leaves()}
    assert len(sandbox.phrases) >= 6 and set("".join(sandbox.phrases)) <= keys


def test_a_slip_onto_another_key_is_an_error_and_does_nothing(profile, tmp_path):
    sandbox = Keyboard.of(profile).sandbox(suggestions=False)
    test, now = TypingTest(result := TypingResult(), sandbox, 0, ["tea", "no"]), 0
    for wanted in (("type", "t"), ("clear", ""), ("alarm", ""), ("type", "x"), ("type", "a")):
        found = lambda key: key.value_of(wanted[0]) == wanted[1] or key.name == wanted[0]  # noqa: B023, E731
        now = choose(test, found, now)
    assert sandbox.text == "Txa"
    test.interrupt(now + 100)
    test.stop(now + 100)
    [copy] = result.copies
    assert (copy.keys, copy.wrong, copy.characters, copy.left) == (5, 4, 2, 1) and copy.seconds < now


@pytest.mark.parametrize(
    ("typed", "score"),
    [
        ("", (0, 0)),
        ("The ", (3, 0)),
        ("the tea", (7, 0)),
        ("te tea", (6, 1)),
        ("xxthe", (3, 2)),
        ("zz", (0, 2)),
    ],
)
def test_what_was_typed_is_scored_against_the_start_of_the_phrase(typed, score):
    assert scored(typed, "the tea") == score


def test_in_the_first_lesson_every_press_grows_a_flower():
    garden = Garden("any", 0)
    for now in range(POTS + 1):
        garden.select(now, now)
        assert now in garden.flowers.values()
    assert garden.gardens == 1


def test_the_later_lessons_wait_for_the_cloud():
    waiting, choosing = Garden("wait", 0), Garden("choose", 0, step=2)
    for now in (1, AWAY_S + 1, AWAY_S + 2):
        waiting.select(now, now)
    assert list(waiting.flowers) == [0]
    choosing.select(5.9, 6.1)
    assert list(choosing.flowers) == [2]
    for now in range(13, 25, 2):
        choosing.select(now, now)
    choosing.tick(25 + ADMIRE_S)
    assert (choosing.flowers, choosing.gardens) == ({}, 1)
