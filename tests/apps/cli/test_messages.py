"""What the commands say of a profile."""

import pytest

from emgd.apps.cli.app import invoke
from emgd.apps.cli.status import headline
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


@pytest.mark.parametrize(
    ("template", "step"),
    [
        ("jaw", "calibrate"),
        ("braille", "run"),
        (
            "bends",
            "glove train RECORDING --emg CHANNELS --sensors CHANNELS --profile bends, and emgd calibrate",
        ),
        ("glove", "glove calibrate --profile glove, and emgd calibrate"),
    ],
)
def test_a_new_profile_leads_to_calibration_only_if_it_needs_one(capsys, template, step):
    assert invoke(["profile", "new", template]) == 0
    assert capsys.readouterr().out.endswith(f"then run: emgd {step} --profile {template}\n")


def test_a_mailed_profile_cannot_command_the_terminal(capsys):
    write_profile("mailed", 'version = 1\nname = "咬筋\u3000\\u001b[2J"\n"\\u009b2J" = 1\n')
    assert (invoke(["profile", "list"]), invoke(["profile", "check", "mailed"])) == (0, 1)
    shown = capsys.readouterr()
    assert "咬筋\u3000?[2J" in shown.out and '"?2J": unknown key' in shown.err
    state = {"state": "running", "profile": "\x1b[2J", "mode": "m", "dry_run": False, "held_off": False}
    assert headline(state) == "running: profile '?[2J', mode 'm'"


def test_a_fault_in_a_table_whose_name_holds_a_line_number(capsys):
    write_profile("mine", 'version = 1\n[modes."line 99"]\n[modes."line 99"]\n')
    assert invoke(["profile", "check", "mine"]) == 1
    assert "each key once" in capsys.readouterr().err
