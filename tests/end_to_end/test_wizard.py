"""The editor with real parts: a sensor on a pseudo-terminal, the daemon, and an X server."""

import os
import subprocess
import time

import pytest
from Xlib.protocol.event import ClientMessage

from emgd import Client, NotRunning
from emgd.apps.editor.instance import Request
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.window import Window
from emgd.plugin.registry import Registry
from emgd.profile import store
from emgd.runtime.daemon.lock import is_running, stop_request
from tests.support.daemon import EMGD, SETTLE_S, Daemon, emgd, profile_text, write_profile
from tests.support.editor import choose, choose_sensor, control, fill, press, words
from tests.support.sensor import EFFORT, PtySensor, UsbBus
from tests.support.witness import wait_until


@pytest.fixture(scope="session")
def qapp_args():
    return ["emgd", "-platform", "offscreen"]


@pytest.fixture
def editor(qtbot, tmp_path, monkeypatch):
    """The window runs on its own timer. It is off the X server, where the witness needs the whole screen."""
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    window = Window(Session(Registry().load_all()))
    yield window
    window.timer.stop()
    window.session.close()
    window.hide()
    window.deleteLater()


def wait(qtbot, condition):
    deadline = time.monotonic() + 60
    while True:
        qtbot.wait(5)
        time.sleep(0.02)  # Qt's wait keeps Python's other threads, the sensor's among them, from running
        if condition():
            return
        assert time.monotonic() < deadline


def test_from_nothing_to_a_click(qtbot, editor, tmp_path, monkeypatch, display, witness):
    bus = UsbBus(tmp_path)
    monkeypatch.setattr("serial.tools.list_ports.comports", bus.comports)
    for name, value in display.env.items():
        monkeypatch.setenv(name, value)  # for the daemon that the wizard starts

    def advance(name="Next"):
        qtbot.wait(60)
        wait(qtbot, lambda: editor.flow.step.ready and editor.flow.next.isEnabled())
        press(editor, name)
        qtbot.wait(60)

    def tense_on_cue():
        sensor.hold(EFFORT if step.cue.lit else 0)
        return not step.busy

    with PtySensor(tmp_path, rate=500, bus=bus) as sensor:
        editor.obey(Request())
        choose(editor.flow.step.goals, "Click the mouse")
        advance()
        advance()
        choose_sensor(editor.flow.step.view, sensor.port)
        wait(qtbot, lambda: "looks good" in words(editor) and "but the profile says 1000" in words(editor))
        advance()
        advance()
        step = editor.flow.step
        wait(qtbot, lambda: "Press Start" in words(editor))
        press(editor, "Start")
        wait(qtbot, tense_on_cue)
        assert "Calibrated" in words(editor)
        advance()
        advance()
        sensor.rest(1, wait=False)
        sensor.contract(0.4, wait=False)
        wait(qtbot, lambda: "Presses: 1" in words(editor))
        advance()
        editor.flow.step.skip.click()
        advance()
        fill(control(editor, "The profile's name"), "Ann")
        try:
            advance("Save and finish")
            assert editor.close()
            wait_until(is_running, 60)

            def ready():
                status = emgd_status()
                return (
                    status
                    and [part["state"] for kind in ("sites", "outputs") for part in status[kind].values()]
                    == ["ready"] * 2
                )

            wait_until(ready, 60)
            assert emgd_status()["profile"] == "Ann" and not witness.clicks
            for _ in range(2):
                sensor.rest(2 * SETTLE_S)
                sensor.contract(0.4)
            wait_until(lambda: len(witness.clicks) >= 2)
            assert [click.button for click in witness.clicks] == ["left"] * 2
        finally:
            stop_request().touch()
            wait_until(lambda: not is_running(), 30)
    assert list(store.profiles()) == ["Ann"] and list((tmp_path / "config/autostart").iterdir())


def emgd_status():
    time.sleep(0.05)
    try:
        return Client().request("status")
    except NotRunning:
        return None


def test_beside_the_daemon_it_shares_holds_off_and_renames(qtbot, editor, sensor):
    write_profile("mine", profile_text(sensor.port))

    def contract(presses):
        sensor.rest(0.8, wait=False)
        sensor.contract(0.3, wait=False)
        wait(
            qtbot,
            lambda: (
                f"Presses: {presses}" in words(editor) and len(daemon.named("forearm.release")) == presses
            ),
        )
        return daemon.named("forearm.press")[-1]["action"]

    with Daemon("--profile", "mine", "--dry-run") as daemon:
        pid = daemon.wait_ready()["engine_pid"]
        editor.obey(Request())
        editor.show_profile()
        wait(qtbot, lambda: "Ready" in words(editor))
        assert contract(1) == "mouse.click"
        wait(qtbot, lambda: "emgd is only rehearsing" in words(editor))
        press(editor, "Hold emgd off for five minutes")
        assert contract(2) is None
        press(editor, "Calibrate…")
        assert daemon.status()["held_off"]
        press(editor, "Start")
        press(editor, "Cancel")
        assert daemon.status()["held_off"]  # the therapist's own hold outlasts the calibration's
        press(editor, "Hold emgd off for five minutes")
        wait(qtbot, lambda: not daemon.status()["held_off"])
        assert contract(3) == "mouse.click"

        Client().request("pause")
        new = editor.session.link.rename(store.find("mine"), "theirs")
        status = daemon.status()
        assert (status["profile_file"], status["state"], status["engine_pid"]) == (str(new), "paused", pid)


def test_a_second_start_reaches_the_open_editor(display, tmp_path):
    def titles():
        with display.connect() as server:
            name = server.intern_atom("_NET_WM_NAME")
            shown = [w for w in server.screen().root.query_tree().children if w.get_attributes().map_state]
            return [title.value.decode() for w in shown if (title := w.get_full_property(name, 0))]

    for name in ("ann", "bea"):
        write_profile(name, profile_text(tmp_path / "absent"))
    with subprocess.Popen([*EMGD, "edit", "--profile", "ann"], env=os.environ | display.env) as first:
        try:
            wait_until(lambda: titles() == ["ann – emgd"], 60)
            assert emgd("edit", "--profile", "bea", env=display.env).returncode == 0
            wait_until(lambda: titles() == ["bea – emgd"])
            with display.connect() as server:  # as a window manager's close button does
                [window] = [
                    w for w in server.screen().root.query_tree().children if w.get_attributes().map_state
                ]
                protocols, delete = map(server.intern_atom, ("WM_PROTOCOLS", "WM_DELETE_WINDOW"))
                window.send_event(
                    ClientMessage(window=window, client_type=protocols, data=(32, [delete, 0, 0, 0, 0]))
                )
                server.sync()
            assert first.wait(30) == 0
        finally:
            first.terminate()
