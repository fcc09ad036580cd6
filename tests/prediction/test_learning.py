import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from emgd import EmgdError
from emgd.prediction import History, LivePredictor, history, live
from tests.support.witness import wait_until


@pytest.fixture
def start(monkeypatch):
    """Predictors with no base model, so that all they suggest was learned."""
    monkeypatch.setattr("emgd_english.language.English.packages", ["not-installed"])
    monkeypatch.setattr(live, "POLL", 0.02)
    predictors = []

    def start(notices=None, **options):
        predictors.append(LivePredictor("en", ([] if notices is None else notices).append, **options))
        assert predictors[-1].loaded.wait(60)
        return predictors[-1]

    yield start
    for predictor in predictors:
        predictor.close()


def knows(predictor, word):
    return any(offer.start + offer.rest == f"{word} " for offer in predictor.suggest(word[:-1], 2))


def stored():
    return list(History().messages("en"))


def test_the_file_is_private():
    History().learn([("en", "hello")])
    assert History().path.stat().st_mode & 0o077 == 0


def test_a_word_that_was_taken_back_is_not_kept(start):
    predictor = start()
    predictor.draft("one wronk ")
    wait_until(lambda: stored() == ["one wronk "], 60)
    predictor.finish("one right")
    wait_until(lambda: stored() == ["one right"], 60)
    assert not knows(predictor, "wronk")


def test_learn_while_running_is_taken_up_and_neither_side_loses(start):
    predictor = start()
    for n in range(10):
        predictor.finish(f"typed {n}")
        History().learn([("en", f"read {n}")])
    wait_until(lambda: len(set(stored())) == 20 and knows(predictor, "read"), 60)
    assert knows(predictor, "typed")


@pytest.mark.parametrize("words", [None, ["secret"]])
def test_forget_while_running_is_not_undone_by_the_message_in_hand(start, words):
    predictor = start()
    predictor.finish("secret one")
    predictor.draft("my secret ")
    wait_until(lambda: len(stored()) == 2, 60)
    History().forget(words)
    wait_until(lambda: not knows(predictor, "secret"), 60)
    predictor.finish("my secret garden")
    wait_until(lambda: "garden" in stored() and not knows(predictor, "secret"), 60)
    assert b"secret" not in History().path.read_bytes()


def test_forget_takes_whole_words_only():
    History().learn([("en", "Ann and Anna (c++)"), ("ja", "ねこがすき")])
    History().forget(["ann", "c++", "ネコ"])
    assert stored() == ["\n and Anna (\n)"]
    assert list(History().messages("ja")) == ["\nがすき"]


def test_a_long_run_is_folded_into_the_model_and_nothing_is_lost(start):
    predictor = start()
    predictor.finish("first")
    for _ in range(10):
        predictor.finish("again " * 150)
    wait_until(lambda: len(stored()) == 11 and len(predictor._recent) < 4, 60)
    assert knows(predictor, "first")


def test_a_kill_in_the_middle_of_a_change_loses_nothing():
    History().learn([("en", "kept")])
    script = """
import os
from emgd.prediction import History
def lines():
    yield from [("en", "half " * 200)] * 5000
    os._exit(1)
History().learn(lines())
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).stderr == b""
    assert stored() == ["kept"]


def test_at_the_limit_old_files_go_before_typed_text(monkeypatch):
    monkeypatch.setattr(history, "LIMIT", 12)
    History().save("en", history.Draft(), "mine")
    assert History().learn([("en", "old1"), ("en", "new1"), ("en", "new2"), ("ja", "あ")]) == 1
    assert stored() == ["mine", "new1", "new2"]


def test_without_learning_stored_words_are_used_but_none_is_added(start):
    History().learn([("en", "known")])
    predictor = start(learning=False)
    predictor.finish("novel")
    predictor.close()
    assert knows(predictor, "known")
    assert not knows(predictor, "novel")
    assert not knows(start(personal=False), "known")
    assert stored() == ["known"]


@pytest.mark.parametrize("fault", ["damaged", "newer"])
def test_an_unusable_file_is_reported_once_and_left_alone(start, fault):
    History().learn([("en", "old")])
    path = History().path
    if fault == "damaged":
        path.write_bytes(b"rubbish" * 1000)
    else:
        with closing(sqlite3.connect(path)) as db:
            db.execute("PRAGMA user_version = 2")
    before, notices = path.read_bytes(), []
    predictor = start(notices)
    predictor.finish("fresh")
    assert knows(predictor, "fresh")
    predictor.close()
    with pytest.raises(EmgdError, match=fault):
        History().learn([("en", "more")])
    assert sum(fault in notice for notice in notices) == 1
    assert path.read_bytes() == before
