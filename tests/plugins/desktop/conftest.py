import subprocess

import pytest

from emgd_desktop.routes import uinput
from emgd_desktop.routes.users_layout import OnUsersLayout
from emgd_desktop.wayland import layout
from tests.support.background import need


@pytest.fixture(autouse=True)
def no_real_desktop(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(tmp_path))
    monkeypatch.setattr(uinput, "NODE", tmp_path / "uinput")
    monkeypatch.setattr(OnUsersLayout, "caps_lock", lambda _: False)


@pytest.fixture
def use_layouts(monkeypatch):
    """Have the compositor seem to use real XKB layouts, such as "pc+us+de:2"."""

    def use(symbols):
        need("xkbcomp")
        parts = {"keycodes": "evdev+aliases(qwerty)", "types": "complete", "compat": "complete"}
        body = "".join(f'xkb_{p} {{ include "{v}" }};' for p, v in (parts | {"symbols": symbols}).items())
        source = f"xkb_keymap {{ {body} }};".encode()
        keymap = subprocess.check_output(["xkbcomp", "-w0", "-xkb", "-", "-"], input=source)
        monkeypatch.setattr(layout.Layouts, "refresh", lambda self: setattr(self, "_keymap", keymap))

    return use
