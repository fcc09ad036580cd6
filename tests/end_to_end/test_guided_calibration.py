"""`emgd calibrate` with a person who follows its prompts, while the daemon runs."""

import subprocess

import tomli

from tests.support.daemon import EMGD, Daemon, profile_text, write_profile
from tests.support.witness import wait_until


def test_prompts_lead_to_thresholds_and_nothing_is_clicked_meanwhile(sensor, display, witness):
    path = write_profile("mine", "# the therapist's note\n" + profile_text(sensor.port))
    before = tomli.loads(path.read_text())["sites"]["forearm"]
    with Daemon(env=display.env) as daemon:
        daemon.wait_ready()
        with subprocess.Popen([*EMGD, "calibrate"], stdout=subprocess.PIPE, text=True) as guide:
            shown = ""
            while letter := guide.stdout.read(1):
                shown += letter
                if shown.endswith("TENSE"):
                    sensor.rest(0.7, wait=False)  # slow to react
                    sensor.contract(1.5, effort=0.3, wait=False)
        assert guide.returncode == 0
        assert shown.count("get ready to tense in 3 2 1") == 3
        assert "each contraction pressed" in shown
        after = tomli.loads(path.read_text())["sites"]["forearm"]
        assert 5 * after["rest"] < after["active"] < 0.8 * before["active"]
        assert path.read_text().startswith("# the therapist's note\n")
        assert not witness.clicks

        daemon.wait_for(lambda status: not status["held_off"])
        sensor.rest(1.2)
        sensor.contract(0.3, effort=0.3)
        wait_until(lambda: len(witness.clicks) == 1)
