import os
import subprocess
import sys

SCRIPT = """
import gc, weakref
from PySide6.QtCore import QTimer
from emgd.ui import application

class Cycle:
    def __init__(self):
        self.itself = self

app = application()
first = weakref.ref(Cycle(), lambda _: QTimer.singleShot(0, app.quit))
litter = [Cycle() for _ in range(20_000)]
assert first(), "collected in the middle of a call"
app.exec()
assert not first()
"""


def test_a_window_s_garbage_is_collected_only_between_events():
    env = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    done = subprocess.run([sys.executable, "-c", SCRIPT], env=env, capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stderr
