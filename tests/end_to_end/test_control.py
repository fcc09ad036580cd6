"""The daemon as its user, a carer and other programs reach it."""

import json
import random
import socket
import stat
from contextlib import ExitStack, suppress

from emgd import Client
from emgd.client.feed import HoldOff
from emgd.dsp import Timing, parse_pattern
from emgd.system.ipc import connect
from tests.support.daemon import CLICK, Daemon, emgd, profile_text, write_profile
from tests.support.sensor import write_calibration
from tests.support.witness import wait_until


def twitch(sensor):
    sensor.contract(0.25)
    sensor.rest(0.6)


def test_commands_reach_the_daemon(home, sensor, display, witness):
    assert (emgd("status", "--json").stdout, emgd("pause").returncode) == ('{"state": "stopped"}\n', 1)
    write_profile("first", profile_text(sensor.port, name="First"))
    keys = '[outputs.keyboard]\n[modes.keys]\n"forearm.press" = { action = "keyboard.type", text = "secret" }'
    write_profile("second", profile_text(sensor.port, keys, name="Second"))
    write_profile("broken", "version = 1\nnmae = 'x'")
    with Daemon("--profile", "first", env=display.env) as daemon:
        engine = daemon.wait_ready()["engine_pid"]
        status = json.loads(emgd("status", "--json").stdout)
        assert {key: status[key] for key in ("state", "profile", "mode", "engine_pid")} == {
            "state": "running", "profile": "First", "mode": "default", "engine_pid": engine,
        }  # fmt: skip
        assert status["devices"]["arm"]["state"] == "streaming"
        assert [stat.S_IMODE(path.stat().st_mode) for path in (home / "run", home / "run/socket")] == [
            0o700,
            0o600,
        ]

        assert emgd("do", "mouse.hold", "button=right").returncode == 0
        wait_until(lambda: witness.down() == {"right"})
        assert "paused" in emgd("pause").stdout
        wait_until(lambda: not witness.down())
        twitch(sensor)
        assert "paused" in emgd("do", "mouse.click").stderr
        assert "running" in emgd("resume").stdout
        assert "did you mean 'mouse.click'" in emgd("do", "mouse.clik").stderr
        assert [click.button for click in witness.clicks] == ["right"]

        assert "did you mean 'name'" in emgd("use", "broken").stderr
        assert "'Second', mode 'keys'" in emgd("use", "second").stdout
        daemon.wait_ready()
        twitch(sensor)
        wait_until(lambda: witness.text == "secret")
        assert emgd("stop").stdout == "stopped\n"
        assert daemon.process.wait(10) == 0
    assert "secret" not in (home / "logs/emgd.log").read_text() + str(daemon.events)
    assert "* second" in emgd("profile", "list").stdout


def test_a_muscle_alone_changes_mode_pauses_and_wakes(sensor, display, witness):
    body = """
        [outputs.mouse]
        [modes.left]
        "forearm.tap" = "mouse.click"
        "forearm.hold" = "daemon.next_mode"
        [modes.right]
        "forearm.release" = "mouse.right"
        "forearm.hold" = "daemon.pause"
    """
    write_profile("mine", profile_text(sensor.port, body, site="hold_ms = 500"))

    def make(*words):
        for word in words:
            sensor.contract({"short": 0.2, "long": 0.8}[word], wait=False)
            sensor.rest(0.45, wait=False)
        sensor.rest(1.0)

    with Daemon(env=display.env) as daemon:
        daemon.wait_ready()
        make("short", "long", "short", "long")
        assert daemon.wait_for(lambda status: status["state"] == "paused")["mode"] == "right"
        make("short", "short")
        assert daemon.status()["state"] == "paused"
        make(*parse_pattern(Timing().patterns["wake"]))
        daemon.wait_for(lambda status: status["state"] == "running")
        assert [click.button for click in witness.clicks] == ["left", "right"]


def test_rude_clients_cannot_disturb_the_engine(sensor, display, witness):
    write_profile("mine", profile_text(sensor.port))
    rubbish = [
        b"\xff\x00\n",
        b"[]\n",
        b"[" * 50_000 + b"\n",
        b'{"version": 9}\n',
        random.Random(0).randbytes(3_000_000),
        b'{"version": 1, "command": "do", "action": 7}\n',
        b'{"version": 1, "command": "use", "profile": "\\u0000"}\n',
        b'{"version": 1, "command": "watch", "topics": [[]]}\n',
        b'{"version": 1, "command": "tell"}\n',
    ]
    with Daemon(env=display.env) as daemon, ExitStack() as stack:
        engine = daemon.wait_ready()["engine_pid"]

        def client(data=b""):
            connection = connect(10)
            stack.callback(connection.close)
            with suppress(OSError):
                connection.stream.write(data)
                connection.stream.flush()
            return connection

        for data in rubbish:
            with suppress(ConnectionError):
                assert b'"error"' in client(data).stream.readline()
        for _ in range(60):
            client(b'{"version": 1')
        for _ in range(10):
            deaf = client(b'{"version": 1, "command": "watch", "topics": ["levels", "events"]}\n')
            deaf._end.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)
        for _ in range(3):
            twitch(sensor)
        assert Client().request("status")["engine_pid"] == engine
        assert len(witness.clicks) == 3


def test_a_saved_profile_takes_effect_and_a_broken_one_does_not(sensor, display, witness):
    good = profile_text(sensor.port, CLICK.replace("mouse.click", "mouse.right"), name="Edited")
    path = write_profile("mine", profile_text(sensor.port))
    with Daemon(env=display.env) as daemon:
        engine = daemon.wait_ready()["engine_pid"]
        path.write_text(good)
        daemon.wait_for(lambda status: status["profile"] == "Edited")
        for old, new, words in (
            ("channel = 1", "channel = 5", "no channel 5"),
            ("mouse.right", "mouse.rihgt", "rihgt"),
        ):
            path.write_text(good.replace(old, new))
            assert "last good profile is still running" in daemon.wait_notice(words)
        assert daemon.wait_ready()["engine_pid"] == engine
        twitch(sensor)

    # After a reboot. The missing channel shows only once the sensor is open.
    path.write_text(good.replace("channel = 1", "channel = 5"))
    with Daemon(env=display.env) as daemon:
        daemon.wait_notice("no channel 5")
        assert daemon.wait_ready()["profile"] == "Edited"
        twitch(sensor)
    path.write_text("vers")
    with Daemon(env=display.env) as daemon:
        assert "not valid TOML" in daemon.wait_ready()["profile_fault"]
        twitch(sensor)
        wait_until(lambda: [click.button for click in witness.clicks] == ["right"] * 3)
        path.write_text(good)
        daemon.wait_for(lambda status: status["profile_fault"] is None)


def test_with_no_profile_it_waits_for_set_up(tmp_path, sensor, display, witness):
    with Daemon(env=display.env) as daemon:
        daemon.wait_notice("emgd edit")
        write_profile("mine", profile_text(sensor.port, calibrated=False))
        daemon.wait_notice("not calibrated")
        assert (daemon.status()["state"], sensor.is_open) == ("setup", False)
        assert emgd("calibrate", "--from", write_calibration(tmp_path / "cal.csv")).returncode == 0
        daemon.wait_ready()

        with HoldOff():
            twitch(sensor)
            assert not witness.clicks
        daemon.wait_for(lambda status: not status["held_off"])
        twitch(sensor)
        wait_until(lambda: len(witness.clicks) == 1)


def test_a_named_profile_that_cannot_run_is_one_line(sensor):
    write_profile("mine", profile_text(sensor.port, calibrated=False))
    done = emgd("run", "--no-tray", "--profile", "mine")
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "emgd calibrate --profile mine" in done.stderr


def test_a_replayed_device_gives_the_events_of_replay_and_then_ends(tmp_path):
    path = write_profile(
        "mine",
        profile_text("x").replace('"serial"\nport = "x"\nprotocol = "lines"', '"replay"\nfile = "in.csv"'),
    )
    recording = write_calibration(path.with_name("in.csv"))
    live, replayed = (
        emgd("run", "--no-tray", "--dry-run", "--json", "-p", "mine"),
        emgd("replay", recording, "--json"),
    )
    assert (live.returncode, live.stdout) == (0, replayed.stdout)
    assert json.loads(live.stdout.splitlines()[0])["action"] == "mouse.click"


def test_the_daemon_runs_without_a_needed_output_and_names_it(home, sensor, display):
    scanning = '[outputs.scanning]\n[outputs.voice]\nplugin = "speech"\n[always]\n"forearm.press" = "scanning.select"'
    write_profile("mute", profile_text(sensor.port, scanning))
    with Daemon("--profile", "mute", "--dry-run", env=display.env) as daemon:
        daemon.wait_notice("needs a keyboard output")
        warnings = " ".join(daemon.wait_for(lambda status: status["state"] == "running")["warnings"])
        assert "keyboard" in warnings and "speech" not in warnings
