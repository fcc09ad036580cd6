"""A LaunchAgent, which launchd also restarts after a crash."""

import plistlib
from pathlib import Path

from emgd.system.autostart.item import Launch, LoginFile

LABEL = "emgd.daemon"


class LaunchAgent(LoginFile):
    @property
    def path(self) -> Path:
        return Path.home() / "Library" / "LaunchAgents" / f"{LABEL}.plist"

    def content(self, launch: Launch) -> bytes:
        return plistlib.dumps(
            {
                "Label": LABEL,
                "ProgramArguments": launch.command,
                "EnvironmentVariables": launch.environment,
                "RunAtLoad": True,
                "KeepAlive": {"SuccessfulExit": False},
                "LimitLoadToSessionType": "Aqua",
                "ProcessType": "Interactive",  # or launchd throttles it
            }
        )
