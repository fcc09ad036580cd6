"""The daemon's state in words or JSON. Scripts ask for it again and again, so it does without Typer."""

from typing import Any

from emgd.apps.cli.terminal import harmless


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
    print(json.dumps(state) if as_json else _in_words(state))


def headline(state: dict[str, Any]) -> str:
    if state["state"] == "setup":
        return "waiting for set-up: run `emgd edit`"
    if not state["profile"]:
        return str(state["state"])
    notes = [note for key, note in (("dry_run", "dry run"), ("held_off", "input held off")) if state[key]]
    return ", ".join(
        [f"{state['state']}: profile '{harmless(state['profile'])}'", f"mode '{state['mode']}'", *notes]
    )


def _in_words(state: dict[str, Any]) -> str:
    lines = [headline(state)]
    for kind in ("devices", "sites", "pairs", "interpreters", "outputs"):
        for name, part in state.get(kind, {}).items():
            lines.append(
                f"  {kind[:-1]} {name}: {part['state']}" + (f" ({part['fault']})" if part["fault"] else "")
            )
    if fault := state.get("profile_fault"):
        lines.append(f"  the profile's file is not in use: {fault}")
    lines += [f"  warning: {warning}" for warning in state.get("warnings", ())]
    return "\n".join(map(harmless, lines))
