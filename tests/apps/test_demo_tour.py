"""The demo's window and its stand-ins, without an engine."""

from types import SimpleNamespace

import pytest
from PySide6.QtCore import Qt

from emgd.apps.demo import panel as module
from emgd.apps.demo.parts import MUSCLE, parts, profile_for
from emgd.apps.demo.sandbox import sandboxed
from emgd.apps.demo.stand_ins import StandIns
from emgd.boards import Library

TALK, BOARD, CLICK = parts()


@pytest.fixture(scope="session")
def qapp_args():
    return ["emgd", "-platform", "offscreen"]


@pytest.fixture
def tour(qtbot, monkeypatch):
    monkeypatch.setattr(module, "LINGER_MS", 1)
    seen = SimpleNamespace(opened=[], tensed=[], attempts=[])
    seen.panel = module.Panel([TALK, BOARD, CLICK], seen.tensed.append)
    qtbot.addWidget(seen.panel)
    seen.panel.opened.connect(seen.opened.append)
    seen.panel.begin(SimpleNamespace(attempt=seen.attempts.append))
    return seen


def test_the_simulated_user_goes_on_only_after_its_aim(tour, qtbot):
    tour.panel.heard.emit("said", "Yes")
    qtbot.wait(30)
    assert tour.opened == [TALK] and tour.attempts[-1] == TALK
    tour.panel.heard.emit("said", f"{TALK.goal} ")
    qtbot.waitUntil(lambda: tour.opened == [TALK, BOARD])
    assert tour.attempts[-1] == BOARD


def test_space_takes_over_and_the_visitor_chooses_the_parts(tour, qtbot):
    qtbot.keyClick(tour.panel, Qt.Key.Key_Space)
    tour.panel.heard.emit("said", TALK.goal)
    qtbot.wait(30)
    for key in "22":
        qtbot.keyClick(tour.panel, key)
    assert tour.tensed == [True, False] and tour.opened == [TALK, BOARD, BOARD]
    assert not any(tour.attempts[1:])


def test_a_click_reaches_only_the_parts_own_buttons(tour, qtbot):
    stage, reached = tour.panel.stage, []
    stage.reached.connect(reached.append)
    qtbot.keyClick(tour.panel, "3")
    qtbot.wait(30)
    stage.measure()
    x, y, __, __ = stage.places["Play"]
    stage.click_at(x - 5, y + 5)
    assert not reached and "nothing was clicked" in stage.result.text()
    stage.click_at(x + 5, y + 5)
    assert reached == ["Play"] and tour.opened == [TALK, CLICK]


def test_no_part_has_anything_that_works_other_programs(home):
    registry = StandIns(dict, print)
    assert not any(source.works_programs for source in registry.offers("sources").values())
    with sandboxed(MUSCLE, registry) as muscle:
        for visit, part in enumerate(parts()):
            profile = profile_for(part, visit, muscle, registry)
            assert {each.keys.plugin for each in profile.outputs.values()} == {"demo", "speech", "scanning"}
            assert bool(Library(profile.person).read().start) == (part == BOARD)
    assert not home.exists()
