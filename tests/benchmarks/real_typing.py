"""The estimate beside the real thing: simulated EMG, `emgd run`, its overlay, and Mousepad under Xvfb.

python -m tests.benchmarks.real_typing [LINES [METHOD]]

It types the first ten LINES of chat.txt in real time, which takes about seven minutes. This user sees only what
the window is sent, and shares no code with the estimate's. METHOD is auto or clocks, which is only tried.
"""

import os
import re
import shutil
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from Xlib import XK, X
from Xlib.ext import xtest

from emgd import prediction
from emgd.prediction import base
from emgd.selection import User
from emgd.system.clock import Clock
from emgd.system.folders import data_folder
from emgd_scanning.estimate import Effort, read_phrases, type_phrase
from emgd_scanning.layout import load_layout
from emgd_scanning.simulation import Remembering, simulate
from tests.support.background import running
from tests.support.daemon import Daemon, profile_text, write_profile
from tests.support.overlay import Eyes, window_manager
from tests.support.sensor import PtySensor
from tests.support.shared import DATA
from tests.support.witness import wait_until
from tests.support.x11 import xvfb

REACTION_S, CONTRACTION_S, TOLERANCE = 0.1, 0.15, 0.05
PACE = {"step": 0.5, "first_delay": 0.1, "rest": 0.35}
PROFILE = """
[outputs.mouse]
[outputs.keyboard]
[outputs.speech]
[outputs.scanning]
method = "{method}"
step = {step}
first_delay = {first_delay}
rest = {rest}
auto_capitals = true
keys_by_use = true
likely_first = true
learning = false
page_loops = 0
[modes.default]
"forearm.press" = "scanning.select"
"""
ALONE = {"GSETTINGS_BACKEND": "memory", "NO_AT_BRIDGE": "1", "DBUS_SESSION_BUS_ADDRESS": "disabled:"}


def after(typed, cell):
    """The text that a key would leave, as far as its label tells."""
    if cell["kind"] == "control" or not cell["label"]:
        return ""
    if cell["label"][0] in ",.?!":
        return typed.rstrip() + cell["label"] + " " * (cell["kind"] == "suggestion")
    return typed + cell["text"] if cell["text"] else re.sub(r"[\w']*$", "", typed) + cell["label"] + " "


def aim(view, phrase):
    """The wanted key's row and place, or () for the way back. With no phrase, it is Enter."""
    typed, page = view["text"][view["finished"] :], view["page"]
    cells = {
        (g, k): cell for g, row in enumerate(page["groups"] if page else []) for k, cell in enumerate(row)
    }

    def labelled(*labels):
        return next((at for label in labels for at, cell in cells.items() if cell["label"] == label), ())

    def reach(text):
        fits = phrase.startswith(text.rstrip()) and phrase[len(text.rstrip()) :][:1] in ",.?!"
        return len(text) if phrase.startswith(text) else len(text.rstrip()) * fits

    if not phrase or (page and page["name"] == "lesson"):
        return labelled("Star", "Enter")
    right = len(os.path.commonprefix([typed, phrase]))  # noqa: RUF071 (they are not paths)
    best = max(cells, key=lambda at: (reach(after(typed, cells[at])), -sum(at)), default=())
    if best and reach(after(typed, cells[best])) > right:
        return best
    if typed[right:] and (typed[right:] != " " or phrase[right] not in ",.?!"):
        return labelled("Delete" if typed[right:] == " " else "Undo", "ABC")
    return labelled("Shift" if phrase[right].isalpha() else "123", "ABC")


def work(sensor, eyes, phrase, done):
    """Gives the steps, the presses and the seconds."""
    effort, began, judged = Effort(len(phrase)), time.monotonic(), None
    while not done(view := eyes.view):
        assert time.monotonic() < began + 60 + 10 * len(phrase), f"stuck at {view['text']!r}"
        if not view["lit"] or (view["lit"]["id"] == judged and not view["clocks"]):
            time.sleep(0.005)
            continue
        judged, route, delay = view["lit"]["id"], aim(view, phrase), REACTION_S
        effort.steps += 1
        if view["clocks"]:
            clock = next(clock for clock in view["clocks"] if tuple(clock["route"]) == route)
            delay = (clock["noon"] - Clock().now() - 0.5) % clock["period"] + 0.5
        else:
            entered = view["page"] and view["page"]["entered"]
            wanted = route[:1] if entered is None else route[1:] if route[:1] == (entered,) else ()
            if view["lit"]["index"] != next(iter(wanted), None):
                continue
        time.sleep(delay)
        sensor.contract(CONTRACTION_S)
        effort.presses += 1
        time.sleep(0.15)
    return effort.steps, effort.presses, time.monotonic() - began


@contextmanager
def desktop(home, method):
    """Gives the display, the sensor and the eyes, with the editor open on typed.txt."""
    (file := home / "typed.txt").touch()
    with xvfb() as display, window_manager(display), PtySensor(home) as sensor:
        body = PROFILE.format(method=method, **PACE)
        write_profile("mine", profile_text(sensor.port, body, site="storm_presses = 20"))
        env = os.environ | display.env | ALONE | {"HOME": str(home)}
        with (
            running(["mousepad", "--disable-server", file], env=env),
            Daemon("--profile", "mine", env=display.env) as daemon,
        ):
            daemon.wait_ready()
            with Eyes() as eyes:
                wait_until(lambda: eyes.view["status"] == "scanning", 60)
                time.sleep(10)  # for the word model
                yield display, sensor, eyes


def saved(display, file):
    with display.connect() as server:
        ctrl, s = (server.keysym_to_keycode(symbol) for symbol in (XK.XK_Control_L, XK.XK_s))
        for kind, code in ((X.KeyPress, ctrl), (X.KeyPress, s), (X.KeyRelease, s), (X.KeyRelease, ctrl)):
            xtest.fake_input(server, kind, code)
        server.sync()
    return [line.rstrip() for line in wait_until(file.read_text, 20).strip().splitlines()]


def estimated(phrases):
    layout, effort = load_layout("en", Path()), Effort()
    user = User(reaction=REACTION_S, spread=0, clock_spread=0, finding=0, reading=0, recovery=0, missed=0)
    with prediction.load("en", replacing=True) as model:
        predictor = Remembering(model)
        for place, phrase in phrases.items():
            type_phrase(place, phrase, layout, predictor, effort)
        timed = simulate(phrases, layout, predictor, user, auto_tune=False, **PACE)
    return effort.steps, effort.presses, timed.seconds


def main(home, lines="10", method="auto"):
    phrases, costs = dict(list(read_phrases(DATA / "text" / "chat.txt").items())[: int(lines)]), []
    models = data_folder("prediction") / "models"
    base.cached("en", models) or base.build("en", models)
    expected = estimated(phrases)
    with desktop(home, method) as (display, sensor, eyes):
        for phrase in phrases.values():
            work(
                sensor,
                eyes,
                "",
                lambda view: (view["text"] and view["finished"] == len(view["text"])) or not costs,
            )
            costs.append(
                work(
                    sensor,
                    eyes,
                    phrase,
                    lambda view, to=phrase: view["text"][view["finished"] :].rstrip() == to,
                )
            )
            print(f"{costs[-1][0]:4} steps {costs[-1][1]:3} presses  {phrase}", flush=True)
        exact = saved(display, home / "typed.txt") == list(phrases.values())
    print("The editor has", "exactly these lines" if exact else "OTHER TEXT")
    agrees = True
    for name, real, estimate in zip(
        ("steps", "presses", "seconds"), map(sum, zip(*costs, strict=True)), expected, strict=True
    ):
        if method == "auto":
            print(f"{name:8} real {real:5.0f}, estimated {estimate:5.0f}: {real / estimate - 1:+.1%}")
            agrees &= abs(real / estimate - 1) <= TOLERANCE
    sys.exit(not (exact and agrees))


if __name__ == "__main__":
    if not shutil.which("mousepad"):
        print("skipped: it needs Mousepad (Debian package mousepad)")
        sys.exit()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["EMGD_HOME"] = folder
        main(Path(folder), *sys.argv[1:])
