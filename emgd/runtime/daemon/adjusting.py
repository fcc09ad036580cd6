"""What the user's own adjustments of a muscle have in common."""

import threading

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.registry import Registry
from emgd.profile import store
from emgd.profile.model import Profile
from emgd.profile.parse import parse
from emgd.runtime.dispatch.pipeline import Detected
from emgd.runtime.engine import Engine
from emgd.runtime.listener import Listener


class Adjuster(Listener):
    def __init__(self, engine: Engine, registry: Registry) -> None:
        self._engine, self._registry = engine, registry
        self._last_used = ""

    def on_detected(self, detected: Detected) -> None:
        if detected.event.kind == "press":
            self._last_used = detected.event.source

    def _site(self, named: str) -> str:
        """The named site, or else the one that last pressed. Raises if the user cannot adjust it alone."""
        profile = self._engine.profile
        muscles = [name for name in profile.sites if profile.is_muscle(name)]
        name = named or (self._last_used if self._last_used in muscles else next(iter(muscles), ""))
        remedy = _("ask for help with the editor")
        if name not in muscles or not profile.sites[name].calibration:
            raise EmgdError(_("there is no calibrated muscle to adjust"), remedy=remedy)
        # A pair may drive a wheelchair, and its levels depend on both its sites.
        if any(name in pair.sites for pair in profile.pairs.values()):
            raise EmgdError(
                _("'{name}' is one of a pair, which is adjusted as a whole", name=name), remedy=remedy
            )
        return name

    def _run(self, text: str) -> None:
        """Change to this text of the running profile, in memory only."""
        engine = self._engine
        engine.adopt(parse(text, engine.profile.path, self._registry), engine.router.mode)

    def _save(self, before: Profile) -> None:
        """Write the running text over that of `before`. In a thread, since a disk may be slow."""
        text = self._engine.profile.text

        def save() -> None:
            try:
                store.save(before.path, text, was=before.text)
            except (EmgdError, OSError) as error:
                self._engine.notify(_("The change holds only until emgd stops: {error}", error=error))

        threading.Thread(target=save, name="saving", daemon=True).start()
