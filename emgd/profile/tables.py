"""A profile as plain TOML, and the version of its format."""

from pathlib import Path
from typing import Any

from emgd.system.toml import parse_toml

VERSION = 1


def read_tables(text: str, path: Path) -> dict[str, Any]:
    return parse_toml(text, path, "profile", VERSION)
