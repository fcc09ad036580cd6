"""Clocks on the real keyboard, their lesson, and the simulated users who try every method."""

import json
import random
from dataclasses import replace
from pathlib import Path

import pytest
from typer.testing import CliRunner

from emgd import EmgdError, offered
from emgd.selection import Dial, Menu, Simulation, Target, Timing, User, simulated_users
from emgd_scanning.commands import app
from emgd_scanning.layout import load_layout
from emgd_scanning.overlay.overlay import compose
from emgd_scanning.overlay.scene import Area, Screen
from emgd_scanning.simulation import simulate
from tests.support.picture_boards import board, give

SCREENS = [Screen(Area(0, 0, 1920, 1080), Area(0, 0, 1920, 1080))]
PHRASES = dict(enumerate(["It is hot.", "Can you open the door?"]))


def tense_at_noon(rig, route, late=0.05, detection=0.0):
    while not rig.view["clocks"]:
        rig.wait(0.1)
    clock = next(clock for clock in rig.view["clocks"] if clock["route"] == route)
    rig.wait(clock["noon"] + late + detection - rig.clock.now())
    rig.do("select", began=detection)


def win(rig, route, **timing):
    keyboard = rig.output.keyboard
    before = keyboard.last_choice
    for presses in range(1, 12):
        tense_at_noon(rig, route, **timing)
        if keyboard.last_choice is not before:
            return presses
    raise AssertionError("it never won")


def choose(rig, *labels, **timing):
    for label in labels:
        rows = [[cell["label"] for cell in cells] for cells in rig.view["page"]["groups"]]
        route = next([number, row.index(label)] for number, row in enumerate(rows) if label in row)
        presses = win(rig, route, **timing)
    return presses


@pytest.fixture
def rig(make):
    rig = make(method="clocks")
    win(rig, [])  # out of the lesson
    return rig


def test_the_lesson_comes_once_types_nothing_and_teaches_a_late_users_timing(make):
    rig = make(method="clocks")
    choose(rig, "Star", "Star", "A", late=0.35)
    assert rig.view["page"]["title"].startswith("3/6") and "Try again" in rig.view["notice"]
    choose(rig, *["Star"] * 4, late=0.35)
    assert (rig.view["page"]["name"], rig.sent) == ("letters", [])
    rig = make(method="clocks")
    assert rig.output.keyboard.method.timing.learned["clock_late"] == pytest.approx(0.35, abs=0.08)
    choose(rig, "q", "More", "Settings", "Lesson", late=0.35)
    assert (rig.field, rig.view["page"]["name"]) == ("q", "lesson")


def test_a_press_is_dated_by_its_onset_however_slow_the_detector(rig):
    for label, detection in zip("zebra", (0.9, 0.0, 0.5, 1.2, 0.1), strict=True):
        assert choose(rig, label, detection=detection) >= 2
    assert rig.field == "zebra"


def test_a_stray_press_in_the_middle_of_a_choice_costs_only_time(rig):
    rng = random.Random(0)
    for _ in range(15):
        tense_at_noon(rig, [2, 1])
        rig.wait(rng.uniform(0.4, 3))
        rig.do("select")
        choose(rig, "e")
    assert rig.field == "e" * 15


def test_five_minutes_of_twitches_at_rest_type_nothing(rig):
    rng, before = random.Random(1), rig.output.keyboard.last_choice
    for _ in range(25):
        rig.wait(rng.expovariate(5 / 60))
        rig.do("select")
    assert rig.output.keyboard.last_choice is before
    rig.wait(60)
    assert (rig.view["status"], rig.view["clocks"]) == ("waiting", [])


def test_clocks_that_were_never_painted_choose_nothing(rig):
    rig.paints = False
    for _ in range(6):
        tense_at_noon(rig, [0, 0])
        rig.wait(rig.output.keyboard.method.timing.step)
        rig.output.keyboard.start(rig.clock.now())
        rig.settle()
    assert rig.sent == []


def test_clocks_aim_the_pointer_and_every_target_has_its_own_face(rig):
    def check_faces():
        rig.wait(0.5)
        scene = compose(rig.view, SCREENS, "")
        areas = [face.area for face in scene.faces]
        assert len(areas) == len(rig.view["clocks"]) > 1
        assert all(area.within(scene.window) == area and area.width >= 24 for area in areas)
        assert not any(a.shared(b) for at, a in enumerate(areas) for b in areas[:at])

    check_faces()
    choose(rig, "Point")
    while rig.view["pointer"]:
        check_faces()
        win(rig, [0 if "→" in rig.view["pointer"]["keys"] else 1])
    assert [action for action, _ in rig.sent] == ["mouse.point_at", "mouse.click"]


def test_every_cell_of_a_picture_board_has_a_clock(make):
    give(board(["I", "like"], ["cat", "dog"], strip=True, quiet=True))
    rig = make(method="clocks")
    win(rig, [])
    choose(rig, "cat")
    rig.wait(0.5)
    areas = {face.area for face in compose(rig.view, SCREENS, "").faces}
    assert len(areas) == len(rig.view["clocks"]) > 4
    scene = compose(rig.view, SCREENS, "")
    cat = next(box for box in scene.boxes if box.face and box.face.label == "cat")
    assert (cat.face.fill or "#ffffff") in {face.ground for face in scene.faces}
    choose(rig, "Speak")
    assert rig.said == ["cat"]


def test_one_press_never_chooses_even_the_only_target():
    menu = Menu([Target("yes")])
    method = offered("methods")["clocks"](Timing(rest=0, learned={"clock_spread": -1, "clock_late": 0}), menu)
    method.start(menu, 0)
    choices = []
    for _ in range(2):
        method.confirm(method.frame.id)
        noon, *_ = dial = method.frame.dials[(0,)]
        assert dial == Dial(noon, 2.6, bool(choices))
        choices.append(method.select(noon, noon))
    assert choices[0] is None and choices[1].route == (0,)


def typing(user, method="auto", **changes):
    return simulate(PHRASES, load_layout("en", Path()), None, user, method, **changes)


@pytest.mark.parametrize("method", ["auto", "hold", "step", "clocks"])
def test_a_simulated_user_finishes_by_every_method_and_a_slower_one_takes_longer(method):
    quick, slow = (typing(simulated_users()[name], method) for name in ("quick", "slow"))
    assert quick.characters == slow.characters == 32
    assert slow.seconds > 1.5 * quick.seconds


def test_strays_mislead_a_scan_and_not_the_clocks():
    user = replace(simulated_users()["quick"], strays=5)
    scan, clocks = typing(user), typing(user, "clocks")
    assert scan.wrong + typing(user, seed=1).wrong > 10 and clocks.wrong <= 1
    assert scan.seconds > typing(simulated_users()["quick"]).seconds


def test_looking_takes_time_and_missed_presses_take_strength():
    user = User(reaction=0.4, spread=0, clock_spread=0, finding=0, reading=0, recovery=0, missed=0)
    flawless = typing(user)
    assert (flawless.wrong, flawless.presses) == (0, flawless.choices)
    assert typing(replace(user, finding=3)).seconds > 1.3 * flawless.seconds
    assert typing(replace(user, missed=0.3)).presses > 1.2 * flawless.presses
    assert Simulation(user).now == 0


def test_estimate_times_a_named_user_and_refuses_an_unknown_one(tmp_path):
    (path := tmp_path / "phrases.txt").write_text("it is hot\n")

    def estimate(*options):
        return CliRunner().invoke(app, ["estimate", str(path), "--no-prediction", "--json", *options])

    figures = json.loads(estimate("--method", "clocks", "--user", "typical").stdout)
    assert (
        0.03 < figures["chars_per_s"] < 0.3 and figures["presses_per_char"] >= 2 and figures["errors"] < 0.2
    )
    assert "errors" not in json.loads(estimate("--method", "hold").stdout)
    for options in (["--user", "typicl"], ["--method", "clock"], ["--strays", "1"]):
        assert isinstance(estimate(*options).exception, EmgdError)
