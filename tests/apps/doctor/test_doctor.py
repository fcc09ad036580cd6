import json
from pathlib import Path

import numpy as np
import pytest

from emgd import Signal
from emgd.apps.doctor import desktop
from emgd.apps.doctor.signal import judge
from emgd.plugin.registry import Registry
from emgd.profile.parse import parse
from emgd.runtime.dispatch.block import Block
from emgd.system import display as system
from emgd_simulator.muscle import Muscle
from tests.support.daemon import Daemon, emgd, profile_text, write_profile
from tests.support.sensor import PtySensor, UsbBus, counts
from tests.support.x11 import xvfb


def troubles(rate=1000, every=0.004, spoil=lambda x: x, **muscle):
    samples = spoil(counts(Muscle(rate, 0, **muscle).emit(3 * rate, 0)))
    signal, size = Signal(1000, ("1",), ("",), (0, 1023)), round(rate * every)
    blocks = [Block(signal, samples[n : n + size], n / rate) for n in range(0, len(samples), size)]
    findings = list(judge(blocks, "arm", parse(profile_text("p"), Path("p.toml"), Registry())))
    assert all(finding.remedy for finding in findings if finding.state != "ok")
    return {
        finding.subject: f"{finding.detail} {finding.remedy}" for finding in findings if finding.state != "ok"
    }


def test_a_good_signal_has_no_trouble():
    assert troubles() == {}


@pytest.mark.parametrize(
    ("fault", "subject", "said"),
    [
        ({"rate": 500}, "sample rate", "rate = 500"),
        ({"every": 0.5}, "delivery", "500 ms apart"),
        ({"hum": 0.2, "mains": 60}, "hum", "60 Hz"),
        ({"noise": 3}, "clipping", "gain"),
        ({"spoil": lambda x: np.arange(len(x))[:, None] % 256.0}, "signal", "a counter, not a muscle"),
        ({"spoil": np.ones_like}, "signal", "flat"),
        ({"spoil": lambda x: np.where(np.arange(len(x))[:, None] % 10, x, np.nan)}, "signal", "10%"),
        ({"spoil": lambda x: x[:500]}, "signal", "stopped"),
    ],
)
def test_each_trouble_is_named_alone(fault, subject, said):
    found = troubles(**fault)
    assert list(found) == [subject]
    assert said in found[subject]


def test_a_slow_sketch_that_rests_at_zero_is_warned_of_twice():
    text = profile_text("p", site="envelope = true", calibrated=False)
    blocks = [Block(Signal(3.3, ("1",), ("",)), np.zeros((1, 1)), n / 3.3) for n in range(11)]
    found = [
        each for each in judge(blocks, "arm", parse(text, Path("p.toml"), Registry())) if each.state != "ok"
    ]
    assert [(each.subject, each.state) for each in found] == [
        ("sample rate", "warning"),
        ("signal", "warning"),
    ]
    assert "emgd's own sketch" in found[0].remedy and "if it had failed" in found[1].detail


def test_a_button_that_nobody_presses_is_not_called_flat():
    text = 'version = 1\n[devices.button]\nkey = "f12"\n[sites.foot]\ndevice = "button"'
    blocks = [Block(Signal(100, ("f12",), ("",)), np.zeros((1, 1)), n / 100) for n in range(300)]
    findings = judge(blocks, "button", parse(text, Path("p.toml"), Registry()))
    assert {finding.state for finding in findings} == {"ok"}


def test_a_missing_qt_library_is_named_by_its_package(monkeypatch):
    monkeypatch.setitem(system.QT_LIBRARIES, "libnot-here.so.0", "libnot-here0")
    assert "apt install libnot-here0" in next(desktop.check_desktop()).remedy


def test_wayland_without_xwayland_is_flagged(monkeypatch):
    monkeypatch.setenv("WAYLAND_DISPLAY", "nowhere")
    monkeypatch.setattr(desktop, "missing_qt_packages", lambda: ["skip-the-window"])
    assert "XWayland" in [finding.subject for finding in desktop.check_desktop()]


def states(*, env=None):
    done = emgd("doctor", "--json", env=env)
    findings = json.loads(done.stdout)["findings"]
    assert all(finding["remedy"] for finding in findings if finding["state"] != "ok")
    assert done.returncode == any(finding["state"] == "problem" for finding in findings)
    return {finding["subject"]: finding["state"] for finding in findings}


def test_with_no_display_and_no_sensor():
    write_profile("mine", profile_text("/no/such/port"))
    assert states().items() >= {"display": "problem", "serial port": "problem", "tray": "warning"}.items()


def test_with_no_profile_it_still_checks_the_route_and_the_ports(tmp_path):
    bus = UsbBus(tmp_path)
    with PtySensor(tmp_path, bus=bus) as sensor:
        found = states(env=bus.environment())
        assert found.items() >= {"profile": "warning", "serial port": "ok"}.items()
        assert not sensor.is_open


def test_it_names_what_only_the_signal_shows(tmp_path):
    braille = '[interpreters.hands]\nplugin = "braille"\ndevice = "arm"\nfingers = true\n'
    with PtySensor(tmp_path) as sensor:
        write_profile("mine", profile_text(sensor.port, braille))
        findings = json.loads(emgd("doctor", "--json").stdout)["findings"]
    warned = [
        each["detail"] for each in findings if (each["subject"], each["state"]) == ("profile", "warning")
    ]
    assert "hands: fingers take six modules, not 1" in warned


def test_beside_the_running_daemon_it_measures_the_same_sensor(tmp_path):
    with xvfb() as display, PtySensor(tmp_path, rate=500) as sensor:
        write_profile("mine", profile_text(sensor.port))
        with Daemon(env=display.env) as daemon:
            daemon.wait_ready()
            found = states(env=display.env)
            assert found.items() >= {"display": "ok", "mouse route": "ok", "sample rate": "problem"}.items()
            assert daemon.status()["devices"]["arm"]["state"] == "streaming"
