import json
import subprocess
import sys

import numpy as np
import pytest
import tomli

from emgd import Signal
from emgd.apps.cli.app import COMMANDS, invoke
from emgd.recordings import Writer, open_recording
from emgd_simulator.muscle import Muscle
from tests.support.daemon import profile_text, write_profile
from tests.support.sensor import write_calibration


def save(path, pieces, rate=1000, scale=1.0, offset=0.0, **muscle):
    source = Muscle(rate, 1, **muscle)
    samples = np.vstack([source.emit(round(seconds * rate), effort) for seconds, effort in pieces])
    names = tuple(f"ch{n + 1}" for n in range(samples.shape[1]))
    with Writer(path, Signal(rate, names, ("",) * len(names))) as writer:
        writer.write(samples * scale + offset)
    return str(path)


@pytest.mark.parametrize(
    ("site", "effort", "signal"),
    [
        ("", 0.5, {"scale": 1e-3, "hum": 0.2, "mains": 60}),
        ('detector = "threshold"', 0.5, {}),
        ('detector = "threshold"\npreset = "shoulder"', 0.5, {"rate": 2000}),
        ("", 0.5, {"rate": 10, "envelope": True}),
        ("envelope = true", 0.5, {"rate": 100, "envelope": True, "scale": 1000, "offset": 2500}),
        ("", 0.5, {"rate": 48_000}),
        ('channel = ["ch2", 1]\nderivation = "bipolar"', (0, 0.5), {"channels": 2}),
    ],
    ids=[
        "volts with hum",
        "fukuoka",
        "shoulder",
        "10 Hz envelope, undeclared",
        "offset",
        "48 kHz",
        "bipolar",
    ],
)
def test_calibrate_then_replay(tmp_path, capsys, site, effort, signal):
    text = profile_text("p", site=site, calibrated=False)
    path = write_profile(
        "mine", "# keep me\n" + (text.replace("channel = 1\n", "") if "channel" in site else text)
    )
    recording = save(tmp_path / "r.csv", [(3, 0), (3, effort), (2, 0), (1, effort), (2, 0)], **signal)
    assert invoke(["calibrate", "--from", recording]) == invoke(["calibrate", "--from", recording]) == 0
    stored = tomli.loads(path.read_text())["sites"]["forearm"]
    assert stored["rest"] < stored["off"] <= stored["on"]
    assert path.read_text().startswith("# keep me\n")
    capsys.readouterr()
    assert invoke(["replay", recording, "--json"]) == 0
    lines = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [line["t"] for line in lines if line["action"] == "mouse.click"] == pytest.approx(
        [3.2, 8.2], abs=0.25
    )


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("calibrate --from weak.csv", "too near rest"),
        ("calibrate --from good.csv --rest 3:6 --active 0:3", "too near rest"),
        ("calibrate --from good.csv --active 3:60", "ends at 6 s"),
        ("calibrate --from good.csv --active soon", "such as 0:3"),
        ("calibrate --from good.csv --site foream", "did you mean 'forearm'"),
        ("calibrate --from absent.csv", "absent.csv"),
        ("calibrate", "/no/such/port"),
        ("replay good.csv", "not calibrated"),
        ("replay", "Missing argument"),
        ("record new.csv --seconds -1", "above zero"),
        ("record new.csv", "/no/such/port"),
        ("profile new mine", "already"),
        ("profile new other --template jow", "did you mean 'jaw'"),
        ("profile check good.csv", "not valid TOML"),
        ("do mouse.move 5", "NAME=VALUE"),
        ("profile check ~nobody-here/x.toml", "no such file"),
        ("stauts", "status"),
    ],
)
def test_bad_input_is_one_line_and_changes_nothing(tmp_path, monkeypatch, capsys, arguments, said):
    monkeypatch.chdir(tmp_path)
    path = write_profile("mine", text := profile_text("/no/such/port", calibrated=False))
    write_calibration("good.csv")
    save(tmp_path / "weak.csv", [(6, 0)])
    assert invoke(arguments.split()) != 0
    error = capsys.readouterr().err
    assert said in error
    assert error.count("\n") == 1
    assert path.read_text() == text


def test_a_newer_profile_is_left_untouched(tmp_path, capsys):
    path = write_profile("mine", text := profile_text("p").replace("version = 1", "version = 2"))
    assert invoke(["calibrate", "--from", str(write_calibration(tmp_path / "r.csv"))]) == 1
    assert "upgrade emgd" in capsys.readouterr().err
    assert (path.read_text(), len(list(path.parent.iterdir()))) == (text, 1)


def test_record_takes_exactly_its_seconds_and_overwrites_nothing(tmp_path, capsys):
    write_profile("mine", "version = 1\n[devices.simulator]\nchannels = 2")
    command = ["record", str(tmp_path / "r.csv"), "--seconds", "0.3"]
    assert (invoke(command), invoke(command)) == (0, 1)
    assert open_recording(tmp_path / "r.csv").read().shape == (300, 2)


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(name, capsys):
    assert invoke([name, "--help"]) == 0
    assert f"Usage: emgd {name}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        (
            "from emgd.apps.cli.start import _run; _run(['--help'])",
            {"numpy", "scipy", "PySide6", "pydantic", "rich"},
        ),
        (
            "from emgd.apps.cli.start import _run; _run(['status']); _run(['status', '--json'])",
            {"numpy", "scipy", "PySide6", "pydantic", "typer", "pluggy"},
        ),
        ("import emgd.runtime.daemon.supervisor, emgd.profile.store", {"numpy", "pydantic", "PySide6"}),
        (
            "import emgd.runtime.daemon.engine_process as e; e.Registry().load_all()",
            {"PySide6", "pyautogui", "pystray", "scipy.signal", "scipy.linalg", "scipy.ndimage"},
        ),
    ],
)
def test_what_stays_unimported(code, unwanted):
    done = subprocess.run(
        [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"], capture_output=True, text=True
    )
    assert "emgd" in (modules := set(done.stdout.split())), done.stderr
    assert not unwanted & modules
