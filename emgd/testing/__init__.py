"""For testing a plugin: stand-ins for the engine and the muscle, and checks of the contract.

Nothing here needs pytest. A check that fails raises `AssertionError`, saying what to change.
"""

from emgd.testing.checks.device import check_device
from emgd.testing.checks.interpreter import check_interpreter
from emgd.testing.checks.output import check_output
from emgd.testing.checks.plugin import check_plugin
from emgd.testing.clips import Clip, Contraction, fake_emg
from emgd.testing.host import FakeClock, Host
from emgd.testing.outcome import Outcome
from emgd.testing.profiles import run_profile
from emgd.testing.recorder import Recorder

__all__ = [
    "Clip",
    "Contraction",
    "FakeClock",
    "Host",
    "Outcome",
    "Recorder",
    "check_device",
    "check_interpreter",
    "check_output",
    "check_plugin",
    "fake_emg",
    "run_profile",
]
