"""The logic for Windows and macOS, against fakes of their libraries. Neither system is run."""

import struct
import sys
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from emgd import EmgdError
from emgd.testing import Host
from emgd.ui import use_desktop_coordinates
from emgd_desktop import routes
from emgd_desktop.keyboard import Keyboard
from emgd_desktop.mouse import Mouse
from emgd_desktop.routes import windows
from tests.support.desktop import opened


@pytest.fixture
def host(tmp_path):
    return Host(tmp_path)


@pytest.fixture
def user32(monkeypatch):
    def send_input(count, inputs, size):
        assert size == (40 if struct.calcsize("P") == 8 else 28) and len(inputs) == count * size
        for start in range(0, len(inputs), size):
            kind = struct.unpack_from("I", inputs, start)[0]
            fields = struct.unpack_from("HHI" if kind else "iiiI", inputs, start + struct.calcsize("P"))
            fake.sent.append(fields)
        return count

    fake = Mock(sent=[], SendInput=send_input)
    fake.GetForegroundWindow.return_value = fake.GetKeyboardLayout.return_value = 1
    fake.metrics = {23: 0, 76: -1920, 77: -200, 78: 5760, 79: 2160}
    fake.GetSystemMetrics.side_effect = fake.metrics.get
    fake.MapVirtualKeyW.return_value = 0
    fake.VkKeyScanExW.side_effect = lambda character, _: {"@": 0x651}.get(chr(character), -1)
    monkeypatch.setattr(routes, "desktop", lambda: "Windows")
    monkeypatch.setattr(windows, "user32", lambda: fake)
    return fake


def test_a_left_handed_mouse_on_windows_still_gives_the_main_click(user32, host):
    with opened(host, Mouse) as mouse:
        mouse.right()
        user32.metrics[23] = 1
        mouse.click()
    assert user32.sent[:2] == user32.sent[2:] != []


def test_windows_scrolls_sideways_with_the_other_wheel(user32, host):
    """No sideways turn reached a window under Wine, so this one stays with the fake."""
    with opened(host, Mouse) as mouse:
        mouse.scroll(1, 2)
    assert [fields[2:] for fields in user32.sent] == [(-120, 0x800), (240, 0x1000)]


def test_windows_reaches_every_pixel_of_monitors_left_of_the_main_one(user32, host):
    places = [(x, x % 2160 - 200) for x in range(-1920, 3840, 13)] + [(3839, 1959)]
    with opened(host, Mouse) as mouse:
        for place in places:
            mouse.point_at(*place)
    assert [((x * 5760 >> 16) - 1920, (y * 2160 >> 16) - 200) for x, y, *_ in user32.sent] == places


def test_a_thread_asks_windows_for_real_pixels_though_its_process_may_not(monkeypatch):
    fake = Mock(**{"SetProcessDpiAwarenessContext.return_value": 0})
    with monkeypatch.context() as windows_10:
        windows_10.setattr(sys, "platform", "win32")
        windows_10.setattr("ctypes.WinDLL", lambda _: fake, raising=False)
        use_desktop_coordinates()
    fake.SetThreadDpiAwarenessContext.assert_called_once()


@pytest.mark.parametrize(
    ("output", "action", "arguments"),
    [(Keyboard, "type", ["abc"]), (Mouse, "click", []), (Mouse, "toggle", []), (Mouse, "move", [1, 1])],
)
def test_windows_says_once_that_input_is_blocked(user32, host, output, action, arguments):
    user32.SendInput = user32.GetCursorPos = lambda *_: 0
    with opened(host, output) as made:
        for _ in range(2):
            getattr(made, action)(*arguments)
    [notice] = host.notices
    assert notice.startswith("Windows is blocking")


@pytest.mark.parametrize(("output", "held"), [(Keyboard, "shift"), (Mouse, "left")])
def test_what_windows_would_not_let_go_is_let_go_once_it_does(user32, host, output, held):
    with opened(host, output) as made:
        made.hold(held), made.release(held)
        release, working = user32.sent[-1], user32.SendInput
        made.hold(held)
        user32.SendInput = lambda *_: 0
        made.release_all(), made.tick()
        user32.SendInput, user32.sent = working, []
        made.tick(), made.tick()
        assert user32.sent == [release]


def test_a_route_of_another_system_is_refused(user32, host):
    with pytest.raises(EmgdError, match="does not exist on Windows"):
        host.make(Mouse, route="uinput").open()


class Quartz:
    def __init__(self):
        self.posted = []
        self.CGPreflightPostEventAccess = lambda: True
        self.CGEventCreate = lambda _: {}
        self.CGEventGetLocation = lambda _: (10, 10)
        self.CGEventCreateMouseEvent = lambda _, kind, place, button: {"kind": kind, "place": place}
        self.CGEventCreateKeyboardEvent = lambda _, code, down: {"code": code, "down": down}
        self.CGEventCreateScrollWheelEvent = lambda _, unit, count, *wheels: {"wheels": wheels}
        self.CGEventKeyboardGetUnicodeString = lambda event, *_: (1, {16: "z"}.get(event["code"], ""))
        self.CGEventKeyboardSetUnicodeString = lambda event, units, text: event.update(text=(units, text))
        self.CGEventSetIntegerValueField = lambda event, _, value: event.update(clicks=value)
        self.CGEventGetFlags = lambda _: 0
        self.CGEventSetFlags = lambda event, flags: event.update(flags=flags)
        self.CGEventPost = lambda _, event: self.posted.append(event)

    def __getattr__(self, constant):
        if not constant.startswith("kCG"):
            raise AttributeError(constant)
        return constant.removeprefix("kCGEvent")


@pytest.fixture
def quartz(monkeypatch):
    screens = SimpleNamespace(screens=lambda: [SimpleNamespace(backingScaleFactor=lambda: 2)])
    monkeypatch.setattr(routes, "desktop", lambda: "macOS")
    monkeypatch.setitem(sys.modules, "AppKit", SimpleNamespace(NSScreen=screens))
    monkeypatch.setitem(sys.modules, "Quartz", Quartz())
    return sys.modules["Quartz"]


def test_macos_mouse(quartz, host):
    with opened(host, Mouse) as mouse:
        mouse.double()
        host.clock.sleep(1)
        mouse.hold()
        mouse.move_to(200, 100)
        mouse.release()
        mouse.scroll(1, -2)
    assert quartz.posted.pop()["wheels"] == (-1, 2)
    assert [(event["kind"], event["place"], event.get("clicks")) for event in quartz.posted] == [
        *[(f"LeftMouse{way}", (10, 10), clicks) for clicks in (1, 2) for way in ("Down", "Up")],
        ("LeftMouseDown", (10, 10), 1),
        ("LeftMouseDragged", (100, 50), None),
        ("LeftMouseUp", (100, 50), 1),
    ]


def test_macos_counts_the_desktop_in_points(quartz, host):
    with opened(host, Mouse) as mouse:
        mouse.point_at(720, 405)
    assert quartz.posted[-1]["place"] == (720, 405)


def test_macos_keyboard(quartz, host):
    with opened(host, Keyboard) as keyboard:
        keyboard.press("cmd+z")
        keyboard.type("😀")
        keyboard.press("henkan")
    command = 1 << 20
    assert [(e["code"], e["flags"]) for e in quartz.posted[:4]] == [
        (55, command),
        *[(16, command)] * 2,
        (55, 0),
    ]
    assert [event["text"] for event in quartz.posted[4:]] == [(2, "😀")] * 2
    assert host.notices[0].startswith("A key was not pressed")


def test_macos_without_permission(quartz, host):
    quartz.CGPreflightPostEventAccess = lambda: False
    [finding] = host.make(Mouse).check()
    assert finding.state == "problem" and "Accessibility" in finding.remedy
