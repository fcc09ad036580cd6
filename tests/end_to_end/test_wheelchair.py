"""The real daemon, display and firmware."""

import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

from emgd import Client
from emgd.profile.edit import with_values
from emgd.recordings import Writer
from tests.plugins.wheelchair.body import SCHEMES, common_noise, hum, shipped_profile, simulated_shoulders
from tests.plugins.wheelchair.live import ShoulderSensor, Wire, driving, within
from tests.plugins.wheelchair.rig import Bridge
from tests.support.avr import Terminal
from tests.support.daemon import EMGD, Daemon, emgd, write_profile
from tests.support.overlay import colours, floating, place_of
from tests.support.shoulders import SIGNAL
from tests.support.witness import wait_until

ARMED, CHAIR = "#0b4f2a", "#0b57d0"


def test_killing_the_engine_at_full_speed_stops_the_firmware_within_300_ms(tmp_path, display):
    with (
        Bridge(tmp_path) as bridge,
        bridge.in_real_time(),
        driving(tmp_path, display, protocol="bridge", port=bridge.port, ramp=0.3) as drive,
    ):
        pid = drive.daemon.status()["engine_pid"]

        def frozen_while_moving():
            """Frozen first, so that it is known to die without having sent a stop."""
            drive.set_off("both", lambda: bridge.moving)
            time.sleep(0.4)
            with bridge.held_still():
                os.kill(pid, signal.SIGSTOP)
                wait_until(lambda: "\tT" in Path(f"/proc/{pid}/status").read_text())
                since = bridge.now
                bridge.run(0.03)
                if bridge.closed != {"forward"}:
                    os.kill(pid, signal.SIGCONT)
                    return None
                os.kill(pid, signal.SIGKILL)
                bridge.run(0.5)
                return since, bridge.changes[-1]

        killed_at, (opened_at, high) = wait_until(frozen_while_moving, 150)
        assert not high
        assert opened_at - killed_at <= 0.3
        drive.daemon.wait_ready(not_pid=pid)
        assert bridge.changes[-1] == (opened_at, high)


@pytest.mark.parametrize("scheme", ["hold", "scan"])
def test_interference_and_a_link_that_falls_behind_disarm_a_real_controller(tmp_path, display, scheme):
    settings, forward = SCHEMES[scheme]
    noise = (lambda: common_noise((0.3, 0.3))) if scheme == "hold" else (lambda: hum(60, (0.5, 0.7)))
    with (
        Wire(tmp_path) as wire,
        driving(tmp_path, display, protocol="sabertooth", port=wire.chair.port, spasm=5, **settings) as drive,
    ):

        def refused():
            """On a loaded machine it may first disarm for a late signal, and is then tried again."""
            drive.sensor.damage = lambda samples: samples
            drive.set_off(None, lambda: True)
            drive.sensor.damage = noise()
            wait_until(lambda: drive.view["state"] == "disarmed" or wire.stopped_at or wire.chair.moving)
            assert not (wire.stopped_at or wire.chair.moving)
            return within(1, lambda: any("pick" in notice for notice in drive.daemon.notices))

        wait_until(refused, 60)
        drive.sensor.damage = lambda samples: samples
        drive.set_off(forward, lambda: wire.chair.moving)
        drive.sensor.share = 0.5
        wait_until(lambda: not wire.chair.moving and drive.view["state"] == "disarmed")
        assert drive.sensor.queued_s < 2  # the driver has not even relaxed


def test_the_simulator_is_driven_stopped_and_never_driven_unseen(tmp_path, display):
    with driving(tmp_path, display) as drive, display.connect() as server:

        def going():
            return drive.view["directions"] == ["forward"]

        def shown():
            return (
                going()
                and drive.view["arena"]["y"] < 565
                and ARMED in colours(server, *place_of(floating(server)))
            )

        drive.set_off("both", shown)
        assert emgd("do", "wheelchair.stop").returncode == 0
        wait_until(lambda: not going())
        assert not within(0.5, going)

        def disarmed_unseen():
            """On a loaded machine it may first disarm for a late signal, and is then tried again."""
            drive.set_off(None, lambda: True)
            window = drive.daemon.status()["outputs"]["wheelchair"]["window_pid"]
            os.kill(window, signal.SIGSTOP)
            wait_until(lambda: drive.view["state"] == "disarmed")
            if not (for_the_display := "display" in drive.view["message"]):
                os.kill(window, signal.SIGCONT)
            return for_the_display

        wait_until(disarmed_unseen, 60)
        Client().request("pause")
        Client().request("do", action="wheelchair.stop")


def test_a_dry_run_sends_a_controller_nothing(tmp_path):
    shoulders = simulated_shoulders()
    (tmp_path / "chair").mkdir()
    chair = Terminal(tmp_path / "chair")
    with ShoulderSensor(tmp_path, shoulders) as sensor:
        text = shipped_profile(shoulders, protocol="roboteq", port=chair.port)  # it is greeted once opened
        text = with_values(text, ("devices", "sensor"), {"port": sensor.port})
        text = with_values(text, ("modes", "default"), {"shoulders.both": "wheelchair.arm"})
        with Daemon("--profile", write_profile("chair", text), "--dry-run") as daemon:
            daemon.wait_ready(but=["wheelchair"])

            def asked():
                sensor.held = None if sensor.held else "both"
                return within(1, lambda: daemon.named("shoulders.both"))

            assert wait_until(asked, 60)[0]["action"] == "wheelchair.arm"
    assert not chair.read()
    chair.unplug()


def test_a_replayed_sensor_sends_a_controller_nothing(tmp_path, display):
    shoulders, chair = simulated_shoulders(), Terminal(tmp_path)
    text = shipped_profile(shoulders, protocol="sabertooth", port=chair.port)
    sensor = f'[devices.sensor]\nplugin = "replay"\nfile = "{tmp_path / "r.csv"}"\nloop = true\n'
    text = text[: text.index("[devices.sensor]")] + sensor + text[text.index("[sites.left]") :]
    with Writer(tmp_path / "r.csv", SIGNAL) as writer:
        writer.write(shoulders.emit(3000))
    with Daemon("--profile", write_profile("chair", text), env=display.env) as daemon:
        daemon.wait_ready()

        def refused():
            Client().request("do", action="wheelchair.arm")
            return within(1, lambda: any("replayed sensor" in notice for notice in daemon.notices))

        wait_until(refused, 60)
    assert not chair.read()
    chair.unplug()


def test_practice_needs_no_sensor(display):
    with (
        subprocess.Popen([*EMGD, "wheelchair", "practice"], env=os.environ | display.env) as process,
        display.connect() as server,
    ):
        try:
            wait_until(lambda: CHAIR in colours(server, 0, 560, 60, 50), 60)
            display.run("xdotool", "mousemove", "300", "300")

            def armed():
                return ARMED in colours(server, 650, 560, 200, 40)

            def driven_by_keys():  # again if need be, since a stall of the machine rightly disarms the chair
                display.run("xdotool", "keyup", "z", "keyup", "m")
                if not armed():
                    display.run("xdotool", "key", "Return")
                if within(2, armed):
                    display.run("xdotool", "keydown", "z", "keydown", "m")
                    return within(4, lambda: CHAIR not in colours(server, 0, 590, 60, 20))
                return False

            wait_until(driven_by_keys, 60)
        finally:
            process.kill()
