"""The manual that is installed with emgd, and the doctor's findings."""

import json
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import emgd
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.base import Finding
from emgd.system.installation import install_advice
from emgd.system.processes import spawn

FIRST = "therapists.md"
CHAPTERS = (
    *("therapists", "assessment", "users", "talking", "computer", "clocks", "voices", "boards", "home"),
    *("languages", "gestures", "wheelchair", "braille", "glove", "recordings", "methods", "figures"),
)
"""Those for people who write no programs, in the order of reading."""
PATIENCE_S = 120


def folder() -> Path:
    """A checkout's own comes first, since an editable installation holds only an old copy."""
    beside = Path(emgd.__file__).parents[1]
    places = [beside / "docs"] if (beside / "pyproject.toml").is_file() else []
    places += [root / "share/emgd/docs" for root in (beside, Path(sys.prefix))]
    places += [Path(str(file.locate())).parent for file in metadata.files("emgd") or () if file.name == FIRST]
    if found := next((place for place in places if (place / FIRST).is_file()), None):
        return found.resolve()
    raise EmgdError(_("the manual is not installed"), remedy=install_advice("emgd", again=True))


def chapters() -> dict[Path, str]:
    """Each with its title."""
    within = folder()
    files = [file for name in CHAPTERS if (file := within / f"{name}.md").is_file()]
    return {file: file.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ") for file in files}


def anchor(heading: str) -> str:
    """As links name it."""
    return re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")


def examine(profile: Path | None) -> list[Finding]:
    """In a process of its own, since a check may hang or crash in a driver."""
    which = ["--profile", str(profile)] if profile else []
    quiet = dict.fromkeys(("stdin", "stderr"), subprocess.DEVNULL)
    with spawn("emgd", "doctor", "--json", *which, stdout=subprocess.PIPE, **quiet) as doctor:
        try:
            return [
                Finding(**each) for each in json.loads(doctor.communicate(timeout=PATIENCE_S)[0])["findings"]
            ]
        except (subprocess.TimeoutExpired, ValueError, KeyError):
            doctor.kill()
            raise EmgdError(
                _("the check did not finish"), remedy=_("unplug the sensor, and try again")
            ) from None
