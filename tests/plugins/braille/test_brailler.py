"""Chords, and above all no half of one."""

from dataclasses import replace

import pytest
from pydantic import ValidationError

from emgd import Event, Reading
from emgd.testing import Host
from emgd_braille.writing.output import Brailler

SWITCHES = ("d3", "d2", "d1", "d4", "d5", "d6")


class Hands:
    """Gives the output what the engine would."""

    def __init__(self, folder, **settings):
        self.host = Host(folder)
        self.output = self.host.make(Brailler, **{"switches": SWITCHES} | settings)
        self.output.open()
        self.output.release_all()
        self.readings = dict.fromkeys(SWITCHES, Reading(0.0, resting=True))
        self.silent = set()
        self.wait()

    @property
    def text(self):
        return "".join(arguments.get("text") or f"<{arguments['key']}>" for _, arguments in self.host.sent)

    def event(self, source, kind, **details):
        now = self.host.clock.now()
        return Event(source, kind, now, now, now, details)

    def change(self, name, **fields):
        self.readings[name] = replace(self.readings[name], **fields)
        self.output.sense(dict(self.readings))

    def wait(self, seconds=0.02):
        self.host.clock.sleep(seconds)
        now = self.host.clock.now()
        self.readings = {n: r if n in self.silent else replace(r, at=now) for n, r in self.readings.items()}
        self.output.sense(dict(self.readings))
        self.output.tick()

    def down(self, dots):
        for dot in dots:
            self.output.press(self.event(f"d{dot}", "press"))
            self.change(f"d{dot}", held="press", resting=False)

    def up(self, dots):
        for dot in dots:
            self.change(f"d{dot}", held=None, resting=True)

    def chords(self, cells):
        for dots in cells.split():
            self.down(dots)
            self.wait(0.1)
            self.up(dots)
            self.wait()


@pytest.fixture
def hands(tmp_path):
    return Hands(tmp_path)


def test_chords_type_through_the_keyboard(hands):
    hands.chords("6 125 24 2356 1 123456 23456")
    assert hands.text == "Hi a<backspace><enter>"
    assert {action for action, _ in hands.host.sent} == {"keyboard.type", "keyboard.press"}
    assert hands.host.counts == {"corrections": 1}
    assert not hands.host.notices


def test_a_rolled_chord_is_one_and_quick_chords_are_two(hands):
    for step, dots in [
        (hands.down, "1"),
        (hands.down, "2"),
        (hands.up, "1"),
        (hands.down, "3"),
        (hands.up, "23"),
    ]:
        assert hands.text == ""
        step(dots)
    hands.chords("1")
    assert hands.text == "la"


def test_the_order_of_fingers_is_a_setting(tmp_path):
    hands = Hands(tmp_path, order="6 5 4 1 2 3", code="kana", space=6532)
    hands.chords("4 45 5623")
    assert hands.text == "あい "


@pytest.mark.parametrize("late", ["", "4"])
def test_a_pause_or_change_of_mode_types_no_part_of_a_chord(hands, late):
    hands.chords("6")
    hands.down("12")
    hands.output.release_all()
    hands.change("d1", held=None)  # as the engine reads a contraction from before
    hands.change("d2", held=None)
    hands.wait()
    hands.down(late)
    hands.up("12" + late)
    hands.wait()
    assert hands.text == ""
    hands.chords("1")
    assert hands.text == "a"


def test_a_release_that_a_fault_forced_types_nothing(hands):
    hands.down("1")
    hands.change("d1", held=None)
    hands.change("d1", fault="flat")
    hands.wait()
    assert hands.text == ""


def test_nothing_is_typed_while_any_switch_is_out_of_use(hands):
    hands.change("d5", fault="lead_off", resting=False)
    hands.chords("12 1")
    hands.change("d5", fault=None, resting=True)
    hands.chords("15")
    assert hands.text == "e"


def test_a_stalled_sensor_holds_the_chord_back(hands):
    hands.silent = {"d5"}
    hands.chords("12 1")
    assert hands.text == ""


def test_a_pause_types_one_space_but_never_within_a_sign(tmp_path):
    hands = Hands(tmp_path, code="kana", space_after_ms=500)
    for cells in ("1 5", "16", "", "1 256", "1 23"):
        hands.chords(cells)
        hands.wait(0.6)
    assert hands.text == "あが あ。 あ<backspace>"
    hands.chords("1")
    hands.down("1")
    hands.wait(2)
    hands.output.release_all()
    hands.wait(2)
    assert hands.text.endswith(">あ")


def test_a_stroke_types_only_with_all_of_its_own_fingers(tmp_path):
    hands = Hands(tmp_path, switches=())

    def stroke(arrived, count):
        hands.host.clock.sleep(0.15)
        for number in arrived:
            hands.output.finger(number, hands.event("hands", f"finger{number}"))
        if count is not None:
            hands.output.stroke(hands.event("hands", "stroke", fingers=count))

    stroke([3], 2)  # one was dropped
    stroke([2], None)  # its stroke was
    stroke([3, 4], 2)
    assert hands.text == "c"
    for arrived in ([6], [], [3]):  # a capital sign, and a doubtful chord that it was meant for
        stroke(arrived, len(arrived))
    assert hands.text == "ca"


def test_any_events_can_mark_fingers_one_by_one(tmp_path):
    output = (hands := Hands(tmp_path, switches=())).output
    for step in (lambda: output.finger(1, None), output.cancel, lambda: output.finger(3, None)):
        step()
    output.stroke(None)
    output.space(), output.backspace(), output.enter()
    assert hands.text == "a <backspace><enter>"
    output.press(hands.event("d1", "press"))
    assert "switches" in hands.host.notices[0]


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"order": "112345"}, "each of the dots"),
        ({"switches": ["a", "b"]}, "six different"),
        ({"space": "78"}, "from 1 to 6"),
        ({"space": "21"}, "needed for writing"),
        ({"code": "kana", "enter": "456"}, "needed for writing"),
        ({"enter": "2356"}, "two commands"),
    ],
)
def test_bad_settings_are_refused(settings, said):
    with pytest.raises(ValidationError, match=said):
        Brailler.Settings(**settings)
