"""With the real library, and its own two boards that need no hardware."""

import os
import subprocess
import sys
import threading
import tty

import numpy as np
import pytest
from pydantic import ValidationError

from emgd import EmgdError, EndOfSignal
from emgd_brainflow.device import BrainFlow
from tests.support.boards import emg, presses
from tests.support.contractions import real_and_simulated

brainflow = pytest.importorskip("brainflow")


def test_the_synthetic_board(make):
    board = make(BrainFlow, board="SYNTHETIC_BOARD")
    signal, blocks = board.open(), []
    while sum(map(len, blocks)) < 50:
        blocks.append(board.read())
    assert (signal.rate, len(signal.channels), signal.units[0]) == (250, 16, "µV")
    assert np.concatenate(blocks).std(axis=0).min() > 0
    assert not BrainFlow.is_live(board.settings)
    assert BrainFlow.is_live(BrainFlow.Settings(board="cyton"))


@real_and_simulated
def test_the_playback_board_carries_a_recording_to_its_presses_and_ends(source, make, tmp_path):
    _, _, stream, onsets = emg(source, 250)
    table = np.zeros((24, len(stream)))
    # BrainFlow keeps the pace of the time stamps, so close ones make the test quick.
    table[0], table[1], table[22] = np.arange(len(stream)) % 256, stream, 1e9 + np.arange(len(stream)) / 5000
    brainflow.DataFilter.write_file(
        np.delete(table, [100, 101], axis=1).copy(), str(tmp_path / "cyton.csv"), "w"
    )
    board = make(BrainFlow, board="playback", file="cyton.csv", recorded_with="cyton")
    assert board.open().rate == 250 and not BrainFlow.is_live(board.settings)
    blocks = []
    with pytest.raises(EndOfSignal):
        while True:
            blocks.append(board.read())
    samples = np.concatenate(blocks)[:, 0]
    assert np.flatnonzero(samples != stream).tolist() == [100, 101]
    assert presses(samples, 250, emg(source, 250)) == pytest.approx(onsets + 0.1, abs=0.2)


@pytest.mark.parametrize(
    "settings",
    [
        {"streamer_params": "file://notes.txt:w"},
        {"other_info": "library.so"},
        {"port": "notes.txt"},
        {"port": "/dev/ttyS0/../../tmp/notes.txt"},
        {"file": "notes.txt"},
        {"board": "streaming_board"},
    ],
)
def test_a_profile_cannot_name_a_file_to_write_or_code_to_load(make, settings):
    with pytest.raises(ValidationError):
        make(BrainFlow, **{"board": "cyton", **settings})


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"board": "cytn"}, "did you mean 'cyton'"),
        ({"board": "cyton"}, "its 'port' or 'address'"),
        ({"board": "playback", "recorded_with": "cyton", "file": "notes.txt"}, "24 columns"),
        ({"board": "playback", "recorded_with": "cyton", "file": "."}, "not a file"),
        ({"board": "playback", "recorded_with": "cyton", "file": "notes.txt\0"}, "not a file"),
        ({"board": "playback", "recorded_with": "cyton", "file": r".\notes.txt"}, "24 columns"),
        ({"board": "playback", "recorded_with": "cyton", "file": r"\\host\notes.txt"}, "another computer"),
    ],
)
def test_what_cannot_be_opened_gets_a_remedy(make, tmp_path, settings, words):
    (tmp_path / "notes.txt").write_text("1\t2\nthree\n")
    with pytest.raises(EmgdError, match=words):
        make(BrainFlow, **settings).open()


class Cyton(threading.Thread):
    """Answers BrainFlow on a pseudo-terminal as the board does, and then sends 100 counts on each channel."""

    def __init__(self):
        super().__init__(daemon=True)
        self.master, self.slave = os.openpty()
        tty.setraw(self.slave)
        self.heard = b""

    def run(self):
        while not self.heard.endswith(b"b"):
            self.heard += os.read(self.master, 999)
            if not self.heard.endswith(b"b"):
                os.write(self.master, b"Success$$$")
        for number in range(5):
            os.write(self.master, bytes([0xA0, number]) + (100).to_bytes(3) * 8 + bytes(6) + b"\xc0")


@pytest.mark.parametrize(
    ("settings", "sent", "gain"),
    [
        ({}, "", 24),
        (BrainFlow.initial_settings(2) | {"gain": 8}, "".join(f"x{n}040100X" for n in range(1, 9)), 8),
    ],
    ids=["a stored profile", "a new one"],
)
def test_a_cytons_channels_are_parted_in_a_new_profile(make, settings, sent, gain):
    (cyton := Cyton()).start()
    board = make(BrainFlow, board="cyton", **settings)
    board.settings = board.settings.model_copy(update={"port": os.ttyname(cyton.slave)})
    board.open()
    while not len(samples := board.read()):
        pass
    board.close()
    os.close(cyton.master), os.close(cyton.slave)
    assert cyton.heard == f"vd{sent}b".encode()
    assert samples == pytest.approx(100 * 4.5e6 / gain / (2**23 - 1))
    assert len(list(BrainFlow.review(board.settings, None))) == (not settings)


def test_it_loads_without_the_pkg_resources_that_setuptools_has_dropped():
    script = (
        "import sys; sys.modules['pkg_resources'] = None; from emgd_brainflow.device import BrainFlow;"
        "print(BrainFlow.load_library().BoardShim.get_sampling_rate(0))"
    )
    pytest.importorskip("brainflow")
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "250\n"
