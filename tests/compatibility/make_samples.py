"""At a release, store a sample of each format, from simulated signal, and what that release makes of them.

    python -m tests.compatibility.make_samples tests/compatibility/VERSION

The samples of an earlier release are never made again.
"""

import json
import os
import shutil
import sys
import tempfile
from datetime import date
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import typer

from emgd import Signal
from emgd.apps.cli.app import COMMANDS
from emgd.plugin.registry import Registry
from emgd.prediction import History
from emgd.profile.edit import with_values
from emgd.recordings import Writer
from emgd.runtime.daemon.usage_file import UsageFile
from emgd.testing import fake_emg
from emgd_glove.demo import Demo
from emgd_scanning.preferences import PreferenceFile, Preferences
from emgd_simulator.muscle import Muscle
from tests.support.arms import RATE, Forearm
from tests.support.compatibility import READERS, emgd, home, profile
from tests.support.sensor import EFFORT, counts

GESTURES = ("flexion", "extension", "radial", "ulnar", "grasp")


def record(file, signal, samples):
    with Writer(file, signal) as writer:
        writer.annotate(0.5, "muscle.press")
        writer.write(samples)
    return file


def change(name, place, **values):
    file = home() / "profiles" / f"{name}.toml"
    file.write_text(with_values(file.read_text(), place, values))


def calibrated_profiles(scratch):
    muscles, signal = (
        [Muscle(1000, seed) for seed in (1, 2)],
        Signal(1000, ("left", "right"), ("counts",) * 2, (0, 1023)),
    )

    def shrugs(*script):
        parts = [
            [counts(muscle.emit(count, EFFORT * (side == n))) for n, muscle in enumerate(muscles)]
            for side, count in script
        ]
        return np.vstack([np.hstack(part) for part in parts])

    lesson = record(scratch / "lesson.csv", signal, shrugs((None, 3000), (0, 3000), (None, 1000), (1, 3000)))
    record(
        home() / "shoulders.edf", signal, shrugs((None, 1200), (0, 500), (None, 800), (1, 500), (None, 500))
    )
    for name, more in {"keyboard": (), "wheelchair": ("--left", "3:6", "--right", "7:10")}.items():
        emgd("profile", "new", name)
        emgd("calibrate", "--profile", name, "--from", lesson, *more)


def gestures(scratch):
    arm = Forearm(GESTURES, around=6)
    channels = tuple(f"電極 {n + 1}" if n else "first" for n in range(arm.channels))
    cues = [(label, 0.8) for _ in range(2) for gesture in range(len(GESTURES)) for label in (0, gesture + 1)]
    table = np.vstack(
        [
            np.pad(
                arm.play((GESTURES[label - 1] if label else None, seconds)),
                ((0, 0), (0, 1)),
                constant_values=label,
            )
            for label, seconds in cues
        ]
    )
    lesson = record(
        scratch / "cued.csv", Signal(RATE, (*channels, "label"), ("",) * (arm.channels + 1)), table
    )
    shown = arm.play(0.5, ("flexion", 1), 0.5, ("ulnar", 1))
    record(home() / "band.bdf", Signal(RATE, tuple("abcdef"), ("uV",) * arm.channels), shown)
    shown[50:53] = np.nan
    record(
        home() / "band.csv", Signal(RATE, channels, ("µV",) * arm.channels, (-2048, 2047)), shown[:100] / 4
    )
    emgd("virtual-keyboard", "copy", "two-arms", home() / "profiles/rows.toml")
    emgd("virtual-keyboard", "copy", "one-arm", home() / "profiles/groups.toml")
    for name, method in {"armband": "default", "armband-cda": "cda"}.items():
        emgd("profile", "new", name, "--template", "armband")
        file = home() / "profiles" / f"{name}.toml"
        untaught = ('"arm.pronation"', '"arm.supination"', '"arm.release"')
        file.write_text(
            "".join(line for line in file.read_text().splitlines(True) if not line.startswith(untaught))
        )
        change(name, ("devices", "band"), rate=RATE)
        change(name, ("interpreters", "arm"), gestures=list(GESTURES), method=method)
        change(name, ("outputs", "virtual_keyboard"), map="groups.toml")
        emgd("gestures", "train", "--profile", name, "--from", lesson)


def what_is_remembered():
    emgd("scanning", "copy", "en", home() / "profiles/layout.toml")
    change("keyboard", ("outputs", "scanning"), layout="layout.toml")
    (folder := home() / "data/scanning").mkdir(parents=True)
    chosen = Preferences(step=0.7, place="top", phrases=["Tea, please"], private=True)
    PreferenceFile(folder, "scanning", profile("keyboard").outputs["scanning"].settings).save(chosen)
    History().learn([("en", "Zoë likes rooibos"), ("ja", "おちゃ を ください"), ("en", "open the window")])
    totals = {"presses": {"muscle": 412}, "time": {"signal_s": 7200.5}, "counts": {"corrections": 9}}
    UsageFile(home() / "profiles/keyboard.toml").add(
        {date(2026, 1, 5): totals, date(2026, 1, 6): {"faults": {"muscle": 2}}}
    )


def hand(scratch):
    (folder := home() / "hand").mkdir()
    Demo().assess(folder, scratch / "hand.html")
    for file in sorted(folder.glob("visit-*"))[:-2]:  # one visit, with its posture, is enough
        file.unlink()
    clip = fake_emg(11, [(start, start + 1) for start in range(1, 11, 2)], rate=400, channels=2)
    clip.samples[:, 1] = np.arange(len(clip.samples)) // 400 % 2  # the bend sensor
    lesson = record(folder / "index.edf", clip.signal, clip.samples)
    emgd("glove", "train", lesson, folder / "index.bends", "--emg", 1, "--sensors", 2)


def commands():
    """Each command with all its flags, and a value for those that take one."""
    app = typer.Typer(add_completion=False)
    offered = {name: resolve_name(command.target) for name, command in Registry().offers("commands").items()}
    for name, command in (COMMANDS | offered).items():
        app.add_typer(command, name=name) if isinstance(command, typer.Typer) else app.command(name)(command)

    def lines(words, command):
        for name, inner in getattr(command, "commands", {}).items():
            yield from lines([*words, name], inner)
        options = [each for each in command.params if each.param_type_name == "option"]
        flags = [
            flag if each.is_flag else f"{flag} 2"
            for each in options
            for flag in each.opts + each.secondary_opts
        ]
        yield " ".join([*words, *flags])

    return [line for line in lines([], typer.main.get_command(app)) if line]


def main(out):
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        os.environ["EMGD_HOME"] = str(scratch / "home")
        home().mkdir()
        calibrated_profiles(scratch)
        gestures(scratch)
        what_is_remembered()
        hand(scratch)
        for name in ("keyboard", "armband-cda"):
            emgd("profile", "export", name, home() / f"{name}.emgd")
        shutil.copytree(home(), out / "home", ignore=shutil.ignore_patterns("*.lock", "*.history"))
        answers = {reader.__name__: reader() for reader in READERS} | {"commands": commands()}
    # A line for each reader.
    parts = [f'"{name}": ' + json.dumps(answer, ensure_ascii=False) for name, answer in answers.items()]
    (out / "answers.json").write_text("{\n" + ",\n".join(parts) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
