"""Reading, the pages of shortcuts, and who is offered them."""

import pytest

from emgd.writing import parse_chord
from emgd_programs import shortcuts
from emgd_scanning.layout import SHIPPED
from tests.support.programs import choose

TURN = ("keyboard.press", {"key": "page_down"})


def test_a_page_turns_at_one_press_however_long_the_reading_took(make):
    rig = make()
    choose(rig, "Programs", "Read")
    assert rig.view["page"]["strip"]
    for seconds in (0.6, 5, 33.3, 600):
        rig.wait(seconds)
        rig.do("select")
    assert rig.sent == [TURN] * 4
    rig.choose("Previous page")
    rig.pick("back")
    assert rig.sent[4:] == [("keyboard.press", {"key": "page_up"})] and rig.view["page"]["name"] == "letters"


@pytest.mark.parametrize("method", ["hold", "step"])
def test_so_it_does_by_holding_and_by_steps(make, method):
    rig = make(method=method)
    keyboard = rig.output.keyboard
    keyboard._offer(shortcuts._reading(), "programs", keyboard.menu, rig.clock.now())
    for _ in range(3):
        rig.wait(100)
        rig.do("select")
        rig.wait(0.2)
        rig.do("release")
    assert rig.sent == [TURN] * 3


def test_a_page_stays_until_a_key_leads_to_writing(make):
    rig = make()
    choose(rig, "Programs", "Browser", "Zoom in", "Zoom in", "Address")
    assert [arguments["key"] for _, arguments in rig.sent] == ["ctrl+plus", "ctrl+plus", "ctrl+l"]
    assert rig.view["page"]["name"] == "letters"
    choose(rig, "Programs", "Browser", "Close tab")
    assert len(rig.sent) == 3 and rig.view["page"]["title"] == "Close this tab?"


@pytest.mark.parametrize("platform", ["linux", "darwin"])
def test_every_shortcut_is_a_chord_that_can_be_pressed(platform, monkeypatch):
    def chords(cells):
        for cell in cells:
            yield from (action.value for action in cell.actions if action.name == "press")
            if isinstance(cell, shortcuts.Link):
                yield from chords(target for _, target in cell.to.leaves())

    monkeypatch.setattr(shortcuts, "SYSTEM", platform)
    found = {parse_chord(chord) for chord in chords(sum(shortcuts.for_program(""), ()))}
    assert len(found) > 30 and (("super", "c") in found) == (platform == "darwin")


@pytest.mark.parametrize("settings", [{"use": "talk"}, {"use": "talk-only"}, {"practice": True}])
def test_whoever_talks_or_practises_is_not_offered_programs(make, settings):
    assert "Programs" not in make(**settings).labels()


def test_a_stored_profile_or_an_old_copy_of_a_layout_gains_the_key_and_moves_none(make, tmp_path):
    old = SHIPPED["en"].read_text()
    (tmp_path / "old.toml").write_text(old.replace('programs = { source = "programs" }', ""))
    for layout in ("en", "old.toml"):
        row = [cell["label"] for cell in make(layout=layout).view["page"]["groups"][-1]]
        assert (
            row[:8] == ["Speak", "Say", "Point", "123", "Edit", "More", "Help!", "Talk"] and "Programs" in row
        )
