"""The switches' template with six buttons, on the real engine."""

import threading
import time
from pathlib import Path

import tomlkit

from emgd.plugin.registry import Registry
from emgd.profile import store
from emgd.profile.parse import parse
from emgd.runtime.engine import Engine
from emgd_button.keys import LINUX
from tests.support.buttons import input_devices
from tests.support.witness import wait_until


class Typing(Engine):
    """Keeps what would go to the keyboard."""

    text = ""

    def send(self, sender, action, /, text):
        self.text += text


def test_six_buttons_type_chords(tmp_path, monkeypatch):
    tables = tomlkit.loads(store.templates()["braille-switches"].read_text()).unwrap()
    names = list(tables["sites"])
    tables["devices"] = {name: {"plugin": "button", "key": "space", "source": name} for name in names}
    tables["sites"] = {name: {"device": name} for name in names}
    del tables["outputs"]["keyboard"]
    with input_devices(tmp_path, monkeypatch) as inputs:
        buttons = dict(zip("321456", map(inputs.plug, names), strict=True))
        engine = Typing()
        engine.adopt(parse(tomlkit.dumps(tables), Path("p.toml"), Registry()))
        thread = threading.Thread(target=engine.run)
        thread.start()

        def write():
            for dots in ("6", "135", "13"):
                for down in (1, 0):
                    for dot in dots:
                        buttons[dot](LINUX["space"], down)
                    time.sleep(0.08)
            return engine.text.endswith("Ok")

        try:
            wait_until(write, 60)  # nothing counts until all six have settled
        finally:
            engine.stop()
            thread.join()
