"""A method, a source, a language and a voice from outside emgd, made of public names and worked by muscle."""

import shutil
import sys
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import emgd
from emgd.audio import Audio, Voice
from emgd.prediction import Model, Suggestion
from emgd.selection import Action, Choice, Menu, Method, Source, Target
from emgd.testing import fake_emg, run_profile
from emgd.writing import Language
from tests.support.witness import wait_until

LAYOUT = """version = 1
language = "tok"
keys.drinks = { source = "drinks" }
pages.main.groups = ["<suggestion> <suggestion>", "t ; <drinks>"]
"""
PROFILE = """version = 1
devices.sensor.plugin = "simulator"
sites.arm.device = "sensor"
always."arm.press" = "board.select"
outputs.keyboard = {}
outputs.voice.plugin = "speech"
outputs.board = { plugin = "watched", method = "scripted", layout = "toy.toml", rest = 0, auto_capitals = true }
"""
WANTED = ("t", "Telo", ";", "Drinks", "More Telo;")


class Scripted(Method):
    """Lights only what this user wants next."""

    chosen = 0

    def advance(self, now):
        wanted = WANTED[min(self.chosen, len(WANTED) - 1)]
        routes = {target.label: route for route, target in self.menu.leaves()}
        self.show(routes.get(wanted, (1, 0)), now, 60)

    def select(self, began, now):
        self.chosen += 1
        return Choice(self.frame, self.frame.lit)


class Drinks(Source):
    def menu(self, request):
        wish = f"More {request.text}"
        return Menu([Target("Nothing"), Target(wish, (Action("speech.say", {"text": wish}),))])


class OneWord(Model):
    def suggest(self, text, count):
        return [Suggestion("T", "elo ")] if text == "T" else []


class TokiPona(Language):
    name, letters, closing = "toki pona", "aeijklmnopstuw", (";",)

    def model(self, base, learned):
        return OneWord()


class Bytes(Voice):
    """Each sample is a letter, so what reaches the loudspeaker can be read."""

    def can_say(self, utterance):
        return True

    def synthesize(self, utterance):
        yield Audio(np.frombuffer(utterance.text.encode("utf-16-le"), np.int16), 8000)


def plugin(**kinds):
    hooks = {f"emgd_{kind}": emgd.hookimpl(lambda *, found=found: found) for kind, found in kinds.items()}
    return SimpleNamespace(EMGD_API=3, **hooks)


@pytest.mark.skipif(sys.platform != "linux", reason="the stand-in for the loudspeaker is a paplay script")
def test_toys_write_and_speak_through_a_table_called_voice(tmp_path, monkeypatch):
    import emgd_speech

    (tmp_path / "toy.toml").write_text(LAYOUT)
    (player := tmp_path / "paplay").write_text(f'#!/bin/sh\nexec {shutil.which("cat")} > "$0.wav"\n')
    player.chmod(0o755)
    (heard := tmp_path / "paplay.wav").touch()
    monkeypatch.setenv("PATH", str(tmp_path))

    class Watched(emgd.offered("outputs")["scanning"]):
        """The bundled keyboard, with a stand-in for the window that paints it."""

        def __init__(self, settings, context):
            self.views = [{"lit": None}]
            super().__init__(settings, replace(context, publish=self.views.append))

        def open(self):
            super().open()
            assert self.keyboard.message.predictor.loaded.wait(30)

        def tick(self):
            self.hear({"visible": True, "lit": (self.views[-1]["lit"] or {}).get("id")})
            return super().tick()

        def close(self):
            super().close()
            wait_until(lambda: heard.stat().st_size > 44)  # more than a header, before speech is closed

    toys = plugin(
        outputs={"watched": Watched},
        methods={"scripted": Scripted},
        sources={"drinks": Drinks},
        languages={"tok": TokiPona},
        voices={"bytes": Bytes},
    )
    presses = fake_emg(13, [(2 + 2 * n, 2.4 + 2 * n) for n in range(len(WANTED))])
    outcome = run_profile(PROFILE, toys, emgd_speech, recording=presses, folder=tmp_path)
    assert [(name, *arguments.values()) for name, arguments in outcome.sent if name != "board.select"] == [
        ("keyboard.type", "T"),
        ("keyboard.type", "elo "),
        ("keyboard.press", "backspace"),
        ("keyboard.type", ";"),
        ("voice.say", "More Telo;", ""),
    ]
    assert heard.read_bytes()[44:].decode("utf-16-le") == "More Telo;"
    assert outcome.notices == []
