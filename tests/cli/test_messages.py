"""What the commands say of a profile."""

import pytest

from emgd.cli.app import invoke
from tests.support.daemon import write_profile

TWO_DEVICES = 'version = 1\n[devices.simulator]\n[devices.spare]\nplugin = "simulator"\n'
SITE = '[sites.jaw]\ndevice = "simulator"\nrest = 1\nactive = 9\non = 3\noff = 2\n'


@pytest.mark.parametrize("command", ["replay r.csv", "report r.csv --out r.html"])
@pytest.mark.parametrize(
    ("more", "said"),
    [
        ("[outputs.mouse]", "it has no site"),
        (SITE, "no site reads the device 'spare'; choose from simulator"),
    ],
)
def test_a_recording_stands_in_only_for_a_device_that_is_read(
    tmp_path, monkeypatch, capsys, command, more, said
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "r.csv").write_text("time,emg\n0.000,3\n0.001,1\n0.002,2\n")
    write_profile("mine", TWO_DEVICES + more)
    assert invoke([*command.split(), "--device", "spare"]) == 1
    assert said in capsys.readouterr().err
