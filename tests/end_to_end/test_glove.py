"""From the paper's frame on a pseudo-terminal, through calibration and the daemon, to the pointer."""

import subprocess

import pytest

from emgd import Client, Fitting
from emgd_glove.calibration.model import Calibration
from emgd_glove.interpreter import Glove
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


def test_fingers_move_the_pointer_and_a_dead_sensor_stops_it(tmp_path, display):
    def pointer():
        place = server.screen().root.query_pointer()
        return place.root_x, place.root_y

    with PtyGlove(tmp_path, hand := SteadyHand()) as board, display.connect() as server:
        glove_profile(
            board.port,
            ("index_flexion = 90", f"index_flexion = {BENT}"),
            ('"hand.middle_flexion"', '"hand.middle_abduction"'),
            ("dead_zone = 0.15", "dead_zone = 0.1, speed = 100"),
        )
        Fitting(Glove, "glove").save(calibration=exact_calibration().add_to(hand_folder()))
        assert calibrate_index_flexion(hand).spans()["index_flexion"] == (0, BENT)

        with Daemon("--profile", "glove", env=display.env) as daemon:
            x, y = pointer()
            daemon.wait_for(lambda status: status["outputs"].get("mouse", {}).get("state") == "ready")
            shown("Index flexion", near(BENT))
            hand.bend("index", BENT / 2)
            shown("Index flexion", near(BENT / 2))
            assert pointer() == (x, y)  # a finger that was found bent moved nothing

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

            windows = server.screen().root.query_tree
            wait_until(lambda: any(window.get_attributes().map_state for window in windows().children))
