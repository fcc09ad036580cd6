"""Sleeping, waking, taking a rhythm back, and saying which gestures were accepted."""

import pytest

from emgd import Event, Situation
from tests.support.gesture_typist import TWO_ARMS, Typist, one_arm

A, B, C = one_arm()[:3]


@pytest.fixture
def typist(tmp_path):
    return Typist(tmp_path, one_arm(), map="one-arm", lock_after=60)


def status(typist):
    typist.keyboard.tick()
    return typist.host.published[-1]["status"]


def test_it_locks_when_idle_and_only_its_sequence_opens_it(typist):
    typist.word("a")
    typist.wait(59)
    assert status(typist) == "live"
    typist.wait(1)
    assert status(typist) == "locked" and typist.labels == ["flexion", "extension", "flexion"]
    typist.make(A, A, A, A, C, B, A, B, C, A, B)
    assert [cell["on"] for cell in typist.cells] == [True, True, False]
    typist.wait(5)
    typist.make(A)
    assert status(typist) == "locked"
    typist.make(B, A)
    assert status(typist) == "live" and typist.text == "a " and typist.board["title"].startswith("Give")
    assert typist.accepted[-3:] == [len(typist.made) - n for n in (3, 2, 1)]


def test_it_locks_when_the_arm_is_busy_and_learns_nothing_from_what_led_up_to_it(typist):
    typist.word("a")
    typist.keyboard.hear({"from": "arm", "busy": True})
    assert status(typist) == "locked" and not typist.accepted


def test_waking_emgd_opens_it(typist):
    typist.wait(60)
    for paused in (True, False):
        typist.host.situation = Situation(events=one_arm(), paused=paused)
        typist.keyboard.hear({"from": "arm", "busy": paused})
        typist.wait(30)
    assert status(typist) == "live"


def test_a_profile_that_asks_for_no_lock_has_none(tmp_path):
    typist = Typist(tmp_path, TWO_ARMS)
    typist.wait(4000)
    typist.keyboard.hear({"from": "left", "busy": True})
    assert status(typist) == "live"


def rhythm(typist, event):
    source, gesture = event.split(".")
    typist.make(*[event] * 4)
    typist.keyboard.hear({"from": source, "rhythm": 4, "gesture": gesture})
    typist.keyboard.observe(Event(source, "help", 0, 0, 0))
    typist.keyboard.tick()


@pytest.mark.parametrize("event", one_arm())
def test_a_rhythm_of_any_gesture_leaves_one_arm_where_it_was(typist, event):
    typist.word("hi")
    typist.group("yo")
    before = typist.board
    rhythm(typist, event)
    assert (typist.text, typist.board) == ("hi ", before)


@pytest.mark.parametrize("event", [event for event in TWO_ARMS if event != "right.grasp"])
def test_a_rhythm_of_any_gesture_but_enter_leaves_two_arms_where_they_were(tmp_path, event):
    typist = Typist(tmp_path, TWO_ARMS)
    typist.press(
        "Shift", "A", "s", "Space", "d", "f", *["Shift"] * (event not in ("left.grasp", "right.release"))
    )
    before = typist.board
    rhythm(typist, event)
    assert (typist.text, typist.board) == ("As df", before)


def test_nothing_is_erased_for_a_rhythm_that_typed_nothing_or_left_the_text(typist, tmp_path):
    typist.word("hi")
    typist.wait(60)
    rhythm(typist, typist.made[-1])
    assert typist.text == "hi "
    two = Typist(tmp_path, TWO_ARMS)
    two.press("a")
    rhythm(two, "right.grasp")
    assert two.text == "a" + "<enter>" * 4


def test_words_that_stand_are_accepted_and_deleted_ones_never(tmp_path):
    typist = Typist(tmp_path, TWO_ARMS)
    typist.press("a", "s", "Space", "d", "f", "Space", *["Backspace"] * 3, "g", "h", "Backspace", "Space")
    assert not typist.accepted
    typist.press(*["j", "Space"] * 3)
    assert typist.accepted == [0, 1, 2]
    typist.press("k")
    typist.keyboard.release_all()
    assert typist.accepted == [0, 1, 2, 9, *range(12, 19)]


def test_groups_that_were_corrected_and_private_words_are_not_accepted(typist):
    typist.group("z")
    typist.pick("Delete")
    typist.word("a")
    word = list(range(2, len(typist.made)))
    typist.keyboard.release_all()
    assert typist.accepted == word
    typist.menu("Keys", "Private")
    typist.word("a")
    typist.keyboard.release_all()
    assert typist.accepted == word


def test_a_page_that_was_left_by_back_is_not_accepted(typist):
    typist.pick("Choose")
    typist.pick("Back")
    typist.word("a")
    typist.keyboard.release_all()
    assert typist.accepted == list(range(2, len(typist.made)))


@pytest.mark.parametrize("undone", ["Shift", "Top row"])
def test_a_row_or_modifier_that_was_taken_off_again_is_not_accepted(tmp_path, undone):
    typist = Typist(tmp_path, TWO_ARMS)
    typist.press(undone, undone, "a", "Space")
    typist.keyboard.release_all()
    assert typist.accepted == [2, 3]


def test_the_rhythm_that_wakes_emgd_erases_nothing(tmp_path):
    typist = Typist(tmp_path, TWO_ARMS)
    typist.press("a", "a")
    typist.keyboard.release_all()  # as a pause from the tray does
    source, gesture = typist.made[-1].split(".")
    typist.keyboard.hear({"from": source, "rhythm": 4, "gesture": gesture})
    assert typist.text == "aa"
