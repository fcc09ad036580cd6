"""Windows on macOS, through System Events. It needs the permissions Accessibility and Automation."""

import json
import subprocess
from collections.abc import Iterator
from typing import Any

from emgd.errors import EmgdError
from emgd.i18n import translate as _
from emgd.system.desktop.window import Change, Desktop, Window

TIMEOUT_S = 10

# Each property is fetched for all programs at once: one by one would take seconds.
_LIST = """function run() {
  const all = Application("System Events").processes.whose({backgroundOnly: false}), w = all.windows;
  return JSON.stringify([all.name(), all.unixId(), all.frontmost(), w.name(), w.subrole(), w.position(), w.size()]);
}"""
# A title is an argument, and never part of the script. A window's number changes as others come forward.
_CHANGE = """function run([pid, change, title]) {
  const program = Application("System Events").processes.whose({unixId: Number(pid)})[0];
  const w = program.windows.byName(JSON.parse(title));
  if (change == "close") return void w.buttons.whose({subrole: "AXCloseButton"})[0].click();
  if (change == "maximise") return void w.attributes["AXZoomButton"].value().actions["AXZoomWindow"].perform();
  w.attributes["AXMinimized"].value = change == "minimise";
  if (change == "activate") { w.actions["AXRaise"].perform(); program.frontmost = true; }
}"""


class MacOS(Desktop):
    changes = ("activate", "maximise", "minimise", "close")

    def windows(self) -> Iterator[Window]:
        found: list[Window] = []
        for program, pid, front, *windows in zip(*json.loads(_run(_LIST)), strict=False):
            for number, (title, role, corner, size) in enumerate(zip(*windows, strict=False)):
                found.append(
                    Window(
                        id=len(found),
                        title=title or "",
                        program=program,
                        pid=pid,
                        place=(*corner, *size) if corner and size else None,
                        focused=front and number == 0,
                        dialog=role == "AXDialog",
                    )
                )
        return iter(sorted(found, key=lambda window: not window.focused))

    def change(self, window: Window, change: Change) -> None:
        _run(_CHANGE, str(window.pid), change, json.dumps(window.title))


def _run(script: str, *arguments: str) -> Any:
    command = ["osascript", "-l", "JavaScript", "-e", script, *arguments]
    try:
        return subprocess.run(command, capture_output=True, check=True, timeout=TIMEOUT_S).stdout
    except (OSError, subprocess.SubprocessError):
        remedy = _("allow emgd under Accessibility and Automation, in Privacy & Security")
        raise EmgdError(_("this desktop does not list its windows"), remedy=remedy) from None
