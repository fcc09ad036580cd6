import json
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import serial
from serial.tools import list_ports

from emgd import EmgdError, Sensor
from emgd.apps.cli.app import invoke
from emgd.plugin.registry import Registry
from emgd.profile.parse import parse
from emgd_myo.device import Myo
from tests.support.sensor import UsbBus


@pytest.mark.parametrize(
    ("plugin", "line", "library"),
    [
        ("myo", 'address = "F9:C5:C6:0A:8B:5A"', "bleak"),
        ("brainflow", 'board = "synthetic"', "brainflow"),
        ("lsl", 'stream = "EMG"', "pylsl"),
        ("sound_card", 'input = "USB"', "sounddevice"),
    ],
)
def test_without_its_library_a_profile_loads_and_the_device_names_the_command(
    plugin, line, library, make, monkeypatch
):
    monkeypatch.setitem(sys.modules, library, None)
    part = parse(f"version = 1\n[devices.{plugin}]\n{line}", Path("p.toml"), Registry()).devices[plugin]
    with pytest.raises(EmgdError, match=f"-m pip install {library}`"):
        make(part.factory, **part.settings.model_dump()).open()


def test_emgd_devices_opens_and_searches_nothing_unless_asked(tmp_path, monkeypatch, capsys):
    bus, scans = UsbBus(tmp_path), []
    bus.add(tmp_path / "ttyACM0", "2e73:0006:A1")
    monkeypatch.setattr(list_ports, "comports", bus.comports)
    monkeypatch.setattr(serial, "serial_for_url", None)
    monkeypatch.setattr("emgd_button.linux.ROOT", tmp_path)
    monkeypatch.setitem(sys.modules, "bleak", SimpleNamespace())
    monkeypatch.setitem(sys.modules, "sounddevice", SimpleNamespace())  # its scan will fail
    monkeypatch.setattr(Myo, "scan", lambda: scans.append(1) or [Sensor("Myo\x1b[2J", {"address": "A"})])

    assert invoke(["devices", "--json"]) == 0
    listing = json.loads(capsys.readouterr().out)
    assert [(sensor["plugin"], sensor["settings"]) for sensor in listing["sensors"]] == [
        ("serial", {"port": str(tmp_path / "ttyACM0"), "protocol": "spikerbox"})
    ]
    assert "pip install pylsl" in listing["unavailable"]["lsl"]
    assert not scans and "sound_card" not in listing["unavailable"]

    assert invoke(["devices", "--scan"]) == 0
    text = capsys.readouterr().out
    assert 'Myo?[2J\n    plugin = "myo"\n    address = "A"' in text
    assert "Not available: sound_card" in text and "ttyACM0" in text
