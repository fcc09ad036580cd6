"""From the paper's frame on a pseudo-terminal, through calibration and the daemon, to the pointer."""

import subprocess

import numpy as np
import pytest

from emgd import Client, Fitting
from emgd.apps.cli.app import invoke
from emgd.dsp import Timing, parse_pattern
from emgd.profile import bundle
from emgd.recordings import Writer
from emgd_glove.calibration.model import Calibration
from emgd_glove.interpreter import Glove
from emgd_glove.simulation import SIGNAL
from tests.support.daemon import EMGD, Daemon
from tests.support.glove import PtyGlove, SteadyHand, exact_calibration, glove_profile, hand_folder
from tests.support.witness import wait_until

BENT = 60
"""Less than the earlier calibration's reach, so that the pointer rests only by the new one."""


def calibrate_index_flexion(hand):
    options = "-p", "glove", "--only", "index_flexion", "--short", "--move", "1", "--hold", "0.5"
    command = [*EMGD, "glove", "calibrate", *options]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as process:
        said = []
        for line in process.stderr:
            said.append(line)
            if f"Bend the index finger to {BENT}°" in line:
                hand.bend("index", BENT)
        assert process.wait() == 0, said
    return Calibration.read(Calibration.paths(hand_folder())[-1])


def shown(title, condition, readings=3):
    """Wait until this many readings in a row of a bar meet the condition."""
    with Client().watch("interpreter:hand") as watch:
        run = 0
        for topic, view in watch:
            if topic != "status":
                run = run + 1 if condition(next(bar for bar in view["bars"] if bar["title"] == title)) else 0
            if run == readings:
                return


def near(degrees):
    return lambda bar: bar["degrees"] == pytest.approx(degrees, abs=1)


@pytest.fixture
def server(display):
    with display.connect() as server:
        yield server


@pytest.fixture
def pointer(server):
    def pointer():
        place = server.screen().root.query_pointer()
        return place.root_x, place.root_y

    return pointer


def make_wake_pattern(board):
    board.rest(0.7, wait=False)  # the rest of the quiet that must come before it
    for word in parse_pattern(Timing().patterns["wake"]):
        board.contract({"short": 0.2, "long": 0.8}[word], wait=False)
        board.rest(0.4, wait=False)


def test_fingers_move_the_pointer_and_the_thumb_clicks_pauses_and_wakes(
    tmp_path, display, server, pointer, witness
):
    def shown_windows():
        return sum(
            bool(each.get_attributes().map_state) for each in server.screen().root.query_tree().children
        )

    before = shown_windows()
    with PtyGlove(tmp_path, hand := SteadyHand()) as board:
        glove_profile(
            board.port,
            ("index_flexion = 90", f"index_flexion = {BENT}"),
            ('"hand.middle_flexion"', '"hand.middle_abduction"'),
            ("dead_zone = 0.15", "dead_zone = 0.1, speed = 100"),
            ("channel = 4", "channel = 4\nhold_ms = 500"),
        )
        Fitting(Glove, "glove").save(calibration=exact_calibration().add_to(hand_folder()))
        assert calibrate_index_flexion(hand).spans()["index_flexion"] == (0, BENT)

        with Daemon("--profile", "glove", env=display.env) as daemon:
            x, y = pointer()
            daemon.wait_ready()
            shown("Index flexion", near(BENT))
            hand.bend("index", BENT / 2)
            shown("Index flexion", near(BENT / 2))
            assert pointer() == (x, y)  # a finger that was found bent moved nothing

            make_wake_pattern(board)
            daemon.wait_for(lambda status: status["state"] == "paused")
            wait_until(lambda: len(witness.clicks) == 4)
            hand.bend("index", BENT)
            make_wake_pattern(board)
            daemon.wait_for(lambda status: status["state"] == "running")
            shown("Index flexion", near(BENT))
            assert pointer() == (x, y) and len(witness.clicks) == 4

            hand.bend("index", BENT / 2)
            shown("Index flexion", near(BENT / 2))
            hand.bend("index", BENT)
            wait_until(lambda: pointer()[0] > x + 20)
            assert pointer()[1] == y
            board.dead = [5]
            shown("Index flexion", lambda bar: bar["flag"] == "clipped")
            x = pointer()[0]
            assert x < server.screen().width_in_pixels - 1

            hand.spread("middle", 12.5)
            shown("Middle abduction", near(12.5))
            y = pointer()[1]
            hand.spread("middle", 24)
            wait_until(lambda: pointer()[1] > y + 20)
            assert pointer()[0] == x

            wait_until(lambda: shown_windows() > before)


class Forearm:
    """Each of three muscles bends its own finger."""

    def __init__(self):
        self.efforts, self._random = np.zeros(3), np.random.default_rng(0)

    def emit(self, count):
        emg = 512 + (4 + 60 * np.r_[self.efforts, 0]) * self._random.normal(size=(count, 4))
        return np.hstack([emg, np.tile(600 - 200 * self.efforts, (count, 1))]).round()


def test_without_the_glove_a_finger_moves_the_pointer_and_a_relaxed_hand_does_not(
    tmp_path, display, pointer, witness
):
    arm = Forearm()
    with Writer(tmp_path / "hand.csv", SIGNAL) as writer:
        for efforts in np.eye(3):
            for arm.efforts in (efforts, np.zeros(3)):
                writer.write(arm.emit(4000))
    with PtyGlove(tmp_path, arm) as board:
        profile = glove_profile(board.port, template="bends")
        assert (
            invoke(
                ["glove", "train", str(tmp_path / "hand.csv"), "--emg=1-3", "--sensors=5-7", "-p", "bends"]
            )
            == 0
        )
        assert len(bundle.gather(profile).files) == 1
        with Daemon("--profile", "bends", env=display.env) as daemon:
            x, y = pointer()
            daemon.wait_for(lambda status: status["interpreters"].get("hand", {}).get("state") == "ready")
            daemon.wait_ready()
            board.contract(0.3)
            board.rest(0.3)
            wait_until(lambda: witness.clicks)
            assert pointer() == (x, y)
            arm.efforts[1] = 1
            wait_until(lambda: pointer()[0] > x + 50)
            assert pointer()[1] == y
