"""The simulated user against the real keyboard, with a clock that is only a number."""

import random
from pathlib import Path

import pytest

from emgd_scanning.describe import view_of
from emgd_scanning.keyboard import Keyboard
from emgd_scanning.layout import load_layout
from emgd_scanning.preferences import of_profile
from emgd_scanning.reader import writes
from emgd_scanning.settings import ScanningSettings


@pytest.mark.parametrize("slips", [0, 0.15])
def test_it_writes_the_phrase_and_mends_its_slips(slips):
    settings, chance = ScanningSettings(practice=True, rest=0, page_loops=0), random.Random(1)
    keyboard = Keyboard(settings, load_layout("en", Path()), of_profile(settings), None, print, set())
    keyboard.start(now := 0)
    texts = [""]
    while texts[-1] != "how are you":
        assert now < 5000, texts[-1]
        view = view_of(keyboard, "scanning")
        keyboard.method.confirm(view["lit"]["id"])
        on_letters = view["page"]["entered"] in range(4)
        if writes(view, view["text"], "how are you") or (on_letters and chance.random() < slips):
            keyboard.select(now, now)
        else:
            keyboard.tick(now := keyboard.method.due)
        texts.append(keyboard.message.shown)
    assert any(not "how are you".startswith(text) for text in texts) == bool(slips)
