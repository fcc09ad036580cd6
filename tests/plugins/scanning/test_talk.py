"""A conversation, and the letter that waits meanwhile."""

from dataclasses import replace
from pathlib import Path

import pytest

from emgd import Call, Person
from emgd.writing import Message, Privacy
from emgd_scanning.layout import load_layout
from emgd_scanning.output import Scanning
from emgd_scanning.said import Said
from emgd_scanning.settings import ScanningSettings

REACTION_S = 0.5


@pytest.fixture
def rig(make):
    return make(use="talk")


def to_programs(rig):
    return [action for action, _ in rig.sent if action.startswith(("keyboard.", "mouse."))]


def cost(rig, *labels):
    """Presses and seconds at the default pace, from just after a key."""
    presses, began = rig.presses, rig.clock.now()
    rig.choose(*labels, reaction=REACTION_S)
    return rig.presses - presses, rig.clock.now() - began


def test_a_conversation_interrupts_a_letter_and_neither_touches_the_other(make):
    rig = make(rest=0)
    rig.write("dear an")
    assert (rig.view["talking"], rig.view["destination"]) == (False, "Typing")
    rig.choose("Talk")
    assert (rig.view["talking"], rig.view["destination"], rig.view["text"]) == (True, "Talking", "")
    rig.write("my neck")
    rig.choose("Undo", "Delete", "Enter", "Speak", "Undo", "Undo", "Undo", "a", "Type", "n")
    assert rig.field == rig.view["text"] == "dear ann" and len(to_programs(rig)) == 8
    assert rig.said == ["my ne"]


@pytest.mark.parametrize(("message", "seconds"), [("", 4), ("my ne", 11)])
@pytest.mark.parametrize("answer", ["Yes", "No"])
def test_yes_and_no_take_two_presses_and_keep_the_message(rig, message, seconds, answer):
    rig.write(message)
    presses, took = cost(rig, answer)
    assert (presses, rig.said, rig.output.keyboard.message.text) == (2, [answer], message) and took < seconds
    assert cost(rig, "Yes")[1] < 2


def test_the_row_for_answers_costs_a_writer_no_step(make):
    costs = [make(use=use, learning=False) for use in ("type", "talk")]
    for rig in costs:
        rig.choose("t")
    assert cost(costs[0], "h", "e") == pytest.approx(cost(costs[1], "h", "e"))


def test_a_profile_that_talks_can_answer_while_it_types_too(rig):
    rig.choose("Type", "h")
    assert cost(rig, "No")[0] == 2
    rig.choose("i")
    assert (rig.said, rig.field, rig.view["text"]) == (["No"], "hi", "hi")


def test_the_furthest_phrase_of_every_topic_takes_six_presses_and_under_thirty_seconds(rig):
    for topic in load_layout("en", Path()).topics.values():
        rig.choose("t")  # in the middle of a message is the slowest
        presses, took = cost(rig, "Phrases", topic.label, topic.phrases[-1])
        assert rig.said[-1] == topic.phrases[-1] and presses <= 6 and took < 30


def test_a_long_topic_has_a_key_for_each_of_its_pages(make):
    rig = make(use="talk", phrases=[f"Phrase {number}" for number in range(450)])
    presses, took = cost(rig, "Phrases", "My phrases 25", "Phrase 449")
    assert (presses, rig.said) == (6, ["Phrase 449"]) and took < 30


def test_the_message_is_corrected_anywhere_and_spoken_whole(make):
    rig = make(use="talk", rest=0)
    rig.write("my leg hurts")
    rig.choose("Enter", "a", "Correct", "Word left", "Word left", "Delete word", "ABC")
    assert rig.view["selection"] == (3, 3)
    rig.choose(*"arm", "Space", "Correct", "Home", "Forward delete", "←", "Undo", "End", "→", "Speak")
    assert rig.said == ["my arm hurts\na"] and rig.view["page"]["name"] == "letters"
    assert not to_programs(rig)


def test_stop_again_clear_and_wait(rig):
    rig.choose("h", "i", "Speak", "Stop", "Again", "a", "Wait", "Clear")
    assert [action for action, _ in rig.sent] == ["speech.say", "speech.hush", "speech.say", "speech.say"]
    assert rig.said == ["hi", "hi", "Please wait, I am writing"] and rig.view["text"] == ""
    rig.choose("Undo")
    assert rig.view["text"] == "a"


def test_the_history_outlasts_a_restart_and_can_be_pruned(make, rig):
    rig.choose("h", "i", "Speak", "Yes", "o", "h", "Speak", "a", "h", "Speak")
    rig = make(use="talk")
    rig.choose("History")
    assert [label for label in rig.labels() if label] == ["ah", "oh", "hi", "Arrange"]
    rig.choose("hi", "History", "Arrange", "oh", "Remove", "History", "Arrange", "ah", "Into the message")
    assert (rig.said, rig.view["text"], Said(Person()).messages) == (["hi"], "ah ", ["hi", "ah"])
    rig.choose("History", "Arrange", "Forget all", "Forget all")
    assert Said(Person()).messages == []


def test_forgetting_a_word_forgets_the_messages_that_had_it():
    said = Said(Person())
    for text in ("I have HIV", "I shiver"):
        said.add(text)
    said.keep_draft("hiv test")
    said.forget(["hiv"])
    assert (said.messages, said.draft) == (["I shiver"], "")


def test_a_restart_keeps_the_unfinished_message_and_the_place(make):
    make().choose("Talk", "h", "i")
    rig = make()
    assert (rig.view["talking"], rig.view["text"]) == (True, "hi")


@pytest.mark.parametrize("setting", [{"learning": False}, {"practice": True}])
def test_without_learning_nothing_that_is_said_is_stored(make, setting):
    make(use="talk", **setting).choose("h", "i", "Speak", "a")
    assert not list(Person().folder("scanning").glob("said*"))


def test_a_private_message_is_neither_shown_spoken_nor_stored_but_the_user_can_still_answer(rig):
    Privacy().set(True)
    rig.choose("q", "z", "Speak", "Show", "Yes", "Clear", "End private", "Undo")
    assert rig.said == ["Yes"] and Said(Person()).draft == ""
    assert not any("q" in view["text"] + (view["large"] or "") for view in rig.host.published)


def test_a_password_typed_meanwhile_does_not_cost_the_unfinished_message(make, rig):
    rig.choose("h", "i", "Type", "More", "Private", "q")
    rig = make(use="talk")
    rig.choose("More", "Private", "Talk")
    assert rig.view["text"] == "hi"


def test_a_full_message_is_not_thrown_away(rig):
    rig.output.keyboard.message.load("a" * Message.LONGEST)
    rig.choose("t")
    assert len(rig.view["text"]) == Message.LONGEST and "full" in rig.view["notice"]


def test_the_listener_sees_what_was_said_until_the_user_writes_on(rig):
    rig.choose("h", "Show")
    assert rig.view["large"] == "h"
    rig.choose("Wait")
    assert rig.view["large"] == "Please wait, I am writing"
    rig.choose("i")
    assert rig.view["large"] == "hi"
    rig.choose("Type")
    assert rig.view["large"] is None


@pytest.mark.parametrize("use", ["type", "talk"])
def test_a_finished_message_leaves_the_screen_after_a_minute(make, use):
    rig = make(use=use)
    rig.choose("h", "i", "Speak")
    rig.wait(55)
    assert rig.view["text"].strip() == "hi" and rig.view["finished"] >= 2
    rig.wait(10)
    assert rig.view["text"] == rig.view["notice"] == ""


def test_talk_only_needs_only_speech_and_has_no_way_to_type(make):
    assert Scanning.needs(ScanningSettings(use="talk-only")) == ["speech"]
    assert "Type" not in make(use="talk-only").labels()


def test_the_numbers_have_a_question_mark(make):
    rig = make()
    rig.choose("123", "?")
    assert rig.field == "?"


@pytest.mark.parametrize(
    ("echo", "heard"),
    [
        ("off", []),
        ("letters", ["h", "i", "Space", "Delete"]),
        ("words", ["hi", "Delete"]),
        ("both", ["h", "i", "hi", "Delete"]),
    ],
)
def test_echo(make, echo, heard):
    rig = make(echo=echo)
    rig.choose("h", "i", "Space", "Delete", "More", "Private", "q", "Space")
    assert rig.texts("speech.echo") == heard


def test_ending_private_does_not_echo_the_secret(make):
    rig = make(echo="letters", use="talk")
    Privacy().set(True)
    rig.choose("q", "z", "End private")
    assert rig.texts("speech.echo") == []


def test_a_click_is_not_echoed_as_the_deletion_of_the_message(make):
    rig = make(echo="letters")
    rig.choose("h", "More", "Mouse", "Click")
    assert rig.texts("speech.echo") == ["h"]


def test_a_password_field_is_forgotten_with_the_keyboard_that_watched_it(rig):
    Privacy().password_field = True
    rig.output.close()
    assert not Privacy().password_field


def test_suggestions_are_read_out_before_the_light_and_its_cues_go_on(make):
    rig = make(use="talk", spoken_suggestions=True, cues=True)
    rig.choose(*"iaip")
    assert rig.sent[-1] == ("speech.echo", {"text": "I am in pain"})
    rig.wait(0.9)
    assert rig.lit is None
    rig.wait(0.2)
    assert rig.sent[-1] == ("speech.cue", {"text": "I am in pain"})


def sounding(rig, kind):
    rig.host.situation = replace(rig.host.situation, call=kind and Call(kind, "Calling for help", 0))
    rig.settle()


def test_a_call_is_shown_and_stopped_in_two_presses_but_never_by_pressing_blindly(make):
    rig = make()
    rig.choose("More", "Settings")
    sounding(rig, "help")
    assert rig.view["call"] == "Calling for help"
    for _ in range(20):
        rig.wait(0.8)
        rig.do("select")
    rig.choose("Help!", "Keep calling")
    assert rig.sent == []
    assert cost(rig, "Stop the call", "Stop the call") == (2, pytest.approx(3, abs=0.1))
    assert rig.sent == [("daemon.silence", {})]
    sounding(rig, None)
    assert "Stop the call" not in rig.labels()


def test_the_badge_shows_a_call_and_how_to_stop_it(rig):
    rig.host.situation = replace(rig.host.situation, paused=True)
    sounding(rig, "help")
    rig.wait(1)
    assert (rig.view["status"], rig.view["call"], rig.lit) == ("paused", "Calling for help", None)
    assert "rhythm" in rig.view["remarks"]
