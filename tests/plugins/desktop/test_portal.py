import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from emgd import EmgdError
from emgd.system.clock import Clock
from emgd.testing import FakeClock, Host
from emgd_desktop.keyboard import Keyboard
from emgd_desktop.mouse import Mouse
from emgd_desktop.routes import portal_session
from emgd_desktop.routes.portal_session import Session
from emgd_desktop.wayland import monitors
from emgd_desktop.wayland.monitors import Area
from tests.support.desktop import killed_after, opened
from tests.support.portal import FakePortal
from tests.support.wayland import session_bus
from tests.support.witness import wait_until
from tests.support.x11 import xvfb


@pytest.fixture
def bus(monkeypatch):
    with session_bus() as address:
        monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", address)
        monkeypatch.setenv("XDG_SESSION_TYPE", "wayland")
        monkeypatch.setattr(Session, "_shared", {})
        yield address


@pytest.fixture
def portal(bus):
    fake = FakePortal(bus)
    yield fake
    fake.stop()


@pytest.fixture
def host(tmp_path):
    return Host(tmp_path, Clock())


def pressed(portal):
    return [(method.removeprefix("Keyboard"), number) for method, number, down in portal.input if down]


def test_the_pointer_on_two_monitors(portal, host):
    with opened(host, Mouse) as mouse:
        portal.input.clear()
        mouse.right()
        mouse.move(3, -4)
        mouse.move_to(1919, 1079)
        mouse.move_to(2000, 700)
        mouse.scroll(2, -1)
    assert portal.input == [
        ("PointerButton", 0x111, 1),
        ("PointerButton", 0x111, 0),
        ("PointerMotion", 3, -4),
        ("PointerMotionAbsolute", 40, 1919, 1079),
        ("PointerMotionAbsolute", 40, 1919, 700),  # below the second monitor, and nearer the first
        ("PointerAxisDiscrete", 0, 2),
        ("PointerAxisDiscrete", 1, -1),
    ]
    with opened(host, Mouse) as mouse:
        mouse.move_to(2000, 10)
    assert portal.input[-1] == ("PointerMotionAbsolute", 41, 80, 10)


@pytest.mark.parametrize("size", [(800, 600), (1600, 1200)], ids=["logical", "pixels"])
def test_kde_before_plasma_6_6_tells_no_positions(portal, host, monkeypatch, size):
    layout = [Area(800, 0, 800, 600, 2), Area(0, 0, 800, 600, 2), Area(1600, 0, 1000, 500, 1)]
    for module in (monitors, portal_session):
        monkeypatch.setattr(module, "monitors", lambda: layout)
    portal.monitors = {40: (None, (1000, 500)), 41: (None, size), 42: (None, size)}
    portal.be_kde()
    with opened(host, Mouse) as mouse:
        for x in (5, 806, 1607):
            mouse.point_at(x, 9)
    assert [place for _, *place in portal.input[-3:]] == [[42, 5, 9], [41, 6, 9], [40, 7, 9]]


@pytest.mark.parametrize(("tells", "steps"), [([], 30), (["position"], 30), (["position", "mapping_id"], 2)])
def test_kde_takes_steps_for_a_distance_until_it_uses_libei(portal, host, tells, steps):
    portal.be_kde(*tells)
    with opened(host, Mouse) as mouse:
        mouse.scroll(2)
    assert portal.input[-1] == ("PointerAxisDiscrete", 0, steps)


def test_where_xwayland_has_finer_units_than_the_compositor(portal, host, monkeypatch):
    monkeypatch.setattr(monitors, "monitors", lambda: [Area(0, 0, 683, 384, 2)])
    with xvfb() as display, opened(host, Mouse) as mouse:
        monkeypatch.setenv("DISPLAY", display.name)
        mouse.point_at(720, 404)
    assert portal.input[-1] == ("PointerMotionAbsolute", 40, 360, 202)


def test_without_shared_monitors_only_move_to_is_lost(portal, host):
    portal.monitors = {}
    with opened(host, Mouse) as mouse:
        with pytest.raises(EmgdError, match="no monitor was shared"):
            mouse.move_to(1, 1)
        mouse.click()
    assert portal.input[-1] == ("PointerButton", 0x110, 0)


def test_a_german_layout(portal, host, use_layouts):
    use_layouts("pc+de")
    with opened(host, Keyboard) as keyboard:
        portal.input.clear()
        keyboard.type("zÜ@あ\n")
    assert [code for _, code in pressed(portal)] == [21, 42, 26, 84, 16, 28]
    assert [notice.split(".")[0] for notice in host.notices] == ["1 character was not typed"]


def test_where_layouts_differ_the_compositor_chooses(portal, host, use_layouts):
    use_layouts("pc+us+ru:2")
    with opened(host, Keyboard) as keyboard:
        portal.input.clear()
        keyboard.type("1жaあ")
    assert pressed(portal) == [("Keycode", 2), ("Keysym", 0x6D6), ("Keysym", ord("a"))]
    assert [notice[:15] for notice in host.notices] == ["Some characters", "1 character was"]


def test_one_consent_serves_both_outputs_and_later_processes(portal, host):
    for _ in range(2):
        with killed_after(host, "mouse.hold()"):
            pass
    outputs = [host.make(Mouse), host.make(Keyboard)]
    with ThreadPoolExecutor() as threads:
        list(threads.map(lambda output: output.open(), outputs))
    outputs[0].release_all()
    assert portal.input[-1] == ("PointerButton", 0x110, 0)
    assert portal.dialogues == 1
    assert ("consent", "ok") in [(finding.subject, finding.state) for finding in outputs[0].check()]


def test_processes_that_start_together_take_turns_with_the_token(portal, host):
    def run(_):
        with killed_after(host, "mouse.click()"):
            pass

    with ThreadPoolExecutor() as threads:
        list(threads.map(run, range(3)))
    assert portal.dialogues == 1


def test_an_unanswered_dialogue_is_not_asked_again(portal, host, monkeypatch):
    portal.user = "is away"
    with monkeypatch.context() as hurry:
        hurry.setattr(portal_session, "PATIENCE", 0.3)
        for output in (Mouse, Keyboard, Mouse):
            with pytest.raises(EmgdError, match="allow that in its dialogue"), opened(host, output):
                pass
    portal.user = "allows"
    if portal.dialogues:  # on a slow machine it may not have been reached yet
        portal.allow()
    with opened(host, Mouse):
        assert portal.dialogues == 1


def test_a_refusal_outlasts_a_restart_until_its_file_is_deleted(portal, host, home):
    portal.user = "refuses"
    for output in (Mouse, Keyboard, Mouse):
        with pytest.raises(EmgdError, match=r"not granted; .*delete .*portal\.json"), opened(host, output):
            pass
        Session._shared.clear()
    assert portal.dialogues == 1
    next(home.rglob("portal.json")).unlink()
    portal.user = "allows"
    with opened(host, Mouse):
        assert portal.dialogues == 2


def test_a_failure_is_retried_only_if_it_troubled_nobody(portal, tmp_path):
    host = Host(tmp_path)
    host.clock.sleep = lambda _: time.sleep(0.01)
    portal.user = "is locked out"
    with pytest.raises(EmgdError, match="will try again"):
        host.make(Mouse).open()
    portal.user = "is away"
    with ThreadPoolExecutor() as threads:
        opening = threads.submit(host.make(Mouse).open)
        wait_until(lambda: portal.dialogues)
        with Session._lock:
            FakeClock.sleep(host.clock, 5)
        portal.fail()
        assert "not granted" in str(opening.exception())


def test_an_ended_session_is_noticed_and_restored_unaided(portal, host):
    mouse = host.make(Mouse)
    mouse.open()
    portal.end_sessions()
    with pytest.raises(EmgdError, match="has ended"):
        wait_until(lambda: not mouse.tick())
    with opened(host, Mouse) as mouse:
        mouse.click()
    assert (portal.dialogues, portal.input[-1]) == (1, ("PointerButton", 0x110, 0))


def test_a_device_that_was_not_allowed(portal, host):
    portal.devices = 2
    with opened(host, Mouse), pytest.raises(EmgdError, match="not allow emgd the keyboard"):
        host.make(Keyboard).open()


@pytest.mark.parametrize("stored", [b"", b"[]", b"\xff\xfe", b'{"version": 1, "restore_token": 7}'])
def test_a_damaged_record_only_costs_a_dialogue(portal, host, stored):
    portal_session._file().parent.mkdir(parents=True)
    portal_session._file().write_bytes(stored)
    with opened(host, Mouse):
        assert portal.dialogues == 1


def test_doctor_opens_no_dialogue(portal, host):
    portal.version = 1
    details = {finding.subject: finding.detail for finding in host.make(Keyboard).check()}
    assert details["keyboard route"] == "portal" and "forgets consent" in details["consent"]
    assert not portal.dialogues and not portal.input


def test_wayland_without_a_route_never_falls_back_on_xwayland(bus, host, monkeypatch):
    with xvfb() as display:
        monkeypatch.setenv("DISPLAY", display.name)
        with pytest.raises(EmgdError, match=r"cannot click or type on this Wayland.*modprobe.*X11 session"):
            host.make(Mouse).open()
        problem = host.make(Mouse).check()[-1]
        assert problem.state == "problem" and "xdg-desktop-portal" in problem.remedy
        assert "Xwayland" in host.make(Mouse, route="x11").check()[1].detail
