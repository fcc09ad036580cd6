"""An XDG autostart entry, which every desktop reads, or a systemd user unit, which also restarts emgd."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from emgd.system.autostart.item import Launch, LoginFile

TARGET = "graphical-session.target"


def _config() -> Path:
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")


class XdgEntry(LoginFile):
    @property
    def path(self) -> Path:
        return _config() / "autostart" / "emgd.desktop"

    def content(self, launch: Launch) -> bytes:
        variables = [f"{name}={value}" for name, value in launch.environment.items()]
        words = ["env", *variables, *launch.command] if variables else launch.command
        return os.fsencode(
            "[Desktop Entry]\nType=Application\nName=emgd\nComment=Use the computer by muscle\n"
            f"Exec={' '.join(map(self._quoted, words))}\nTerminal=false\nIcon=preferences-desktop-accessibility\n"
        )

    def installed(self) -> bool:
        switched_off = rb"(?m)^(Hidden\s*=\s*true|X-GNOME-Autostart-enabled\s*=\s*false)"
        return super().installed() and not re.search(switched_off, self.path.read_bytes())

    @staticmethod
    def _quoted(word: str) -> str:
        """The specification escapes twice: as an argument, then as a value in the file."""
        if not re.fullmatch(r"[\w/.=+-]+", word, re.ASCII):
            word = '"' + re.sub(r'["`$\\]', r"\\\g<0>", word) + '"'
        return word.replace("\\", "\\\\").replace("\n", r"\n").replace("%", "%%")


class SystemdUnit(LoginFile):
    @property
    def path(self) -> Path:
        return _config() / "systemd" / "user" / "emgd.service"

    @property
    def _link(self) -> Path:
        """What `systemctl --user enable` makes. Made here, it works with no session running."""
        return self.path.with_name(f"{TARGET}.wants") / self.path.name

    def content(self, launch: Launch) -> bytes:
        program, *arguments = launch.command
        command = [self._quoted(program), *(self._quoted(word).replace("$", "$$") for word in arguments)]
        variables = [
            f"Environment={self._quoted(f'{name}={value}')}" for name, value in launch.environment.items()
        ]
        lines = [
            *("[Unit]", "Description=emgd: use the computer by muscle"),
            *(f"PartOf={TARGET}", f"After={TARGET}", "StartLimitIntervalSec=0", ""),
            *("[Service]", f"ExecStart={' '.join(command)}", *variables),
            *("Restart=on-failure", "RestartSec=1", "KillMode=mixed", ""),
            *("[Install]", f"WantedBy={TARGET}", ""),
        ]
        return os.fsencode("\n".join(lines))

    def install(self, launch: Launch) -> None:
        super().install(launch)
        self._link.parent.mkdir(exist_ok=True)
        self._link.unlink(missing_ok=True)
        self._link.symlink_to(self.path)
        if systemctl := shutil.which("systemctl"):  # the user's manager may outlive a logout
            subprocess.run([systemctl, "--user", "daemon-reload"], capture_output=True, check=False)

    def remove(self) -> None:
        self._link.unlink(missing_ok=True)
        super().remove()

    def installed(self) -> bool:
        return self._link.is_file()

    @staticmethod
    def _quoted(word: str) -> str:
        return '"' + re.sub(r'["\\]', r"\\\g<0>", word).replace("\n", r"\n").replace("%", "%%") + '"'
