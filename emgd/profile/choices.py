"""What an action's arguments may be in one profile, on this computer."""

import logging
from typing import Any

from emgd.errors import describe
from emgd.plugin.settings import finder_of
from emgd.profile.advice import setup_of
from emgd.profile.bindings import offered_actions
from emgd.profile.model import Profile

log = logging.getLogger(__name__)


def choices_of(profile: Profile, action: str) -> dict[str, dict[Any, str]]:
    """By argument, each value with its label. An argument that has none on offer is left out, to be typed."""
    output, __, verb = action.partition(".")
    if not (spec := offered_actions(profile.outputs).get(output, {}).get(verb)):
        return {}
    part, found = profile.outputs.get(output), {}
    for name, info in spec.arguments.model_fields.items():
        if find := finder_of(info):
            try:
                offered = find(part and part.settings, setup_of(profile, output))
                found[name] = {value: str(label) for value, label in offered.items()}
            except (Exception, SystemExit) as error:  # a plugin's own code
                log.warning("no choices for %s of %s: %s", name, action, describe(error))
    return {name: choices for name, choices in found.items() if choices}
