"""Somebody is fetched: by the real daemon, through a real sound server that was left muted and on headphones."""

import os
import signal

import pytest

from emgd import Client
from tests.support.daemon import Daemon, emgd, profile_text, write_profile
from tests.support.plugins import install
from tests.support.power import SERVICES, power_managers
from tests.support.pulse import SoundServer, needs_pulse
from tests.support.witness import wait_until

pytestmark = needs_pulse

SPEAKING = '[outputs.speech]\n[always]\n"forearm.hold" = "speech.alarm"\n'
LAPTOP = """
    import os, pathlib, types, psutil
    from emgd.system import power

    low, power.BATTERY_S = pathlib.Path(os.environ["EMGD_HOME"], "low"), 0.2
    psutil.sensors_battery = lambda: types.SimpleNamespace(percent=9 if low.exists() else 80, power_plugged=False)
"""


@pytest.fixture
def sound():
    with SoundServer() as server:
        yield server


def hear(peaks, least):
    peaks.clear()
    wait_until(lambda: max(peaks, default=0) > least, 30)


def test_a_dead_electrode_a_call_for_help_and_a_low_battery_are_heard_in_the_room(
    tmp_path, home, sensor, sound
):
    def do(action):
        Client().request("do", action=action)

    def as_it_was():
        wait_until(lambda: sound.get("second") == (10, True))

    def calling(kind):
        return daemon.wait_for(lambda status: (status["call"] or {}).get("kind") == kind)

    sound.set("second", 10, muted=True)
    ears, room = sound.listen("first"), sound.listen("second")
    write_profile("mine", profile_text(sensor.port, SPEAKING).replace("rate =", "call_after_s = 2\nrate ="))
    with (
        power_managers() as power,
        Daemon(env=sound.env | power.env | install(tmp_path, laptop=LAPTOP)) as daemon,
    ):
        first = daemon.wait_ready()["engine_pid"]
        wait_until(lambda: power.inhibited() == set(SERVICES))
        sensor.contract(1.5)
        hear(room, 0.8)
        assert sound.get("second") == (100, False)
        os.kill(first, signal.SIGKILL)
        assert daemon.wait_ready(not_pid=first)["call"]["kind"] == "help"
        # The dead engine's player is still sounding, so only a new one proves anything.
        known = {line.split()[0] for line in sound.pactl("list", "short", "sink-inputs").splitlines()}
        wait_until(
            lambda: (
                {line.split()[0] for line in sound.pactl("list", "short", "sink-inputs").splitlines()} - known
            )
        )
        assert power.inhibited() == set(SERVICES)
        assert emgd("do", "speech.stop").returncode == 0
        as_it_was()

        (home / "low").touch()
        calling("battery")
        hear(room, 0.05)
        do("daemon.silence")
        as_it_was()

        sensor.play([512] * 60_000, wait=False)
        assert "'forearm'" in calling("fault")["call"]["text"]
        hear(room, 0.05)
        wait_until(lambda: daemon.named("daemon.fault"))
        do("daemon.stand_down")
        as_it_was()
        wait_until(lambda: not power.inhibited())
    assert (max(ears), len(daemon.named("daemon.help"))) == (0, 1)


def test_when_no_engine_can_start_the_supervisor_calls(tmp_path, sensor, sound):
    write_profile("mine", profile_text(sensor.port, SPEAKING))
    env = install(tmp_path, fatal="import os, sys\nif 'engine' in sys.argv[0]: os._exit(9)")
    hurry = "import sys\nif 'run' in sys.argv:\n import emgd.runtime.daemon.last_resort as it; it.DOWN_S = 0"
    (tmp_path / "site/sitecustomize.py").write_text(hurry)
    room = sound.listen("first")
    with Daemon("--at-login", env=env | sound.env) as daemon:
        hear(room, 0.3)
        daemon.wait_notice("keeps failing")
