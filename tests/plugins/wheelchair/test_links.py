"""Each protocol over a pseudo-terminal. The bridge is the real firmware."""

import re

import pytest
from pydantic import ValidationError

from emgd import EmgdError
from emgd_wheelchair.ports import open_port
from emgd_wheelchair.settings import WheelchairSettings
from tests.plugins.wheelchair.rig import STOP_PIN, Rig
from tests.support.avr import Terminal
from tests.support.witness import wait_until

REAL = ["bridge", "sabertooth", "roboteq"]


@pytest.mark.parametrize("protocol", REAL)
def test_stale_signal_stops_the_chair_within_200_ms_and_for_good(connect, protocol):
    rig, chair = connect(protocol)
    rig.drive()
    assert chair.moving
    rig.silence(0.18)
    assert not chair.moving
    rig.hold("both", 1)
    assert not chair.moving
    rig.drive()
    assert chair.moving


@pytest.mark.parametrize("protocol", REAL)
def test_a_hung_engine_trips_the_controller_and_does_not_resume(connect, protocol):
    rig, chair = connect(protocol, scheme="latched", stop_switch=True)
    rig.drive()
    rig.clock.sleep(0.3)
    for _ in range(50):
        assert not chair.moving
        rig.rest(0.02)


@pytest.mark.parametrize("protocol", REAL)
def test_a_sensor_that_is_not_live_moves_nothing(connect, protocol):
    rig, chair = connect(protocol)
    rig.hold(None, 0.5, live=False)
    rig.output.arm()
    rig.hold(None, 1.2, live=False)
    rig.hold("both", 1, live=False)
    assert not chair.moving
    assert "simulated" in rig.host.notices[0]


@pytest.mark.parametrize("protocol", REAL)
def test_an_unplugged_cable_is_one_clear_line(connect, protocol):
    rig, chair = connect(protocol)
    rig.drive()
    chair.terminal.unplug()
    with pytest.raises(EmgdError, match="link to the chair failed"):
        rig.hold("both", 0.1)
    rig.output.release_all()
    assert rig.view["state"] == "disarmed"
    with pytest.raises(EmgdError, match="no chair is there"):
        rig.open()


@pytest.mark.parametrize("protocol", ["sabertooth", "roboteq"])
def test_motors_are_capped_and_wired_as_set(connect, protocol):
    rig, chair = connect(protocol, speed=0.5, motors=["right reversed", "left"])
    rig.drive()
    assert chair.motors == pytest.approx([-0.5, 0.5], abs=0.01)
    rig.rest(0.3)
    rig.hold("right", 2)
    assert chair.motors == pytest.approx([0.25, 0.25], abs=0.01)


def test_the_bridge_closes_the_pins_in_their_set_order(connect):
    rig, bridge = connect("bridge", pins=["left", "right", "forward", "reverse"])
    rig.drive()
    assert bridge.high == {6}
    rig.rest(0.3)
    rig.hold("right", 0.7)
    assert bridge.high == {5}


def test_a_touch_of_the_stop_switch_disarms(connect):
    rig, bridge = connect("bridge", scheme="latched", stop_switch=True)
    rig.drive()
    bridge.set_pin(STOP_PIN, 1)
    rig.clock.sleep(0.003)
    assert not bridge.moving
    bridge.set_pin(STOP_PIN, 0)
    rig.rest(1)
    assert (bridge.moving, rig.state) == (False, "disarmed")
    assert "stop switch" in rig.host.notices[0]


@pytest.mark.parametrize("way", ["inward", "outward"])
def test_lost_acknowledgements_disarm_and_then_reconnect(connect, way):
    rig, bridge = connect("bridge")
    rig.drive()
    setattr(bridge, way, lambda data: b"")
    rig.hold("both", 0.3)
    assert (bridge.moving, rig.state) == (False, "disarmed")
    with pytest.raises(EmgdError, match="does not answer"):
        rig.hold("both", 1)
    setattr(bridge, way, lambda data: data)
    rig.open()
    rig.hold("both", 1)
    assert not bridge.moving


def test_commands_that_were_held_up_close_nothing(connect):
    rig, bridge = connect("bridge")
    rig.arm()
    rig.hold("both", 0.48)
    rig.clock.sleep(0.04)
    delayed = []
    bridge.inward = lambda data: delayed.append(data) or b""
    rig.hold("both", 0.6)
    assert any(frame[2] for frame in delayed if frame)
    bridge.inward = lambda data: data
    bridge.terminal.read = lambda: b"".join(delayed.pop(0) for _ in list(delayed))
    bridge.run(0.2)
    assert not [high for _, high in bridge.changes if high - {STOP_PIN}]


@pytest.mark.parametrize(
    ("protocol", "probes"),
    [("bridge", rb"(\xa5\x00\x80\x00..?)+"), ("roboteq", rb"(\r\?FID\r)+"), ("sabertooth", b"")],
)
def test_a_sensor_on_the_chairs_port_is_sent_no_motor_command(tmp_path, protocol, probes):
    class Sensor(Terminal):
        heard = b""

        def run(self, seconds):
            self.write(b"512,498\r\n")
            self.heard += self.read()

    sensor = Sensor(tmp_path)
    with pytest.raises(EmgdError, match="sent no motor command"):
        Rig(tmp_path, sensor, protocol=protocol)
    # A terminal passes bytes on in its own time, and in pieces of its own.
    wait_until(lambda: sensor.run(0) or re.fullmatch(probes, sensor.heard, re.DOTALL), 3)
    sensor.unplug()


def test_a_sabertooth_hears_nothing_until_armed_and_keeps_its_timeout(connect):
    rig, chair = connect("sabertooth")
    rig.hold("both", 1)
    rig.output.stop()
    rig.rest(0.1)
    assert chair.heard == b""
    rig.drive()
    assert chair.heard.startswith(bytes.fromhex("aa 800e0210 80000000 80040004"))
    chair.power_on()
    rig.hold("both", 0.1)
    assert chair.timeout == 0.2


def test_after_a_crash_a_sabertooth_that_ignores_its_timeout_is_stopped(connect):
    rig, chair = connect("sabertooth")
    rig.drive()
    rig.output.chair.close()
    rig.clock.sleep(0.02)
    chair.timeout = 0
    rig.clock.sleep(1)
    assert chair.moving
    rig.open()
    rig.clock.sleep(0.01)
    assert not chair.moving
    assert not rig.host.held


def test_an_old_sabertooth_is_given_its_baud_and_time_whenever_it_was_switched_on(connect):
    rig, chair = connect("old sabertooth")
    for _ in range(2):
        rig.drive()
        assert chair.moving
        rig.output.disarm()
        rig.rest(3)
        chair.power_on()
        rig.rest(1)
        rig.output.release_all()
    assert chair.unheard == b"\xaa\xaa"


def test_the_stop_after_a_crash_reaches_an_old_sabertooth_that_was_switched_on_meanwhile(connect):
    rig, chair = connect("old sabertooth")
    rig.drive()
    rig.output.chair.close()
    rig.clock.sleep(0.02)
    chair.power_on()
    chair.unheard = b""
    rig.open()
    rig.clock.sleep(0.02)
    assert (chair.unheard, chair.timeout) == (b"\xaa", 0.2)


def test_a_sabertooth_whose_port_has_stalled_is_disarmed_and_given_no_backlog(connect, monkeypatch):
    rig, chair = connect("sabertooth")
    rig.drive()
    rig.clock.sleep(0.04)
    rig.output.tick()
    monkeypatch.setattr("emgd_wheelchair.ports.cable.SerialPort.busy", lambda port: True)
    chair.heard = b""
    rig.hold("both", 0.2)
    assert (rig.state, len(chair.heard)) == ("disarmed", 2 * 12)


@pytest.mark.parametrize("values", [{"MXMD": "1"}, {"MMOD": "3"}])
def test_a_roboteq_in_the_wrong_mode_is_refused(connect, values):
    with pytest.raises(EmgdError, match="separate"):
        connect("roboteq", lambda chair: chair.values.update(values))


def test_a_roboteqs_emergency_stop_or_changed_timeout_disarms(connect):
    rig, chair = connect("roboteq")
    rig.drive()
    chair.values["FF"] = "16"
    rig.hold("both", 0.1)
    assert (rig.state, chair.moving) == ("disarmed", False)
    chair.timeout = 0
    with pytest.raises(EmgdError, match="timeout has changed"):
        rig.rest(0.1)
    rig.open()
    assert chair.timeout == 0.25


@pytest.mark.parametrize(
    ("flags", "said"), [(32, "sensor fault"), (64, "MOSFET"), (128, "default settings"), (256, "fault 256")]
)
def test_any_fault_of_a_roboteq_disarms_and_is_named(connect, flags, said):
    rig, chair = connect("roboteq")
    rig.drive()
    chair.values["FF"] = str(flags)
    rig.hold("both", 0.1)
    assert (rig.state, chair.moving) == ("disarmed", False)
    assert said in rig.host.notices[-1]


def test_a_port_that_nobody_reads_fails_rather_than_blocks(tmp_path):
    terminal = Terminal(tmp_path)
    port = open_port(terminal.port, 9600)
    with pytest.raises(EmgdError, match="in use"):
        open_port(terminal.port, 9600)
    with pytest.raises(OSError, match=r"unavailable|full"):
        while True:
            port.write(bytes(16))
    port.close()
    terminal.unplug()


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"protocol": "bridge"}, "needs a `port`"),
        ({"protocol": "bridge", "port": "COM4", "scheme": "latched"}, "stop switch"),
        ({"protocol": "sabertooth", "port": "/dev/rfcomm0"}, "use a cable"),
        ({"pins": ["forward", "forward", "left", "right"]}, "once"),
        ({"motors": ["left", "left reversed"]}, "once"),
        *(
            ({"port": port}, "write a port as")
            for port in (
                "socket://localhost:1",
                "spy:///dev/x",
                "//host/x",
                r"\\host\pipe",
                "ble://chair",
                "/a\nb",
            )
        ),
    ],
)
def test_unsafe_settings_are_refused(settings, said):
    with pytest.raises(ValidationError, match=said):
        WheelchairSettings(**settings)
