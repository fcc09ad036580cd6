"""What is typed into a setting, a form or a command."""

import math
import re
import shlex
from functools import cache
from urllib.parse import urlsplit

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from pydantic import ValidationError

from emgd import dsp
from emgd.apps import scaffold
from emgd.apps.cli.calibrate import _span
from emgd.plugin.registry import Registry
from emgd.profile.fields import fields_of
from emgd.profile.problems import validate
from emgd.profile.site import SiteSettings
from emgd.system.autostart.item import Launch
from emgd.system.autostart.linux import XdgEntry
from emgd.training.settings import GestureSettings
from emgd.training.trained import spell
from emgd_serial import address
from emgd_wheelchair.ports import address as chair_address
from tests.support.arms import signal_of
from tests.support.fuzz import VALUES, WORDS, mistyped, or_one_line

PORTS = [
    *("/dev/ttyACM0", r"\\.\COM12", "hwgrep://2341:0043", "spy:///dev/ttyS0?raw&color"),
    *("socket://localhost:7000", "rfc2217://[::1]:7000?timeout=3"),
    *("bluetooth://20:16:07:18:15:58", "bluetooth://20:16:07:18:15:58/2", "ble://20:16:07:18:15:58"),
]


@cache
def every_field():
    registry = Registry()
    plugins = [
        plugin for kind in ("devices", "interpreters", "outputs") for plugin in registry.offers(kind).values()
    ]
    models = [SiteSettings, *(plugin.Settings for plugin in plugins)]
    return [(model, field) for model in models for field in fields_of(model)]


@given(VALUES)
def test_every_setting_takes_any_value_or_refuses_it(value):
    for model, field in every_field():
        # Not through a profile, which would make a tidy line even of a validator's crash.
        try:
            model.model_validate({field.key: value})
        except ValidationError as error:
            assert error.errors()[0]["msg"]


@given(mistyped('a = 1.5, b = ["c", 2]') | WORDS)
def test_every_kind_of_field_shows_what_it_read(text):
    for field in {field.kind: field for _, field in every_field()}.values():
        with or_one_line():
            value = field.read(text)
            assert value is None or isinstance(field.show(value), str)


@given(st.lists(st.sampled_from(["short", "long"]), min_size=2, max_size=8), st.data())
def test_a_pattern(words, data):
    text = data.draw(st.sampled_from([" ", ", ", ",", "\t"])).join(words)
    assert dsp.parse_pattern(text) == dsp.parse_pattern(text.upper()) == tuple(words)
    with or_one_line("a pattern is", ValueError):
        assert set(dsp.parse_pattern(data.draw(mistyped(text)))) <= {"short", "long"}


@given(
    st.sampled_from(dsp.DERIVATIONS) | WORDS,
    st.lists(st.integers(-1, 7), max_size=5, unique=True),
    st.none() | st.floats() | st.floats(1, 20),
)
@example("mackay", [0, 1, 2, 3], 1e200)
@example("concentric", [0, 1], 1e-200)
def test_a_derivation_cancels_what_its_electrodes_share(kind, channels, radius):
    with or_one_line(kind=ValueError):
        weights = np.array(dsp.derive(kind, channels, radius).weights)
        assert 0 < weights[0] < math.inf
        assert (weights / weights[0]).sum() == pytest.approx(float(kind == "single"), abs=1e-9)


@given(st.lists(st.integers(0, 15), min_size=1, unique=True), st.data())
def test_a_list_of_channels(columns, data):
    text = spell(tuple(columns))
    assert GestureSettings(channels=text).columns(signal_of(16)) == columns
    with or_one_line("channel"):
        found = validate(GestureSettings, {"channels": data.draw(mistyped(text))}, ()).columns(signal_of(16))
        assert len(set(found)) == len(found) and set(found) <= set(range(16))


@given(st.lists(st.floats(0, 1e9), min_size=2, max_size=2, unique=True).map(sorted), mistyped("0.5:3"))
@example([0.0, 3.0], "0\n:")
def test_a_span_of_time(span, text):
    assert list(_span("--rest", "{}:{}".format(*span))) == span
    with or_one_line("--rest"):
        start, end = _span("--rest", text)
        assert 0 <= start < end < math.inf


@given(st.sampled_from(PORTS).flatmap(mistyped))
def test_a_ports_name(port):
    """The names are only read: nothing is opened."""
    with or_one_line(kind=ValueError):
        assert address.vet(port) == port
        if port.lower().startswith(("socket://", "rfc2217://")) and address.other_host(port) is None:
            assert re.fullmatch(r"localhost|127\.[\d.]+|[0:]+1(%.*)?", urlsplit(port).hostname)
    with or_one_line("write a port as", ValueError):
        assert re.match(r"(?i)$|/[^/\\]|(\\\\\.\\)?COM|ble://|bluetooth://", chair_address.vet(port))


@given(st.lists(st.text(min_size=1) | WORDS.filter(bool), min_size=1, max_size=3))
def test_a_login_entry_holds_its_command(words):
    entry, launch = XdgEntry(), Launch(words, {})
    entry.install(launch)
    assert entry.installed() and entry.starts(launch) and not entry.starts(Launch([*words, "more"], {}))
    # Read as the Desktop Entry Specification says: the value's escapes, then the arguments'.
    [line] = re.findall(r"\nExec=(.*)", entry.path.read_bytes().decode())
    line = re.sub(r"\\(.)", lambda found: {"n": "\n", "\\": "\\"}[found[1]], line).replace("%%", "%")
    assert shlex.split(re.sub(r"\\([`$])|(\\.)", lambda found: found[1] or found[2], line)) == words


@given(mistyped("my_sensor2"))
def test_a_new_plugins_name_can_be_imported(name):
    with or_one_line("cannot name a plugin"):
        scaffold._check_spelling(name)
        assert name.isascii() and name.isidentifier() and name == name.lower()
