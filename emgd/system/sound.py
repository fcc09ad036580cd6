"""What each system plays sound with."""

import shutil
import sys


def installed_players(brief: bool) -> list[str]:
    """The preferred one first. Windows' quick one holds a single sound, so only brief ones may use it."""
    known = {"win32": ["powershell"], "darwin": ["afplay"]}.get(sys.platform, ["pw-play", "paplay", "aplay"])
    if brief and sys.platform == "win32":
        return ["winsound"]
    return [name for name in known if shutil.which(name)]
