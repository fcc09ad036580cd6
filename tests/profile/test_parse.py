from pathlib import Path

import numpy as np
import pytest
import tomli
import tomlkit
from hypothesis import given, settings
from hypothesis import strategies as st

from emgd import EmgdError, Signal
from emgd.plugin.registry import Registry
from emgd.profile import store
from emgd.profile.advice import advise
from emgd.profile.parse import load, parse
from emgd.profile.problems import validate
from emgd.profile.site import SiteSettings

REGISTRY = Registry()
GOOD = """version = 1
name = "咬筋のクリック"

[devices.arm]
plugin = "serial"
port = "/dev/ttyACM0"
protocol = "lines"
rate = 1000

[sites.forearm]
device = "arm"
channel = 1
muscle = "flexor carpi ulnaris"

[outputs.mouse]
[outputs.keyboard]

[modes.default]
"forearm.press" = "mouse.click"
"forearm.hold" = { action = "keyboard.press", key = "space" }
"""


def read(text):
    return parse(text, Path("p.toml"), REGISTRY)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("version = 1", "verison = 1", "line 1: verison: unknown key; did you mean 'version'?"),
        ("version = 1", "", "version: missing; add it. Write `version = 1`"),
        ("version = 1", "version = 2\nhologram = 1", "version 2 is from a newer emgd"),
        ("[sites.", "[site.", "did you mean 'sites'?"),
        ("rate = 1000", "raet = 1000", "line 8: devices.arm.raet: unknown key; did you mean 'rate'?"),
        ("rate = 1000", "rate = -5", "line 8: devices.arm.rate: -5 will not do"),
        ("rate = 1000", "rate = nan", "line 8: devices.arm.rate"),
        ("rate = 1000", "rate = 1000\nstale_sm = 1", "did you mean 'stale_ms'?"),
        ('"lines"', '"line"', "line 7: devices.arm.protocol: 'line' is unknown; did you mean 'lines'?"),
        ('"serial"', '"seriel"', "line 5: devices.arm.plugin: no plugin 'seriel' is installed; did you mean 'serial'?"),
        ("plugin =", "plugn =", "did you mean 'plugin'?"),
        ('device = "arm"', 'device = "amr"', "line 11: sites.forearm.device: there is no device 'amr'; did you"),
        ("channel = 1", "channel = 0", "line 12: sites.forearm.channel: give a number counted from 1"),
        ("channel = 1", "channel = true", "give a number counted from 1"),
        ("channel = 1", "channel = [1, 2]", "line 10: sites.forearm"),
        ("channel = 1", 'channel = [1, 1]\nderivation = "bipolar"', "line 10: sites.forearm"),
        ("channel = 1", "rest = 1\nactive = 1e200\non = 3\noff = 2", "no sensor gives"),
        ("channel = 1", "on = 5", "'rest' is missing"),
        ("channel = 1", "rest = 1\nactive = 9\non = 2\noff = 3", "on no lower than off"),
        ("channel = 1", "learned = { mians = [] }", "sites.forearm.learned.mians: unknown key; did you mean 'mains'?"),
        ("channel = 1", 'patterns = { tap = "long long" }', "'tap' cannot name a pattern"),
        ("channel = 1", 'patterns = { help = "loud" }', '"short" or "long"'),
        ("[sites.forearm]", '[sites."a.b"]', "no full stop"),
        ("[outputs.mouse]", "[outputs.mose]", "did you mean 'mouse'?"),
        ("[outputs.mouse]", "", "add an [outputs.mouse] table"),
        ("forearm.press", "forearm.pres", 'line 19: modes.default."forearm.pres": there is no such event'),
        ("forearm.press", "foream.press", "did you mean 'forearm.press'?"),
        ("mouse.click", "mouse.clik", "there is no action 'mouse.clik'; did you mean 'mouse.click'?"),
        ("mouse.click", "mouse.close", "there is no action 'mouse.close'"),
        ('"mouse.click"', "7", "write an action as"),
        ('"mouse.click"', '"keyboard.press"', "key: missing"),
        ('"mouse.click"', '{ action = "daemon.mode", name = "defualt" }', "did you mean 'default'?"),
        ('key = "space"', 'kye = "space"', "did you mean 'key'?"),
        ('key = "space"', 'key = "spcae"', "space"),
        ('"/dev/ttyACM0"', "“COM3”", "use straight quotes"),
        ('"/dev/ttyACM0"', r'"C:\Users"', "single quotes"),
        ("rate = 1000", "rate = " + "[" * 5000, "not valid TOML"),
    ],
    ids=lambda value: value[:20],
)  # fmt: skip
def test_a_mistake_is_one_line_with_its_place_and_remedy(old, new, said):
    with pytest.raises(EmgdError) as caught:
        read(GOOD.replace(old, new))
    assert said in str(caught.value)
    assert str(caught.value).startswith("p.toml")
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp932"])
def test_a_profile_from_notepad_reads_like_a_clean_one(tmp_path, encoding):
    path = tmp_path / "p.toml"
    path.write_bytes(GOOD.replace("\n", "\r\n").encode(encoding))
    assert load(path, REGISTRY) == parse(GOOD, path, REGISTRY)


def places(table, place=()):
    for key, value in table.items():
        yield (*place, key)
        yield from places(value, (*place, key)) if isinstance(value, dict) else ()


SCALARS = st.booleans() | st.integers() | st.floats() | st.text(max_size=8) | st.dates()
VALUES = st.recursive(
    SCALARS,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=4), inner, max_size=2),
    max_leaves=4,
)


@settings(max_examples=200)
@given(st.sampled_from(list(places(tomli.loads(GOOD)))), VALUES)
def test_any_value_anywhere_is_read_or_refused_in_one_line(place, value):
    tables = table = tomli.loads(GOOD)
    for key in place[:-1]:
        table = table[key]
    table[place[-1]] = value
    try:
        assert read(tomlkit.dumps(tables)).modes
    except EmgdError as error:
        assert "\n" not in str(error)


@pytest.mark.parametrize("name", store.templates())
def test_a_template_lacks_only_its_calibration(name):
    advice = list(map(str, advise(load(store.templates()[name], REGISTRY))))
    assert advice or name in ("braille", "braille-fingers")  # these need no calibration
    assert all("not calibrated" in line or "not trained" in line for line in advice)


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ('[modes.trap]\n"forearm.press" = "mouse.click"', "mode 'trap' leaves no way out"),
        ('"forearm.tap" = "daemon.wake"', "a cough could make it"),
        ('"forearm.tap" = "mouse.hold"', "nothing that lets go"),
        ("[modes.empty]", "binds nothing"),
    ],
)
def test_advice(more, said):
    assert any(said in str(line) for line in advise(read(GOOD + more)))
    assert not any(said in str(line) for line in advise(read(GOOD)))


AMOUNTS = st.floats(-1e16, 1e16) | st.floats(0, 10)


@settings(max_examples=150)
@given(
    st.lists(AMOUNTS, min_size=4, max_size=4).map(sorted),
    st.lists(st.tuples(st.floats(0, 1e6), st.floats(0, 1e6)), max_size=3),
    st.fixed_dictionaries(
        {"envelope": st.booleans(), "detector": st.sampled_from(["adaptive", "threshold"])}
    ),
    st.sampled_from([1, 10, 200, 1000]),
)
def test_any_numbers_that_a_site_accepts_can_be_run(levels, spectrum, kind, rate):
    frequencies, weights = [f for f, _ in spectrum], [w for _, w in spectrum]
    table = dict(zip(("rest", "off", "on", "active"), levels, strict=True)) | kind
    learned = {"mains": frequencies, "frequencies": frequencies, "weights": weights}
    try:
        settings = validate(SiteSettings, {"device": "arm", "learned": learned} | table, ())
        site = settings.build(Signal(rate, ("1",), ("",)))
    except EmgdError:
        return
    noise = np.random.default_rng(0).normal(size=(3 * rate, 1))
    site.process(np.r_[noise, 100 * noise])
    assert 0 <= site.level <= 1
