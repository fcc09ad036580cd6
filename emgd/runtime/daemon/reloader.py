"""Keeps the engine on the newest good version of the user's profile."""

from contextlib import suppress
from pathlib import Path

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.registry import Registry
from emgd.profile import store
from emgd.profile.advice import broken_parts, require_usable
from emgd.profile.live import LiveFile
from emgd.profile.losses import Unconfirmed, first_loss
from emgd.profile.model import NO_PROFILE, Profile
from emgd.profile.parse import parse
from emgd.runtime.engine import Engine
from emgd.runtime.listener import Listener
from emgd.system.processes import command_line
from emgd.system.text import read_text

POLL_S = 0.25
TRIAL_S = 15.0
"""A text that suits one sensor is good after this long, even if another is absent."""


class ProfileReloader(Listener):
    def __init__(self, engine: Engine, registry: Registry) -> None:
        self.problem: str | None = None
        """Why the file is not what runs."""
        self.unconfirmed = False
        """The problem is only that nobody has confirmed the change."""
        self.warnings: list[EmgdError] = []
        """What will not work in the profile that runs."""
        self._engine = engine
        self._registry = registry
        self._file: LiveFile | None = None
        self._on_trial_s: float | None = None  # until the sensors bear the running text out
        self._waited_s = 0.0

    def start(self, path: Path | None, mode: str | None = None, *, insist: bool = False) -> None:
        """Run `path`, or its last good version, or else nothing. With `insist`, raise rather than run nothing."""
        self._file = LiveFile(path) if path else None
        if not self._file:
            self._engine.notify(
                _(
                    "There is no profile yet, so nothing is sent. Choose Edit… on emgd's icon, or run `emgd edit`."
                )
            )
            return
        try:
            self._adopt(self._file, read_text(self._file.path), mode)
        except EmgdError as error:
            if not self._fall_back(mode) and insist:
                raise
            self._complain(error)

    def use(self, path: Path, *, confirm: bool = False) -> None:
        """Change to another profile, or raise and stay on this one."""
        file, text = LiveFile(path), read_text(path)
        if confirm:
            file.confirm(text)
        self._adopt(file, text, None, confirmed=confirm)
        self._file = file

    def on_tick(self, elapsed_s: float) -> None:
        self._waited_s += elapsed_s
        if self._waited_s < POLL_S:
            return
        self._waited_s = 0.0
        self._judge()
        if self._file and (self._file.changed() or self._confirmed_meanwhile(self._file)):
            try:
                self._adopt(self._file, read_text(self._file.path), self._engine.router.mode)
            except EmgdError as error:
                self._complain(error)
        elif self._engine.profile is NO_PROFILE:
            with suppress(OSError):
                if (path := store.current()) and not (self._file and self._file.path == path):
                    self.start(path)

    def on_misfit(self, error: EmgdError) -> None:
        on_trial, self._on_trial_s = self._on_trial_s is not None, None
        if on_trial and self._fall_back(self._engine.router.mode):
            self._complain(error)
        else:
            self._engine.notify(str(error))

    def _adopt(self, file: LiveFile, text: str, mode: str | None, *, confirmed: bool = False) -> None:
        profile = require_usable(parse(text, file.path, self._registry))
        if not confirmed:
            self._refuse_loss(file, profile)
        if (text, file.path) != (self._engine.profile.text, self._engine.profile.path):
            self._engine.adopt(profile, mode)
            self.warnings = list(broken_parts(profile))
            for warning in self.warnings:
                self._engine.notify(str(warning))
        if (good := file.last_good()) is None:
            file.keep(good := text)
        self.problem, self.unconfirmed, self._on_trial_s = None, False, None if text == good else 0.0
        if not self._engine.dry_run:
            with suppress(EmgdError):  # a full disk
                store.make_current(file.path, live=any(part.live for part in profile.devices.values()))

    def _refuse_loss(self, file: LiveFile, profile: Profile) -> None:
        running = self._engine.profile
        if profile.text == (good := file.last_good()):
            return
        before = running if running.path == file.path else self._parsed(good, file)
        if before and (loss := first_loss(before, profile)):
            meant = self._parsed(file.confirmed(), file)
            if not meant or first_loss(meant, profile):
                command = f"emgd use {command_line(store.short_name(file.path))} --confirm"
                cause = _("the change takes away {loss}, as a half-finished save would", loss=loss)
                remedy = _("if it is meant, save it in the editor or run `{command}`", command=command)
                raise Unconfirmed(cause, remedy=remedy, place=file.path)

    def _parsed(self, text: str | None, file: LiveFile) -> Profile | None:
        with suppress(EmgdError):
            return None if text is None else parse(text, file.path, self._registry)
        return None

    def _confirmed_meanwhile(self, file: LiveFile) -> bool:
        """The editor writes nothing when it saves a text that the file already has."""
        with suppress(EmgdError):
            return self.unconfirmed and file.confirmed() == read_text(file.path)
        return False

    def _judge(self) -> None:
        """Whether a channel exists shows only once its sensor is open."""
        engine = self._engine
        if self._file and self._on_trial_s is not None:
            self._on_trial_s += POLL_S if engine.pipelines else 0
            if engine.pipelines.keys() == engine.profile.devices.keys() or self._on_trial_s >= TRIAL_S:
                self._file.keep(engine.profile.text)
                self._on_trial_s = None

    def _fall_back(self, mode: str | None) -> bool:
        if self._file and (text := self._file.last_good()) is not None:
            with suppress(EmgdError):
                self._adopt(self._file, text, mode)
                return True
        return False

    def _complain(self, error: EmgdError) -> None:
        self.problem, self.unconfirmed = str(error), isinstance(error, Unconfirmed)
        idle = self._engine.profile is NO_PROFILE
        outcome = _("No profile is running") if idle else _("The last good profile is still running")
        self._engine.notify(f"{outcome}: {error}")
