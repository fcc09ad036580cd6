"""emgd's public API: all that a plugin imports, beside the libraries that docs/plugins.md lists.

Names load on first use, so that `emgd status` and `--help` never pay for numpy or pydantic.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from emgd.client.connection import Client, NotRunning
    from emgd.client.fitting import Fitting
    from emgd.errors import EmgdError, InvalidValue, nearest, suggest
    from emgd.i18n import language_in_use, plural, translate, use_language
    from emgd.plugin.base import Context, Finding
    from emgd.plugin.channels import parse_channels
    from emgd.plugin.device import Device, EndOfSignal, Samples, Sensor, Signal
    from emgd.plugin.event import Event
    from emgd.plugin.hooks import API_VERSION, Command, hookimpl
    from emgd.plugin.interpreter import Interpreter, InterpreterContext
    from emgd.plugin.output import CalibrationCue, Call, Output, OutputContext, Reading, Situation, action
    from emgd.plugin.pacer import Pacer
    from emgd.plugin.registry import offered
    from emgd.plugin.secrets import Secret, secret
    from emgd.plugin.settings import Settings, argument, setting
    from emgd.plugin.setup import Pattern, Setup
    from emgd.plugin.validation import validate
    from emgd.profile.lookup import settings_of
    from emgd.profile.persons import person_of
    from emgd.system.bluetooth import open_rfcomm
    from emgd.system.files import local_path, write_atomically
    from emgd.system.folders import data_folder
    from emgd.system.installation import install_advice
    from emgd.system.person import Person
    from emgd.system.processes import command_line
    from emgd.system.text import read_text
    from emgd.system.toml import read_toml

_HOMES = {
    "client.connection": ["Client", "NotRunning"],
    "client.fitting": ["Fitting"],
    "errors": ["EmgdError", "InvalidValue", "nearest", "suggest"],
    "i18n": ["language_in_use", "plural", "translate", "use_language"],
    "plugin.base": ["Context", "Finding"],
    "plugin.channels": ["parse_channels"],
    "plugin.device": ["Device", "EndOfSignal", "Samples", "Sensor", "Signal"],
    "plugin.event": ["Event"],
    "plugin.hooks": ["API_VERSION", "Command", "hookimpl"],
    "plugin.interpreter": ["Interpreter", "InterpreterContext"],
    "plugin.output": ["CalibrationCue", "Call", "Output", "OutputContext", "Reading", "Situation", "action"],
    "plugin.pacer": ["Pacer"],
    "plugin.registry": ["offered"],
    "plugin.secrets": ["Secret", "secret"],
    "plugin.settings": ["Settings", "argument", "setting"],
    "plugin.setup": ["Pattern", "Setup"],
    "plugin.validation": ["validate"],
    "profile.lookup": ["settings_of"],
    "profile.persons": ["person_of"],
    "system.bluetooth": ["open_rfcomm"],
    "system.files": ["local_path", "write_atomically"],
    "system.folders": ["data_folder"],
    "system.installation": ["install_advice"],
    "system.person": ["Person"],
    "system.processes": ["command_line"],
    "system.text": ["read_text"],
    "system.toml": ["read_toml"],
}

__all__ = [
    "API_VERSION",
    "CalibrationCue",
    "Call",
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
    "InvalidValue",
    "NotRunning",
    "Output",
    "OutputContext",
    "Pacer",
    "Pattern",
    "Person",
    "Reading",
    "Samples",
    "Secret",
    "Sensor",
    "Settings",
    "Setup",
    "Signal",
    "Situation",
    "action",
    "argument",
    "command_line",
    "data_folder",
    "hookimpl",
    "install_advice",
    "language_in_use",
    "local_path",
    "nearest",
    "offered",
    "open_rfcomm",
    "parse_channels",
    "person_of",
    "plural",
    "read_text",
    "read_toml",
    "secret",
    "setting",
    "settings_of",
    "suggest",
    "translate",
    "use_language",
    "validate",
    "write_atomically",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"emgd.{module}"), name)
        raise AttributeError(f"module 'emgd' has no attribute {name!r}")
