"""Checks of the display, Qt, the tray and login."""

import json
import os
import subprocess
from collections.abc import Iterator

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.plugin.base import Finding
from emgd.system import autostart
from emgd.system.display import has_display, missing_qt_packages
from emgd.system.installation import module_command
from emgd.system.tray import has_tray


def check_desktop() -> Iterator[Finding]:
    if missing := missing_qt_packages():
        remedy = _("Run `sudo apt install {packages}`, or your system's like.", packages=" ".join(missing))
        yield Finding(
            "Qt's libraries", "problem", _("the tray and the windows lack system libraries"), remedy
        )
    else:
        yield Finding("Qt's libraries", "ok", _("all are installed"))
    if not has_display():
        yield Finding(
            "display",
            "problem",
            _("there is none"),
            _("Run emgd from the desktop session, not over ssh or sudo."),
        )
    elif not missing:
        yield _try_qt()
    if os.environ.get("WAYLAND_DISPLAY") and not os.environ.get("DISPLAY"):
        detail = _("it is off, and the on-screen keyboard cannot show without it")
        yield Finding("XWayland", "warning", detail, _("Install xwayland, and turn it on in the compositor."))
    if has_display() and has_tray():
        yield Finding("tray", "ok", _("the desktop has one"))
    else:
        gnome = "GNOME" in os.environ.get("XDG_CURRENT_DESKTOP", "")
        remedy = (
            _("Turn on GNOME's AppIndicator extension.") if gnome else _("Add a system tray to the panel.")
        )
        yield Finding("tray", "warning", _("there is none, so emgd runs without its icon"), remedy)


def check_login() -> Finding:
    if not (item := autostart.enabled()):
        detail = _("emgd does not start at login")
        return Finding(
            "login",
            "warning",
            detail,
            _("Tick Start at login in the tray's menu, or run `emgd autostart enable`."),
        )
    if not item.starts(autostart.launch()):
        detail = _("{item} starts another installation", item=item)
        return Finding(
            "login",
            "warning",
            detail,
            _("Tick Start at login in the tray's menu, or run `emgd autostart enable`."),
        )
    return Finding("login", "ok", str(item))


def _try_qt() -> Finding:
    try:
        tried = subprocess.run(
            module_command("emgd.apps.doctor.try_qt"), capture_output=True, text=True, timeout=20
        )
    except subprocess.TimeoutExpired:
        return Finding("display", "problem", _("no window opened within 20 s"), _("Log out and in again."))
    if tried.returncode:
        remedy = _("Run `QT_DEBUG_PLUGINS=1 emgd edit` to see what Qt lacks.")
        return Finding("display", "problem", _("Qt cannot open a window"), remedy)
    answer = json.loads(tried.stdout.splitlines()[-1])
    if platform := answer.get("platform"):
        return Finding("display", "ok", _("windows open, through Qt's {name} platform", name=platform))
    return Finding.of("display", "problem", EmgdError(answer["cause"], remedy=answer["remedy"]))
