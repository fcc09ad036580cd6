"""Input devices are named pipes in a made-up /dev, so the kernel's own masking is not run here."""

import os
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from pydantic import ValidationError

from emgd import EmgdError
from emgd.apps.cli.app import invoke
from emgd.plugin.registry import Registry
from emgd.profile.advice import advise
from emgd.profile.parse import parse
from emgd.runtime.dispatch.pipeline import Pipeline
from emgd.testing import Host
from emgd_button import windows
from emgd_button.device import Button
from emgd_button.keys import LINUX, WINDOWS, WINDOWS_JOYSTICK
from emgd_desktop.keys import NAMED
from tests.support.buttons import SPACE, A, input_devices

PROFILE = """version = 1
[devices.button]
key = "space"
[sites.carer]
device = "button"
envelope = false  # left from a template
[modes.default]
"carer.press" = "daemon.pause"
"carer.hold" = "daemon.wake"
"""


@pytest.fixture
def inputs(tmp_path, monkeypatch):
    with input_devices(tmp_path, monkeypatch) as inputs:
        inputs.button = Host(tmp_path).make(Button, key="space")
        yield inputs
        inputs.button.close()


def listen(button, seconds):
    return np.concatenate([button.read() for _ in range(round(100 * seconds))])


def test_it_is_a_site_with_no_calibration_and_even_the_briefest_press_counts(inputs, tmp_path, capsys):
    send, button = inputs.plug("Switch"), inputs.button
    profile = parse(PROFILE, Path("p.toml"), Registry())
    pipeline, blocks = Pipeline(profile, "button", button.open()), [listen(button, 5)]
    for values, seconds in [((1, 0), 1), ((1,), 3), ((2, 0), 1)]:
        for value in values:
            send(SPACE, value)
        blocks.append(listen(button, seconds))
    events = [found.event for found in pipeline.process(np.concatenate(blocks), 0)]
    assert [event.kind for event in events] == [
        "press",
        "release",
        "tap",
        "single",
        "press",
        "hold",
        "release",
    ]
    assert [event.t for event in events if event.kind == "press"] == pytest.approx([5, 6], abs=0.02)
    assert list(advise(profile)) == []
    (tmp_path / "p.toml").write_text(PROFILE)
    assert invoke(["calibrate", "--profile", str(tmp_path / "p.toml")]) == 0
    assert "needs no calibration" in capsys.readouterr().out


def test_a_stall_neither_stretches_a_tap_nor_breaks_a_hold(inputs):
    send, button = inputs.plug("Switch"), inputs.button
    button.open()

    def stalled(*values):
        for value in values:
            send(SPACE, value)
        button.context.clock.sleep(60)
        return button.read()[:, 0].tolist()

    assert stalled(1, 0) == [0] * 99 + [1]
    assert stalled() == [0] * 100
    assert stalled(1) == [0] * 99 + [1]
    assert stalled() == [1] * 100


def test_it_asks_for_one_key_alone_and_never_opens_what_emgd_types_on(inputs):
    real, own = inputs.plug("Keyboard"), inputs.plug("emgd keyboard", bus="virtual")
    inputs.button.open()
    assert inputs.masks == [(0x40104593, 0, 1 << 1), (0x40104593, 1, 1 << SPACE)]
    own(SPACE, 1)
    real(A, 1)
    real(SPACE, 2)  # it was down before emgd began
    assert not listen(inputs.button, 3).any()
    assert [sensor.settings for sensor in Button.discover()] == [{"key": "space", "source": "Keyboard"}]


def test_it_follows_plugging_and_unplugging(inputs):
    with pytest.raises(EmgdError, match="plug it in"):
        inputs.button.open()
    inputs.plug("Keyboard")
    inputs.button.open()
    inputs.plug("Bluetooth switch", bus="virtual/misc/uhid")(SPACE, 1)
    assert listen(inputs.button, 3)[-1] == 1
    os.close(inputs.ends.pop())
    with pytest.raises(EmgdError, match="unplugged"):
        inputs.button.read()


def test_letters_are_refused_and_the_codes_agree_with_the_keyboard_s(tmp_path):
    with pytest.raises(ValidationError, match="cannot be a button"):
        Host(tmp_path).make(Button, key="e")
    assert all(LINUX[name] == NAMED[name].linux for name in LINUX.keys() & NAMED.keys())
    assert all(WINDOWS[name] == NAMED[name].windows for name in WINDOWS.keys() & NAMED.keys())
    assert LINUX.keys() == WINDOWS.keys() | WINDOWS_JOYSTICK.keys()


def test_a_press_on_windows_while_the_key_is_being_looked_at_is_held_and_comes_once(monkeypatch):
    key = windows.WindowsKey(0x20)

    def pressed_just_after(code):
        key.hear(True)
        return 0

    user32 = SimpleNamespace(GetAsyncKeyState=pressed_just_after)
    monkeypatch.setattr(windows, "library", lambda name: user32)
    if not key.was_down() and not key._pressed:
        key.hear(True)
    user32.GetAsyncKeyState = lambda code: 0x8000
    assert [key.was_down() for _ in range(3)] == [True] * 3


def test_macos_says_what_to_do_instead(tmp_path, monkeypatch):
    button = Host(tmp_path).make(Button, key="space")
    monkeypatch.setattr("emgd_button.device.sys", SimpleNamespace(platform="darwin"))
    with pytest.raises(EmgdError, match="spare input"):
        button.open()
