"""The room, against a real Home Assistant. packaging/try_home.py runs this, and the suite does not."""

import os
import signal
import socket
import subprocess
import time
from contextlib import closing
from pathlib import Path

import pytest
import urllib3
from PIL import Image, ImageGrab

from emgd import Client, Secret
from emgd.system.clock import Clock
from emgd.testing import Host
from emgd_home.output import Home
from emgd_scanning.reader import leads_to
from tests.apps.editor.conftest import asked, editor, qapp_args, registry, sensor  # noqa: F401
from tests.support import board_editor as mouse
from tests.support.daemon import Daemon, profile_text, write_profile
from tests.support.editor import control, fill, pick, press, run, tick, turn_to, until, words
from tests.support.overlay import Eyes
from tests.support.pulse import SoundServer
from tests.support.sensor import PtySensor
from tests.support.witness import wait_until
from tests.support.x11 import xvfb

PORT = 8123
URL = f"http://127.0.0.1:{PORT}"
DIST = Path(__file__).parents[2] / "dist"
LAMP, SOCKET, BLIND = "light.bed_light", "switch.decorative_lights", "cover.living_room_window"
PLAYER, HEATING, BAND = "media_player.walkman", "climate.hvac", "climate.ecobee"
PROFILE = """
[outputs.speech]
[outputs.home]
[outputs.scanning]
use = "talk-only"
step = 0.6
page_loops = 0
prediction = false

[modes.default]
"forearm.press" = "scanning.select"
"""


class HomeAssistant:
    def __init__(self, folder):
        self._folder = folder
        self.start()

    def start(self):
        script = Path(__file__).with_name("home_assistant.py")
        command = [os.environ["HOME_ASSISTANT_PYTHON"], "-P", script, self._folder, str(PORT)]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.token, self._admin = self.process.stdout.readline().split()

    def close(self):
        self.process.kill()
        self.process.communicate()

    def ask(self, method, path):
        return urllib3.request(
            method, f"{URL}/api/{path}", headers={"Authorization": f"Bearer {self._admin}"}
        ).json()

    def state(self, id, attribute=None):
        found = self.ask("GET", f"states/{id}")
        return found["attributes"].get(attribute) if attribute else found.get("state")


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    assert [name for _, name in socket.if_nameindex() if name.startswith(("e", "w"))] == [], "use try_home.py"
    DIST.mkdir(exist_ok=True)
    with closing(HomeAssistant(tmp_path_factory.mktemp("hub"))) as real:
        print("Home Assistant", real.ask("GET", "config")["version"])
        yield real


@pytest.fixture
def host(tmp_path):
    return Host(tmp_path, Clock())


@pytest.fixture
def output(real, host):
    Secret("home.token", URL).write(real.token)
    ids = [
        LAMP,
        SOCKET,
        BLIND,
        PLAYER,
        HEATING,
        BAND,
        "fan.living_room_fan",
        "light.kitchen_lights",
        "scene.night",
    ]
    with closing(host.make(Home, url=URL, entities=ids)) as output:
        output.open()
        wait_until(lambda: shown(host, LAMP))
        yield output


def shown(host, id):
    return next(each for each in host.published[-1]["entities"] if each["id"] == id).get("state", "")


def do(output, action, *entity):
    getattr(output, action)(*entity)
    output.commands.wait(60)


def test_every_action_changes_what_it_should(real, output, host):
    for action, entity, attribute, watched in [
        ("turn_on", LAMP, None, None), ("dimmer", LAMP, "brightness", None), ("brighter", LAMP, "brightness", None),
        ("toggle", LAMP, None, None), ("toggle", "fan.living_room_fan", None, None),
        ("turn_on", "scene.night", None, "light.kitchen_lights"),
        ("close_a_little", BLIND, "current_position", None), ("stop", BLIND, None, None),
        ("open_a_little", BLIND, "current_position", None), ("stop", BLIND, None, None),
        ("turn_off", BLIND, None, None), ("turn_on", BLIND, None, None),
        ("quieter", PLAYER, "volume_level", None), ("louder", PLAYER, "volume_level", None),
        ("mute", PLAYER, "is_volume_muted", None), ("next", PLAYER, "media_title", None),
        ("previous", PLAYER, "media_title", None), ("play_pause", PLAYER, None, None), ("toggle", PLAYER, None, None),
        ("turn_on", PLAYER, None, None),
        ("warmer", HEATING, "temperature", None), ("cooler", BAND, "target_temp_low", None),
    ]:  # fmt: skip
        which = watched or entity, attribute
        before = real.state(*which)
        do(output, action, entity)
        assert not host.notices, action
        wait_until(lambda which=which, before=before: real.state(*which) != before, 10)
        print(f"{action} {entity}: {before} -> {real.state(*which)}")
    wait_until(lambda: shown(host, "light.kitchen_lights") == "off")


def test_a_hub_that_hangs_obeys_nothing_afterwards(real, output, host):
    real.process.send_signal(signal.SIGSTOP)
    began = time.monotonic()
    try:
        do(output, "turn_on", LAMP)
        print(f"told after {time.monotonic() - began:.1f} s: {host.notices[-1]}")
        wait_until(lambda: not shown(host, LAMP), 30)
        print(f"the board says so after {time.monotonic() - began:.1f} s")
    finally:
        real.process.send_signal(signal.SIGCONT)
    wait_until(lambda: shown(host, LAMP), 30)
    time.sleep(1)
    assert real.state(LAMP) == "off"


def test_a_gone_entity_a_wrong_token_and_a_restart(real, output, host):
    real.ask("DELETE", "states/fan.living_room_fan")
    wait_until(lambda: shown(host, "fan.living_room_fan") == "gone")
    do(output, "turn_on", "fan.living_room_fan")
    assert "no longer has it" in host.notices[-1]
    Secret("home.token", URL).write("wrong")
    do(output, "turn_on", LAMP)
    assert "refuses the token" in host.notices[-1]
    real.close()
    real.start()
    wait_until(lambda: "out of reach: Home Assistant refuses the token" in host.notices[-1])
    Secret("home.token", URL).write(real.token)
    wait_until(lambda: shown(host, "fan.living_room_fan") == "off")


def choose(muscle, eyes, start, done):
    """Contract whenever what is lit leads to the key whose label starts so, until `done`."""
    judged, deadline, presses = (eyes.view["lit"] or {}).get("id"), time.monotonic() + 90, 0
    while not done():
        assert time.monotonic() < deadline, eyes.view
        view = eyes.view
        if view["lit"] and view["lit"]["id"] != judged:
            judged = view["lit"]["id"]
            if leads_to(view, lambda cell: cell["label"].startswith(start)):
                muscle.contract(0.15)
                muscle.rest(0.15)
                presses += 1
        time.sleep(0.01)
    return presses


@pytest.mark.timeout(400)
def test_set_up_in_the_editor_and_worked_by_emg_alone(real, editor, tmp_path):  # noqa: F811
    with closing(PtySensor(tmp_path)) as muscle, xvfb() as display:
        window = editor(profile=str(write_profile("mine", profile_text(muscle.port, PROFILE))))
        turn_to(window, "Room")
        fill(control(window, "Address"), f"127.0.0.1:{PORT}/lovelace")
        fill(control(window, "Token"), real.token)
        press(window, "Connect")
        until(window, lambda: "Connected" in words(window))
        for line in ("Light: Bed Light", "Socket: Decorative Lights", "Scene: Night", "Fan: Ceiling Fan"):
            tick(window, control(window, "Things in the room"), line)
        for line in ("Blind or door: Living Room Window", "Player: Walkman", "Thermostat: Hvac"):
            tick(window, control(window, "Things in the room"), line)
        for line in ("Carer", "Notifier"):
            tick(window, control(window, "Phones that calls reach"), line)
        press(window, "Save")
        run(window)
        window.grab().save(str(DIST / "room-editor.png"))

        def look(name):
            time.sleep(0.4)
            ImageGrab.grab(xdisplay=display.name).save(DIST / f"room-{name}.png")

        def titled(start):
            return lambda: eyes.view["page"]["title"].startswith(start)

        with Daemon("--profile", "mine", env=display.env) as daemon:
            daemon.wait_ready()
            with Eyes() as eyes:
                wait_until(lambda: eyes.view["status"] == "scanning", 60)
                look("keyboard")
                Client().request("do", action="speech.alarm")
                wait_until(lambda: eyes.view["call"] == "Calling for help. Sent to Carer, Notifier")
                assert real.state("sensor.phone") == "Calling for help"
                look("call")
                Client().request("do", action="daemon.silence")

                choose(muscle, eyes, "Room", titled("The room"))
                choose(muscle, eyes, "Decorative", titled("Switch off"))
                look("question")
                assert real.state(SOCKET) == "on"
                wanted = ("Decorative Lights: on", "Yes, switch")  # it asks again if the question has lapsed
                choose(muscle, eyes, wanted, lambda: real.state(SOCKET) == "off")

                assert real.state(LAMP) == "off"
                presses = choose(muscle, eyes, "Bed Light: off", lambda: real.state(LAMP) == "on")
                wait_until(lambda: "Bed Light: on" in str(eyes.view))
                look("board")
                Client().request("pause")
                status = daemon.wait_for(lambda status: status["state"] == "paused")
        assert real.state(LAMP) == "on"
        print(f"{presses} contractions of simulated EMG switched the lamp on, and it stayed on")
    written = [file for file in Path(os.environ["EMGD_HOME"]).rglob("*") if file.is_file()]
    assert [file.name for file in written if real.token.encode() in file.read_bytes()] == ["secrets.json"]
    assert real.token not in f"{status}{daemon.notices}{daemon.events}"


@pytest.mark.timeout(400)
def test_a_board_with_a_photograph_speaks_and_switches_the_lamp(real, editor, tmp_path):  # noqa: F811
    layers = [Image.effect_mandelbrot((1600, 1200), (-2, -1, 1, 1), depth) for depth in (12, 40, 90)]
    Image.merge("RGB", layers).save(photograph := tmp_path / "lamp.jpg")
    with closing(PtySensor(tmp_path)) as muscle, xvfb() as display, SoundServer() as sound:
        window = editor(profile=str(write_profile("mine", profile_text(muscle.port, PROFILE))))
        turn_to(window, "Room")
        fill(control(window, "Address"), URL)
        fill(control(window, "Token"), real.token)
        mouse.click(window, "Connect")
        until(window, lambda: "Connected" in words(window))
        tick(window, control(window, "Things in the room"), "Light: Bed Light")
        mouse.click(window, "Save")

        turn_to(window, "Boards")
        grid = mouse.new(window, "Yes and no")
        window.bench.page.tabs.setCurrentIndex(1)
        control(window, "Rows").stepUp()
        mouse.tick_box(window, "Begin here, in place of the keyboard")
        window.bench.page.tabs.setCurrentIndex(0)
        mouse.drop(grid, (1, 1), photograph)
        fill(control(window, "Label"), "My lamp")
        mouse.click(window, "Add an action…")
        mouse.click_item(control(mouse.dialog(window), "Actions"), "Room control: Switch on or off")
        run(window)
        pick(control(mouse.dialog(window), "What"), "Bed Light")
        mouse.dialog(window).grab().save(str(DIST / "board-action.png"))
        mouse.click(window, "OK")
        window.grab().save(str(DIST / "board-editor.png"))

        before, heard = real.state(LAMP), sound.listen("first")
        with Daemon("--profile", "mine", env=display.env | sound.env) as daemon:
            daemon.wait_ready()
            with Eyes() as eyes:
                wait_until(lambda: eyes.view["status"] == "scanning", 60)
                assert max(heard) == 0
                presses = choose(muscle, eyes, "My lamp", lambda: "My lamp" in eyes.view["notice"])
                wait_until(lambda: real.state(LAMP) != before and max(heard) > 0.1)
                ImageGrab.grab(xdisplay=display.name).save(DIST / "board.png")
        print(
            f"It spoke, and the lamp went from {before} to {real.state(LAMP)}. Simulated contractions: {presses}"
        )
