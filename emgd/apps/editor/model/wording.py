"""A profile's parts, events and actions in a therapist's words."""

from emgd.apps.editor.model.changes import plugin_of
from emgd.apps.editor.model.document import Document
from emgd.i18n import translate as _
from emgd.plugin.registry import Registry


def spoken(name: str) -> str:
    """A name from a profile or from code, as it would be written in a sentence's first place."""
    words = name.replace("_", " ")
    return words[:1].upper() + words[1:]


def plugin_title(registry: Registry, kind: str, plugin: str) -> str:
    """In English."""
    factory = registry.offers(kind).get(plugin)
    return (factory and registry.api_of(kind, plugin) >= 3 and getattr(factory, "title", "")) or spoken(
        plugin
    )


def part_title(document: Document, kind: str, name: str) -> str:
    """Of an output or an interpreter. Its own name is given only to tell it from another of its plugin."""
    plugin = plugin_of(document, kind, name)
    title = _(plugin_title(document.registry, kind, plugin))
    twins = [each for each in document.table(kind) if plugin_of(document, kind, each) == plugin]
    return f"{title} ({name})" if len(twins) > 1 else title
