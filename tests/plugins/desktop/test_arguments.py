import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from emgd.plugin.output import actions_of
from emgd.writing import parse_chord
from emgd_desktop.keyboard import Keyboard
from emgd_desktop.keys import NAMED
from emgd_desktop.mouse import Mouse


@pytest.mark.parametrize(
    "written, keys",
    [
        ("Ctrl + Shift + T", ("ctrl", "shift", "t")),
        ("T", ("T",)),
        ("+", ("+",)),
        ("ctrl++", ("ctrl", "+")),
        ("ctrl+-", ("ctrl", "-")),
        (" ", ("space",)),
        ("Page Down", ("page_down",)),
        ("cmd+Return", ("super", "enter")),
        ("alt+Ö", ("alt", "ö")),
        ("e\u0301", ("é",)),
    ],
)
def test_keys_as_people_write_them(written, keys):
    assert parse_chord(written) == keys


@given(st.text(max_size=8) | st.from_regex(r"(ctrl|\+| |a|İ){0,5}", fullmatch=True))
def test_anything_is_a_chord_or_is_refused(written):
    try:
        keys = parse_chord(written)
    except ValueError as error:
        assert str(error).startswith("no such key")
    else:
        assert keys and all(key in NAMED or len(key) == 1 for key in keys)


@pytest.mark.parametrize(
    "output, action, arguments, message",
    [
        (Keyboard, "press", {"key": "ctrl+entr"}, "did you mean 'enter'"),
        (Keyboard, "hold", {"key": "henkn"}, "did you mean 'henkan'"),
        (Keyboard, "press", {"key": "my private words"}, "use keyboard.type"),
        (Keyboard, "press", {"key": "ctrl+"}, "no such key"),
        (Keyboard, "press", {"key": ""}, "no such key"),
        (Keyboard, "type", {"text": "private" * 2000}, "at most 10000"),
        (Mouse, "click", {"button": "lft"}, "'left'"),
        (Mouse, "scroll", {"dy": 101}, "100"),
        (Mouse, "move_to", {"x": 40000, "y": 0}, "32767"),
    ],
)
def test_bad_arguments_are_refused(output, action, arguments, message):
    with pytest.raises(ValidationError) as caught:
        actions_of(output)[action].arguments(**arguments)
    [error] = caught.value.errors()
    assert message in error["msg"] and "private" not in error["msg"]


def test_the_public_actions():
    shared = {"hold", "release", "toggle"}
    assert actions_of(Mouse).keys() == shared | {
        "click",
        "double",
        "right",
        "move",
        "move_to",
        "point_at",
        "click_with",
        "scroll",
        "glide",
    }
    assert actions_of(Keyboard).keys() == shared | {"press", "type"}
    for output in (Mouse, Keyboard):
        for name, spec in actions_of(output).items():
            assert spec.releases == (name == "release")
            assert spec.help and all(field.description for field in spec.arguments.model_fields.values())


def test_checking_a_profile_loads_no_desktop_library():
    script = """
import sys, emgd_desktop
from emgd.plugin.output import actions_of
actions_of(emgd_desktop.emgd_outputs()["keyboard"])["press"].arguments(key="ctrl+c")
print(*{"pyautogui", "Xlib", "jeepney"} & set(sys.modules), end="")
"""
    assert subprocess.check_output([sys.executable, "-c", script]) == b""
