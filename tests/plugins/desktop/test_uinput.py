"""Against a file that stands in for the kernel's device."""

import os
import struct
from types import SimpleNamespace

import pytest

from emgd import EmgdError
from emgd.testing import Host
from emgd_desktop.keyboard import Keyboard
from emgd_desktop.mouse import Mouse
from emgd_desktop.routes import uinput
from emgd_desktop.wayland import monitors
from emgd_desktop.wayland.monitors import Area
from tests.support.desktop import opened


class Kernel:
    """Like the real one, it passes on only the events that a created device has declared."""

    def __init__(self):
        self.declared, self.names, self.created, self.events = set(), {}, set(), []

    def ioctl(self, device, request, value=0):
        if request == 0x5501:
            self.created.add(device)
        self.declared.add((device, request - 0x40045564, value))

    def write(self, device, data):
        if device not in self.created:
            assert len(data) == 1116  # struct uinput_user_dev
            self.names[device] = data[:80].rstrip(b"\0").decode()
            return
        *events, last = [event[2:] for event in struct.iter_unpack("llHHi", data)]
        assert last == (0, 0, 0)
        for kind, code, value in events:
            assert {(device, 0, kind), (device, kind, code)} <= self.declared
            self.events.append((self.names[device].removeprefix("emgd "), kind, code, value))


@pytest.fixture
def kernel(monkeypatch):
    kernel = Kernel()
    uinput.NODE.touch()
    monkeypatch.setenv("XDG_SESSION_TYPE", "wayland")
    monkeypatch.setattr(uinput, "fcntl", kernel)
    monkeypatch.setattr(uinput, "os", SimpleNamespace(**vars(os) | {"write": kernel.write}))
    monkeypatch.setattr(monitors, "monitors", lambda: [Area(0, 0, 1920, 1080, 2)])
    return kernel


def test_mouse(kernel, tmp_path):
    with opened(Host(tmp_path), Mouse) as mouse:
        mouse.click()
        mouse.move(5, -6)
        mouse.scroll(1, 2)
        mouse.move_to(3839, 1)
    expected = [(1, 0x110, 1), (1, 0x110, 0), (2, 0, 5), (2, 1, -6), (2, 8, -1), (2, 6, 2)]
    assert kernel.events[:6] == [("mouse", *event) for event in expected]
    (device, *_, x), (*_, y) = kernel.events[-2:]
    assert (device, x * 3840 // 65536, y * 2160 // 65536) == ("pointer", 3839, 1)


def test_keyboard_follows_the_layout_and_caps_lock(kernel, tmp_path, use_layouts, monkeypatch):
    use_layouts("pc+de")
    monkeypatch.setattr(uinput.Uinput, "caps_lock", lambda _: True)
    host = Host(tmp_path)
    with opened(host, Keyboard) as keyboard:
        keyboard.type("Zy1あ")
        keyboard.press("ctrl+z")
        keyboard.press("henkan")
    assert [code for *_, code, down in kernel.events if down] == [21, 42, 44, 2, 29, 21, 92]
    assert host.notices[0].startswith("1 character was not typed")


def test_several_layouts_bring_one_warning(kernel, tmp_path, use_layouts):
    use_layouts("pc+us+de:2")
    host = Host(tmp_path)
    with opened(host, Keyboard) as keyboard:
        keyboard.type("ab")
        assert not host.notices
        keyboard.type("yz")
    assert ["first keyboard layout" in notice for notice in host.notices] == [True]


def test_a_node_that_is_not_the_kernels(tmp_path):
    uinput.NODE.touch()
    with (
        pytest.raises(EmgdError, match=r"uinput: .*permissions"),
        opened(Host(tmp_path), Mouse, route="uinput"),
    ):
        pass
