import os
import re
import socket
import struct
import subprocess
import sys
import threading
from dataclasses import replace

import pytest

from emgd import EmgdError
from emgd.testing import FakeClock, Host
from emgd_desktop.keyboard import Keyboard
from emgd_desktop.keys import NAMED
from emgd_desktop.mouse import Mouse
from emgd_desktop.routes.x11_keymap import LINGER
from tests.support.desktop import ASCII, KANA, WORLD, killed_after, opened
from tests.support.x11 import Witness, xvfb


class PatientClock(FakeClock):
    """A wait lasts until the window has caught up, however loaded the machine is."""

    def __init__(self, witness):
        super().__init__()
        self.witness = witness

    def sleep(self, seconds):
        super().sleep(seconds)
        if seconds > 0:
            self.witness.seen()


@pytest.fixture
def display(monkeypatch):
    with xvfb() as display:
        monkeypatch.setenv("DISPLAY", display.name)
        yield display


@pytest.fixture
def witness(display):
    with Witness(display) as witness:
        yield witness


@pytest.fixture
def host(tmp_path, witness):
    return Host(tmp_path, PatientClock(witness))


@pytest.fixture
def mouse(host):
    with opened(host, Mouse) as mouse:
        yield mouse


@pytest.fixture
def keyboard(host):
    with opened(host, Keyboard) as keyboard:
        yield keyboard


def keymap(display):
    with display.connect() as server:
        return [[keysym for keysym in row if keysym] for row in server.get_keyboard_mapping(8, 248)]


def test_clicks_land_on_every_corner(mouse, witness):
    corners = [(0, 0), (1365, 0), (1365, 767), (0, 767)]
    for corner in corners:
        mouse.move_to(*corner)
        mouse.click()
    mouse.move(30, -7)
    mouse.right()
    mouse.move(32767, -32767)
    mouse.click("middle")
    mouse.double()
    assert witness.clicks == [
        *[("left", *corner) for corner in corners],
        ("right", 30, 760),
        ("middle", 1365, 0),
        *[("left", 1365, 0)] * 2,
    ]
    assert not witness.down()


def test_a_key_is_down_for_just_its_click_and_a_kill_cannot_leave_it_so(mouse, witness, host):
    mouse.click_with("ctrl", "double")
    mouse.click()
    assert witness.seen()["held"] == [["Control"], ["Control"], []]
    with killed_after(
        host, "mouse.click = lambda: 1 / 0\ntry: mouse.click_with('shift')\nexcept Exception: pass"
    ):
        pass
    assert witness.down() == {"Shift_L"}
    with opened(host, Mouse):
        assert not witness.down() and not host.held


def test_drag_and_scroll(mouse, witness, host):
    mouse.move_to(10, 10)
    mouse.toggle()
    mouse.move(100, 50)
    assert witness.down() == {"left"}
    mouse.toggle()
    assert (witness.clicks, witness.releases) == ([("left", 10, 10)], [("left", 110, 60)])
    assert not host.held
    mouse.scroll(dy=3, dx=-2)
    assert witness.scrolled == (3, -2)


def test_a_left_handed_mouse_still_clicks(mouse, witness, display):
    mouse.click()
    with display.connect() as server:
        server.set_pointer_mapping([3, 2, 1, *server.get_pointer_mapping()[3:]])
    assert witness.clicks  # by its answer, the server has told every client
    mouse.click()
    mouse.right()
    assert [click.button for click in witness.clicks] == ["left", "left", "right"]


def test_text_is_exact_through_changes_of_layout_and_caps_lock(keyboard, witness, display, host):
    expected = ""
    for layout in ("us", "de", "fr"):
        display.run("setxkbmap", layout)
        for _ in ("Caps Lock off", "Caps Lock on"):
            keyboard.type(ASCII + WORLD)
            expected += ASCII + WORLD
            keyboard.press("caps_lock")
    keyboard.press("caps_lock")
    keyboard.type("a")
    keyboard.press("a")
    assert witness.text == expected + "aA"
    assert not host.notices and not witness.down()


def test_text_is_exact_in_each_of_several_loaded_layouts(keyboard, witness, display):
    display.run("setxkbmap", "us,de,ru", "-option", "grp:sclk_toggle")
    for _ in range(3):
        keyboard.type("yzYZ@#/ ßж\n")
        display.run("xdotool", "key", "78")
    assert witness.text == "yzYZ@#/ ßж\n" * 3


def test_text_is_exact_when_the_real_keyboard_has_a_layout_of_its_own(keyboard, witness, display):
    display.run("setxkbmap", "de")
    display.run("setxkbmap", "-device", "5", "us")  # the XTEST keyboard
    keyboard.type("zy@")
    assert witness.text == "zy@"


def test_more_characters_than_spare_keys_which_are_given_back(host, witness, display):
    before = keymap(display)
    with opened(host, Keyboard) as keyboard:
        keyboard.type(KANA + KANA[::-1])
        assert keymap(display) != before
    assert witness.text == KANA + KANA[::-1]
    assert keymap(display) == before
    assert host.clock.now() > LINGER * (len(KANA) // before.count([]))


def test_without_spare_keys_the_loss_is_reported_but_not_quoted(keyboard, witness, display, host):
    with display.connect() as server:
        for code, row in enumerate(keymap(display), 8):
            if not row:
                server.change_keyboard_mapping(code, [(0xFFC0, 0xFFC0)])
        server.sync()
    keyboard.type("a秘密\x07b\r\n")
    keyboard.press("ctrl+秘")
    assert witness.text == "ab\n"
    assert "Control" not in [key.name for key in witness.keys]
    assert [notice.split(".")[0] for notice in host.notices] == [
        "3 characters were not typed",
        "A key was not pressed",
    ]
    assert "秘" not in str(host.notices)


def test_chords_and_held_modifiers(keyboard, witness, display):
    display.run("setxkbmap", "de")
    keyboard.press("Ctrl+Shift+Z")
    assert [(key.name, key.down) for key in witness.keys] == [
        *[(name, True) for name in ("Control", "Shift", "Z")],
        *[(name, False) for name in ("Z", "Shift", "Control")],
    ]
    keyboard.toggle("shift")
    keyboard.press("A")
    keyboard.press("b")
    keyboard.type("c1")
    assert (witness.text, witness.down()) == ("ABc1", {"Shift_L"})
    keyboard.toggle("shift")
    keyboard.hold("z")
    display.run("setxkbmap", "us")
    keyboard.release("z")
    assert not witness.down()


def test_every_named_key_arrives_as_itself(keyboard, witness):
    names = list(NAMED)
    for name in names:
        keyboard.press(name)
    arrived = dict(zip(names, [key.name for key in witness.keys if key.down], strict=True))
    assert len(set(arrived.values())) == len(NAMED)
    expected = {"f13": "F13", "henkan": "Henkan", "zenkaku_hankaku": "Zenkaku_Hankaku", "mute": "VolumeMute"}
    assert arrived.items() >= expected.items()


def test_a_new_process_releases_what_a_killed_one_held_and_no_more(host, witness, display):
    before = keymap(display)
    display.run("xdotool", "keydown", "Control_L", "mousedown", "3")
    with killed_after(host, "keyboard.type('あ'); keyboard.hold('shift'); mouse.move_to(0, 0); mouse.hold()"):
        pass
    assert witness.down() == {"Control_L", "right", "Shift_L", "left"}
    assert keymap(display) != before
    with opened(host, Mouse), opened(host, Keyboard):
        assert witness.down() == {"Control_L", "right"}
    assert not host.held
    assert keymap(display) == before


def test_interrupted_typing_leaves_caps_lock_on_and_nothing_down(keyboard, witness):
    def progress():
        if len(witness.text) == 2:
            raise InterruptedError

    keyboard.context = replace(keyboard.context, progress=progress)
    keyboard.press("caps_lock")
    keyboard.hold("ctrl")
    with pytest.raises(InterruptedError):
        keyboard.type("aBcd")
    keyboard.press("x")
    assert (witness.text, witness.down()) == ("aBX", set())


def test_mouse_and_keyboard_work_at_once_from_two_threads(host, witness):
    def click():
        with opened(host, Mouse) as mouse:
            for _ in range(100):
                mouse.click()

    thread = threading.Thread(target=click)
    thread.start()
    with opened(Host(host.folder), Keyboard) as keyboard:
        keyboard.type(ASCII)
    thread.join()
    assert (len(witness.clicks), witness.text) == (100, ASCII)


def test_a_new_object_outlives_the_x_server(tmp_path, display, monkeypatch):
    host = Host(tmp_path)
    mouse, keyboard = host.make(Mouse), host.make(Keyboard)
    mouse.open()
    keyboard.open()
    mouse.hold()
    display.stop()
    for act in (mouse.release_all, lambda: keyboard.type("secret")):
        with pytest.raises(EmgdError, match="display has closed"):
            act()
    mouse.close()
    keyboard.close()
    with xvfb() as again, Witness(again) as witness:
        monkeypatch.setenv("DISPLAY", again.name)
        with opened(host, Mouse) as mouse, opened(host, Keyboard) as keyboard:
            mouse.click()
            keyboard.type("ok")
        assert (len(witness.clicks), witness.text, host.held) == (1, "ok", set())


def test_doctor_sends_nothing(host, witness, display):
    findings = host.make(Mouse).check() + host.make(Keyboard).check()
    assert {(f.subject, f.detail) for f in findings if f.state == "ok"} >= {
        ("display", f"X11 on {display.name}"),
        ("mouse route", "x11"),
        ("keyboard route", "x11"),
    }
    assert not witness.clicks and not witness.keys


@pytest.mark.parametrize("family, number", [(256, None), (0xFFFF, b"")])
def test_a_display_that_wants_a_cookie(tmp_path, monkeypatch, capfd, family, number):
    def save_cookie(number):
        fields = [socket.gethostname().encode(), number, b"MIT-MAGIC-COOKIE-1", bytes(range(16))]
        file.write_bytes(struct.pack(">H", family) + b"".join(struct.pack(">H", len(f)) + f for f in fields))

    file = tmp_path / "authority"
    save_cookie(b"")
    with xvfb(options=["-auth", file]) as display:  # which also restarts whenever its last client leaves
        save_cookie(display.name[1:].encode() if number is None else number)
        monkeypatch.setenv("DISPLAY", display.name)
        monkeypatch.setenv("XAUTHORITY", str(file))
        for _ in range(3):
            with opened(Host(tmp_path), Mouse) as mouse:
                mouse.hold()
                assert mouse.context.held
    assert not capfd.readouterr().out


def test_an_empty_xauthority_prints_nothing(tmp_path, display, monkeypatch, capfd):
    (tmp_path / "authority").touch()
    monkeypatch.setenv("XAUTHORITY", str(tmp_path / "authority"))
    with opened(Host(tmp_path), Mouse):
        assert not capfd.readouterr().out


def test_a_gutted_xlib_names_the_repair(tmp_path, display):
    (tmp_path / "Xlib").mkdir()
    (tmp_path / "Xlib" / "__init__.py").touch()
    script = "from emgd_desktop import routes; routes.choose('auto')"
    env = os.environ | {"PYTHONPATH": str(tmp_path)}
    result = subprocess.run([sys.executable, "-c", script], env=env, capture_output=True, text=True)
    assert re.search("EmgdError: .*Xlib library is damaged.*--no-deps python-xlib", result.stderr)
