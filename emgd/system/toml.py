"""The TOML files that people write: profiles, layouts, maps and calibrations."""

import re
from pathlib import Path
from typing import Any

import tomli

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.text import read_text


def read_toml(path: Path, noun: str, version: int, max_bytes: int = 1_000_000) -> dict[str, Any]:
    """A file's tables, unless its `version` is newer than this one. `noun` says what it is, such as "layout"."""
    return parse_toml(read_text(path, max_bytes), path, noun, version)


def parse_toml(text: str, path: Path, noun: str, version: int) -> dict[str, Any]:
    try:
        tables = tomli.loads(text)
    except (ValueError, RecursionError) as error:
        cause = _("this is not valid TOML: {error}", error=error)
        raise EmgdError(cause, remedy=_remedy(text, error), place=path) from None
    found = tables.get("version")
    if isinstance(found, int) and found > version:
        cause = _(
            "version {found} is from a newer emgd (this one reads a {noun} of version {version})",
            found=found,
            noun=noun,
            version=version,
        )
        raise EmgdError(cause, remedy=_("upgrade emgd. The file was left untouched."), place=path)
    return tables


def _remedy(text: str, error: Exception) -> str:
    number = getattr(error, "lineno", None)
    line = text.split("\n")[number - 1] if number else ""
    if re.search("[“”‘’„]", line):
        return _("use straight quotes")
    if "\\" in line:
        return _("put text with backslashes in single quotes")
    if re.search("[\u3000\u00a0]", line):
        return _("use ordinary spaces")
    return _('write it as key = 1.5 or key = "text", each key once')
