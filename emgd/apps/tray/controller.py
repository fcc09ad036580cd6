"""Follows the engine for the tray, and carries out its menu."""

import subprocess
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol

from emgd.apps.tray.menu import Status, TrayState, picture
from emgd.client.connection import Client
from emgd.errors import EmgdError, describe
from emgd.profile import store
from emgd.runtime.daemon.lock import stop_request
from emgd.system import autostart, tray
from emgd.system.processes import spawn

RETRY_S = 0.2
LOOK_AROUND_S = 1.0


class View(Protocol):
    """Any thread may call `show` and `notify`."""

    def run(self, ready: Callable[[], None]) -> None: ...
    def show(self, picture: TrayState) -> None: ...
    def notify(self, text: str) -> None: ...


class Controller:
    def __init__(self, make_view: Callable[[Callable[[tuple[str, ...]], None]], View]) -> None:
        self._view = make_view(self._order)
        self._client = Client()
        self._status: Status = None
        self._shown: TrayState | None = None
        self._around: tuple[dict[str, str], bool] = ({}, False)
        self._looked_at = -LOOK_AROUND_S
        self._editor: subprocess.Popen[bytes] | None = None
        self._offered_setup = False

    def run(self) -> None:
        self._view.run(ready=threading.Thread(target=self._follow, daemon=True).start)

    def pause(self) -> None:
        self._client.request("pause")

    def resume(self) -> None:
        self._client.request("resume")

    def use(self, file: str) -> None:
        self._client.request("use", profile=file)

    def confirm(self, file: str) -> None:
        self._client.request("use", profile=file, confirm=True)

    def mode(self, name: str) -> None:
        self._client.request("do", action="daemon.mode", arguments={"name": name})

    def do(self, action: str) -> None:
        self._client.request("do", action=action)

    def calibrate(self) -> None:
        self.edit("--calibrate")

    def edit(self, *options: str) -> None:
        file = options and self._status and self._status["profile_file"]  # or it opens on the clients
        # It has no tie to the tray, so unsaved work outlives a quit.
        quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        self._editor = spawn("emgd", "edit", *(["--profile", file] if file else []), *options, **quiet)

    def start_at_login(self) -> None:
        if autostart.enabled():
            autostart.disable()
        else:
            autostart.enable()

    def quit(self) -> None:
        with suppress(OSError):
            stop_request().touch()
        with suppress(EmgdError):
            self._client.request("stop")

    def _order(self, order: tuple[str, ...]) -> None:
        def carry_out() -> None:
            try:
                getattr(self, order[0])(*order[1:])
            except (EmgdError, OSError) as error:
                self._notify(describe(error))
            self._looked_at, self._shown = -LOOK_AROUND_S, None  # the toolkit may have ticked the item itself
            self._refresh()

        threading.Thread(target=carry_out, daemon=True).start()

    def _follow(self) -> None:
        while True:
            self._status = None
            self._refresh()
            with suppress(EmgdError), self._client.watch("notices") as watch:
                for topic, data in watch:
                    if topic == "notices":
                        threading.Thread(target=self._notify, args=[data], daemon=True).start()
                        continue
                    self._status = data
                    self._refresh()
                    if data["state"] == "setup" and not self._offered_setup:
                        self._offered_setup = True
                        self._order(("edit",))
            time.sleep(RETRY_S)

    def _refresh(self) -> None:
        if time.monotonic() - self._looked_at >= LOOK_AROUND_S:
            self._looked_at = time.monotonic()
            with suppress(OSError):
                self._around = (
                    {name: str(path) for name, path in store.profiles().items()},
                    bool(autostart.enabled()),
                )
            if self._editor:
                self._editor.poll()  # reaps it once it has ended
        if (now := picture(self._status, *self._around)) != self._shown:
            self._shown = now
            self._view.show(now)

    def _notify(self, text: str) -> None:
        if not tray.notify(text):
            self._view.notify(text)
