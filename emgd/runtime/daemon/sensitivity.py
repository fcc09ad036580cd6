"""`daemon.sensitivity`: moving a muscle's thresholds, on trial until the user keeps them."""

from typing import NamedTuple

from emgd import dsp
from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.profile.edit import with_values
from emgd.profile.model import DAEMON, Binding, Profile
from emgd.profile.site import stored
from emgd.runtime.daemon.adjusting import Adjuster

STEP = 0.7
LOWEST, HIGHEST = 0.02, 0.8
"""The threshold's limits, as shares of the way from rest to the calibrating contraction."""
TRIAL_S = 120.0
"""The keyboard takes a change back sooner. This is for when it cannot."""


class _Trial(NamedTuple):
    before: Profile
    tried: Profile
    until: float


class Sensitivity(Adjuster):
    _trial: _Trial | None = None

    def on_action(self, binding: Binding, level: float | None) -> None:
        if (binding.output, binding.action) == (DAEMON, "sensitivity"):
            # Later, since the profile must not change in the middle of a block.
            self._engine.post(self._change, binding.arguments["change"], binding.arguments["site"])

    def on_tick(self, elapsed_s: float) -> None:
        if self._trial and self._engine.clock.now() >= self._trial.until:
            self._change("undo", "")

    def _change(self, change: str, site: str) -> None:
        engine, trial, self._trial = self._engine, self._trial, None
        if trial and trial.tried is not engine.profile:  # someone has changed the profile meanwhile
            trial = None
        try:
            if change in ("more", "less"):
                self._trial, before = trial, trial.before if trial else engine.profile
                self._run(self._moved(self._site(site), STEP if change == "more" else 1 / STEP))
                self._trial = _Trial(before, engine.profile, engine.clock.now() + TRIAL_S)
            elif trial and change == "keep":
                self._save(trial.before)
            elif trial:
                self._run(trial.before.text)
        except EmgdError as error:
            engine.notify(_("The sensitivity is as it was: {error}", error=error))

    def _moved(self, name: str, factor: float) -> str:
        profile = self._engine.profile
        old = profile.sites[name].calibration
        assert old
        share = (old.on - old.rest) / (old.active - old.rest)
        if (share * factor < LOWEST and factor < 1) or (share * factor > HIGHEST and factor > 1):
            raise EmgdError(_("it can go no further"), remedy=_("recalibrate"))
        on, off = (old.rest + (level - old.rest) * factor for level in (old.on, old.off))
        values = stored(dsp.Calibration(old.rest, old.active, on, off))
        return with_values(profile.text, ("sites", name), {"on": values["on"], "off": values["off"]})
