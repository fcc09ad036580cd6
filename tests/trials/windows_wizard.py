"""Go through the wizard with a sensor on COM1. packaging/try_windows.py runs this under Wine.

Its arguments are a file, which exists while the client is asked to tense, and a folder for screenshots.
"""

import faulthandler
import sys
import time
from pathlib import Path

from emgd.apps.editor.instance import Request
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.window import Window
from emgd.plugin.registry import Registry
from emgd.ui import application
from tests.support import editor as user

tense, pictures = map(Path, sys.argv[1:])
faulthandler.dump_traceback_later(240, exit=True)  # an unexpected question would wait for ever
app = application()
window = Window(Session(Registry().load_all()))
window.timer.stop()


def shoot():
    window.grab().save(str(pictures / "screens" / f"windows-wizard-{window.flow.step.title}.png"))


def follow_the_cue():
    app.processEvents()
    tense.touch() if window.flow.step.cue.lit else tense.unlink(missing_ok=True)


window.obey(Request())
user.advance(window)
user.choose(window.flow.step.muscles, "Jaw")
user.advance(window, "Sensor")
user.choose_sensor(window.flow.step.view, "serial")
user.run(window)
user.fill(user.control(window, "Port"), "COM1")
user.until(window, window.flow.next.isEnabled)
shoot()
user.advance(window, "Calibrate")
user.until(window, window.flow.step.start.isEnabled)
window.flow.step.start.click()
user.until(window, lambda: not window.flow.step.busy, follow_the_cue, seconds=120)
shoot()
user.advance(window, "Finish")
shoot()
user.run(window, 100, lambda: time.sleep(0.02))  # a busy machine may just have made the signal late
user.until(window, lambda: not window.session.fault)
user.press(window, "Save and finish")
# With no sound card the strip tells of that, and rightly.
user.until(window, lambda: any(s in user.words(window) for s in ("emgd is running", "can play no sound")))
window.session.close()
