"""Where the `emgd` command begins, and where errors become a line and an exit status."""

import io
import os
import sys

from emgd import i18n
from emgd.apps.cli.status import show_status
from emgd.apps.cli.terminal import print_error
from emgd.errors import EmgdError


def main() -> None:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # a Windows login item has no console
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115, PTH123
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    sys.exit(_run(sys.argv[1:]))


def _run(arguments: list[str]) -> int:
    # Typer, and the pydantic with which it reads any option, would take two thirds of the time of these.
    if arguments not in (["status"], ["status", "--json"]):
        from emgd.apps.cli.app import invoke

        return invoke(arguments)
    i18n.with_plugins = False
    try:
        show_status(as_json="--json" in arguments)
    except KeyboardInterrupt:
        return 130
    except (EmgdError, OSError) as error:
        return print_error(error)
    return 0
