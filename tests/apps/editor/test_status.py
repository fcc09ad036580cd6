"""The status strip against a real daemon, and Help."""

import re
import sys
from contextlib import closing
from types import SimpleNamespace

from PySide6.QtCore import QUrl

import emgd
from emgd.apps.editor.model import manual, probes
from emgd.client.connection import Client
from emgd.profile import store
from emgd.runtime.daemon.lock import is_running
from tests.support.daemon import write_profile
from tests.support.editor import press, run, until, words
from tests.support.hub import MockHub
from tests.support.pulse import SoundServer, needs_pulse
from tests.support.witness import wait_until

ROOM = """version = 1
[devices.sensor]
plugin = "simulator"
schedule = "none"
[sites.jaw]
device = "sensor"
rest = 0.01
active = 0.3
on = 0.1
off = 0.06
[outputs.home]
url = "{url}"
entities = ["light.lamp"]
[modes.default]
"jaw.press" = {{ action = "home.toggle", entity = "light.lamp" }}
"""


def test_the_strip_starts_pauses_and_stops_emgd_and_tells_of_a_dead_hub(editor, asked):
    with closing(MockHub()) as hub:
        write_profile("room", ROOM.format(url=hub.url))
        window = editor(at_clients=True)
        strip, link = window.strip, window.session.link
        assert "emgd is stopped" in words(strip)
        try:
            press(window, "Start emgd")
            until(window, lambda: "emgd is running 'room'" in words(strip))
            assert [lamp.text() for lamp in strip.lamps] == ["✓ Sensor", "✓ Jaw", "✓ Room control"]

            hub.close()
            until(window, lambda: "trouble with Room control" in words(strip))
            output = Client().request("status")["outputs"]["home"]
            assert output["state"] == "trouble" and hub.url in output["fault"] in strip.trouble.text()
            assert "running" not in words(strip)
            hub.start()
            until(window, lambda: "emgd is running" in words(strip))

            for name, state in (("Pause emgd", "emgd is paused"), ("Resume emgd", "emgd is running")):
                press(window, name)
                until(window, lambda state=state: state in words(strip))
            asked.answers = ["Stop"]
            press(window, "Stop emgd")
            until(window, lambda: "emgd is stopped" in words(strip))
        finally:
            link.stop()
            wait_until(lambda: not is_running())


def test_help_follows_the_manuals_links_and_runs_the_doctor(editor, path):
    path.write_text("version = 1\n[sites.jaw]\n")
    window = editor()
    press(window, "Help")
    help = window.help
    assert help.reader.toPlainText().startswith("A guide for therapists")
    help.reader.anchorClicked.emit(QUrl("users.md#pause-and-wake"))
    run(window)
    top = help.reader.cursorForPosition(help.reader.viewport().rect().topLeft()).block()
    assert "Pause and wake" in (top.text(), top.next().text()) and help.chapters.value.name == "users.md"

    help.tabs.setCurrentIndex(1)
    press(help, "Check now")
    until(window, lambda: re.search("problems? w(as|ere) found", words(help)))
    assert "sites.jaw" in help.findings.toPlainText()


def test_the_manual_is_found_where_a_wheel_puts_it(tmp_path, monkeypatch):
    (docs := tmp_path / "share/emgd/docs").mkdir(parents=True)
    (docs / "therapists.md").write_text("# Installed\n")
    monkeypatch.setattr(emgd, "__file__", str(tmp_path / "lib/site-packages/emgd/__init__.py"))
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    assert list(manual.chapters().values()) == ["Installed"]


@needs_pulse
def test_the_strip_tells_of_muted_sound_and_of_what_is_untrained_and_erasing_stops_emgd(
    editor, asked, monkeypatch
):
    monkeypatch.setattr(probes, "EVERY_S", 0.2)
    text = ROOM.partition("[outputs")[0] + '[outputs.speech]\n[modes.default]\n"jaw.press" = "speech.bell"\n'
    text += '[interpreters.hand]\nplugin = "gestures"\ndevice = "sensor"\n'
    write_profile("talk", 'person = "Bo"\n' + text)
    with SoundServer() as server:
        for name, value in server.env.items():
            monkeypatch.setenv(name, value)
        window = editor(at_clients=True)
        window.cancel_flow()
        window.show_clients()
        run(window)
        strip = window.strip
        try:
            server.set("first", 50, muted=True)
            press(window, "Start emgd")
            until(window, lambda: "muted" in words(strip))
            assert "✕ Speech" in words(strip)
            server.set("first", 50, muted=False)
            until(window, lambda: "muted" not in words(strip) and "on the page Gestures" in words(strip))
            assert "✓ Speech" in words(strip) and "`emgd" not in words(strip)
            server.process.kill()
            until(window, lambda: "can play no sound" in words(strip))

            asked.answers = ["Stop emgd and erase"]
            press(window, "Erase on discharge…")
            assert not is_running() and not store.profiles()
        finally:
            window.session.link.stop_and_wait()


def test_the_sensor_is_left_free_while_emgd_starts(editor, path, sensor, monkeypatch):
    monkeypatch.setattr("emgd.apps.editor.model.link.spawn", lambda *_, **__: process)
    process, window = SimpleNamespace(poll=lambda: None), editor()
    assert sensor.is_open
    press(window, "Start emgd")
    run(window)
    assert not sensor.is_open
    process.poll = lambda: 1
    run(window)
    assert sensor.is_open and "ended by itself" in words(window)
