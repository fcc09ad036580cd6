"""Visible text in the user's language, through gettext. emgd/locale says how to make a translation."""

import gettext
import locale
import os
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

CATALOGUES = Path(__file__).parent / "locale"
with_plugins = True
"""A quick command that shows only emgd's own text turns this off, since finding the plugins takes time."""
_chosen = ""


def use_language(code: str) -> None:
    """From now on this process writes in that language, as far as it is translated. "" is the system's."""
    global _chosen
    if code != _chosen:
        _chosen = code
        _catalogue.cache_clear()


def language_in_use() -> str:
    """The code of the language into which emgd's own text is being translated, or "" for none. A voice needs it."""
    path = gettext.find("emgd", str(CATALOGUES), _languages())
    return Path(path).parents[1].name.partition("_")[0] if path else ""


def translate(text: str, **values: object) -> str:
    """The text in the user's language, with each {name} in it filled from `values`. Import it as `_`."""
    said = _catalogue().gettext(text) if text else text
    return _filled(said, text, values) if values else said


def plural(one: str, many: str, count: int, **values: object) -> str:
    """As `translate`, in the form that suits `count`, which also fills {count}."""
    said = _catalogue().ngettext(one, many, count)
    return _filled(said, one if count == 1 else many, values | {"count": count})


def plugin_folders() -> dict[str, Path]:
    """By package, for the plugins that do not come with emgd. None of them is imported."""
    from importlib.metadata import entry_points  # slow, and not needed in English

    folders = {}
    for entry in entry_points(group="emgd"):
        package = entry.module.partition(".")[0]
        with suppress(ImportError, ValueError):
            spec = None if entry.dist and entry.dist.name == "emgd" else find_spec(package)
            if spec and spec.submodule_search_locations:
                folders[package] = Path(spec.submodule_search_locations[0])
    return folders


def _filled(said: str, english: str, values: dict[str, object]) -> str:
    try:
        return said.format(**values)
    except (LookupError, ValueError, AttributeError, TypeError):  # a faulty translation must not hide a fault
        return english.format(**values)


def _languages() -> list[str]:
    """None at all for English."""
    # Windows and macOS name the language outside the environment, which is all that gettext reads.
    variables = ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
    named = _chosen or next(filter(None, map(os.environ.get, variables)), None)
    languages = named.split(":") if named else [(locale.getlocale()[0] or "C").partition("_")[0]]
    english = languages[0].partition(".")[0].partition("_")[0] in ("C", "POSIX", "en", "English")
    return [] if english else languages


@cache
def _catalogue() -> gettext.NullTranslations:
    """emgd's own, and behind it each plugin's, so that no plugin can override a translation of emgd's."""
    catalogue = gettext.NullTranslations()
    if languages := _languages():
        plugins = plugin_folders().values() if with_plugins else ()
        for folder in [CATALOGUES, *(package / "locale" for package in plugins)]:
            with suppress(Exception):  # absent, or damaged in any way
                catalogue.add_fallback(gettext.translation("emgd", folder, languages))
    return catalogue
