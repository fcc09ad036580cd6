"""The real `emgd` command and daemon, as processes."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from emgd import Client, NotRunning, Signal
from emgd.profile.edit import with_calibration
from emgd.profile.site import SiteSettings
from emgd_simulator.muscle import Muscle
from tests.support.sensor import EFFORT, counts
from tests.support.witness import wait_until

EMGD = [sys.executable, "-P", "-m", "emgd"]
CLICK = '[outputs.mouse]\n[modes.default]\n"forearm.press" = "mouse.click"\n'
SETTLE_S = 0.4
"""A site takes no contraction that begins in its first moments."""


def emgd(*arguments, env=None, timeout=120, **options):
    command = [*EMGD, *map(str, arguments)]
    return subprocess.run(
        command, env=os.environ | (env or {}), capture_output=True, text=True, timeout=timeout, **options
    )


@contextmanager
def recording(path, *arguments):
    """`emgd record`, from when it has begun until the block ends with Ctrl-C."""
    with subprocess.Popen([*EMGD, "record", path, *arguments], stderr=subprocess.PIPE, text=True) as process:
        try:
            assert "Recording" in (line := process.stderr.readline()), line
            yield process
        finally:
            process.send_signal(signal.SIGINT)


@cache
def _calibration():
    muscle = Muscle(1000, 0)
    rest, active = (counts(muscle.emit(3000, effort)) for effort in (0, EFFORT))
    return SiteSettings(device="arm").calibrate(rest, active, Signal(1000, ("1",), ("",)))


def profile_text(port, body=CLICK, *, name="Test", rate=1000, site="", calibrated=True):
    """A profile with the site `forearm` on the device `arm`, calibrated for a default `PtySensor`."""
    text = (
        f'version = 1\nname = "{name}"\n\n'
        f'[devices.arm]\nplugin = "serial"\nport = "{port}"\nprotocol = "lines"\nrate = {rate}\n\n'
        f'[sites.forearm]\ndevice = "arm"\nchannel = 1\n{site}\n\n{body}'
    )
    return with_calibration(text, "forearm", _calibration()) if calibrated else text


def write_profile(stem, text):
    path = Path(os.environ["EMGD_HOME"], "profiles", f"{stem}.toml")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def alive(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    return False


def _read(path):
    with suppress(OSError):  # its thread has ended
        return path.read_text()
    return ""


class Daemon:
    """`emgd run --json`, with its events and notices gathered."""

    def __init__(self, *arguments, env=None, tray=False, **options):
        self.events, self.notices = [], []
        self.process = subprocess.Popen(
            [*EMGD, "run", "--json", *([] if tray else ["--no-tray"]), *map(str, arguments)],
            env=os.environ | (env or {}), stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options,
        )  # fmt: skip
        self._readers = [
            threading.Thread(target=lambda: self.events.extend(map(json.loads, self.process.stdout))),
            threading.Thread(target=lambda: self.notices.extend(self.process.stderr)),
        ]
        for reader in self._readers:
            reader.start()

    def status(self):
        """None while no engine answers."""
        with suppress(NotRunning):
            return Client(timeout_s=1).request("status")
        return None

    def wait_for(self, condition, seconds=60):
        """The first status that meets the condition."""
        seen = [None]

        def met():
            assert self.process.poll() is None, self.notices
            seen[0] = self.status()
            time.sleep(0.02)
            return seen[0] and condition(seen[0])

        try:
            wait_until(met, seconds)
        except AssertionError as error:
            raise AssertionError(f"{error}\n{seen[0]}\n{self.notices}") from None
        return seen[0]

    def wait_ready(self, *, but=(), not_pid=None):
        """Until a contraction would be acted on."""
        status = self.wait_for(
            lambda status: (
                status["engine_pid"] != not_pid
                and status["sites"]
                and all(site["state"] == "ready" for site in status["sites"].values())
                and all(
                    output["state"] == "ready"
                    for name, output in status["outputs"].items()
                    if name not in but
                )
            )
        )
        time.sleep(SETTLE_S)
        return status

    def wait_notice(self, words):
        return wait_until(lambda: [notice for notice in self.notices if words in notice])[0]

    def named(self, event):
        return [line for line in self.events if line["event"] == event]

    def children(self, module):
        """The ids of the supervisor's children that run this module."""
        pid = self.process.pid
        found = []
        for child in " ".join(map(_read, Path(f"/proc/{pid}/task").glob("*/children"))).split():
            with suppress(OSError):
                found += [int(child)] if module in Path(f"/proc/{child}/cmdline").read_text() else []
        return found

    def close(self):
        self.process.send_signal(signal.SIGTERM)
        try:
            self.process.wait(30)
        finally:
            self.process.kill()
            for reader in self._readers:
                reader.join()
            self.process.stdout.close()
            self.process.stderr.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()
