"""`emgd wheelchair check`, with a person who reports what the wheels really did."""

import pytest
from typer.testing import CliRunner

from emgd import EmgdError
from emgd_wheelchair import commands
from tests.plugins.wheelchair import rig


@pytest.fixture
def check(tmp_path, monkeypatch):
    """`sees` says what moves, given the controller."""

    def check(protocol, sees, presses_stop=True, each_step=lambda chair: None):
        chair = rig.controller(protocol, tmp_path)
        run, seen = chair.run, []

        def watch(seconds):
            run(seconds)
            each_step(chair)
            seen.extend([sees(chair)] if chair.moving else [])

        def announce(text):
            chair.run(0.3)
            seen.clear()
            if "stop switch" in text and presses_stop:
                chair.set_pin(rig.STOP_PIN, 1)

        def ask(question, choices):
            if "empty" in question:
                return "yes"
            return ("yes" if len(seen) < 150 else "no") if "yes" in choices else (seen or ["none"])[-1]

        chair.run = watch
        monkeypatch.setattr("emgd_wheelchair.chairs.base.RealClock", lambda: rig.SharedClock(chair))
        monkeypatch.setattr(commands, "_announce", announce)
        monkeypatch.setattr(commands, "_ask", ask)
        try:
            arguments = ["check", chair.port, "--protocol", protocol]
            return CliRunner().invoke(commands.app, arguments, catch_exceptions=False).output
        finally:
            chair.run(0.02)
            assert not chair.moving
            chair.__exit__() if protocol == "bridge" else chair.terminal.unplug()

    return check


def odd_pins(bridge):
    return {4: "left", 5: "forward", 6: "right", 7: "reverse"}[max(bridge.high)]


def odd_motors(chair):
    first, second = chair.motors
    return "both" if first and second else "right back" if first > 0 else "left forward"


def test_it_finds_the_pin_order_and_asks_for_the_chairs_own_user_switch(check):
    said = check("bridge", odd_pins)
    assert 'pins = ["left", "forward", "right", "reverse"]' in said
    assert "normally-closed user switch" in said


@pytest.mark.parametrize("protocol", ["sabertooth", "roboteq"])
def test_it_finds_the_motors(check, protocol):
    assert 'motors = ["right reversed", "left"]' in check(protocol, odd_motors)


def test_it_fails_a_bypassed_stop_switch(check):
    with pytest.raises(EmgdError, match="stop switch"):
        check("bridge", odd_pins, presses_stop=False)


def test_it_fails_a_controller_that_ignores_its_timeout(check):
    with pytest.raises(EmgdError, match="did not stop by itself"):
        check("sabertooth", odd_motors, each_step=lambda chair: setattr(chair, "timeout", 0))


def test_it_fails_two_outputs_that_do_the_same(check):
    with pytest.raises(EmgdError, match="same thing"):
        check("roboteq", lambda chair: "left forward")


def test_it_opens_no_port_until_the_wheels_are_off_the_ground(tmp_path):
    arguments = ["check", str(tmp_path / "none"), "--protocol", "bridge"]
    with pytest.raises(EmgdError, match="on blocks"):
        CliRunner().invoke(commands.app, arguments, input="yse\nno\n", catch_exceptions=False)


def test_a_bad_option_is_refused_before_any_question(tmp_path):
    arguments = ["check", str(tmp_path / "none"), "--protocol", "bridge", "--baud", "300"]
    with pytest.raises(EmgdError, match=r"^baud: 300 .* 9600$"):
        CliRunner().invoke(commands.app, arguments, catch_exceptions=False)
