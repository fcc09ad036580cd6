"""The daemon's state as text or JSON. Scripts ask for it again and again, so it does without Typer."""

from typing import Any

from emgd.apps.cli.terminal import harmless
from emgd.i18n import translate as _


def show_status(as_json: bool) -> None:
    import json

    from emgd.client.connection import Client, NotRunning

    try:
        state = Client(timeout_s=2).request("status")
    except NotRunning:
        from emgd.runtime.daemon.lock import is_running

        if not is_running():
            if as_json:
                print(json.dumps({"state": "stopped"}))
            raise
        state = {"state": "starting", "profile": None, "mode": None, "engine_pid": None, "devices": {}}
    print(json.dumps(state) if as_json else _as_text(state))


def headline(state: dict[str, Any]) -> str:
    if state["state"] == "setup":
        return _("waiting for set-up: run `emgd edit`")
    if not state["profile"]:
        return _(state["state"])
    known = {"dry_run": _("dry run"), "held_off": _("input held off"), "stood_down": _("stood down")}
    notes = [note for key, note in known.items() if state.get(key)]
    line = _(
        "{state}: profile '{profile}', mode '{mode}'",
        state=_(state["state"]),
        profile=harmless(state["profile"]),
        mode=state["mode"],
    )
    return ", ".join([line, *notes])


def _as_text(state: dict[str, Any]) -> str:
    lines, troubled = [headline(state)], False
    if call := state.get("call"):
        lines.append("  " + _("CALLING: {call}. `emgd do daemon.silence` ends it", call=call["text"]))
    for kind in ("devices", "sites", "pairs", "interpreters", "outputs"):
        for name, part in state.get(kind, {}).items():
            troubled |= bool(part["fault"])
            lines.append(
                f"  {_(kind[:-1])} {name}: {_(part['state'])}"
                + (f" ({note})" if (note := part["fault"] or part.get("advice")) else "")
            )
    if fault := state.get("profile_fault"):
        lines.append("  " + _("the profile's file is not in use: {fault}", fault=fault))
    lines += ["  " + _("warning: {warning}", warning=warning) for warning in state.get("warnings", ())]
    if not (troubled or call or fault):  # or the notices would only say it again
        lines += ["  " + _("in the last minute: {notice}", notice=n) for n in state.get("notices", ())]
    return "\n".join(map(harmless, lines))
