import pytest

from emgd import EmgdError
from emgd.testing import Host
from emgd_button.device import Button
from emgd_button.windows import joysticks
from emgd_serial.port import Port


def test_a_port_that_is_not_there_and_a_file_that_is_no_port(tmp_path):
    with pytest.raises(EmgdError, match="no sensor is there"):
        Port("COM7", 115200)
    (file := tmp_path / "notes.txt").touch()
    with pytest.raises(EmgdError, match=r"not a working serial port.*9600 baud"):
        Port(str(file), 9600)


@pytest.mark.skipif(bool(joysticks()), reason="a joystick is plugged in")
def test_a_missing_switch_box_is_named(tmp_path):
    with pytest.raises(EmgdError, match="no joystick or switch box"):
        Host(tmp_path).make(Button, key="joystick_1").open()
