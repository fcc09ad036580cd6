"""Every visible text: those marked in the source, and those that forms and lists take from declarations."""

import re
from collections.abc import Iterator
from importlib.metadata import entry_points
from importlib.util import find_spec
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from pydantic import BaseModel

from emgd.apps.editor.model import templates
from emgd.apps.editor.pages.reports import Sweep
from emgd.plugin.output import actions_of
from emgd.plugin.registry import Registry
from emgd.profile.fields import fields_of, summary
from emgd.profile.model import DaemonActions, DeviceKeys, InterpreterKeys
from emgd.profile.pair import EVENTS as PAIR_EVENTS
from emgd.profile.pair import PairSettings
from emgd.profile.site import SiteSettings


def template() -> Catalog:
    """For emgd and every plugin that is installed."""
    catalogue = Catalog(project="emgd", domain="emgd", header_comment="# emgd's visible text.", fuzzy=False)
    packages = {"emgd", *(entry.module.partition(".")[0] for entry in entry_points(group="emgd"))}
    for package in sorted(packages):
        spec = find_spec(package)
        for folder in (spec and spec.submodule_search_locations) or ():
            for file, line, text, *_ in extract_from_dir(folder, keywords={"_": (1,), "plural": (1, 2)}):
                catalogue.add(text, locations=[(Path(package, file).as_posix(), line)])
    for text, where in _declared():
        if re.search(r"[^\W\d]", text):
            catalogue.add(text, auto_comments=[where])
    for message in catalogue:
        message.flags.discard("python-format")  # a per cent sign is only that
    return catalogue


def _declared() -> Iterator[tuple[str, str]]:
    registry = Registry().load_all()
    plugins = {
        f"{name} ({kind})": factory
        for kind in ("devices", "interpreters", "outputs")
        for name, factory in registry.offers(kind).items()
    }
    for model in (SiteSettings, PairSettings, DeviceKeys, InterpreterKeys, Sweep):
        yield from _of_form(model, "the engine")
    for name, factory in plugins.items():
        yield summary(factory), f"Describes {name}."
        yield from _of_form(factory.Settings, name)
    for name, offering in (plugins | {"daemon": DaemonActions}).items():
        for verb, spec in actions_of(offering).items():
            yield spec.help, f"Describes the action {verb} of {name}."
            yield from _of_form(spec.arguments, name)
    for kind in SiteSettings(device="").events:
        yield kind, "An event of a site."
    for kind in PAIR_EVENTS:
        yield kind, "An event of a pair."
    for each in templates.templates():
        yield each.title, "A template's name."
        yield templates.hint(each.text), f"Describes the template {each.name}."


def _of_form(model: type[BaseModel], owner: str) -> Iterator[tuple[str, str]]:
    for field in fields_of(model):
        for text in (field.label, field.help, field.unit, *field.choices):
            if isinstance(text, str):
                yield text, f"The setting {field.key} of {owner}."
