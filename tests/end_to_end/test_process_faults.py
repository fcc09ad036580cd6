"""Whatever dies or hangs: no false input, nothing left held, and work resumes unaided."""

import os
import signal

import pytest

from tests.support.daemon import Daemon, alive, emgd, profile_text, write_profile
from tests.support.login import HOLDING, hold_shift_and_button
from tests.support.plugins import install
from tests.support.witness import wait_until


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGSTOP], ids=["killed", "hung"])
def test_the_engine_fails_with_shift_and_a_button_down(blow, sensor, display, witness, recovery):
    write_profile("mine", profile_text(sensor.port, HOLDING))
    with Daemon(env=display.env) as daemon:
        first = daemon.wait_ready()["engine_pid"]
        hold_shift_and_button(sensor, witness)
        with recovery():
            os.kill(first, blow)
            wait_until(lambda: not witness.down())
            daemon.wait_ready(not_pid=first)
        assert not alive(first)
        daemon.wait_notice("restarted")
        assert len(witness.clicks) == 1, "the contraction under way pressed again"
        sensor.hold(0)
        sensor.rest(0.7)
        sensor.contract(0.3)
        wait_until(lambda: len(witness.releases) == 2)


def test_pause_and_mode_outlive_the_engine(sensor):
    write_profile("mine", profile_text(sensor.port, HOLDING))
    with Daemon("--dry-run") as daemon:
        first = daemon.wait_ready()["engine_pid"]
        assert emgd("do", "daemon.mode", "name=other").returncode == emgd("pause").returncode == 0
        sensor.rest(0.3)
        os.kill(first, signal.SIGKILL)
        status = daemon.wait_ready(not_pid=first)
        assert (status["state"], status["mode"]) == ("paused", "other")


def test_killing_the_supervisor_or_everything_leaves_nothing_held(sensor, display, witness):
    write_profile("mine", profile_text(sensor.port, HOLDING))
    with Daemon(env=display.env) as daemon:
        engine = daemon.wait_ready()["engine_pid"]
        second = emgd("run", "--no-tray", env=display.env)
        assert (second.returncode, "already running" in second.stderr) == (1, True)
        hold_shift_and_button(sensor, witness)
        daemon.process.kill()
        wait_until(lambda: not witness.down() and not alive(engine))
    sensor.hold(0)

    with Daemon(env=display.env) as daemon:
        engine = daemon.wait_ready()["engine_pid"]
        hold_shift_and_button(sensor, witness)
        [guard] = daemon.children("daemon.guard")
        os.kill(daemon.process.pid, signal.SIGSTOP)
        for pid in (guard, engine):
            os.kill(pid, signal.SIGKILL)
        daemon.process.kill()
    sensor.hold(0)
    assert witness.down() == {"left", "Shift_L"}

    with Daemon(env=display.env) as daemon:
        wait_until(lambda: not witness.down())
        daemon.wait_ready()
        hold_shift_and_button(sensor, witness)
        assert emgd("stop").returncode == 0
        assert (daemon.process.wait(10), witness.down()) == (0, set())


UNRULY = """
    import pathlib, sys, threading
    import numpy
    import emgd

    def misbehave(plugin):
        order = plugin.context.folder / "order"
        how = order.read_text() if order.exists() else ""
        if how == "raise":
            raise KeyError("oops")
        if how == "exit":
            sys.exit(0)
        if how == "block":
            threading.Event().wait()

    class Out(emgd.Output):
        @emgd.action
        def poke(self) -> None:
            print("plugins may print")
            misbehave(self)
            (self.context.folder / "poked").touch()

    class Sensor(emgd.Device):
        def open(self):
            return emgd.Signal(100, ("a",), ("",))
        def read(self):
            misbehave(self)
            self.context.clock.sleep(0.01)
            return numpy.zeros((1, 1))

    class Reader(emgd.Interpreter):
        @classmethod
        def events(cls, settings):
            return ["x"]
        def process(self, block):
            misbehave(self)
            return []

    @emgd.hookimpl
    def emgd_outputs():
        return {"out": Out}
    @emgd.hookimpl
    def emgd_devices():
        return {"in": Sensor}
    @emgd.hookimpl
    def emgd_interpreters():
        return {"reader": Reader}
"""
WITH_UNRULY = """
[devices.in]
[interpreters.reader]
device = "arm"
[outputs.out]
[outputs.broken]
[outputs.mouse]
[modes.default]
"forearm.press" = "mouse.click"
"forearm.release" = "out.poke"
"forearm.hold" = "broken.act"
"""


def test_plugins_that_raise_exit_or_block_disturb_nobody(tmp_path, sensor, display, witness, recovery):
    path = write_profile("mine", profile_text(sensor.port, WITH_UNRULY))
    order, poked = path.with_name("order"), path.with_name("poked")
    env = display.env | install(tmp_path, unruly=UNRULY, broken="raise SystemExit('no licence')")

    def twitch():
        sensor.contract(0.25)
        sensor.rest(0.5)

    def states(status):
        return [status[kind][name]["state"] for kind, name in (("devices", "in"), ("interpreters", "reader"))]

    with Daemon(env=env) as daemon:
        engine = daemon.wait_ready()["engine_pid"]
        assert "no licence" in daemon.wait_notice("Plugin 'broken' is set aside")
        for number, (how, words) in enumerate(
            [("raise", "KeyError"), ("exit", "SystemExit"), ("block", "answering")]
        ):
            order.write_text(how)
            twitch()
            twitch()
            for who in ("Output 'out'", "Sensor 'in'", "Interpreter 'reader'"):
                wait_until(lambda: any(who in n and words in n for n in daemon.notices))  # noqa: B023
            assert len(witness.clicks) == 3 * number + 2
            with recovery():
                order.unlink()
                daemon.wait_for(lambda status: states(status) == ["streaming", "ready"])
                daemon.wait_ready()
            poked.unlink(missing_ok=True)
            twitch()
            wait_until(poked.exists)
        assert daemon.status()["engine_pid"] == engine


def test_a_hung_engine_leaves_its_stacks_in_the_log(tmp_path, home, sensor):
    hog = """
        import ctypes, emgd
        class Hog(emgd.Output):
            @emgd.action
            def seize_the_interpreter(self) -> None:
                ctypes.PyDLL(None).sleep(100)
        @emgd.hookimpl
        def emgd_outputs():
            return {"hog": Hog}
    """
    write_profile(
        "mine",
        profile_text(sensor.port, '[outputs.hog]\n[always]\n"forearm.press" = "hog.seize_the_interpreter"'),
    )
    with Daemon(env=install(tmp_path, hog=hog)) as daemon:
        first = daemon.wait_ready()["engine_pid"]
        sensor.contract(0.3)
        daemon.wait_ready(not_pid=first)
    assert "in seize_the_interpreter" in (home / "logs/emgd.log").read_text()
