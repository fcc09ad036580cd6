"""emgd's public API: all that a plugin imports, beside `emgd.dsp`, `emgd.recordings` and `emgd.testing`.

Names load on first use, so that `emgd status` and `--help` never pay for numpy or pydantic.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from emgd.control.client import Client, NotRunning
    from emgd.daemon.fitting import Fitting
    from emgd.errors import EmgdError, suggest
    from emgd.files import write_atomically
    from emgd.folders import data_folder
    from emgd.i18n import translate
    from emgd.installation import install_advice
    from emgd.paths import local_path
    from emgd.plugin.base import Context, Finding
    from emgd.plugin.device import Device, EndOfSignal, Samples, Sensor, Signal
    from emgd.plugin.event import Event
    from emgd.plugin.hooks import API_VERSION, Command, hookimpl
    from emgd.plugin.interpreter import Interpreter, InterpreterContext
    from emgd.plugin.output import Output, OutputContext, Reading, Situation, action
    from emgd.plugin.settings import Settings, setting
    from emgd.text import read_text
    from emgd.toml import read_toml
    from emgd.validation import validate

_HOMES = {
    "control.client": ["Client", "NotRunning"],
    "daemon.fitting": ["Fitting"],
    "errors": ["EmgdError", "suggest"],
    "files": ["write_atomically"],
    "folders": ["data_folder"],
    "i18n": ["translate"],
    "installation": ["install_advice"],
    "paths": ["local_path"],
    "plugin.base": ["Context", "Finding"],
    "plugin.device": ["Device", "EndOfSignal", "Samples", "Sensor", "Signal"],
    "plugin.event": ["Event"],
    "plugin.hooks": ["API_VERSION", "Command", "hookimpl"],
    "plugin.interpreter": ["Interpreter", "InterpreterContext"],
    "plugin.output": ["Output", "OutputContext", "Reading", "Situation", "action"],
    "plugin.settings": ["Settings", "setting"],
    "text": ["read_text"],
    "toml": ["read_toml"],
    "validation": ["validate"],
}

__all__ = [
    "API_VERSION",
    "Client",
    "Command",
    "Context",
    "Device",
    "EmgdError",
    "EndOfSignal",
    "Event",
    "Finding",
    "Fitting",
    "Interpreter",
    "InterpreterContext",
    "NotRunning",
    "Output",
    "OutputContext",
    "Reading",
    "Samples",
    "Sensor",
    "Settings",
    "Signal",
    "Situation",
    "action",
    "data_folder",
    "hookimpl",
    "install_advice",
    "local_path",
    "read_text",
    "read_toml",
    "setting",
    "suggest",
    "translate",
    "validate",
    "write_atomically",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"emgd.{module}"), name)
        raise AttributeError(f"module 'emgd' has no attribute {name!r}")
