"""The supervisor's own death, a slow computer, a half-saved profile and a home that cannot be written."""

import os
import shutil
import signal
import subprocess
import sys
import time

import psutil
import pytest

from emgd import Client
from emgd.runtime.daemon import guard, leftovers
from emgd.runtime.daemon.lock import is_running
from emgd.runtime.workers.held import Held, notes
from tests.support.daemon import EMGD, Daemon, alive, emgd, profile_text, write_profile
from tests.support.login import BLOWS, HOLDING, guards, hold_shift_and_button, logged_in, running
from tests.support.plugins import install
from tests.support.witness import wait_until


def test_a_login_s_emgd_comes_back_from_any_kill_and_not_from_a_stop(sensor, display, witness, recovery):
    write_profile("mine", profile_text(sensor.port, HOLDING))
    with logged_in(display.env):
        engine = psutil.Process(running()["engine_pid"])
        supervisor = engine.parent()
        for first in guards(supervisor):  # the supervisor brings its guard back in turn
            first.kill()
            wait_until(lambda first=first: set(guards(supervisor)) - {first})
        time.sleep(0.4)
        hold_shift_and_button(sensor, witness)
        with recovery():
            BLOWS["both killed"](supervisor, engine)
            wait_until(lambda: not witness.down())
            sensor.hold(0)
            engine = psutil.Process(running(but=engine.pid)["engine_pid"])
        assert len(witness.clicks) == 1

        for action, arguments in (("mode", {"name": "other"}), ("pause", {}), ("call", {})):
            Client().request("do", action=f"daemon.{action}", arguments=arguments)
        time.sleep(4 * guard.BEAT_S)
        engine.parent().kill()
        status = running(but=engine.pid)
        assert (status["state"], status["mode"], status["call"]["kind"]) == ("paused", "other", "help")
        family = psutil.Process(status["engine_pid"]).parent().children()
    wait_until(lambda: not any(alive(child.pid) for child in family))
    assert not is_running()


def test_a_stopped_engine_whose_supervisor_died_gives_up_the_port_and_the_keys(sensor, display, witness):
    write_profile("mine", profile_text(sensor.port, HOLDING))
    with Daemon(env=display.env) as daemon:
        engine = daemon.wait_ready()["engine_pid"]
        hold_shift_and_button(sensor, witness)
        try:
            os.kill(engine, signal.SIGSTOP)
            daemon.process.kill()
            wait_until(lambda: not (alive(engine) or sensor.is_open or witness.down()))
        finally:
            if alive(engine):
                os.kill(engine, signal.SIGKILL)
    assert not is_running(), "one that was started by hand stays dead"


def test_the_guard_ends_a_supervisor_that_hangs():
    with subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"]) as hung:
        script = f"from emgd.runtime.daemon import guard; guard.HUNG_S = 1; print(guard.outlive({hung.pid}))"
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with subprocess.Popen([sys.executable, "-c", script], **pipes) as watcher:
            print('["run"]', file=watcher.stdin, flush=True)
            assert hung.wait(30) == -signal.SIGKILL
            assert watcher.communicate()[0] == "['run']\n"


SLOW = """
    import os, pathlib, sys, time, emgd

    class Latch(emgd.Output):
        def open(self):
            if (self.context.folder / "jammed").exists():
                raise emgd.EmgdError("it is jammed")
            time.sleep(float(os.environ.get("LATCH_S", 0)))
        def release_all(self):
            (self.context.folder / "loaded").write_text(" ".join(sys.modules))
            self.context.held.clear()

    @emgd.hookimpl
    def emgd_outputs():
        return {"latch": Latch}
"""


@pytest.fixture
def releaser(tmp_path, monkeypatch):
    """With a latch held, beside a plugin that takes for ever to import."""
    for name, value in install(tmp_path, latch=SLOW, sluggish="import time; time.sleep(600)").items():
        monkeypatch.setenv(name, value)
    Held("door", "latch", {}, tmp_path, type("Latch", (), {"__module__": "latch"})).add("bolt")
    releaser = leftovers.Releaser((logged := []).append, (told := []).append)
    releaser.logged, releaser.told = logged, told
    return releaser


def test_a_slow_release_goes_on_and_imports_only_what_it_needs(tmp_path, releaser, monkeypatch):
    monkeypatch.setenv("LATCH_S", "0.5")
    monkeypatch.setattr(leftovers, "HEAD_START_S", 0.1)
    releaser.release(0.2)
    assert any(notes()) and "slow" in releaser.logged[-1]
    releaser.release(20)
    assert not any(notes()) and not releaser.told
    assert not {"sluggish", "numpy", "emgd_desktop"} & set((tmp_path / "loaded").read_text().split())


@pytest.mark.parametrize("how", ["jammed", "hung"])
def test_a_release_that_fails_is_told(tmp_path, releaser, monkeypatch, how):
    (tmp_path / how).touch()
    if how == "hung":
        monkeypatch.setenv("LATCH_S", "600")
        monkeypatch.setattr(leftovers, "GIVE_UP_S", 0.2)
        monkeypatch.setattr(leftovers, "HEAD_START_S", 0.1)
    releaser.release(20)
    assert ["'door'" in notice for notice in releaser.told] == [True]
    wait_until(lambda: ("it is jammed" if how == "jammed" else "not done") in " ".join(releaser.logged))


FUSSY = """
    import emgd

    class Fussy(emgd.Output):
        @emgd.action
        def act(self) -> None:
            if (self.context.folder / "jammed").exists():
                raise emgd.EmgdError("the flap is jammed", remedy="free it")

    @emgd.hookimpl
    def emgd_outputs():
        return {"fussy": Fussy}
"""
WITH_FUSSY = '[outputs.fussy]\n[modes.default]\n"forearm.press" = "fussy.act"\n'


def test_an_action_s_error_and_a_half_saved_profile_are_shown_until_mended(tmp_path, sensor):
    path = write_profile("mine", whole := profile_text(sensor.port, WITH_FUSSY))
    with Daemon(env=install(tmp_path, fussy=FUSSY)) as daemon:
        daemon.wait_ready()
        (jam := path.with_name("jammed")).touch()
        sensor.contract(0.3)
        daemon.wait_notice("jammed")
        sensor.rest(2)  # a new object is ready by now
        assert "output fussy: trouble (the flap is jammed; free it)" in emgd("status").stdout
        jam.unlink()
        sensor.contract(0.3)
        daemon.wait_ready()

        path.write_text(whole[: whole.index("[outputs.")])
        assert "emgd use mine --confirm" in daemon.wait_notice("takes away all that the muscles do")
        assert "fussy" in daemon.status()["outputs"]
        assert emgd("use", "mine", "--confirm").returncode == 0
        assert (daemon.status()["outputs"], daemon.status()["profile_fault"]) == ({}, None)


@pytest.mark.parametrize("command", ["run", "stop"])
def test_a_read_only_home_is_named_with_a_remedy(home, command):
    home.mkdir(mode=0o500)
    # Root may write anywhere, until it gives that right up.
    as_user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    if as_user and (not shutil.which("setpriv") or subprocess.run([*as_user, "true"]).returncode):
        pytest.skip("root cannot give up its rights here")
    done = subprocess.run([*as_user, *EMGD, command], capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert str(home) in done.stderr and "set EMGD_HOME" in done.stderr
