"""Each profile's daily totals on disk.

    {"version": 1, "days": {"2030-01-07": {"time": {"signal_s": 5400}, "presses": {"forearm": 320}}}}

Days are local. Each holds these sums, by name:

    time           `signal_s`: seconds in which a sensor was sending
    presses        by site, pair or interpreter, unless paused or calibrating
    counts         what outputs report by `context.count`, such as `selections` and `corrections`
    dropouts       times that a device's signal stopped, unplugging and sleep included
    faults         times that a site went out of use while its sensor was sending
    threshold_s    seconds in which a site worked
    threshold_sum  those seconds, each times the `off` threshold in force over the calibrated one

Drift is `threshold_sum / threshold_s - 1`. An envelope's thresholds are measured from its calibrated rest.
"""

import hashlib
import json
import os
from contextlib import suppress
from datetime import date
from pathlib import Path

from pydantic import BaseModel, Field, NonNegativeFloat

from emgd.errors import EmgdError, describe
from emgd.i18n import translate as _
from emgd.profile.store import short_name
from emgd.system.files import write_atomically
from emgd.system.folders import data_folder

VERSION = 1
KEPT_DAYS = 731
MOST_NAMES = 64
MOST_FILES = 20
LARGEST_BYTES = 50_000_000
_UNREADABLE = (OSError, ValueError, KeyError, TypeError, RecursionError)

Totals = dict[str, dict[str, float]]
"""By what is counted, then by site, device or name. Every figure is a sum."""
Days = dict[date, Totals]


class _Stored(BaseModel, allow_inf_nan=False):
    days: dict[date, dict[str, dict[str, NonNegativeFloat]]] = Field(strict=True)


def add(days: Days, day: date, kind: str, name: str, amount: float) -> None:
    figures = days.setdefault(day, {}).setdefault(kind, {})
    if name in figures or len(figures) < MOST_NAMES:
        figures[name] = figures.get(name, 0) + amount


def merge(days: Days, more: Days) -> None:
    for day, totals in more.items():
        for kind, figures in totals.items():
            for name, amount in figures.items():
                add(days, day, kind, name, amount)


class UsageFile:
    """A file that cannot be read is never touched: the totals go on in the next, and all are read as one."""

    def __init__(self, profile: Path) -> None:
        self._profile = profile = profile.resolve()
        tag = hashlib.sha256(os.fsencode(short_name(profile))).hexdigest()[:8]
        folder, name = data_folder("daily-use"), f"{profile.stem[:40]}-{tag}"
        self.files = [folder / f"{name}.{n}.json" for n in range(1, MOST_FILES + 1)]
        self._forwarding = folder / f"{name}.moved.json"

    def move_to(self, profile: Path) -> None:
        """The profile is being renamed. What a daemon has counted and not yet saved will follow."""
        write_atomically(self._forwarding, json.dumps({"version": VERSION, "profile": str(profile)}))
        free = (file for file in UsageFile(profile).files if not file.exists())
        for file, place in zip(filter(Path.exists, self.files), free, strict=False):
            file.rename(place)

    def erase(self) -> None:
        """With the notes of its renamings, which bear its earlier names. Call it while the profile exists."""
        earlier = []
        for note in self._forwarding.parent.glob("*.moved.json"):
            with suppress(*_UNREADABLE):
                earlier += [note] if _forwarded(note)._present()._profile == self._profile else []
        for file in (*self.files, self._forwarding, *earlier):
            file.unlink(missing_ok=True)

    def read(self) -> tuple[Days, list[str]]:
        """All that is stored, and a line about each file that cannot be read."""
        days: Days = {}
        problems = []
        for file in self.files:
            try:
                merge(days, _load(file))
            except EmgdError as error:
                problems.append(str(error))
        return days, problems

    def add(self, more: Days) -> None:
        """Wholly, or else not at all and with an error."""
        for file in self._present().files:
            try:
                days = _load(file)
            except EmgdError:
                continue
            merge(days, more)
            # The newest by number, not by age, so that a wrong clock cannot erase the rest.
            kept = {day.isoformat(): _rounded(days[day]) for day in sorted(days)[-KEPT_DAYS:]}
            write_atomically(file, json.dumps({"version": VERSION, "days": kept}, separators=(",", ":")))
            return
        cause = _("no file of daily totals can be read")
        raise EmgdError(cause, remedy=_("move them away"), place=self.files[0].parent)

    def _present(self) -> "UsageFile":
        """That of the profile's present name."""
        usage_file = self
        with suppress(*_UNREADABLE):
            for _renaming in range(MOST_FILES):
                if usage_file._profile.exists():
                    return usage_file
                usage_file = _forwarded(usage_file._forwarding)
        return self


def _forwarded(note: Path) -> UsageFile:
    return UsageFile(Path(json.loads(note.read_bytes())["profile"]))


def _rounded(totals: Totals) -> Totals:
    return {kind: {name: round(n, 2) for name, n in figures.items()} for kind, figures in totals.items()}


def _load(file: Path) -> Days:
    try:
        with file.open("rb") as opened:
            content = opened.read(LARGEST_BYTES).removeprefix(b"\xef\xbb\xbf")
        if json.loads(content)["version"] > VERSION:
            cause = _("a newer emgd wrote it, so it is left as it is")
            raise EmgdError(cause, remedy=_("update emgd to read it"), place=file)
        return _Stored.model_validate_json(content).days
    except FileNotFoundError:
        return {}
    except OSError as error:
        raise EmgdError(describe(error), remedy=_("check that you may read it")) from None
    except (ValueError, KeyError, TypeError, RecursionError):
        cause = _("it is damaged, so it is left as it is")
        raise EmgdError(cause, remedy=_("restore it from a backup"), place=file) from None
