import gc
import os
import sys
import time

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from emgd.i18n import use_language

# Before numpy loads: with several workers, pools of BLAS threads only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "quick", derandomize=True, database=None, max_examples=40, deadline=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)  # fmt: skip
settings.load_profile("quick")
# Hypothesis also draws constants from whichever of our modules are loaded, which differs from run to run.
# It has no setting for that, so pyproject.toml pins its version, on which the examples depend too.
providers._get_local_constants = providers.Constants


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test sees the real user's folders, desktop, buses or sound server."""
    use_language("")  # a keyboard that an earlier test left open may have chosen one
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "XDG_SESSION_TYPE", "DBUS_SESSION_BUS_ADDRESS"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={tmp_path}/no-bus")
    monkeypatch.setenv("ALSA_CONFIG_PATH", os.devnull)
    monkeypatch.setenv("PULSE_SERVER", f"unix:{tmp_path}/no-sound")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.setenv("EMGD_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


def pytest_collection_modifyitems(items):
    """Spread the tests that wait on signal in real time among those that compute, and finish them early."""
    waiting = [item for item in items if item.path.parent.name == "end_to_end"]
    items[:] = [item for item in items if item not in waiting]
    step = len(items) * 3 // 4 // max(len(waiting), 1) + 1
    for number, item in enumerate(waiting):
        items.insert(number * step, item)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """As in emgd's own windows, no garbage is collected inside a Qt call, where that can deadlock."""
    if "qapp" in item.fixturenames:
        gc.disable()
    try:
        return (yield)
    finally:
        gc.enable()


class MachineStalled(Exception):
    """The only failure for which a test is run again: its sensor was measurably kept from sending."""


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    began = time.monotonic()
    try:
        return (yield)
    except AssertionError as error:
        if (sensors := sys.modules.get("tests.support.sensor")) and sensors.PtySensor.starved_at > began:
            raise MachineStalled from error
        raise


def pytest_addoption(parser):
    parser.addoption(
        "--recovery", action="store_true", help="hold the fault tests to 5 s, and list their times"
    )


def pytest_terminal_summary(terminalreporter, config):
    if config.getoption("--recovery"):
        for report in terminalreporter.getreports("passed"):
            for _, seconds in (item for item in report.user_properties if item[0] == "recovery_s"):
                terminalreporter.write_line(f"{seconds:4.1f} s  {report.head_line}")
