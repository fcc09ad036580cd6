"""Firefox on pages of our own. It reaches out by default, so it runs only where there is no network."""

import json
import socket

import pytest

PREFERENCES = {
    "browser.aboutwelcome.enabled": False,
    "browser.preonboarding.enabled": False,
    "browser.shell.checkDefaultBrowser": False,
    "browser.startup.homepage_override.mstone": "ignore",
    "browser.startup.page": 1,
    "datareporting.policy.dataSubmissionEnabled": False,
    "signon.rememberSignons": False,
    "termsofuse.bypassNotification": True,
}
_PROFILES = (
    "[General]\nStartWithLastProfile=1\n[Profile0]\nName=default\nIsRelative=1\nPath=profile\nDefault=1\n"
)
ENV = {"MOZ_LEGACY_PROFILES": "1"}
"""Otherwise it makes a profile of its own."""


def is_offline():
    return [name for _, name in socket.if_nameindex()] == ["lo"]


def set_up(home, home_page):
    """Give this user a profile. Nothing about accessibility is set."""
    if not is_offline():
        pytest.skip("Firefox runs only in a network namespace: see packaging/try_computer.py")
    profile = home / ".mozilla/firefox/profile"
    profile.mkdir(parents=True)
    (profile.parent / "profiles.ini").write_text(_PROFILES)
    preferences = PREFERENCES | {"browser.startup.homepage": home_page}
    lines = [f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in preferences.items()]
    (profile / "user.js").write_text("".join(lines))


def links(count, columns=3):
    """A page with so many links, of which about 60 are on the screen."""
    cells = "".join(f'<p>Read <a href="#{n}">story {n}</a> today.</p>' for n in range(count))
    style = f"display: grid; grid-template-columns: repeat({columns}, 1fr)"
    return f'<!doctype html><title>Links</title><style>p {{margin: 5px}}</style><body style="{style}">{cells}'
