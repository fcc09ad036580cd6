"""What the supervisor and its engine agree on."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from emgd.system.folders import data_folder

HUNG_S = 2.5
"""An engine with no heartbeat for this long is killed."""


def stood_down_file() -> Path:
    """It exists while emgd is stood down."""
    return data_folder("daemon") / "stood-down.json"


@dataclass(frozen=True)
class StartOptions:
    """How an engine starts. After a crash they carry the last one's state, so a paused user stays paused."""

    profile: str | None = None
    mode: str | None = None
    paused: bool = False
    calls: dict[str, Any] | None = None
    """What was being called for, and what was silenced."""
    dry_run: bool = False
    first: bool = True
    """Someone may be waiting to read why it could not start."""
    insist: bool = False
    """Fail rather than wait for set-up: the profile was asked for by name."""
    notice: str | None = None
