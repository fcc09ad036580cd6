"""What an emgd makes of a release's sample files. The release noted its own answers, and today's must hold them."""

import hashlib
import inspect
import io
import json
import os
from contextlib import redirect_stdout
from dataclasses import asdict
from importlib import import_module
from pathlib import Path

import numpy as np

from emgd.apps.cli.app import invoke
from emgd.plugin.registry import Registry
from emgd.prediction import History
from emgd.profile.parse import load
from emgd.recordings import open_recording
from emgd.runtime.daemon.usage_file import UsageFile
from emgd.training import Trained
from emgd_glove.assessment.visits import Visit
from emgd_glove.assessment.wise import WiseTest
from emgd_glove.calibration.model import Calibration
from emgd_glove.estimation.model import Model
from emgd_scanning.layout import load_layout
from emgd_scanning.preferences import PreferenceFile
from emgd_virtual_keyboard.keymap import load_map
from tests.support.daemon import Daemon
from tests.support.sensor import PtySensor

PROFILES = ["keyboard", "wheelchair", "armband", "armband-cda"]
PUBLIC = ["", ".dsp", ".gestures", ".prediction", ".recordings", ".report", ".testing", ".training", ".ui"]


def home():
    return Path(os.environ["EMGD_HOME"])


def emgd(*arguments, status=0):
    with redirect_stdout(io.StringIO()) as printed:
        ended = invoke(list(map(str, arguments)))
    assert status in (None, ended), arguments
    return printed.getvalue()


def profile(name):
    return load(home() / "profiles" / f"{name}.toml", Registry())


def _written(name):
    loaded = profile(name)
    parts = loaded.devices | loaded.interpreters | loaded.outputs
    tables = loaded.sites | loaded.pairs | {name: part.settings for name, part in parts.items()}
    return {
        "left_out": list(map(str, loaded.left_out)),
        "tables": {name: table.model_dump(mode="json", exclude_unset=True) for name, table in tables.items()},
        "bindings": {
            event: [bound.output, bound.action] for event, bound in loaded.bindings("default").items()
        },
    }


def profiles():
    return {name: _written(name) for name in PROFILES}


def calibrations():
    """The presses and commands, whose times a better detector may change."""
    found = {}
    for name in ("keyboard", "wheelchair"):
        lines = emgd("replay", home() / "shoulders.edf", "--profile", name, "--json").splitlines()
        events = [json.loads(line)["event"] for line in lines]
        found[name] = [
            event for event in events if event in ("muscle.press", "shoulders.left", "shoulders.right")
        ]
    return found


def archives():
    found = {}
    for file in sorted(home().glob("*.emgd")):
        emgd("profile", "import", file, "--name", name := f"imported-{file.stem}")
        files = (home() / "profiles").glob(f"{name}*/**/*.*")
        found[name] = _written(name) | {
            "files": {f.name: hashlib.sha256(f.read_bytes()).hexdigest() for f in files}
        }
    return found


def recordings():
    found = {}
    for name in ("band.csv", "band.bdf", "shoulders.edf"):
        recording = open_recording(home() / name)
        values = np.nan_to_num(recording.read().round(2), nan=-1e9) + 0.0  # no negative zero
        found[name] = asdict(recording.signal) | {
            "rows": len(values),
            "values": hashlib.sha256(values.tobytes()).hexdigest(),
        }
    return found


def _key(cell):
    """As release 0.2.0 described it."""
    if not cell.actions:
        return "do:gap"
    [action] = cell.actions
    return f"{action.name}:{action.value}" if action.arguments else f"do:{action.name}"


def scanning():
    settings = profile("keyboard").outputs["scanning"].settings
    layout = load_layout(settings.layout, home() / "profiles")
    pages = {name: [" ".join(map(_key, keys)) for keys in page.groups] for name, page in layout.pages.items()}
    chosen = PreferenceFile(home() / "data/scanning", "scanning", settings).load()
    return {"pages": pages, "phrases": layout.phrases, "preferences": chosen.model_dump(mode="json")}


def learned_words():
    return {language: list(History().messages(language)) for language in ("en", "ja")}


def gesture_models():
    found, samples = {}, open_recording(home() / "band.bdf").read()
    for name in ("armband", "armband-cda"):
        trained = Trained.read(profile(name).interpreters["arm"].settings, home() / "profiles")
        decisions = trained.model.stream().process(samples)
        halves = [
            [d.label for d in decisions if d.sample // 250 == half] for half in range(len(samples) // 250)
        ]
        found[name] = {key: getattr(trained, key) for key in ("gestures", "columns", "quiet", "loudest")}
        found[name]["seen"] = [trained.names[labels[-1]] for labels in halves]
    return found


def gesture_maps():
    return {
        name: load_map(f"{name}.toml", home() / "profiles").model_dump(mode="json")
        for name in ("rows", "groups")
    }


def daily_use():
    days, problems = UsageFile(home() / "profiles/keyboard.toml").read()
    return {"days": {str(day): totals for day, totals in days.items()}, "problems": problems}


def hands():
    """Since 0.2.0."""
    found = {}
    for kind in (Calibration, WiseTest, Visit):
        for file in kind.paths(home() / "hand"):
            found[file.name] = kind.read(file).model_dump(mode="json")
    for file in home().glob("hand/*.bends"):
        recording = open_recording(file.with_suffix(".edf"))
        estimates = np.vstack([values for _block, values in Model.read(file).follow(recording)])
        found[file.name] = (estimates[399::400, 0].round(1) + 0.0).tolist()
    return found


def _keys(value, place=""):
    """Every path of keys, as a set in JSON's terms."""
    if isinstance(value, list):
        return {key: True for item in value for key in _keys(item, f"{place}[]")}
    if isinstance(value, dict):
        return {key: True for name, item in value.items() for key in _keys(item, f"{place}.{name}")}
    return {place: True}


def json_keys():
    (phrases := home() / "phrases.txt").write_text("hello there\n")
    commands = {
        "inspect": [home() / "band.csv"],
        "replay": [home() / "shoulders.edf", "--profile", "keyboard"],
        "plugins": [],
        "scanning estimate": [phrases, "--no-prediction"],
        "status": [],
        "devices": [],
        "braille analyse": [home() / "shoulders.edf", "--count", 2],
    }
    for file in home().glob("hand/*.edf"):
        commands["glove evaluate"] = [file, file, "--emg", 1, "--sensors", 2]
    printed = {name: emgd(*name.split(), *more, "--json", status=None) for name, more in commands.items()}
    answers = {name: json.loads(text.splitlines()[0]) for name, text in printed.items()}
    answers["devices"] = dict.fromkeys(answers["devices"])  # what is in them depends on the machine
    (empty := home() / "empty.toml").write_text("version = 1\n")
    answers["doctor"] = json.loads(emgd("doctor", "--profile", empty, "--json", status=None))
    return {name: _keys(answer) for name, answer in answers.items()}


def status_keys():
    with PtySensor(home(), channels=2) as sensor:
        text = profile("wheelchair").text.replace("/dev/ttyACM0", sensor.port)
        (file := home() / "running.toml").write_text(f'{text}[interpreters.gestures]\ndevice = "sensor"\n')
        with Daemon("--profile", file) as daemon:
            daemon.wait_for(lambda status: status["devices"].get("sensor", {}).get("state") == "streaming")
            return _keys(json.loads(emgd("status", "--json")))


def _parameters(thing):
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return {}
    return {
        each.name: "*" if each.kind == each.KEYWORD_ONLY else place for place, each in enumerate(parameters)
    }


def names():
    """Public names and methods, with the place of each parameter."""
    found = {}
    for module in (import_module(f"emgd{name}") for name in PUBLIC):
        own = [
            name
            for name, thing in vars(module).items()
            if getattr(thing, "__module__", "") == module.__name__
        ]
        for name in getattr(module, "__all__", own):
            found[f"{module.__name__}.{name}"] = _parameters(thing := getattr(module, name))
            for member, function in (
                inspect.getmembers(thing, inspect.isroutine) if inspect.isclass(thing) else ()
            ):
                if member[0] != "_" and (getattr(function, "__module__", None) or "").startswith("emgd"):
                    found[f"{module.__name__}.{name}.{member}"] = _parameters(function)
    return found


READERS = [
    *(profiles, calibrations, archives, recordings, scanning, learned_words, gesture_models, gesture_maps),
    *(daily_use, hands, json_keys, status_keys, names),
]
