"""Checking that an event exists, that an action does, and that its arguments suit it."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from emgd.errors import nearest, suggest
from emgd.i18n import translate as _
from emgd.plugin.output import ActionSpec, Output, actions_of
from emgd.profile.model import DAEMON, Binding, Bindings, DaemonActions, Part, Profile
from emgd.profile.problems import Place, Problem, validate


def offered_actions(outputs: Mapping[str, Part[Output]]) -> dict[str, dict[str, ActionSpec]]:
    """By output, then by action."""
    classes: dict[str, type] = {name: part.factory for name, part in outputs.items()}
    return {name: actions_of(offering) for name, offering in (classes | {DAEMON: DaemonActions}).items()}


def bind(
    action: str,
    arguments: Mapping[str, Any],
    outputs: Mapping[str, Part[Output]],
    modes: Collection[str],
    place: Place = (),
    *,
    to_level: bool = False,
) -> Binding:
    offered = offered_actions(outputs)
    output, __, verb = action.partition(".")
    if verb not in offered.get(output, {}):
        known = [
            f"{name}.{verb}"
            for name in offered
            if output not in offered or name == output
            for verb in offered[name]
        ]
        hint = suggest(action, known)
        if output not in offered and not nearest(output, offered) and verb:
            hint = _(
                "add an [outputs.{name}] table, or choose from {choices}",
                name=output,
                choices=", ".join(offered),
            )
        raise Problem(place, _("there is no action '{action}'", action=action), remedy=hint)
    spec = offered[output][verb]
    if spec.continuous and not to_level:
        cause = _("{action} follows a level, such as a finger's angle", action=action)
        raise Problem(place, cause, remedy=_("bind it to one"))
    if to_level and not spec.continuous:  # it would act fifty times a second
        cause = _("this is a level, and {action} cannot follow one", action=action)
        raise Problem(place, cause, remedy=_("try mouse.glide"))
    checked = dict(validate(spec.arguments, arguments, place))
    if (output, verb) == (DAEMON, "mode") and checked["name"] not in modes:
        cause = _("there is no mode '{name}'", name=checked["name"])
        raise Problem(place, cause, remedy=suggest(checked["name"], modes))
    return Binding(output, verb, checked, spec)


def bind_sent(action: str, arguments: Mapping[str, Any], profile: Profile) -> Binding:
    """For what one output sends to another, which it knows by what it offers and not by its table."""
    wanted, dot, verb = action.partition(".")
    table = wanted if wanted == DAEMON else profile.output_offering(wanted)
    return bind(table + dot + verb, arguments, profile.outputs, profile.modes)


def read_bindings(
    table: Mapping[str, Any],
    place: Place,
    *,
    events: Mapping[str, Sequence[str]],
    levels: Mapping[str, Sequence[str]],
    outputs: Mapping[str, Part[Output]],
    modes: Collection[str],
    left_out: Collection[str],
) -> Bindings:
    """`events` are the kinds of each source. Bindings from or to a part that is `left_out` are skipped."""
    continuous = full_names(levels)
    known = full_names(events) + continuous
    bindings = {}
    for event, value in flatten(table).items():
        here = (*place, event)
        arguments = dict(value) if isinstance(value, dict) else {"action": value}
        action = arguments.pop("action", None)
        if not isinstance(action, str):
            cause = _('write an action as "mouse.click" or { action = "keyboard.press", key = "a" }')
            raise Problem(here, cause)
        if event.partition(".")[0] in left_out or action.partition(".")[0] in left_out:
            continue
        if event not in known:
            raise Problem(here, _("there is no such event"), remedy=suggest(event, known))
        bindings[event] = bind(action, arguments, outputs, modes, here, to_level=event in continuous)
    return bindings


def full_names(kinds: Mapping[str, Sequence[str]]) -> list[str]:
    return [f"{source}.{kind}" for source in kinds for kind in kinds[source]]


def flatten(table: Mapping[str, Any]) -> dict[str, Any]:
    """By event. Without its quotes, TOML reads `site.press = ...` as a table within a table."""
    flat = {}
    for key, value in table.items():
        if "." not in key and isinstance(value, dict) and "action" not in value:
            flat.update({f"{key}.{kind}": action for kind, action in value.items()})
        else:
            flat[key] = value
    return flat
