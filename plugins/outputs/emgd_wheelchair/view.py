"""What the windows are given to show."""

from typing import TypedDict

from emgd import Situation
from emgd import translate as _
from emgd_wheelchair.arming import arming, habit_near, in_words
from emgd_wheelchair.chairs.simulator import ArenaView
from emgd_wheelchair.pilot import Pilot, State
from emgd_wheelchair.settings import Corner


class View(TypedDict):
    at: float
    """On the engine's clock. The display sends it back once it has shown this."""
    state: State
    mode: str
    directions: list[str]
    lit: str | None
    scans: bool
    message: str
    rhythm: list[str]
    """The words that would arm it now."""
    corner: Corner
    arena: ArenaView | None


def picture(
    pilot: Pilot,
    now: float,
    arena: ArenaView | None = None,
    trouble: str = "",
    *,
    situation: Situation | None = None,
) -> View:
    rhythm: list[str] = []
    if pilot.state == "armed":
        message = pilot.scheme.hint
    elif pilot.state == "arming":
        message = _("Relax and keep still.")
    elif not (message := trouble or pilot.objection(now)):
        ready, rhythm = _how_to_arm(situation)
        message = f"{pilot.reason} {ready}".strip()
    return {
        "at": now,
        "state": pilot.state,
        "mode": pilot.scheme.mode,
        "directions": pilot.motion.directions,
        "lit": pilot.scheme.lit if pilot.state == "armed" else None,
        "scans": pilot.settings.scheme == "scan",
        "message": message,
        "rhythm": rhythm,
        "corner": pilot.settings.corner,
        "arena": arena,
    }


def _how_to_arm(situation: Situation | None) -> tuple[str, list[str]]:
    if situation and not situation.events:
        return _("Ready, but nothing is bound to arm it."), []
    if not (situation and (patterns := arming(situation.patterns))):
        return _("Ready: give the signal to arm."), []
    first = patterns[0]
    text = _("Ready. To arm, {site}: {rhythm}.", site=first.site, rhythm=in_words(first.words))
    if habit_near(first, situation.patterns):
        text += " " + _("Have this rhythm changed: it is like a habit.")
    return text, list(first.words)
