"""Outputs find each other by what they offer, and plugins hold their settings against the profile."""

from pathlib import Path
from types import SimpleNamespace

import pytest

import emgd
from emgd.plugin.registry import Registry
from emgd.profile.advice import advise
from emgd.profile.parse import parse
from emgd.testing import fake_emg, run_profile

SITE = """version = 1
devices.sensor = { plugin = "knobs" }
sites.arm = { device = "sensor", rest = 0.01, active = 0.3, on = 0.06, off = 0.03 }
always."arm.press" = "caller.call"
outputs.caller = {}
"""


class Knobs(emgd.Device):
    def open(self): ...
    def read(self): ...


class Caller(emgd.Output):
    class Settings(emgd.Settings):
        mood: str = "calm"

    @classmethod
    def needs(cls, settings):
        return ["talker"]

    @classmethod
    def review(cls, settings, setup: emgd.Setup):
        if settings.mood == "broken":
            raise KeyError("oops")
        if settings.mood == "fussy":
            yield emgd.EmgdError(f"only {sorted(setup.bound)} in {setup.profile}", remedy="bind more")

    @emgd.action
    def call(self) -> None:
        self.context.send("talker.say", text="help")


class Talker(emgd.Output):
    said = ()

    @emgd.action
    def say(self, text: str) -> None:
        self.said += (text,)


class Parrot(Talker):
    offers = ("talker",)


class Old(Talker):
    """Written before these names meant anything."""

    offers = 7

    @emgd.action
    def needs(self) -> None: ...

    @emgd.action
    def review(self) -> None: ...


def module(api, **kinds):
    hooks = {f"emgd_{kind}": emgd.hookimpl(lambda *, found=found: found) for kind, found in kinds.items()}
    return SimpleNamespace(EMGD_API=api, **hooks)


NEW = module(3, devices={"knobs": Knobs}, outputs={"caller": Caller, "talker": Talker, "parrot": Parrot})
OLD = module(2, outputs={"old": Old})


def warnings(text):
    return list(advise(parse(text, Path("p.toml"), Registry({"new": NEW, "old": OLD}))))


@pytest.mark.parametrize(
    ("tables", "heard_by"),
    [
        ("outputs.talker = {}", "talker"),
        ('outputs.voice.plugin = "talker"', "voice"),
        ("outputs.parrot = {}", "parrot"),
        ('outputs.parrot = {}\noutputs.talker.plugin = "old"', "talker"),
    ],
)
def test_a_needed_output_is_found_whatever_its_table_is_called(tables, heard_by):
    outcome = run_profile(SITE + tables, NEW, OLD, recording=fake_emg(3, [(2, 2.4)]))
    assert [name for name, output in outcome.outputs.items() if getattr(output, "said", ())] == [heard_by]
    assert warnings(SITE + tables) == []


@pytest.mark.parametrize("tables", ["", "outputs.old = {}"])
def test_a_missing_output_is_named(tables):
    [warning] = warnings(SITE + tables)
    assert "'caller' needs a talker output" in warning.cause and warning.remedy.endswith(
        "an [outputs.talker] table"
    )


def test_a_plugin_reviews_its_own_settings_and_its_failure_is_only_a_warning():
    text = SITE.replace("caller = {}", 'caller.mood = "MOOD"') + "outputs.talker = {}"
    [fussy], [broken] = (warnings(text.replace("MOOD", mood)) for mood in ("fussy", "broken"))
    assert (fussy.place, fussy.remedy) == ("caller", "bind more") and "only ['call'] in " in fussy.cause
    assert "KeyError" in broken.cause
