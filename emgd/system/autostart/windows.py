"""A value in the user's Run key. It starts pythonw.exe, which opens no console window."""

import subprocess
from contextlib import suppress
from importlib import import_module
from pathlib import PureWindowsPath
from typing import Any

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.autostart.item import Launch, LoginItem

KEY = r"Software\Microsoft\Windows\CurrentVersion\Run"
NAME = "emgd"
MAX_COMMAND = 260


class RunKey(LoginItem):
    def __str__(self) -> str:
        return rf"HKEY_CURRENT_USER\{KEY}\{NAME}"

    def install(self, launch: Launch) -> None:
        if len(command := self._command(launch)) > MAX_COMMAND:
            cause = _("Windows runs no command over {most} characters", most=MAX_COMMAND)
            raise EmgdError(cause, remedy=_("install emgd in a shorter path"))
        with self._key() as key:
            self._registry.SetValueEx(key, NAME, 0, self._registry.REG_SZ, command)

    def remove(self) -> None:
        with self._key() as key, suppress(FileNotFoundError):
            self._registry.DeleteValue(key, NAME)

    def installed(self) -> bool:
        return self._stored() is not None

    def starts(self, launch: Launch) -> bool:
        return self._stored() == self._command(launch)

    @property
    def _registry(self) -> Any:
        return import_module("winreg")

    def _key(self) -> Any:
        return self._registry.CreateKey(self._registry.HKEY_CURRENT_USER, KEY)

    def _stored(self) -> str | None:
        with self._key() as key, suppress(FileNotFoundError):
            return str(self._registry.QueryValueEx(key, NAME)[0])
        return None

    @staticmethod
    def _command(launch: Launch) -> str:
        """The key cannot set variables: `EMGD_HOME` must be among the user's own."""
        python, *arguments = launch.command
        return f'"{PureWindowsPath(python).with_name("pythonw.exe")}" {subprocess.list2cmdline(arguments)}'
