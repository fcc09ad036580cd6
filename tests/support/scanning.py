"""The scanning output on a fake clock, with a stand-in for its window and for a text field."""

import json
import os
import shutil

import pytest

from emgd import Event, Person, Situation, data_folder
from emgd.prediction import base
from emgd.testing import Host
from emgd_scanning.output import Scanning
from emgd_scanning.typist import finished, wanted


class Rig:
    """`window` is whether the stand-in sends heartbeats, and `paints` whether they name what is lit.

    `told` is whatever else they say.
    """

    SITUATION = Situation(sources=("arm",))

    def __init__(self, folder, host=None, **settings):
        self.host = host or Host(folder, situation=self.SITUATION, person=Person())
        self.clock, self.sent = self.host.clock, self.host.sent
        self.presses = 0
        self.window = self.visible = self.paints = True
        self.monitors = [[0, 0, 1920, 1080]]
        self.told = {}
        self.output = self.host.make(Scanning, **{"prediction": False} | settings)
        self.output.open()
        if predictor := self.output.keyboard.message.predictor:
            assert predictor.loaded.wait(120)
        self.output.release_all()
        self.settle()

    @property
    def view(self):
        return self.host.published[-1]

    @property
    def lit(self):
        """The lit index, "back", or None."""
        lit = self.view["lit"]
        return lit and ("back" if lit["index"] is None else lit["index"])

    @property
    def field(self):
        text = ""
        for action, arguments in self.sent:
            if action == "keyboard.type":
                text += arguments["text"]
            elif arguments.get("key") == "backspace":
                text = text[:-1]
        return text

    @property
    def said(self):
        return self.texts("speech.say")

    def texts(self, wanted):
        return [arguments["text"] for action, arguments in self.sent if action == wanted]

    def labels(self, kind=None):
        cells = [cell for cells in self.view["page"]["groups"] for cell in cells]
        return [cell["label"] for cell in cells if kind in (None, cell["kind"])]

    def settle(self):
        """Tick as the engine does, and let the window answer every new view."""
        while True:
            self.due = self.clock.now() + self.output.tick()
            before = self.view
            if self.window:
                lit = before["lit"]["id"] if before["lit"] and self.paints else None
                self.output.hear({"visible": self.visible, "lit": lit, "monitors": self.monitors} | self.told)
                self.output.tick()
            if self.view is before:
                return

    def wait(self, seconds):
        end = self.clock.now() + seconds
        while self.clock.now() < end:
            self.clock.sleep(max(min(self.due, end) - self.clock.now(), 1e-9))
            self.settle()

    def do(self, action, began=0.0):
        """An action whose contraction began so many seconds ago."""
        now = self.clock.now()
        arguments = [Event("arm", "press", now, now, now - began)] if action in ("select", "release") else []
        getattr(self.output, action)(*arguments)
        self.settle()

    def until(self, index):
        for _ in range(2000):
            if self.lit == index:
                return
            self.wait(max(self.due - self.clock.now(), 1e-9))
        raise AssertionError(f"{index} never lit up")

    def pick(self, index, reaction=0.05):
        self.until(index)
        self.wait(reaction)
        self.do("select")
        self.presses += 1

    def choose(self, *labels, reaction=0.05):
        for label in labels:
            groups = [[cell["label"] for cell in cells] for cells in self.view["page"]["groups"]]
            group = next(n for n, cells in enumerate(groups) if label in cells)
            self.pick(group, reaction)
            if self.view["page"] and self.view["page"]["entered"] is not None:
                self.pick(groups[group].index(label), reaction)

    def write(self, text):
        while not finished(self.output.keyboard.message.text, text):
            route = wanted(self.output.keyboard, text)
            self.pick(route[0] if route else "back")
        assert json.loads(json.dumps(self.view))["version"] == 1


def install_model(language, tmp_path):
    """Give this test's user the base model, which is built once for the whole run."""
    if base.missing(language):
        pytest.skip(base.missing(language))
    shared = tmp_path.parent / "word-models"
    arrays = base.cached(language, shared) or base.build(language, shared)
    shutil.copytree(shared, data_folder("prediction") / "models", copy_function=os.link, dirs_exist_ok=True)
    return arrays
