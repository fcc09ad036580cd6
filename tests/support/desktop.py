"""Helpers for testing the mouse and keyboard on any desktop."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager

ASCII = "".join(map(chr, range(32, 127)))
WORLD = "Grüße, É é ẞ € ñ Ωω Жж こんにちは。漢字 😀 e\u0301\tend\n"
KANA = "".join(map(chr, range(ord("ぁ"), ord("ゖ"))))

_HOLDER = """
import json, sys, pathlib
from emgd.system.clock import Clock
from emgd.testing import Host
from emgd_desktop.keyboard import Keyboard
from emgd_desktop.mouse import Mouse
host = Host(pathlib.Path(sys.argv[1]), Clock())
mouse, keyboard = host.make(Mouse), host.make(Keyboard)
mouse.open(), keyboard.open()
exec(sys.argv[2])
print(json.dumps(list(host.held)), flush=True)
sys.stdin.read()
"""


@contextmanager
def opened(host, output, **settings):
    """An output taken through its life as the engine would."""
    made = host.make(output, **settings)
    try:
        made.open()
        made.release_all()
        yield made
        made.release_all()
    finally:
        made.close()


@contextmanager
def killed_after(host, actions, python=sys.executable, env=None):
    """Run `actions` on a mouse and keyboard in another process, and kill it at the end of the block."""
    command = [python, "-c", _HOLDER, host.folder, actions]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, env=os.environ | (env or {}), text=True, **pipes) as process:
        try:
            host.held.update(json.loads(next(line for line in process.stdout if line.startswith("["))))
            yield
        finally:
            process.kill()
