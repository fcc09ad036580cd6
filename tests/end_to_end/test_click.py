"""The main job: EMG arrives on a serial port, and a window gets a click for each contraction."""

import json

import numpy as np
import pytest

from emgd import Signal
from emgd.recordings import Writer
from tests.support.contractions import RATE, real, simulated
from tests.support.daemon import Daemon, emgd, profile_text, recording, write_profile
from tests.support.sensor import PtySensor, write_calibration
from tests.support.shared import needs_data
from tests.support.witness import wait_until


def save(path, samples):
    with Writer(path, Signal(RATE, ("emg",), ("",))) as writer:
        writer.write(samples[:, None])
    return path


@pytest.mark.parametrize("source", [pytest.param(real, marks=needs_data), simulated])
def test_each_contraction_clicks_once(source, tmp_path, display, witness):
    rest, active, stream, onsets = source()
    calibration, split = save(tmp_path / "cal.csv", np.r_[rest, active]), len(rest) / RATE
    with PtySensor(tmp_path) as sensor:
        sensor.stall()  # it sends the recording, and nothing of its own
        write_profile("mine", profile_text(sensor.port, calibrated=False))
        spans = ["--rest", f"0:{split}", "--active", f"{split}:{split + len(active) / RATE}"]
        done = emgd("calibrate", "--profile", "mine", "--from", calibration, *spans)
        assert done.returncode == 0, done.stderr

        with Daemon("--profile", "mine", env=display.env) as daemon:
            daemon.wait_for(lambda status: status["outputs"]["mouse"]["state"] == "ready")
            sensor.wait_for_reader()
            sensor.play(np.r_[rest, stream, rest], wait=False)
            sensor.resume()
            wait_until(lambda: len(daemon.named("forearm.release")) >= len(onsets), len(stream) / RATE + 30)
            assert [click.button for click in witness.clicks] == ["left"] * len(onsets)
            assert not witness.down()

    presses = daemon.named("forearm.press")
    assert {press["action"] for press in presses} == {"mouse.click"}
    assert np.diff([press["t"] for press in presses]) == pytest.approx(np.diff(onsets) / RATE, abs=0.2)


def test_a_recording_made_beside_the_daemon_replays_to_its_events(tmp_path, sensor):
    write_profile("mine", profile_text(sensor.port))
    with Daemon("--profile", "mine", "--dry-run") as daemon:
        daemon.wait_ready()
        with recording(tmp_path / "taken.csv") as recorder:
            sensor.rest(0.8)
            for _ in range(2):
                sensor.contract(0.3)
                sensor.rest(0.9)
        assert recorder.returncode == 0

    replayed = [
        json.loads(line)
        for line in emgd("replay", tmp_path / "taken.csv", "--json", "-p", "mine").stdout.splitlines()
    ]
    assert [(e["event"], e["action"]) for e in replayed] == [(e["event"], e["action"]) for e in daemon.events]
    assert len(replayed) == 6


def test_the_switch_interface_sends_space_and_enter(tmp_path, sensor, display, witness):
    assert emgd("profile", "new", "switch-interface").returncode == 0
    path = tmp_path / "home/profiles/switch-interface.toml"
    path.write_text(path.read_text().replace("/dev/ttyACM0", sensor.port))
    assert emgd("calibrate", "--from", write_calibration(tmp_path / "cal.csv")).returncode == 0
    with Daemon(env=display.env) as daemon:
        daemon.wait_ready()
        for seconds in (0.25, 1.3):
            sensor.contract(seconds)
            sensor.rest(0.7)
        wait_until(lambda: len(witness.keys) >= 4)
    assert [key.name for key in witness.keys if key.down] == ["Space", "Return"]
