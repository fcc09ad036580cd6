"""What a plugin's command may ask about a profile, without running it."""

from pathlib import Path
from typing import Any

from emgd.profile import store
from emgd.profile.tables import read_tables
from emgd.system.text import read_text


def settings_of(profile: str, output: str) -> tuple[dict[str, Any], Path]:
    """What the profile with this name or path gives an output plugin, unchecked, and the profile's folder."""
    path = store.find(profile, or_template=True)
    outputs = read_tables(read_text(path), path).get("outputs")
    tables = outputs.items() if isinstance(outputs, dict) else ()
    found = (
        table for name, table in tables if isinstance(table, dict) and table.get("plugin", name) == output
    )
    return next(found, {}), path.parent
