"""Real compositors, and a native Wayland window."""

from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from emgd import EmgdError
from emgd.system.clock import Clock
from emgd.testing import Host
from emgd_desktop.keyboard import Keyboard
from emgd_desktop.keys import NAMED
from emgd_desktop.mouse import Mouse
from emgd_desktop.wayland.monitors import Area, whole_desktop
from tests.support.desktop import ASCII, KANA, WORLD, killed_after, opened
from tests.support.wayland import mutter, sway
from tests.support.witness import Window, wait_until

both = pytest.mark.parametrize("compositor", [sway, mutter])


@pytest.fixture
def start(tmp_path, monkeypatch):
    with ExitStack() as stack:

        def start(compositor):
            desktop = stack.enter_context(compositor)
            desktop.enter(monkeypatch)
            host = Host(tmp_path, Clock())
            mouse, keyboard = (stack.enter_context(opened(host, output)) for output in (Mouse, Keyboard))
            window = stack.enter_context(Window(desktop.env))
            wait_until(lambda: window.seen()["active"])
            return SimpleNamespace(desktop=desktop, host=host, mouse=mouse, keyboard=keyboard, window=window)

        yield start


def settles(read, expected):
    """Compositors pass input on in their own time."""
    try:
        wait_until(lambda: read() == expected, 5)
    finally:
        assert read() == expected


def find_window(on):
    """Click until the window, which zooms to full screen in its own time, has come to rest."""

    def lands(place):
        on.mouse.move_to(place, place)
        on.mouse.click("middle")
        return ("middle", place, place) in on.window.clicks

    wait_until(lambda: lands(2))
    wait_until(lambda: lands(0))
    return lambda: [click for click in on.window.clicks if click.button != "middle"]


@both
def test_clicks_drags_and_scrolls(start, compositor):
    on = start(compositor())
    assert on.mouse.route.name == {sway: "wlroots", mutter: "mutter"}[compositor]
    clicks = find_window(on)
    places = [(0, 0), (1279, 0), (1279, 719), (0, 719), (333, 444)]
    for place in places:
        on.mouse.move_to(*place)
        on.mouse.click()
    on.mouse.move_to(9999, -5)
    on.mouse.right()
    on.mouse.toggle()
    on.mouse.move(-79, 100)
    on.mouse.toggle()
    on.mouse.scroll(2, -1)
    settles(clicks, [*[("left", *place) for place in places], ("right", 1279, 0), ("left", 1279, 0)])
    settles(lambda: on.window.releases[-1], ("left", 1200, 100))
    settles(lambda: on.window.scrolled, (2, -1))
    on.mouse.click_with("ctrl+shift", "right")
    on.mouse.click()
    settles(lambda: on.window.seen()["held"][-2:], [["Shift", "Control"], []])


def test_sway_takes_any_text_and_every_named_key(start):
    on = start(sway())
    on.keyboard.press("caps_lock")
    on.keyboard.type(ASCII + WORLD + KANA)
    on.keyboard.press("a")
    settles(lambda: on.window.text, ASCII + WORLD + KANA + "A")
    before = len(on.window.keys)
    for name in NAMED:
        on.keyboard.press(name)
    settles(lambda: len({key.name for key in on.window.keys[before:]}), len(NAMED))
    assert not on.host.notices


def test_mutter_takes_the_layouts_text_and_the_rest_is_reported(start):
    on = start(mutter())
    on.keyboard.type(ASCII + "秘密\n")
    on.keyboard.press("caps_lock")
    wait_until(on.keyboard.route.caps_lock)
    on.keyboard.type(ASCII)
    settles(lambda: on.window.text, ASCII + "\n" + ASCII)
    [notice] = on.host.notices
    assert notice.startswith("2 characters were not typed") and "秘" not in notice


@both
def test_chords(start, compositor):
    on = start(compositor())
    on.keyboard.press("ctrl+shift+t")
    on.keyboard.press("x")
    pressed = {"T": ["Shift", "Control"], "X": []}
    settles(lambda: {k.name: k.modifiers for k in on.window.keys if k.down and k.name in pressed}, pressed)


@both
def test_nothing_stays_down_after_a_kill(start, compositor):
    on = start(compositor())
    find_window(on)
    with killed_after(on.host, "keyboard.hold('shift'); mouse.hold()"):
        settles(lambda: on.window.clicks[-1].button, "left")
        settles(lambda: [key[:2] for key in on.window.keys if key.name == "Shift"], [("Shift", True)])
    with opened(on.host, Mouse), opened(on.host, Keyboard) as keyboard:
        settles(lambda: on.window.releases[-1].button, "left")
        settles(lambda: [key.down for key in on.window.keys if key.name == "Shift"][-1], False)
        keyboard.press("a")
        settles(lambda: on.window.text, "a")
    assert not on.host.held


def test_places_are_physical_pixels_on_a_scaled_second_monitor(start):
    config = """
        output HEADLESS-1 mode 800x600 scale 2 position 0 0
        output HEADLESS-2 mode 1000x800 scale 2 position 400 0
        for_window [title=".*"] move to output HEADLESS-2, focus
    """
    on = start(sway(config, monitors=2))
    assert whole_desktop() == Area(0, 0, 900, 400, 2)
    wait_until(lambda: on.mouse.move_to(1799, 799) or on.mouse.click() or on.window.clicks)
    settles(lambda: on.window.clicks[-1], ("left", 499, 399))  # the window counts in logical units
    on.mouse.move(-200, -100)
    on.mouse.click()
    settles(lambda: on.window.clicks[-1], ("left", 399, 349))


def test_mutter_reaches_both_of_two_unequal_monitors(start):
    on = start(mutter(["1280x720", "800x600"]))
    assert whole_desktop() == Area(0, 0, 2080, 720, 1)
    left, width, height = (0, 1280, 720) if on.window.seen()["width"] == 1280 else (1280, 800, 600)
    corner = (left + width - 1, height - 1)
    wait_until(lambda: on.mouse.move_to(*corner) or on.mouse.click("middle") or on.window.clicks)
    on.mouse.move_to(1500 - left, 100)  # the other monitor, and straight back
    on.mouse.move_to(left + 5, 6)
    on.mouse.click()
    settles(lambda: on.window.clicks[-1], ("left", 5, 6))


@both
def test_doctor_names_the_route_and_a_dead_compositor_is_noticed(tmp_path, monkeypatch, compositor):
    with compositor() as desktop:
        desktop.enter(monkeypatch)
        mouse = Host(tmp_path).make(Mouse)
        assert [finding.state for finding in mouse.check()] == ["ok", "ok"]
        mouse.open()
        assert mouse.tick()
        desktop.process.kill()
        desktop.process.wait()
        with pytest.raises(EmgdError, match="emgd carries on"):
            mouse.tick()
        mouse.close()
