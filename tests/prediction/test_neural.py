"""The real English model, in its real process."""

import os
import signal
import time

import numpy as np
import pytest

from emgd.prediction import History, LivePredictor
from emgd.writing import Message, find_language
from emgd_english.neural import guesser
from emgd_english.neural.network import Network
from emgd_english.neural.tokenizer import Tokenizer
from emgd_virtual_keyboard.words import Words
from tests.support import models
from tests.support.scanning import install_model
from tests.support.witness import wait_until

KNOWLEDGE = "The capital of France is "


def offers(predictor, text):
    return [(offer.start + offer.rest).strip() for offer in predictor.suggest(text, 6)]


def process_of(predictor):
    return predictor._guesser._helper._process


@pytest.fixture
def predictor(tmp_path):
    install_model("en", tmp_path)
    notices = []
    predictor = LivePredictor("en", notices.append, replacing=True)
    assert predictor.loaded.wait(120)
    assert "Paris" not in offers(predictor, KNOWLEDGE)
    models.link("english")  # it is taken up without a restart
    wait_until(lambda: "Paris" in offers(predictor, KNOWLEDGE), 120)
    yield predictor
    process = process_of(predictor)
    predictor.close()
    assert notices == []
    assert process is None or process.wait(30) is not None


def test_a_tree_of_tokens_gives_what_reading_each_branch_does():
    folder = models.cached("english")
    network, encode = Network(folder), Tokenizer(folder / "tokenizer.json").encode
    assert encode("Hello world") == [19556, 905]
    text, [hot], [cold], [water] = map(encode, ("I would like some", " hot", " cold", " water"))
    network.read(tuple(text))
    network.after([(hot,), (cold,)])
    branches = network.after([(hot, water), (cold, water)])
    for word, branch in zip((hot, cold), branches, strict=True):
        network.read((water,))
        network.read((*text, word, water))
        assert np.abs(network.after([()])[0] - branch).sum() < 0.08
    assert np.abs(branches[0] - branches[1]).sum() > 0.12


def test_it_offers_endings_and_follows_the_conversation_but_never_sees_a_secret(predictor, monkeypatch):
    monkeypatch.setattr(guesser, "WAIT_S", 60)
    monkeypatch.setattr(guesser, "SEARCH_S", 60)
    assert "a time" in offers(predictor, "Once upon ")
    assert "Paris" in Words(predictor, 4).offer(KNOWLEDGE, [])[:4]
    helper, asked = predictor._guesser._helper, []
    monkeypatch.setattr(
        helper, "ask", lambda request, s, ask=helper.ask: asked.append(request) or ask(request, s)
    )
    message = Message(find_language("en"), predictor=predictor)
    for private, text in ((False, "We flew to Lisbon."), (True, "swordfish "), (False, "I loved ")):
        message.private = private
        message.type(text)
        found = message.suggestions(6)
    assert any(offer.rest.startswith("Lisbon") for offer in [*found, *predictor.suggest("I loved L", 6)])
    assert "Lisbon" in str(asked) and "swordfish" not in str(asked)
    wait_until(lambda: "We flew to Lisbon." in History().messages("en"), 60)
    History().forget(["Lisbon"])
    wait_until(lambda: offers(predictor, f"{len(asked)} ") and "Lisbon" not in str(asked[-1]), 60)


@pytest.mark.skipif(os.name != "posix", reason="stops a process by a signal")
def test_when_it_is_late_or_dead_the_other_model_answers_and_it_comes_back(predictor):
    process_of(predictor).send_signal(signal.SIGSTOP)
    started = time.monotonic()
    assert offers(predictor, "Thank ")[0] == "you"
    assert time.monotonic() - started < guesser.DEAD_S / 2
    process_of(predictor).kill()
    assert offers(predictor, "I want ")[0] == "to"
    wait_until(lambda: "Paris" in offers(predictor, KNOWLEDGE), 120)


def test_a_long_conversation_is_cut_seldom_so_that_little_is_read_again(tmp_path):
    asker = guesser.NeuralGuesser(tmp_path, patient=False)
    text = " ".join(f"word{n}" for n in range(600))
    kept = [asker._shortened(text[:end]) for end in range(100, len(text), 8)]
    asker.close()
    assert max(map(len, kept)) <= guesser.CONTEXT
    assert len({each[:20] for each in kept}) < 2.5 * len(text) / guesser.CONTEXT
