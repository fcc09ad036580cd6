"""Commands that reach the running daemon."""

import time
from contextlib import suppress
from typing import Annotated, Any

import typer

from emgd.apps.cli.common import JsonOption
from emgd.apps.cli.status import headline, show_status
from emgd.errors import EmgdError
from emgd.i18n import translate as _

PATIENCE_S = 15.0


def status(as_json: JsonOption = False) -> None:
    """Show what the daemon is doing. The exit status is 1 if it is not running."""
    show_status(as_json)


def pause() -> None:
    """Let go of everything, and ignore the muscles until they wake emgd."""
    print(headline(_request("pause")))


def resume() -> None:
    """End a pause."""
    print(headline(_request("resume")))


def stop() -> None:
    """Let go of everything, and end the daemon."""
    from emgd.client.connection import Client, NotRunning
    from emgd.runtime.daemon.lock import is_running, stop_request

    if not is_running():
        raise NotRunning
    with suppress(OSError):
        stop_request().touch()  # reaches the supervisor even if the engine is hung or starting
    with suppress(EmgdError):
        Client(timeout_s=1).request("stop")
    deadline = time.monotonic() + PATIENCE_S
    while is_running():
        if time.monotonic() > deadline:
            raise EmgdError(_("the daemon has not stopped"), remedy=_("end the `emgd run` process"))
        time.sleep(0.05)
    print(_("stopped"))


def use(
    profile: Annotated[str, typer.Argument(metavar="NAME|FILE")],
    confirm: Annotated[
        bool, typer.Option("--confirm", help="Even if a change has taken away a means of control.")
    ] = False,
) -> None:
    """Change the running daemon to another profile."""
    from emgd.profile import store

    print(headline(_request("use", profile=str(store.find(profile)), confirm=confirm)))


def do(
    action: Annotated[str, typer.Argument(help="Such as mouse.click or daemon.next_mode.")],
    arguments: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME=VALUE]...", help="Such as key=space.")
    ] = None,
) -> None:
    """Have the running daemon do an action."""
    for argument in arguments or []:
        if "=" not in argument:
            cause = _("write the argument '{argument}' as NAME=VALUE, such as key=space", argument=argument)
            raise EmgdError(cause)
    _request("do", action=action, arguments=dict(argument.split("=", 1) for argument in arguments or []))


def _request(command: str, **arguments: Any) -> dict[str, Any]:
    """Ask once there is an engine to ask: the supervisor may be starting one."""
    from emgd.client.connection import Client, NotRunning

    deadline = time.monotonic() + PATIENCE_S
    while True:
        try:
            Client().request("status")
        except NotRunning:
            from emgd.runtime.daemon.lock import is_running

            if time.monotonic() > deadline or not is_running():
                raise
            time.sleep(0.1)
        else:
            return Client().request(command, **arguments)  # never repeated: it may have been done
