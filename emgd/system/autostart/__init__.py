"""Starting at login, in each system's own way."""

import os
import sys
from pathlib import Path

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.autostart.item import Launch, LoginItem
from emgd.system.autostart.linux import SystemdUnit, XdgEntry
from emgd.system.autostart.macos import LaunchAgent
from emgd.system.autostart.windows import RunKey
from emgd.system.installation import module_command


def _items() -> list[LoginItem]:
    """This system's ways, the usual one first."""
    others: dict[str, list[LoginItem]] = {"win32": [RunKey()], "darwin": [LaunchAgent()]}
    return others.get(sys.platform, [XdgEntry(), SystemdUnit()])


def launch() -> Launch:
    home = os.environ.get("EMGD_HOME")
    environment = {"EMGD_HOME": str(Path(home).expanduser().absolute())} if home else {}
    return Launch(module_command("emgd", "run", "--at-login"), environment)


def enable(*, systemd: bool = False) -> LoginItem:
    usual, *others = _items()
    if systemd and not others:
        raise EmgdError(_("this system has no systemd"), remedy=_("leave out --systemd"))
    chosen, unwanted = (others[0], [usual]) if systemd else (usual, others)
    chosen.install(launch())
    for item in unwanted:
        item.remove()
    return chosen


def disable() -> None:
    for item in _items():
        item.remove()


def enabled() -> LoginItem | None:
    return next((item for item in _items() if item.installed()), None)
