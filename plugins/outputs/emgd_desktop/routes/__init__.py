"""The ways of reaching a desktop, and the choice between them."""

import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Literal

from emgd import EmgdError, Finding, OutputContext
from emgd import translate as _
from emgd_desktop.routes.base import Kind, Route

Choice = Literal["auto", "x11", "wlroots", "mutter", "portal", "uinput", "windows", "macos"]

# Best first. Those that need no dialogue lead, since the user may be unable to answer one.
_ROUTES = {
    "Wayland": ["wlroots", "mutter", "portal", "uinput"],
    "X11": ["x11"],
    "Windows": ["windows"],
    "macOS": ["macos"],
}


def desktop() -> str:
    if system := {"win32": "Windows", "darwin": "macOS"}.get(sys.platform):
        return system
    # DISPLAY is set under Wayland too, but reaches only the programs that run through Xwayland.
    wayland = os.environ.get("WAYLAND_DISPLAY") or os.environ.get("XDG_SESSION_TYPE") == "wayland"
    return "Wayland" if wayland else "X11"


def choose(choice: Choice) -> type[Route]:
    here = desktop()
    possible = _ROUTES[here] if here in ("Windows", "macOS") else _ROUTES["Wayland"] + _ROUTES["X11"]
    if choice != "auto" and choice not in possible:
        cause = _('The route "{choice}" does not exist on {here}', choice=choice, here=here)
        raise EmgdError(cause, remedy=_('set route = "auto" in the profile.'))
    obstacles = {}
    for name in _ROUTES[here] if choice == "auto" else [choice]:
        route: type[Route] = getattr(import_module(f"{__name__}.{name}"), name.capitalize())
        if not (obstacle := route.obstacle()):
            return route
        obstacles[name] = obstacle
    advice = [_("Route {name}: {obstacle}.", name=name, obstacle=each) for name, each in obstacles.items()]
    if choice != "auto":
        advice.append(_('Or set route = "auto" in the profile.'))
    elif here == "Wayland":
        advice.append(_("Or choose an X11 session at the login screen."))
    raise EmgdError(_("emgd cannot click or type on this {here} desktop", here=here), remedy=" ".join(advice))


def check(choice: Choice, context: OutputContext, kind: Kind) -> list[Finding]:
    here, subject = desktop(), f"{kind} route"
    findings = []
    if variable := {"Wayland": "WAYLAND_DISPLAY", "X11": "DISPLAY"}.get(here):
        if name := os.environ.get(variable):
            findings.append(Finding("display", "ok", _("{here} on {name}", here=here, name=Path(name).name)))
        else:
            remedy = _("Start emgd from within the desktop session.")
            findings.append(
                Finding("display", "problem", _("{variable} is not set", variable=variable), remedy)
            )
    try:
        route = choose(choice)
    except EmgdError as error:
        return [*findings, Finding.of(subject, "problem", error)]
    if route.name == "x11" and here == "Wayland":
        detail = _("x11 reaches only the programs that run through Xwayland")
        findings.append(Finding(subject, "warning", detail, _('Set route = "auto" in the profile.')))
    else:
        findings.append(Finding(subject, "ok", route.name))
    return findings + route(context, kind).check()
