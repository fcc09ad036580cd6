"""A conversation in the middle of a letter, by simulated EMG alone, on a real desktop."""

import os

import pytest

from emgd import Person
from emgd.boards import PhraseBank
from emgd_scanning.reader import leads_to, writes
from tests.end_to_end.test_typing import running, work
from tests.support.overlay import Form, window_manager

WORD = "ah"


def listener(folder):
    """The environment of a speech program that only notes what it is given, and a way to read that."""
    program = folder / "bin/espeak-ng"
    program.parent.mkdir()
    program.write_text('#!/bin/sh\n{ cat; echo; } >> "$0.heard"\n')
    program.chmod(0o755)
    (heard := program.with_name("espeak-ng.heard")).touch()
    return {"PATH": f"{program.parent}:{os.environ['PATH']}"}, lambda: heard.read_text().split()


def towards(view, **keys):
    """Whether the light leads to the key that is wanted on this page. From any other page, the way is back."""
    label = keys.get(view["page"] and view["page"]["name"])
    return leads_to(view, lambda cell: cell["label"] == label)


@pytest.mark.timeout(400)
def test_a_conversation_and_a_restart_leave_the_letter_untouched(sensor, display, tmp_path):
    env, heard = listener(tmp_path)

    def kept():
        return [phrase for topic in PhraseBank(Person(), "en").topics().values() for phrase in topic.phrases]

    def letter():
        return form.seen()["texts"][0]

    def talk(wanted, done):
        work(
            sensor,
            eyes,
            lambda view: wanted(view) if view["talking"] else towards(view, letters="Talk"),
            done,
        )

    def write(text):
        def wanted(view):
            return towards(view, letters="Type") if view["talking"] else writes(view, letter(), text)

        work(sensor, eyes, wanted, lambda: letter() == text)

    def with_message(view, **keys):
        message = view["text"][view["finished"] :]
        return towards(view, **keys) if message == WORD else writes(view, message, WORD)

    with window_manager(display), Form(display) as form:
        with running(sensor, display.env | env) as (_, eyes):
            write("t")
            talk(lambda view: towards(view, letters="Yes"), lambda: "Yes" in heard())
            talk(
                lambda view: with_message(view, letters="More", talk_more="Keep phrase"),
                lambda: WORD in kept(),
            )
            talk(lambda view: with_message(view, letters="Speak"), lambda: WORD in heard())
        spoken = heard().count(WORD)
        with running(sensor, display.env | env) as (_, eyes):
            assert eyes.view["talking"]
            talk(
                lambda view: towards(view, letters="Phrases", topics="My phrases", topic=WORD),
                lambda: heard().count(WORD) > spoken,
            )
            assert letter() == "t"
            write("ta")
