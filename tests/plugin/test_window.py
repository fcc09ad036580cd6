"""A stranger's window, made of `emgd.ui`'s public names, under the real daemon."""

import subprocess
import sys

import pytest

from emgd import Client, ui
from emgd.system.processes import NO_DISPLAY
from tests.support.daemon import Daemon, write_profile
from tests.support.plugins import install
from tests.support.witness import wait_until
from tests.support.x11 import xvfb

SIGN = """
    import emgd

    class Sign(emgd.Output):
        window = "sign_main"

        @emgd.action
        def show(self, text: str) -> None:
            self.context.publish({"text": text})

        def hear(self, message):
            if message["text"] and message["seen"]:
                self.context.notify(f"The window shows {message['text']}.")

    @emgd.hookimpl
    def emgd_outputs():
        return {"sign": Sign}
"""
MAIN = """
from emgd.ui import run_window
run_window("sign_window:Window")
"""
WINDOW = """
from emgd.ui import FloatingWindow, Link

class Window(FloatingWindow):
    def __init__(self, name):
        super().__init__()
        self.link, self.text = Link(name), ""
        self.link.heard.connect(self.heard)

    def start(self):
        self.show()
        self.link.start()
        self.startTimer(100)

    def heard(self, topic, data):
        if topic == "output:sign":
            self.text = data["text"]

    def timerEvent(self, event):
        self.link.beat({"text": self.text, "seen": self.stay_in_sight()})
"""


def test_what_an_output_publishes_is_shown_and_the_window_s_beat_comes_back(tmp_path):
    env = install(tmp_path, sign=SIGN)
    (tmp_path / "site/sign_main.py").write_text(MAIN)
    (tmp_path / "site/sign_window.py").write_text(WINDOW)
    write_profile("sign", "version = 1\n[outputs.sign]")
    with xvfb() as display, Daemon("--profile", "sign", env=env | display.env) as daemon:
        daemon.wait_for(lambda status: status["outputs"].get("sign", {}).get("state") == "ready")
        Client().request("do", action="sign.show", arguments={"text": "hello"})
        wait_until(lambda: any("shows hello" in notice for notice in daemon.notices), 60)


@pytest.mark.parametrize("start", [ui.floating_application, ui.window_application])
def test_without_a_display_a_window_says_so_and_is_not_started_again(start, monkeypatch):
    monkeypatch.delenv("QT_QPA_PLATFORM", raising=False)
    assert not ui.has_display()
    command = [sys.executable, "-c", f"import emgd.ui; emgd.ui.{start.__name__}()"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as window:
        assert "there is no display" in window.stderr.read() and window.wait() == NO_DISPLAY
