"""The controls of real programs. Wine has too little of UI Automation, so there these reach only the fallback."""

import ctypes
import json
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from pathlib import Path

from emgd_controls.trees.win32 import Win32
from tests.support.controls import User, outlined
from tests.support.programs import focused
from tests.support.witness import wait_until

FORM = [sys.executable, Path(__file__).parents[1] / "support/programs/win32.py"]


@contextmanager
def program(command, title="Form"):
    with subprocess.Popen(command, stdin=subprocess.PIPE, text=True) as process:
        try:
            wait_until(lambda: title in (focused() or ""))
            yield process
        finally:
            process.kill()


def is_hung():
    return ctypes.windll.user32.IsHungAppWindow(ctypes.windll.user32.GetForegroundWindow())


class RealUser(User):
    """While the keyboard waits for the helper process, its clock keeps to the real one."""

    def close(self):
        self.output.close()

    def wait(self, seconds):
        super().wait(seconds)
        time.sleep(2 * seconds * self.output.keyboard.busy)

    def awaits_focus(self, condition):
        """The clock hardly moves, or the scan would go to rest while the helper process starts."""
        wait_until(lambda: self.wait(0.0001) or condition(self.output.keyboard.state.focus), 60)


def test_the_command_lists_the_text_area_of_notepad(tmp_path):
    (tmp_path / "note.txt").touch()
    with program(["notepad", tmp_path / "note.txt"], "note"):
        printed = subprocess.check_output([sys.executable, "-m", "emgd", "controls", "--json"])
    assert any(row["role"] == "text" and row["height"] > 100 for row in json.loads(printed))


def test_a_form_is_listed_checked_and_pressed_without_ui_automation():
    tree = Win32()
    with program(FORM) as form:
        wait_until(lambda: tree.focus().secret)
        listing = tree.listing()
        assert [(each.name, each.role) for each in listing.controls] == [
            ("Name", "text"), ("Password", "password"), ("Tick", "checkbox"), ("Save & close", "button"),
            ("", "combo"),
        ]  # fmt: skip
        _, password, tick, save, _ = listing.controls
        assert (listing.kind, password.focused, save.default, tree.focus().text) == ("dialog", True, True, "")
        point = tree.reach(save, listing.window, True)
        assert tree.is_at(save, point) and not tree.is_at(tick, point)
        assert tree.reach(tick, listing.window, True, click=False) == "done"
        wait_until(lambda: focused() == "Ticked")
        print("drop", file=form.stdin, flush=True)
        wait_until(lambda: tree.reach(save, listing.window, True) == "changed")


def test_the_controls_key_gives_controls_or_the_pointer_even_if_the_program_hangs(tmp_path):
    with program(FORM) as form, closing(RealUser(tmp_path)) as user:
        user.awaits_focus(lambda focus: focus.secret)
        user.open()
        user.take("Tick")
        assert [action for action, *_ in user.clicks] == ["click"]
        print("hang", file=form.stdin, flush=True)
        wait_until(is_hung)
        user.take("Tick")
        assert user.view["pointer"] and len(user.clicks) == 1


def test_the_controls_key_gives_the_pointer_for_a_window_with_nothing_in_it(tmp_path):
    with program([*FORM, "bare"]), closing(RealUser(tmp_path)) as user:
        user.awaits_focus(lambda focus: focus.id)
        user.open()
        assert user.view["pointer"] or "Close" in outlined(user.view)  # UI Automation lists the title bar too
