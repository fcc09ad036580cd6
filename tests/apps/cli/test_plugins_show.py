import json
from types import SimpleNamespace
from typing import Annotated, Literal

import pytest
import tomli
from pydantic import Field

import emgd
from emgd.apps.cli.app import invoke
from emgd.apps.cli.reference import KINDS, reference
from emgd.plugin.output import actions_of
from emgd.plugin.registry import Registry
from emgd.profile.pair import PairSettings
from emgd.profile.site import SiteSettings


class Step(emgd.Settings):
    seconds: float = emgd.setting(help="How long.", unit="s", gt=0)
    then: "Step | None" = emgd.setting(None, "The next step.")


class Lamp(emgd.Output):
    """A lamp.

    Not for users.
    """

    class Settings(emgd.Settings):
        power: float = emgd.setting(40.0, "How bright.", unit="W", ge=1, le=100)
        colour: Literal["red", "é"] = emgd.setting("é", "Its colour.")
        steps: tuple[Step, ...] = emgd.setting((), "A programme.")

    @emgd.action(releases=True, while_paused=True)
    def fade(self, event: emgd.Event, ms: Annotated[int, Field(ge=0, description="How slowly.")] = 5) -> None:
        """Go dark."""


class Words(emgd.Interpreter):
    """Hears words."""

    class Settings(emgd.Settings):
        words: list[str] = emgd.setting(help="The words.")

    @classmethod
    def events(cls, settings):
        return settings.words

    @classmethod
    def levels(cls, settings):
        return ["loudness"]


REGISTRY = Registry(
    {
        "kit": SimpleNamespace(
            EMGD_API=2,
            emgd_outputs=emgd.hookimpl(lambda: {"lamp": Lamp}),
            emgd_interpreters=emgd.hookimpl(lambda: {"words": Words}),
        ),
        "broken": SimpleNamespace(EMGD_API=99),
    }
)


@pytest.fixture(autouse=True)
def columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")


def test_an_output_s_settings_and_actions():
    assert reference("lamp", REGISTRY).splitlines() == [
        '[outputs.lamp], or a table of any name with plugin = "lamp"',
        "A lamp.",
        "",
        "Settings:",
        "  power = 40  (W)",
        "      How bright. From 1 to 100.",
        '  colour = "é"',
        '      Its colour. Choices: "red", "é".',
        "  steps = []",
        "      A programme.",
        "      seconds  (s, required)",
        "          How long. Above 0.",
        "      then  (optional)",
        "          The next step.",
        "",
        "Actions:",
        "  lamp.fade",
        "      Go dark. It is never dropped. It works during a pause.",
        "      ms = 5",
        "          How slowly. At least 0.",
    ]


def test_an_interpreter_whose_events_need_settings():
    shown = reference("words", REGISTRY)
    assert "  device  (required)" in shown
    assert "Events:\n  They depend on its settings.\n\nLevels:\n  loudness" in shown


def test_a_package_s_name_shows_all_that_it_offers():
    assert reference("kit", REGISTRY) == f"{reference('words', REGISTRY)}\n\n{reference('lamp', REGISTRY)}"


@pytest.mark.parametrize(
    ("name", "words"), [("lanp", "did you mean 'lamp'"), ("broken", "set aside: it needs")]
)
def test_what_cannot_be_shown_gets_a_remedy(name, words):
    with pytest.raises(emgd.EmgdError, match=words):
        reference(name, REGISTRY)


def test_everything_installed_is_shown_whole_with_defaults_that_a_profile_can_copy(monkeypatch):
    monkeypatch.setattr("emgd.apps.cli.reference._wrapped", str)
    registry = Registry()
    offers = [item for kind in KINDS for item in registry.offers(kind).items()]
    models = [("site", SiteSettings), ("pair", PairSettings), *((n, f.Settings) for n, f in offers)]
    for name, model in models:
        shown = reference(name, registry)
        for key, field in model.model_fields.items():
            assert f"\n  {field.alias or key} " in shown and (field.description or "") in shown
        for line in shown.splitlines()[1:]:
            if line.split()[1:2] == ["="]:
                assert tomli.loads(line.split("  (")[0])
    for name, factory in offers:
        assert all(f"  {name}.{action}\n" in reference(name, registry) for action in actions_of(factory))


def test_the_commands(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "50")
    assert invoke(["plugins", "show", "daemon"]) == 0
    shown = capsys.readouterr().out
    assert "daemon.next_mode" in shown and max(map(len, shown.splitlines())) <= 50
    assert invoke(["plugins"]) == 0 and "devices: serial" in capsys.readouterr().out
    assert invoke(["plugins", "--json"]) == 0 and json.loads(capsys.readouterr().out)["plugins"]
    assert invoke(["plugins", "--json", "show", "site"]) == 2
