"""A profile being edited. Its text is the truth, and all else is read from it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from emgd.apps.doctor import check_parts
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.device import Signal
from emgd.plugin.registry import Registry
from emgd.profile import edit, store
from emgd.profile.advice import advise, broken_parts, review
from emgd.profile.model import NO_PROFILE, Profile
from emgd.profile.parse import parse
from emgd.profile.problems import Place, Problem
from emgd.profile.tables import read_tables
from emgd.system.files import write_atomically
from emgd.system.text import read_text

MOST_UNDONE = 200
MOST_DROPPED = 30


class Draft(NamedTuple):
    text: str
    outdated: bool
    """The profile's file has been written since."""


class ParsedText:
    """What one text says."""

    def __init__(self, text: str, path: Path, registry: Registry) -> None:
        self.text, self._path, self._registry = text, path, registry
        self.tables: dict[str, Any] = {}
        self.error: EmgdError | None = None
        self.place: Place = ()
        """Where the problem is, if that is known."""
        self._valid: Profile | None = None
        try:
            self.tables = read_tables(text, path)
            self._valid = parse(text, path, registry)
        except Problem as problem:
            self.error = Problem(problem.keys, problem.cause, remedy=problem.remedy)
            self.place = problem.keys
        except EmgdError as error:
            self.error = EmgdError(error.cause, remedy=error.remedy) if error.place == str(path) else error
        self.problem = str(self.error) if self.error else None
        """Why the daemon would refuse it, in the file's words."""

    @cached_property
    def profile(self) -> Profile:
        """All of it that works, so that one fault does not blank every page."""
        parsed = self
        with suppress(EmgdError):
            for _fault in range(MOST_DROPPED):
                if parsed._valid:
                    return parsed._valid
                if not parsed.faulty_part:
                    break
                parsed = ParsedText(edit.without(parsed.text, parsed.faulty_part), self._path, self._registry)
        return NO_PROFILE

    @property
    def faulty_part(self) -> Place:
        """The least that can be removed to be rid of the problem."""
        place = self.place
        if place[:1] in (("modes",), ("always",)):
            depth = 2 if place[0] == "modes" else 1
            if len(place) > depth:
                return edit.binding_place(self.tables, place[:depth], place[depth])
        if place[2:] == ("plugin",):
            return place[:2]
        while place and place[-1] not in edit.table_at(self.tables, place[:-1]):
            place = place[:-1]
        return () if place == ("version",) else place


class Document:
    def __init__(self, path: Path, text: str, registry: Registry, *, saved: str | None = None) -> None:
        """`saved` is what the file holds, or None for a profile that has no file yet."""
        self.path, self.registry, self.saved = path, registry, saved
        self.parsed = ParsedText(text, path, registry)
        self.provisional: set[str] = set()
        """Outputs that were added only because a binding named them."""
        self._drafted = False
        self._undo: list[str] = []
        self._redo: list[str] = []

    @classmethod
    def open(cls, path: Path, registry: Registry) -> "Document":
        if store.is_companion(path):
            cause = _("it is no profile, but a layout or the like")
            raise EmgdError(cause, remedy=_("open the profile that uses it"), place=path)
        text = read_text(path)
        return cls(path, text, registry, saved=text)

    @property
    def text(self) -> str:
        return self.parsed.text

    @property
    def profile(self) -> Profile:
        return self.parsed.profile

    @property
    def dirty(self) -> bool:
        return self.text != self.saved

    @property
    def uncalibrated(self) -> list[str]:
        return [name for name, site in self.profile.sites.items() if not site.calibration]

    @property
    def needs_setup(self) -> bool:
        """Whether the daemon would refuse it only for want of calibration."""
        profile = self.profile
        wanting = 0 < len(self.uncalibrated) == len(profile.sites) and not profile.interpreters
        return wanting and not self.parsed.problem

    def advice(self) -> list[EmgdError]:
        """Without the advice to calibrate or train, which other pages give."""
        if self.parsed.problem:
            return []
        calibrated = {name: site for name, site in self.profile.sites.items() if site.calibration}
        return list(advise(replace(self.profile, sites=calibrated, interpreters={})))

    def warnings(self, kind: str, name: str, signals: Mapping[str, Signal]) -> list[EmgdError]:
        """What will not work among the outputs, or in that interpreter."""
        if kind == "outputs":
            return list(broken_parts(self.profile))
        part = self.profile.interpreters.get(name)
        return review(self.profile, part, signals.get(part.keys.only_device)) if part else []

    def lacking(self, interpreter: str) -> list[str]:
        """What it still needs by its own account, such as a calibration that only its plugin can make."""
        part = self.profile.interpreters.get(interpreter)
        findings = check_parts([part] if part else [], self.path.parent)
        return [f"{f.subject}: {f.detail}. {f.remedy}".strip() for f in findings if f.state != "ok"]

    def table(self, *place: str) -> dict[str, Any]:
        return edit.table_at(self.parsed.tables, place)

    def set(self, place: Place, values: Mapping[str, Any]) -> None:
        self.replace(edit.with_values(self.text, place, values))

    def replace(self, text: str) -> None:
        """One step that can be undone."""
        if text != self.text:
            self._undo, self._redo = [*self._undo[-MOST_UNDONE:], self.text], []
            self._read(text)

    @property
    def can_undo(self) -> bool:
        return bool(self._undo)

    @property
    def can_redo(self) -> bool:
        return bool(self._redo)

    def forget_steps(self) -> None:
        self._undo, self._redo = [], []

    def undo(self) -> None:
        if self._undo:
            self._redo.append(self.text)
            self._read(self._undo.pop())

    def redo(self) -> None:
        if self._redo:
            self._undo.append(self.text)
            self._read(self._redo.pop())

    def save(self, *, overwrite: bool = False) -> None:
        """Raises `ChangedMeanwhile` unless told to `overwrite`. What is replaced stays in the history."""
        if not overwrite and self.path.exists():
            try:
                read_text(self.path)
            except EmgdError as error:
                raise store.ChangedMeanwhile(str(error)) from None
        store.save(self.path, self.text, was=None if overwrite else self.saved or "", meant=True)
        self.saved = self.text
        self.provisional.clear()
        self.keep_draft()

    def discard(self) -> None:
        """Go back to what was last saved. Undo still brings the changes back."""
        if self.saved is not None:
            self.replace(self.saved)
            self.keep_draft()

    def keep_draft(self) -> None:
        """Unsaved changes wait on disk, since a logout or a flat battery asks no questions."""
        with suppress(EmgdError, OSError):
            if self.dirty and self.saved:
                write_atomically(self._draft, self.text)
                self._drafted = True
            elif self._drafted:  # one that an earlier editor left waits for `rescue_draft`
                self._draft.unlink(missing_ok=True)

    def rescue_draft(self) -> Draft | None:
        """What an editor that was cut short left. It becomes the newest of the earlier versions."""
        with suppress(EmgdError, OSError):
            draft = Draft(read_text(self._draft), self._draft.stat().st_mtime < self.path.stat().st_mtime)
            if draft.text != self.text:
                self._draft.rename(self._draft.with_name(f"{datetime.now(UTC):%Y-%m-%dT%H-%M-%S.%f}Z.toml"))
                return draft
            self._draft.unlink()
        return None

    @property
    def _draft(self) -> Path:
        return store.history_folder(self.path) / "unsaved.toml"

    def reload(self) -> None:
        """Take what the file now says. Undo brings back what was here."""
        self.saved = read_text(self.path)
        self.replace(self.saved)

    def follow_file(self) -> None:
        """Keep up with another program's changes, while that loses nothing."""
        if not self.dirty:
            with suppress(EmgdError):
                self.reload()

    def move(self, path: Path) -> None:
        self.path = path
        self._read(self.text)

    def _read(self, text: str) -> None:
        self.parsed = ParsedText(text, self.path, self.registry)
