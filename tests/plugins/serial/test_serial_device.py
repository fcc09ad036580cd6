import errno
import socket
import threading

import numpy as np
import pytest
import serial
from numpy.testing import assert_array_equal
from pydantic import ValidationError

from emgd import EmgdError, Signal
from emgd.recordings import open_recording
from emgd_serial import device as device_module
from emgd_serial.port import Port
from tests.support.background import repeating
from tests.support.sensor import PtySensor, write_calibration


@pytest.fixture
def sensor(tmp_path):
    with PtySensor(tmp_path, channels=2) as sensor:
        yield sensor


def take(device, count):
    rows = []
    while len(rows) < count:
        rows += device.read().tolist()
    return np.array(rows)


def test_samples_arrive_whole_and_in_order_from_the_first(sensor, make):
    sensor.play(np.arange(200_000).reshape(-1, 2), wait=False)
    device = make(sensor.port, bits=24)
    assert device.open() == Signal(1000, ("1", "2"), ("counts", "counts"), (0, 2**24 - 1))
    rows = take(device, 200)
    assert_array_equal(np.diff(rows.ravel()), 1)


def test_a_stall_gives_empty_blocks_and_garbage_gives_nan(sensor, make):
    device = make(sensor.port)
    device.open()
    sensor.stall()
    while len(block := device.read()):
        pass
    assert block.shape == (0, 2)
    sensor.write_raw(b"\xfe\xff\r\n3,4\r\n")
    assert_array_equal(take(device, 2), [[np.nan, np.nan], [3, 4]])
    sensor.resume()
    assert take(device, 20).mean() == pytest.approx(512, abs=3)


def test_the_test_sensor_contracts_like_its_calibration(sensor, make, tmp_path):
    calibration = open_recording(write_calibration(tmp_path / "c.csv", channels=2))
    device = make(sensor.port)
    device.open()
    assert take(device, 100).std() == pytest.approx(calibration.read(0, 3).std(), rel=0.3)
    sensor.contract(0.4)
    assert take(device, 400).std() == pytest.approx(calibration.read(3, 6).std(), rel=0.5)


def test_unplugging_is_an_error_and_a_new_object_works_after_plugging(sensor, make):
    device = make(sensor.port)
    device.open()
    sensor.unplug()
    with pytest.raises(EmgdError, match="disconnected"):
        take(device, 100_000)
    device.close()
    with pytest.raises(EmgdError, match="plug it in"):
        make(sensor.port).open()
    sensor.plug()
    assert make(sensor.port).open().channels == ("1", "2")


def test_a_port_in_use_is_left_to_its_reader(sensor, make):
    make(sensor.port).open()
    with pytest.raises(EmgdError, match="another program"):
        make(sensor.port).open()


def test_a_file_is_not_a_port_and_is_left_alone(make, tmp_path):
    (path := tmp_path / "notes").write_text("precious")
    for name in (path, tmp_path):
        with pytest.raises(EmgdError, match="not a working serial port"):
            make(name).open()
    assert path.read_text() == "precious"


@pytest.mark.parametrize(
    ("error", "remedy"),
    [
        (serial.SerialException(errno.EACCES, "could not open port"), "usermod -aG dialout"),
        (serial.SerialException("could not open port 'COM3': PermissionError(13, 'x')"), "another program"),
        (serial.SerialException("could not open port 'COM3': FileNotFoundError(2, 'x')"), "plug it in"),
        (ValueError("Failed to set custom baud rate (222222)"), "cannot run at 115200 baud"),
    ],
)
def test_other_refusals_give_their_remedy(make, monkeypatch, error, remedy):
    def refuse(_):
        raise error

    monkeypatch.setattr(serial.Serial, "open", refuse)
    with pytest.raises(EmgdError, match=remedy):
        make("COM3").open()


@pytest.mark.parametrize(("data", "cause"), [(b"", "nothing arrives"), (b"\xf8\x80\n", r"got .*xf8.*'baud'")])
def test_open_says_what_it_heard(sensor, make, monkeypatch, data, cause):
    monkeypatch.setattr(device_module.Decoder, "start_up_s", 0.5)
    monkeypatch.setattr(device_module.Lines, "longest_wait_s", 0.7)
    sensor.stall()
    with repeating(lambda: sensor.write_raw(data)), pytest.raises(EmgdError, match=cause):
        make(sensor.port).open()


def test_saggio(sensor, make):
    sensor.stall()
    frame = np.arange(100, 800, 100)
    device = make(sensor.port, protocol="saggio", rate=None)
    with repeating(lambda: sensor.write_raw(frame.astype("<u2").tobytes() * 2), every_s=0.002):
        assert device.open() == Signal(1000, tuple("1234567"), ("counts",) * 7, (0, 1023))
        assert (take(device, 50) == frame).all()


def test_a_socket_on_this_computer(make, host):
    def serve():
        with server.accept()[0] as client:
            while not opened.wait(0.002):
                client.sendall(b"emg:7\n")

    opened = threading.Event()
    with socket.create_server(("127.0.0.1", 0)) as server:
        (thread := threading.Thread(target=serve, daemon=True)).start()
        device = make(f"socket://127.0.0.1:{server.getsockname()[1]}")
        assert device.open().channels == ("emg",)
        opened.set()
        thread.join()
    with pytest.raises(EmgdError, match="disconnected"):
        take(device, 100_000)
    assert not host.notices


def test_a_port_with_no_descriptor_is_read_too():
    port = Port("loop://", 115_200)
    assert port.read() == b""
    port._serial.write(b"1,2\n3")
    assert port.read() == b"1,2\n3"
    port.close()


def test_another_host_is_announced(sensor, make, host, monkeypatch):
    monkeypatch.setattr(device_module, "Port", lambda name, baud: Port(sensor.port, baud))
    device = make("socket://sensor.invalid:7000")
    assert [finding.state for finding in device.check()] == ["warning"]
    device.open()
    [notice] = host.notices
    assert "over the network from sensor.invalid" in notice


@pytest.mark.parametrize(
    "port",
    ["spy://COM3?file=x", "SPY://COM3?color&%66ile=x", "spy://COM3?file", "alt://COM3?class=PosixPollSerial",
     "loop://?logging=debug", "hwgrep://x&skip_busy", "mine://x", "socket://localhost", "socket://localhost:x",
     r"\\host\pipe\x", r"\\.\UNC\host\x", "//host/x", r"spy://\\host\x", "COM3\0", ""],
)  # fmt: skip
def test_a_profile_cannot_name_a_port_that_does_more_than_read(make, port):
    with pytest.raises(ValidationError):
        make(port)


@pytest.mark.parametrize("port", [r"\\.\COM12", "spy:///dev/ttyACM0?raw", "rfc2217://[::1]:7000?timeout=2"])
def test_harmless_ports_are_allowed(make, port):
    assert make(port).settings.port == port


@pytest.mark.parametrize("settings", [{"rate": None}, {"usb": "uno"}, {"baud": 1200}, {"protocol": "x"}])
def test_bad_settings(make, settings):
    with pytest.raises(ValidationError):
        make("COM3", **settings)
