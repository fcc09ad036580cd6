"""Using the installer and the installed emgd as a person would. The steps build on each other, in this order."""

import json
import re
import shutil
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from release.machine import REST, TENSE, Sensor, wait_for
from release.steps import DIST, expect, network, say
from release.trial import set_values
from release.windows.computer import Computer
from release.windows.wine import PATIENCE_S

RUN_KEY = r"Software\Microsoft\Windows\CurrentVersion\Run"
LISTING = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\emgd"
SHIFT = "16"
UNICODE = "Zoë はい 😀"
STEP_S = 1.2
_TO_TEST = ("hypothesis~=6.177.1", "pytest", "pytest-qt", "pytest-rerunfailures", "pytest-timeout")
_SUITE = ["tests/windows"]
_EDITOR = " emgd$"
_KEY_PROFILE = """\
version = 1
devices.key = { plugin = "button", key = "f9" }
sites.switch = { device = "key" }
outputs.keyboard = {}
modes.default."switch.press" = { action = "keyboard.type", text = "pressed" }
"""


class Steps:
    def __init__(self, computer: Computer, installer: Path, source: Path) -> None:
        self.it, self.installer, self.source = computer, installer, source

    def all(self) -> list[Callable[[], None]]:
        """Each one's docstring says what it shows."""
        return [getattr(self, name) for name in vars(Steps) if name.startswith("try_")]

    def try_installing(self) -> None:
        """the installer installs for the user, with a Start-menu entry, and opens the editor"""
        machine = self.it.machine
        self.it.start(self.installer)
        self._window("emgd Setup")
        self.it.photograph("installer")
        machine.xdotool("key", "Return")
        wait_for("the installation", self.it.menu.exists, PATIENCE_S)
        wait_for("the login item", lambda: self.it.ask("registry", RUN_KEY, "emgd"))
        self.it.photograph("installed")
        machine.xdotool("key", "Return")
        self._window(_EDITOR)
        self.it.photograph("editor")
        expect(not self.it.ask("has_console"), "a console window is open")
        wait_for("the editor to close", self._close_editor)
        expect(
            {link.stem for link in self.it.menu.iterdir()} >= {"emgd", "Start emgd"}, "the menu lacks entries"
        )
        expect(
            self.it.ask("registry", LISTING, "DisplayName") == "emgd",
            "it is not among the installed programs",
        )

    def try_the_wizard(self) -> None:
        """the wizard finds the signal on COM1, calibrates, and leaves emgd running"""
        cue, sensor = self.it.machine.folder / "tense", self.it.machine.sensor
        with ThreadPoolExecutor() as pool:
            walk = pool.submit(self._from_checkout, "tests.trials.windows_wizard", f"Z:{cue}", f"Z:{DIST}")
            while not walk.done():
                sensor.play((TENSE if cue.exists() else REST, 0.02))
        sensor.play((REST, 0))
        try:
            walk.result()
            expect(self.it.ready()["profile"], "no profile is running")
        finally:
            self.it.emgd("stop", status=None)

    def try_libraries(self) -> None:
        """every import in emgd's source works, and every plugin and the sensors' libraries load"""
        self.it.python("-P", self.source / "packaging/release/probe.py")
        plugins = json.loads(self.it.emgd("plugins", "--json"))["plugins"]
        expect(plugins and not any(plugin["fault"] for plugin in plugins), f"the plugins are {plugins}")

    def try_advice(self) -> None:
        """a suggested command works in cmd.exe, with a space in the profile's name"""
        advice = self.it.emgd("profile", "new", "my arm")
        found = re.search(r"emgd calibrate [^`\n]*", advice)
        expect(found, f"no calibration is advised: {advice}")
        assert found
        script = self.it.home / "advice.cmd"
        recording = shutil.copy(self.it.machine.calibration(), self.it.home)
        path = r"%LOCALAPPDATA%\Programs\emgd\app"
        script.write_text(f'set "PATH={path};%PATH%"\n{found[0]} --from {Path(recording).name}\n')
        self.it.wine.run("cmd", "/c", script.name, cwd=self.it.home)
        expect(
            "COM" in self._profile("my arm").read_text("utf-8").split("port = ")[1][:6], "its port is not COM"
        )
        set_values(self._profile("my arm"), port="COM1")

    def try_clicking(self) -> None:
        """a contraction clicks in Notepad"""
        self.it.start("notepad")
        wait_for("Notepad", lambda: self.it.ask("notepad"))
        with self.it.running("my arm"):
            self.it.ask("fill", "abc")
            expect(self.it.ask("notepad")["caret"] == 0, "it clicked before any contraction")
            self._contract_until("a click", lambda: self.it.ask("notepad")["caret"] == 3)

    def try_controls(self) -> None:
        """Notepad's text area is listed, by the classic windows that stand in for Wine's UI Automation"""
        wait_for("Notepad to have the focus", lambda: self.it.ask("notepad")["focused"])
        controls = json.loads(self.it.emgd("controls", "--json"))
        expect("text" in [control["role"] for control in controls], f"the controls are {controls}")

    def try_typing(self) -> None:
        """the scanning keyboard types Unicode text into Notepad, which keeps the focus"""
        self._keyboard("keyboard")
        profile = self._profile("keyboard")
        text = profile.read_text("utf-8")
        profile.write_text(re.sub(r"# phrases = .*", f'phrases = ["{UNICODE}"]', text), "utf-8")
        self.it.ask("fill", "")
        with self.it.running("keyboard"):
            self.it.choose("More", lambda view: view["page"]["name"] == "more")
            self.it.choose("Phrases", lambda view: view["page"]["name"] == "phrases")
            self.it.choose(UNICODE, lambda view: UNICODE in view["text"])
            self.it.photograph("typing")
            notepad = self.it.ask("notepad")
        expect(notepad["text"].strip() == UNICODE and notepad["focused"], f"Notepad has {notepad}")

    def try_talking(self) -> None:
        """the doctor proves the voice and the siren, and Yes is heard"""
        self._keyboard("talk", "talking")
        findings = json.loads(self.it.emgd("doctor", "--profile", "talking", "--json", status=None))[
            "findings"
        ]
        sound = [each for each in findings if each["subject"].endswith(("speech", "call for help"))]
        expect(len(sound) == 2 and all(each["state"] != "problem" for each in sound), f"{sound or findings}")
        with self.it.running("talking"):
            self._say("Yes")
            self.it.photograph("talking")

    def try_a_natural_voice(self) -> None:
        """a natural voice downloads on request, and speaks"""
        self._online("models", "get", voice := "en_US-john-medium")
        said = self.it.emgd("speak", "Hello", "--voice", voice, "--out", "hello.wav")
        expect(not said and (self.it.wine.drive / "hello.wav").stat().st_size > 10_000, said)

    def try_a_board(self) -> None:
        """a cell of a board speaks"""
        cells = [{"id": label, "label": label} for label in ("Tea", "Coffee")]
        grid = {"rows": 1, "columns": 2, "order": [["Tea", "Coffee"]]}
        board = {"format": "open-board-0.1", "id": "1", "name": "Drinks", "buttons": cells, "grid": grid}
        (self.it.wine.drive / "drinks.obf").write_text(json.dumps(board))
        self._keyboard("talk", "board")
        profile = self._profile("board")
        profile.write_text(f'person = "Board user"\n{profile.read_text("utf-8")}', "utf-8")
        self.it.emgd("boards", "import", "drinks.obf", "--profile", "board", "--start")
        with self.it.running("board"):
            self._say("Coffee")
            self.it.photograph("board")

    def try_a_killed_engine(self) -> None:
        """a key that a killed engine held is let go, and the engine comes back"""
        text = self._profile("my arm").read_text("utf-8").replace("[outputs.mouse]", "[outputs.keyboard]")
        held = '{ action = "keyboard.toggle", key = "shift" }'
        self._profile("holding").write_text(text.replace('"mouse.click"', held), "utf-8")
        with self.it.running("holding") as status:
            self._contract_until("Shift to be held", lambda: self.it.ask("is_down", SHIFT))
            self.it.ask("kill", str(status["engine_pid"]))
            self.it.ready(but=status["engine_pid"])
            expect(not self.it.ask("is_down", SHIFT), "Shift is still down")

    def try_an_unplugged_sensor(self) -> None:
        """an unplugged sensor is reported, lets go of the key, and works again when it is back"""
        machine = self.it.machine
        with self.it.running("holding"):
            self._contract_until("Shift to be held", lambda: self.it.ask("is_down", SHIFT))
            self.it.wine.plug_in(None)
            machine.sensor.close()
            wait_for("the fault", lambda: self.it.status()["devices"]["sensor"]["fault"])
            wait_for("Shift to be let go", lambda: not self.it.ask("is_down", SHIFT))
            machine.sensor = Sensor()
            self.it.wine.plug_in(machine.sensor.port)
            self.it.ready()
            self._contract_until("Shift to be held again", lambda: self.it.ask("is_down", SHIFT))

    def try_a_key_as_a_button(self) -> None:
        """a key of the keyboard stands in for a muscle"""
        self._profile("key").write_text(_KEY_PROFILE)
        with self.it.running("key"):
            self.it.machine.xdotool("windowactivate", "--sync", self._window("Notepad"))
            self.it.ask("fill", "")
            self.it.machine.xdotool("keydown", "F9", "sleep", "0.3", "keyup", "F9")
            wait_for("its text", lambda: self.it.ask("notepad")["text"] == "pressed")

    def try_adding(self) -> None:
        """a language and a plugin are added"""
        self._online("plugins", "add", "wordfreq")
        words = json.loads(self.it.emgd("scanning", "suggest", "Kranke", "--layout", "de", "--json"))
        expect("Krankenhaus" in words, f"German suggests {words}")
        self.it.emgd("plugins", "new", "lamp", "--kind", "output")
        self._online("plugins", "add", f".\\{next(self.it.wine.drive.glob('*lamp*')).name}")
        expect("lamp" in self.it.emgd("plugins"), "the added plugin is not listed")

    def try_the_suite(self) -> None:
        """the tests that can run here pass, on the installed emgd"""
        self._online("plugins", "add", *_TO_TEST)
        options = ("-q", "--tb=short", "-p", "no:cacheprovider", "-o", "pythonpath=")
        printed = self._from_checkout("pytest", *options, *_SUITE)
        say(printed.strip().splitlines()[-1])

    def try_the_login_item(self) -> None:
        """the login item starts the last profile, with no console"""
        self.it.ask("launch", self.it.ask("registry", RUN_KEY, "emgd") or "")
        expect(self.it.ready()["profile"], "no profile is running")
        expect(not self.it.ask("has_console"), "a console window is open")

    def try_upgrading(self) -> None:
        """an upgrade stops emgd, keeps the user's files and plugins, and starts it again"""
        before, profiles = self.it.ready(), self._profiles()
        (stale := self.it.installed / "app/python/stale.txt").touch()
        self.it.wine.run(self.installer, "/S")
        after = self.it.ready(but=before["engine_pid"])
        expect(after["profile"] == before["profile"] and self._profiles() == profiles, "the profiles changed")
        expect(
            not stale.exists() and not (self.it.installed / "old").exists(), "the old version's files stayed"
        )
        expect(
            "lamp" in self.it.emgd("plugins") and self.it.ask("registry", RUN_KEY, "emgd"),
            "something was lost",
        )

    def try_removing(self) -> None:
        """removal stops emgd, and leaves the user's files and no login item"""
        profiles = self._profiles()
        self.it.wine.run(self.it.installed / "uninstall.exe", "/S")
        wait_for("the removal", lambda: not self.it.installed.exists())
        left = self.it.wine.run("reg", "query", f"HKCU\\{RUN_KEY}", status=None) + self.it.wine.run(
            "tasklist"
        )
        expect(
            "emgd" not in left and "python" not in left and not self.it.menu.exists(),
            f"there is still {left}",
        )
        expect(profiles and self._profiles() == profiles, "the user's profiles are gone")

    def _from_checkout(self, module: str, *arguments: str) -> str:
        """The checkout comes last on the path, so that its emgd is not the one in use."""
        path = "import os, runpy, sys; sys.path.append(os.getcwd())"
        script = f"{path}; runpy.run_module({module!r}, run_name='__main__')"
        return self.it.python("-P", "-c", script, *arguments, cwd=self.source)

    def _profile(self, name: str) -> Path:
        return self.it.files / "profiles" / f"{name}.toml"

    def _profiles(self) -> dict[str, bytes]:
        return {file.name: file.read_bytes() for file in self.it.files.glob("profiles/*.toml")}

    def _keyboard(self, template: str, name: str = "") -> None:
        self.it.emgd("profile", "new", name := name or template, "--template", template)
        set_values(self._profile(name), port="COM1", step=STEP_S, auto_tune=False)
        self.it.emgd("calibrate", "--profile", name, "--from", f"Z:{self.it.machine.calibration()}")

    def _say(self, label: str) -> None:
        before = self.it.machine.sounded_s()
        self.it.choose(label, lambda view: label in view["text"] + view["remarks"])
        wait_for(f"'{label}' to be heard", lambda: self.it.machine.sounded_s() > before + 0.05)

    def _contract_until(self, what: str, done: Callable[[], object]) -> None:
        """A busy machine starves the sensor, and emgd rightly ignores late signal."""

        def tried() -> object:
            self.it.machine.sensor.play((REST, 1.5), (TENSE, 0.3), (REST, 1))
            return done()

        wait_for(what, tried)

    def _close_editor(self) -> bool:
        """Whether it is gone. While it starts, it may miss a key."""
        search = ("search", "--onlyvisible", "--name", _EDITOR)
        self.it.machine.xdotool(
            *search, "windowactivate", "sleep", "1", "key", "--window", "0", "alt+F4", "sleep", "3"
        )
        return not self.it.machine.xdotool(*search).strip()

    def _window(self, title: str) -> str:
        search = ("search", "--onlyvisible", "--name", title)
        return wait_for(f"a window '{title}'", lambda: self.it.machine.xdotool(*search).split())[0]

    def _online(self, *arguments: str) -> None:
        """Wine reaches this machine's files as drive Z."""
        offline = self.it.wine.env
        self.it.wine.env = offline | {name: re.sub("^/", "Z:/", value) for name, value in network().items()}
        try:
            self.it.emgd(*arguments)
        finally:
            self.it.wine.env = offline
