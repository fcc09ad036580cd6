"""What the tray shows for a status, whichever toolkit draws it."""

import textwrap
from typing import Any, NamedTuple

from emgd.apps.tray.icons import Look
from emgd.i18n import translate as _

LINE = 60

Status = dict[str, Any] | None
"""None while no engine answers."""


class Item(NamedTuple):
    """With no label, a separator. With no order and no items, only text."""

    label: str = ""
    order: tuple[str, ...] = ()
    """The name of a `Controller` method, and its arguments."""
    checked: bool | None = None
    items: tuple["Item", ...] = ()


class TrayState(NamedTuple):
    look: Look
    title: str
    menu: tuple[Item, ...]


def picture(status: Status, profiles: dict[str, str], at_login: bool) -> TrayState:
    """`profiles` are files by name."""
    look, headline = _summary(status)
    active = status is not None and status["state"] != "setup"
    state = status if status and active else {"state": "", "modes": [], "profile_file": None}
    paused = state["state"] == "paused"
    choices = [Item(name, ("use", file), file == state["profile_file"]) for name, file in profiles.items()]
    modes = [Item(mode, ("mode", mode), mode == state["mode"]) for mode in state["modes"]]
    stood_down = bool(state.get("stood_down"))
    night = ("resume",) if stood_down else ("do", "daemon.stand_down")
    # Two steps, since the user's muscle may be working the pointer, and a spasm must not end the call.
    stop = Item(_("Stop the call"), items=(Item(_("Yes, stop calling"), ("do", "daemon.silence")),))
    agreed = Item(_("Yes, though it takes away a means of control"), ("confirm", state["profile_file"]))
    confirm = Item(_("Use the changed profile"), items=(agreed,))
    detail = trouble[1] if status and look != "stood_down" and (trouble := _trouble(status)) else ""
    menu = (
        Item(headline),
        *([stop] if look == "calling" else []),
        *map(Item, textwrap.wrap(detail, LINE, max_lines=4, placeholder="…")),
        *([confirm] if state.get("profile_unconfirmed") else []),
        Item(),
        Item(_("Pause"), ("resume" if paused else "pause",) if active else (), paused),
        Item(_("Stand down for the night"), night if active else (), stood_down),
        Item(_("Profile"), items=tuple(choices)),
        Item(_("Mode"), items=tuple(modes)),
        Item(),
        Item(_("Calibrate…"), ("calibrate",) if active else ()),
        Item(_("Edit…") if active else _("Set up…"), ("edit",)),
        Item(_("Start at login"), ("start_at_login",), at_login),
        Item(),
        # Two steps: one stray click must not end the only way that the user has to click.
        Item(_("Quit"), items=(Item(_("Quit, and stop control by muscle"), ("quit",)),)),
    )
    return TrayState(look, f"emgd: {headline}", menu)


def _trouble(status: dict[str, Any]) -> tuple[str, str] | None:
    """A headline, and the fault with its remedy: a notification goes away, if the desktop shows it at all."""
    for kind in ("devices", "sites", "interpreters", "outputs"):
        for name, part in status[kind].items():
            if part["fault"]:
                return _("Trouble with '{name}'", name=name), part["fault"]
    if fault := status.get("profile_fault"):
        return _("The changed profile is not in use"), fault
    return None


def _summary(status: Status) -> tuple[Look, str]:
    if status is None:
        return "trouble", _("Starting…")
    if call := status.get("call"):
        return "calling", _("Calling, because of a fault") if call["kind"] == "fault" else call["text"]
    if status.get("stood_down"):
        return "stood_down", _("Stood down for the night")
    if status["state"] == "setup":
        return "paused", _("Not set up yet")
    # Before pause: a paused user needs the sensor in order to wake.
    if trouble := _trouble(status):
        return "trouble", trouble[0]
    if status["held_off"]:
        return "paused", _("Calibrating")
    if status["state"] == "paused":
        return "paused", _("Paused")
    contracting = any(site["state"] == "pressed" for site in status["sites"].values())
    return "contracting" if contracting else "running", _("Running: {profile}", profile=status["profile"])
