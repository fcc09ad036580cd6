"""Steps and presses a character, and the paper's task in closed loop.

python -m tests.benchmarks.scanning_effort [text|loop]

`text` runs `emgd scanning estimate` for a new user. In `loop` the user's timing is simulated, and the
signal is real rest and the first 0.35 s of real contractions.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from emgd.models import installed
from emgd_scanning.settings import NEW_PROFILE
from tests.support import models
from tests.support.closed_loop import TEXT, Muscle, trial
from tests.support.scanning import Rig
from tests.support.shared import DATA
from tests.support.sites import recordings

RECORDINGS = ("burst_biceps", "burst_fatigue", "burst_thumb1", "burst_thumb2", "button_01_left")
# Reaction time and its spread in seconds, and the settings for that user.
USERS = {
    "median user, plain table": (0.37, 0.11, {"step": 0.8}),
    "median user, prediction": (0.37, 0.11, {"step": 0.8, "prediction": True}),
    "slow user, prediction": (0.60, 0.11, {"step": 1.0, "prediction": True}),
    "practised user, plain table": (0.22, 0.04, {"step": 0.4, "first_delay": 0.1}),
    "median user, prediction, tuned": (0.37, 0.11, NEW_PROFILE | {"prediction": True}),
}


def text():
    for layout, language in (("en", "en"), ("en-abc", "en"), ("kana", "kana")):
        learn = ["--learn", DATA / "text" / f"learn_{language}.txt"]
        for options in (["--no-prediction"], [], learn):
            print(f"{layout:8}{options[0] if options else '':17}", end="", flush=True)
            emgd = Path(sys.executable).with_name("emgd")
            phrases = DATA / "text" / f"{language}.txt"
            subprocess.run([emgd, "scanning", "estimate", phrases, "--layout", layout, *options], check=True)


def as_written():
    """`chat.txt` has capitals, names and punctuation. The neural model takes minutes."""
    emgd = Path(sys.executable).with_name("emgd")
    for name, *options in (["chat", "--no-prediction"], ["chat"], ["en", "model"], ["chat", "model"]):
        print(f"{name:8}{''.join(options):17}", end="", flush=True)
        if options == ["model"] and not installed("english"):
            models.link("english")
        options = [option for option in options if option != "model"]
        subprocess.run([emgd, "scanning", "estimate", DATA / "text" / f"{name}.txt", *options], check=True)


def loop(folder):
    muscles = [Muscle.recorded(next(recordings(name))) for name in RECORDINGS]
    for name, (reaction, spread, settings) in USERS.items():
        trials = []
        if settings.get("auto_tune"):  # from the default pace, on a first try that is not counted
            rig = Rig(folder, layout="kana", learning=False, **settings)
            trial(rig, muscles[0], reaction, spread, len(muscles))
            rig.output.close()
        for seed, muscle in enumerate(muscles):
            rig = Rig(folder, layout="kana", learning=False, **settings)
            trials.append(trial(rig, muscle, reaction, spread, seed))
            rig.output.close()
        shares = [t.iemg_share for t in trials]
        print(
            f"{name}: {sum(t.typed == TEXT for t in trials)} of {len(trials)} exact, "
            f"{len(TEXT) / median(t.seconds for t in trials):.3f} kana/s, "
            f"last step {rig.output.keyboard.method.timing.step} s, "
            f"corrections {[t.corrections for t in trials]}, wrong groups {[t.wrong_groups for t in trials]}, "
            f"{median(t.presses for t in trials) / len(TEXT):.2f} presses a kana, "
            f"mean IEMG {median(shares):.1%} ({min(shares):.1%} to {max(shares):.1%}) of calibration",
            flush=True,
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["EMGD_HOME"] = home
        if sys.argv[1:] != ["loop"]:
            text()
        if sys.argv[1:] != ["text"]:
            loop(Path(home))
        if sys.argv[1:] != ["loop"]:
            as_written()
