"""A few minutes of the benchmark's day of faults, and proof that it can fail."""

import os
import threading
from itertools import cycle

import pytest

from tests.support import fickle
from tests.support.soak import FAULTS, Soak


def test_no_fault_leaves_a_key_a_thread_or_a_descriptor(tmp_path):
    with Soak(tmp_path) as soak:
        for fault in (*FAULTS, *["plugin"] * 8):
            soak.suffer(fault)
        soak.press()
        assert soak.leaked() == (0, 0)
        assert soak.world.struck


def test_it_finds_a_key_that_is_left_held(tmp_path, monkeypatch):
    with Soak(tmp_path) as soak:
        soak.press()
        monkeypatch.setattr(fickle.Keys, "_lift", lambda self, keys: None)
        soak.patience_s = 0.3
        soak.world.unplug()
        with pytest.raises(AssertionError, match="left held"):
            soak.let_go()


def test_it_finds_a_thread_and_a_descriptor_that_are_left(tmp_path):
    over = threading.Event()
    with Soak(tmp_path) as soak, open(os.devnull):  # noqa: PTH123
        threading.Thread(target=over.wait, daemon=True).start()
        soak.patience_s = 0.3
        assert soak.leaked() == (1, 1)
    over.set()


def test_a_press_that_lands_after_its_output_was_restarted_is_let_go(tmp_path):
    with Soak(tmp_path) as soak:
        soak.world.hang("keys", "down")
        soak.until(
            lambda: soak.engine.workers.outputs["keys"]._abandoned, cycle(soak.twitch), "it never hung"
        )
        soak.let_go()
        soak.world.heal()
        assert soak.leaked() == (0, 0)  # so the hung thread has pressed, and left
        assert not soak.world.down
