"""Every release's stored files open whole, and its commands, flags, JSON keys and names still work."""

import json
import shutil
from itertools import takewhile
from pathlib import Path

import pytest

from tests.support.compatibility import READERS, emgd

RELEASES = sorted(file.parent for file in Path(__file__).parent.glob("*/answers.json"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def answers(request, home):
    shutil.copytree(request.param / "home", home)
    return json.loads((request.param / "answers.json").read_text(encoding="utf-8"))


def losses(then, now, place=""):
    """Tables may gain keys, and a parameter that had to be named may gain a place."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            yield from losses(value, now[key], f"{place}/{key}") if key in now else [f"{place}/{key} is gone"]
    elif then not in (now, "*"):
        yield f"{place} was {then!r}, and is {now!r}"


@pytest.mark.parametrize("reader", READERS)
def test_nothing_is_lost(answers, reader):
    assert list(losses(answers.get(reader.__name__, {}), json.loads(json.dumps(reader())))) == []


def test_every_command_takes_its_flags(answers):
    for words in map(str.split, answers["commands"]):
        command = " ".join(takewhile(lambda word: word[0] != "-", words))
        assert f"Usage: emgd {command}" in emgd(*words, "--help")


def test_the_checks_notice_a_loss():
    assert RELEASES
    assert len(list(losses({"a": {"b": 1, "c": [2]}, "d": 3}, {"a": {"c": [2, 4], "e": 5}, "d": 3}))) == 2
    emgd("status", "--no-such-flag", "--help", status=2)
