"""Every visible text: those marked in the source, and those that forms and lists take from declarations."""

import ast
import re
from collections.abc import Iterator
from importlib.metadata import entry_points
from importlib.util import find_spec
from pathlib import Path

from babel.messages.catalog import Catalog
from pydantic import BaseModel
from typer import Typer
from typer.main import get_command

from emgd.apps.cli.app import own_app, parts_with_help, plugin_app
from emgd.apps.editor.model import templates
from emgd.apps.editor.pages.reports import Sweep
from emgd.dsp import Fault
from emgd.plugin.output import actions_of
from emgd.plugin.registry import BASES, KINDS, Registry
from emgd.plugin.settings import tables_in
from emgd.profile import store
from emgd.profile.fields import fields_of, summary
from emgd.profile.model import DaemonActions, DeviceKeys, InterpreterKeys
from emgd.profile.pair import EVENTS as PAIR_EVENTS
from emgd.profile.pair import PairSettings
from emgd.profile.site import SiteSettings

MARKERS = {"_": 1, "translate": 1, "plural": 2, "Finding": 1, "Finding.of": 1}
"""How many of each call's first arguments are text to translate. A finding's is its subject."""
JSON_WORDS = (
    *("ok", "warning", "problem", "ready", "set aside", "starting", "running", "paused", "trouble", "ended"),
    *("streaming", "lent", "uncalibrated", "waiting", "misfit", "pressed", "tense", *map(str, Fault)),
    *("device", "sensor", "site", "pair", "interpreter", "output", *KINDS),
)
"""States and kinds, which stay English in JSON and are translated where they are printed."""

Texts = Iterator[tuple[str, str]]
"""Each with a note for the translator."""


def template(package: str = "emgd") -> Catalog:
    """For emgd with its bundled plugins, or else for one installed plugin's package."""
    catalogue = Catalog(
        project=package, domain="emgd", header_comment=f"# {package}'s visible text.", fuzzy=False
    )
    registry, entries = Registry().load_all(), entry_points(group="emgd")
    packages = {entry.name: entry.module.partition(".")[0] for entry in entries}
    bundled = {"emgd", *(packages[each.name] for each in registry.installed if each.package == "emgd")}

    def declared_in(wanted: set[str]) -> Texts:
        for installed in registry.installed:
            if packages[installed.name] in wanted:
                yield from _of_offers(installed.offers, registry)

    declared = [*_of_core(), *declared_in(bundled)]
    if package != "emgd":  # what it inherits, such as the settings of gestures, is emgd's to translate
        own = {text for text, __ in declared}
        declared = [(text, note) for text, note in declared_in({package}) if text not in own]
    for name in sorted(bundled) if package == "emgd" else [package]:
        spec = find_spec(name)
        for folder in map(Path, (spec and spec.submodule_search_locations) or ()):
            for file in sorted(folder.rglob("*.py")):
                for texts, line in _marked(file):
                    where = Path(name, file.relative_to(folder)).as_posix()
                    catalogue.add(texts if len(texts) > 1 else texts[0], locations=[(where, line)])
    for text, note in declared:
        if re.search(r"[^\W\d]", text):
            catalogue.add(text, auto_comments=[note])
    for message in catalogue:
        message.flags.discard("python-format")  # a per cent sign is only that
    return catalogue


def _marked(file: Path) -> Iterator[tuple[tuple[str, ...], int]]:
    """By the syntax tree, since Babel's own reader misses a call inside an f-string."""
    for node in ast.walk(ast.parse(file.read_bytes(), file)):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name | ast.Attribute):
            count = MARKERS.get(ast.unparse(node.func).removeprefix("emgd."), 0)
            texts = [each.value for each in node.args[:count] if isinstance(each, ast.Constant)]
            if count and len(texts) == count and all(text and isinstance(text, str) for text in texts):
                yield tuple(map(str, texts)), node.lineno


def _of_offers(offers: dict[str, list[str]], registry: Registry) -> Texts:
    for kind in BASES:
        for key in offers.get(kind, ()):
            factory, name = registry.offers(kind)[key], f"{key} ({kind})"
            yield summary(factory), f"Describes {name}."
            if registry.api_of(kind, key) >= 3:
                yield getattr(factory, "title", ""), f"The plain name of {name}."
            if isinstance(model := getattr(factory, "Settings", None), type) and issubclass(model, BaseModel):
                yield from _of_form(model, name)
            yield from _of_actions(factory, name)
    for key in offers.get("models", ()):
        download = registry.offers("models")[key]
        yield from ((text, f"Describes the model {key}.") for text in (download.title, download.licence))
    for key in offers.get("commands", ()):
        command = registry.offers("commands")[key]
        yield command.help, f"Describes the command {key}."
        yield from _of_help(plugin_app(command.target))


def _of_core() -> Texts:
    yield from _of_help(own_app())
    yield from _of_actions(DaemonActions, "daemon")
    yield from ((word, "A state, or a kind of part.") for word in JSON_WORDS)
    for described in (SiteSettings, PairSettings):
        yield summary(described), "Describes a table of a profile."
    for model in (SiteSettings, PairSettings, DeviceKeys, InterpreterKeys, Sweep):
        yield from _of_form(model, "the engine")
    for kind in SiteSettings(device="").events:
        yield kind, "An event of a site."
    for kind in PAIR_EVENTS:
        yield kind, "An event of a pair."
    for name in store.templates():
        yield templates.hint(store.template_text(name)), f"Describes the template {name}."


def _of_help(app: Typer) -> Texts:
    for part in parts_with_help(get_command(app)):
        yield part.help, f"The command line's help for {part.name or 'a command'}."


def _of_actions(offering: type, owner: str) -> Texts:
    for verb, spec in actions_of(offering).items():
        yield spec.title, f"The plain name of the action {verb} of {owner}."
        yield spec.group, f"A group of the actions of {owner}."
        yield spec.help, f"Describes the action {verb} of {owner}."
        yield from _of_form(spec.arguments, owner)


def _of_form(model: type[BaseModel], owner: str, within: tuple[type, ...] = ()) -> Texts:
    for field in fields_of(model):
        labels = (field.declared_labels or {}).values()
        for text in (field.label, field.help, field.unit, field.group, *field.choices, *labels):
            if isinstance(text, str):
                yield text, f"The setting {field.key} of {owner}."
        for table in tables_in(field.info.annotation):
            if table not in (*within, model):
                yield summary(table), f"The setting {field.key} of {owner}."
                yield from _of_form(table, owner, (*within, model))
