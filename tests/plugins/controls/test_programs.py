"""Real GTK 3, GTK 4 and Qt programs under a real accessibility bus, with the helper process and real clicks."""

import json
import os
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from emgd.testing import Host
from emgd_controls.source import Controls
from emgd_controls.trees import open_tree
from emgd_desktop.keyboard import Keyboard
from tests.support.controls import User, outlined
from tests.support.daemon import emgd
from tests.support.session import desktop, end
from tests.support.wayland import session_bus, sway
from tests.support.witness import wait_until

FOLDER = Path(__file__).parents[2] / "support/programs"
PROGRAMS = {
    "gtk3": ["/usr/bin/python3", FOLDER / "gtk.py", "3"],
    "gtk4": ["/usr/bin/python3", FOLDER / "gtk.py", "4"],
    "qt": [sys.executable, FOLDER / "qt.py"],
}
NAMES = ["File", "OK", "Name", "Password", "Ask", "Tick", "Row 1", "Row 2"]


@pytest.fixture(scope="module")
def _session():
    with desktop() as session:
        yield session


@pytest.fixture
def session(_session, monkeypatch):
    for name in ("DISPLAY", "DBUS_SESSION_BUS_ADDRESS"):
        monkeypatch.setenv(name, _session.env[name])
    return _session


@contextmanager
def program(session, toolkit, env=None):
    """With what it has `said`, once it lists its controls."""
    if toolkit == "gtk4" and not list(Path("/usr/lib").glob("*/girepository-1.0/Gtk-4.0.typelib")):
        pytest.skip("needs gir1.2-gtk-4.0")
    tree = open_tree()
    process = session.start(PROGRAMS[toolkit], env, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    process.said, process.tree = [], tree
    threading.Thread(target=lambda: process.said.extend(map(str.strip, process.stdout)), daemon=True).start()
    try:
        wait_until(lambda: len(tree.listing().controls) >= len(NAMES) - 1, 60)
        yield process
    finally:
        process.kill()
        end(process)


def order(process, line):
    print(line, file=process.stdin, flush=True)
    wait_until(lambda: line in process.said)


class RealUser(User):
    """The scan takes no time, but while the keyboard waits for a program its clock keeps to the real one."""

    done = 0

    def __init__(self, folder, session):
        self.session = session
        super().__init__(folder)

    def close(self):
        self.output.close()

    def wait(self, seconds):
        super().wait(seconds)
        for action, arguments in self.sent[self.done :]:
            command = {"point_at": "mousemove", "click": "click 1", "press": "key", "type": "type"}
            values = [{"end": "End"}.get(value, str(value)) for value in arguments.values()]
            self.session.display.run("xdotool", *command[action.partition(".")[2]].split(), *values)
        self.done = len(self.sent)
        time.sleep(2 * seconds * self.output.keyboard.busy)

    def sees(self, condition):
        def look():
            self.wait(0.01)
            return condition(self.view)

        wait_until(look)


@pytest.mark.parametrize("toolkit", PROGRAMS)
def test_a_menu_a_dialog_and_two_fields(session, tmp_path, toolkit):
    with program(session, toolkit) as sample, closing(RealUser(tmp_path, session)) as user:
        user.sees(lambda view: user.output.keyboard.state.focus.program == "sample")
        user.open()
        assert sorted(set(outlined(user.view)[:-6])) == sorted(NAMES)
        user.take("File")
        user.sees(lambda view: outlined(view)[:3] == ["Open", "Save", "Close menu"])
        user.take("Save")
        user.sees(lambda view: "Ask" in outlined(view))
        user.take("Ask")
        user.sees(lambda view: "Discard" in outlined(view))
        assert toolkit == "gtk4" or outlined(user.view)[0] == "Keep"  # GTK 4 does not name its default
        user.take("Discard")
        user.sees(lambda view: "Name" in outlined(view))
        user.take("Name")
        user.sees(lambda view: user.output.keyboard.message.context == "Dear ")
        user.choose("t")
        presses = user.presses
        user.open()
        user.take("Password")
        assert user.presses - presses == 3
        user.sees(lambda view: view["private"])
        user.choose("a")
        user.sees(lambda view: "Password=a" in sample.said)
        assert sample.said == ["Save", "Ask", "answer 2", "Name=Dear t", "Password=a"]
        assert sample.tree.focus().text == ""


@pytest.mark.parametrize(
    ("toolkit", "scaling"),
    [("gtk3", {"GDK_SCALE": "2"}), ("gtk4", {"GDK_SCALE": "2"}), ("qt", {"QT_SCALE_FACTOR": "1.5"})],
)
def test_the_command_gives_the_pointers_coordinates_on_a_scaled_screen(session, toolkit, scaling):
    with program(session, toolkit, scaling) as sample:
        listed = {each["name"]: each for each in json.loads(emgd("controls", "--json").stdout)}
        assert list(listed["OK"]) == ["name", "role", "x", "y", "width", "height"]
        assert [listed[name]["role"] for name in NAMES[1:6]] == [
            "button",
            "text",
            "password",
            "button",
            "checkbox",
        ]
        _, _, x, y, width, height = listed["OK"].values()
        for corner in ((x + 3, y + 3), (x + width - 3, y + height - 3)):
            session.display.run("xdotool", "mousemove", *map(str, corner), "click", "1")
        wait_until(lambda: sample.said == ["OK", "OK"])


def test_what_has_moved_is_disabled_or_hangs_is_not_clicked(session, tmp_path):
    with program(session, "qt") as sample, closing(RealUser(tmp_path, session)) as user:
        for change in ("move", "disable"):
            listing = sample.tree.listing()
            (ok,) = (each for each in listing.controls if each.name == "OK")
            assert isinstance(sample.tree.reach(ok, listing.window, True), tuple)
            order(sample, change)
            assert sample.tree.reach(ok, listing.window, True) == "changed"
        order(sample, "hang")
        user.open()
        assert user.view["pointer"] and not user.sent


@pytest.mark.parametrize("toolkit", ["gtk3", "gtk4"])
def test_on_wayland_controls_have_no_place_and_are_worked_by_their_actions(
    session, monkeypatch, tmp_path, toolkit
):
    def press(name):
        wait_until(lambda: name in [each.name for each in sample.tree.listing().controls])
        listing = sample.tree.listing()
        (control,) = (each for each in listing.controls if each.name == name)
        assert (control.place, sample.tree.reach(control, listing.window, True)) == (None, "done")

    monkeypatch.delenv("DISPLAY")
    with sway() as compositor:
        compositor.enter(monkeypatch)
        keyboard = Host(tmp_path).make(Keyboard)  # without one, no window gets the focus
        keyboard.open()
        with (
            closing(keyboard),
            program(session, toolkit, compositor.env | {"GDK_BACKEND": "wayland"}) as sample,
        ):
            press("Ask")
            press("Discard")
            wait_until(lambda: sample.said == ["Ask", "answer 2"])
            assert "offered by name" in Controls.check()[0].detail


def test_the_doctor_and_the_command_name_what_is_missing(session, monkeypatch):
    assert [finding.state for finding in Controls.check()] == ["ok"]
    monkeypatch.setenv("NO_AT_BRIDGE", "1")
    assert "NO_AT_BRIDGE=1" in Controls.check()[0].detail
    with session_bus() as bare:
        monkeypatch.setitem(os.environ, "DBUS_SESSION_BUS_ADDRESS", bare)
        assert "at-spi2-core" in Controls.check()[0].remedy
        failed = emgd("controls", "--json")
    assert (failed.returncode, failed.stdout, failed.stderr.count("\n")) == (1, "", 1)
