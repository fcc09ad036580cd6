"""Trying an installed `emgd` as its user would, through its commands alone."""

import json
import os
import re
import signal
import subprocess
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from release.machine import Machine, started, wait_for
from release.steps import DIST, Failure, expect, network, run, say


class Trial:
    def __init__(self, name: str, program: Path, machine: Machine) -> None:
        self.name, self.program, self.machine = name, program, machine

    def emgd(self, *arguments: str | Path, status: int | None = 0) -> str:
        return run(self.program, *arguments, cwd=self.machine.folder, env=self.machine.env, status=status)

    def passed(self, what: str) -> None:
        say(f"{self.name}: {what}")

    def folder(self, source: Path, python: Sequence[str | Path]) -> None:
        """All that is asked of the self-contained folder, whose Python that command runs."""
        run(*python, "-P", source / "packaging/release/probe.py", cwd=source, env=self.machine.env)
        self.passed("every import in emgd's source works, and the sensors' libraries load")
        self.plugins(source)
        self.templates(source)
        self.headless_demo()
        self.window("demo", windows=2)
        self.window("edit")
        findings = self.findings()
        expect(findings["display"]["state"] == "ok", "the doctor cannot open a window")
        expect(findings["Xlib"]["state"] == "ok", "the doctor minds the folder's Xlib")
        self.click()
        self.window("edit", "--recording", "calibration.csv")
        self.emgd("report", "calibration.csv", "--out", "report.html")
        self.keyboard()
        self.natural_voice()
        self.additions()

    def plugins(self, source: Path) -> None:
        declared = tomllib.loads((source / "pyproject.toml").read_text())["project"]["entry-points"]["emgd"]
        found = json.loads(self.emgd("plugins", "--json"))["plugins"]
        states = {plugin["name"]: plugin["fault"] for plugin in found}
        expect(states == dict.fromkeys(declared), f"the plugins are {states}")
        self.passed(f"{len(found)} plugins load")

    def templates(self, source: Path) -> None:
        names = [file.stem for file in source.glob("profiles/*.toml")]
        expect(names, "no template was found to check")
        for name in names:
            self.emgd("profile", "check", name)
        self.passed(f"{len(names)} templates are valid")

    def headless_demo(self) -> None:
        shown = self.emgd("demo", "--headless")
        expect(all(f"-> mouse.{action}" in shown for action in ("click", "double", "right")), shown)
        self.passed("the headless demo taps, double-taps and holds")

    def window(self, command: str, *arguments: str, windows: int = 1) -> None:
        """It shows windows from so many processes."""
        with self._running(command, *arguments) as process:
            wait_for(
                "a window",
                lambda: sum(map(self.machine.shows, [process.pid, *_children(process)])) >= windows,
            )
            self._photograph("".join([command, *arguments[:1]]))
        self.passed(f"`emgd {' '.join([command, *arguments])}` is on the screen")

    def findings(self) -> dict[str, dict[str, str]]:
        findings = json.loads(self.emgd("doctor", "--json", status=None))["findings"]
        return {finding["subject"]: finding for finding in reversed(findings)}

    def click(self) -> None:
        """A shipped profile clicks, and again after its engine is killed."""
        self._calibrate("forearm")
        with self._running("run", "--profile", "forearm") as supervisor:
            engine = self._ready()["engine_pid"]
            expect(not self.machine.clicks(), "it clicked before any contraction")
            self._click()
            os.kill(engine, signal.SIGKILL)
            self._ready(but=engine)
            self._click()
            trays = [
                pid
                for pid in _children(supervisor)
                if b"apps.tray" in Path(f"/proc/{pid}/cmdline").read_bytes()
            ]
            expect("started" in (log := self._log()), "the log is not where it is looked for")
            expect(trays and "tray: ended" not in log, "the tray did not keep running")
        self.passed("the profile forearm clicks, and again after its engine is killed")

    def keyboard(self) -> None:
        """The scanning keyboard shows, builds its word model and speaks."""
        self._calibrate("keyboard")
        with self._running("run", "--profile", "keyboard"):
            self._ready()
            wait_for(
                "the keyboard",
                lambda: self.machine.shows(self._status()["outputs"]["scanning"]["window_pid"]),
            )
            wait_for("the word model", lambda: list(self.machine.folder.rglob("en-*/contents")))
            self.emgd("do", "speech.say", "text=hello")
            wait_for("speech", self.machine.spoken.exists)
            self._photograph("keyboard")
        self.passed("the profile keyboard shows its window, builds its word model and speaks")

    def natural_voice(self) -> None:
        """It downloads a voice, and speaks in it with no word of a fallback."""
        env = self.machine.env | network() | {"PATH": os.environ["PATH"]}
        run(self.program, "models", "get", voice := "en_US-john-medium", env=env)
        said = run(
            self.program,
            "speak",
            "Hello",
            "--voice",
            voice,
            "--out",
            self.machine.folder / "hello.wav",
            env=env,
        )
        expect(not said, said)
        self.passed("a natural voice downloads and speaks")

    def additions(self) -> None:
        """A plugin, as `emgd plugins new` writes it, is added and removed."""
        self.emgd("plugins", "new", "lamp", "--kind", "output")
        [plugin] = self.machine.folder.glob("*lamp*")
        run(self.program, "plugins", "add", plugin, cwd=plugin, env=self.machine.env | network())
        expect("lamp" in self.emgd("plugins"), "the added plugin is not listed")
        self.emgd("plugins", "remove", plugin.name)
        expect("lamp" not in self.emgd("plugins"), "the removed plugin is still listed")
        self.passed("a plugin is added and removed")

    def login(self) -> None:
        """The login item's own command starts emgd."""
        self.emgd("autostart", "enable")
        entry = self.machine.folder / ".config/autostart/emgd.desktop"
        # Only `env`, which the entry sets EMGD_HOME with, is added to the PATH.
        Path(self.machine.env["PATH"], "env").symlink_to("/usr/bin/env")
        with started("/usr/bin/gio", "launch", entry, env=self.machine.env):
            try:
                self._ready()
            finally:
                self.emgd("stop", status=None)
        self.passed("the login item starts it")

    def _calibrate(self, template: str) -> None:
        self.emgd("profile", "new", template)
        profile = Path(self.machine.env["EMGD_HOME"], "profiles", f"{template}.toml")
        set_values(profile, port=self.machine.sensor.port)
        self.emgd("calibrate", "--profile", template, "--from", self.machine.calibration())

    def _status(self) -> Any:
        lines = self.emgd("status", "--json", status=None).splitlines()
        return json.loads(next((line for line in lines if line.startswith("{")), "{}"))

    def _ready(self, but: int = 0) -> Any:
        def ready() -> Any:
            status = self._status()
            parts = [*status.get("sites", {}).values(), *status.get("outputs", {}).values()]
            working = parts and all(part["state"] == "ready" for part in parts)
            return status if working and status["engine_pid"] != but else None

        return wait_for("the engine to be ready", ready)

    def _click(self) -> None:
        before = self.machine.clicks()

        def clicked() -> bool:  # a busy machine starves the sensor, and emgd rightly ignores late signal
            self.machine.sensor.contract()
            return self.machine.clicks() > before

        wait_for("a click", clicked)
        expect(self.machine.clicks() == before + 1, "one contraction gave several clicks")

    def _photograph(self, what: str) -> None:
        self.machine.photograph(DIST / "screens" / f"{self.name}-{what}.png".replace(" ", "-"))

    def _log(self) -> str:
        return "".join(file.read_text() for file in self.machine.folder.glob("emgd/logs/*"))

    @contextmanager
    def _running(self, *arguments: str) -> Iterator[subprocess.Popen[bytes]]:
        said = self.machine.folder / "said"
        with (
            said.open("wb") as file,
            started(
                self.program,
                *arguments,
                cwd=self.machine.folder,
                env=self.machine.env,
                stdout=file,
                stderr=file,
            ) as process,
        ):
            try:
                yield process
                expect(process.poll() is None, "it ended by itself")
                expect("Traceback" not in said.read_text() + self._log(), "it printed a traceback")
            except Failure as failure:
                told = f"{said.read_text()}\n{self._log()}"[-4000:]
                raise Failure(f"{self.name}: emgd {arguments[0]}: {failure}\n{told}") from None


def set_values(profile: Path, **values: object) -> None:
    text = profile.read_text("utf-8")
    for key, value in values.items():
        text, changed = re.subn(rf"(?m)^{key} = .*", f"{key} = {json.dumps(value)}", text)
        expect(changed, f"{profile.name} has no {key}")
    profile.write_text(text, "utf-8")


def _children(process: subprocess.Popen[bytes]) -> list[int]:
    lists = Path(f"/proc/{process.pid}/task").glob("*/children")
    return [int(pid) for file in lists for pid in file.read_text().split()]


@contextmanager
def trial(name: str, program: Path, folder: Path) -> Iterator[Trial]:
    with ExitStack() as stack:
        yield Trial(name, program, Machine(folder, stack))
