"""Make the pictures of docs/therapists.md, by taking a simulated client through the real editor.

    python -m tests.trials.editor_pictures

Run it on Linux, in emgd's development environment. It needs Xvfb and PulseAudio, and touches none of your own files.
"""

import os
import tempfile
from contextlib import closing
from pathlib import Path

from PIL import Image

from emgd.apps.editor.instance import Request
from emgd.apps.editor.model import clients
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.model.streams import Playback
from emgd.apps.editor.window import Window
from emgd.plugin.registry import Registry
from emgd.ui import application
from tests.support import editor as user
from tests.support.hub import MockHub
from tests.support.pulse import SoundServer
from tests.support.sensor import write_calibration
from tests.support.x11 import xvfb

ROOT = Path(__file__).parents[2]


def shoot(window, name, part=None):
    user.run(window)
    file = ROOT / "docs" / "images" / f"editor-{name}.png"
    (part or window).grab().save(str(file))
    with Image.open(file) as picture:
        picture.convert("RGB").quantize(255, Image.Quantize.FASTOCTREE).save(file, optimize=True)
    print(file.relative_to(ROOT))


def contract(window, site, times=3):
    """Until the plots are full."""
    user.until(window, lambda: window.session.monitor)
    for _ in range(times):
        for tense, seconds in ((False, 1.4), (True, 0.4), (False, 1.0)):
            window.session.tense(tense, site)
            end = window.session.monitor.t + seconds
            user.until(window, lambda end=end: window.session.monitor.t >= end)


def calibrate(window, picture=""):
    step = window.flow.step
    user.until(window, step.start.isEnabled)
    step.start.click()
    if picture:
        user.until(window, lambda: step.cue.lit)
        shoot(window, picture)
    user.until(window, lambda: not step.busy)


def wizard(window):
    window.session.client = clients.add("Client A")
    window.set_up()
    user.advance(window)
    user.choose(window.flow.step.muscles, "Jaw")
    shoot(window, "muscle")
    user.advance(window)
    user.choose_sensor(window.flow.step.view, "simulator")
    contract(window, "jaw")
    shoot(window, "sensor")
    user.advance(window, "Calibrate")
    calibrate(window, "calibrate")
    user.advance(window, "Rhythms")
    user.press(window, "Lead the client through it")
    user.until(window, lambda: "That worked" in user.words(window))
    shoot(window, "rhythms")
    user.advance(window, "Finish")
    window.flow.step.at_login.setChecked(False)
    window.flow.step.run.setChecked(True)
    user.press(window, "Save and finish")
    user.until(window, lambda: "emgd is running" in user.words(window))


def pages(window, folder):
    document = window.session.document
    user.turn_to(window, "Muscles")
    contract(window, "jaw")
    shoot(window, "muscles")
    user.turn_to(window, "What muscles do")
    shoot(window, "bindings")
    for place, values in (
        (("outputs", "scanning"), {"step": 1.4, "size": 0.7}),
        (("sites", "jaw"), {"hold_ms": 1000}),
        (("modes", "default"), {"jaw.double": "scanning.undo"}),
    ):
        document.set(place, values)
        document.save()
    user.turn_to(window, "Profile and history")
    shoot(window, "history")
    clients.add("Client B")
    clients.keep_notes(window.session.client, "A simulated client.\n\nThe jaw tires after ten minutes.")
    window.show_clients()
    shoot(window, "clients")
    window.show_profile()

    with closing(MockHub()) as hub:
        document.set(("outputs", "home"), {"url": hub.url, "entities": ["light.lamp"]})
    document.save()
    user.until(window, lambda: "trouble with" in user.words(window))
    shoot(window, "status", window.strip)
    window.session.link.stop()
    user.until(window, lambda: not window.session.link.alive)

    window.session.recording = Playback(write_calibration(folder / "visit.csv"))
    window.calibrate(["jaw"])
    shoot(window, "recording")
    window.cancel_flow()
    window.session.recording = None


def pair(window):
    document = window.session.document
    document.set(("devices", "sensor"), {"channels": 2})
    document.set(("sites", "other"), document.table("sites", "jaw") | {"channel": 2, "side": "right"})
    document.set(("sites", "jaw"), {"side": "left"})
    document.set(("pairs", "sides"), {"left": "jaw", "right": "other"})
    user.turn_to(window, "Left and right")
    for site in ("jaw", "other", "jaw"):
        contract(window, site, 1)
    shoot(window, "pairs")


def main():
    with tempfile.TemporaryDirectory() as home, xvfb() as display, SoundServer() as sound:
        os.environ.update(display.env | sound.env, EMGD_HOME=home, XDG_CONFIG_HOME=home, LANGUAGE="en")
        application()
        window = Window(Session(Registry().load_all(), user.QuickDevice(8)))
        window.timer.stop()
        try:
            window.obey(Request())
            window.cancel_flow()
            wizard(window)
            pages(window, Path(home))
            pair(window)
        finally:
            window.session.link.stop()
            user.until(window, lambda: not window.session.link.alive)
            window.session.close()
            window.hide()


if __name__ == "__main__":
    main()
