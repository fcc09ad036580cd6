"""Typing by gestures: the templates, `emgd run`, the guide and a real window."""

import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from emgd import Client
from emgd.profile import store
from emgd.profile.edit import with_values, without
from emgd.recordings import Writer
from emgd.training.settings import USUAL
from tests.support import plugins
from tests.support.arms import RATE, THIRTEEN, Forearm, signal_of, trained
from tests.support.daemon import Daemon, emgd, write_profile
from tests.support.gesture_typist import TWO_ARMS, Typist, one_arm
from tests.support.overlay import floating
from tests.support.shared import DATA, needs_data
from tests.support.witness import wait_until

ROOT = Path(__file__).parents[2]
PANGRAM = "Cwm fjord bank glyphs vext Quiz"
# These users are quicker than any person, and their machine may be loaded.
QUICK = {"hold_ms": 250, "rest_ms": 100, "storm_gestures": 40}
PATIENT = {"stale_ms": 5000}
OF_3DC = {
    "flexion": 2,
    "extension": 4,
    "radial": 1,
    "ulnar": 3,
    "pronation": 6,
    "supination": 5,
    "release": 8,
    "grasp": 7,
}


def from_template(template, device, settings):
    text = without(store.templates()[template].read_text(encoding="utf-8"), ("devices", device))
    return with_values(text, ("devices", device), settings | PATIENT)


def ready(daemon, *kinds):
    return daemon.wait_for(
        lambda status: all(
            status[kind] and all(part["state"] == "ready" for part in status[kind].values()) for kind in kinds
        )
    )


def written(witness):
    """The witness keeps every character that came, also those that were then deleted."""
    characters, text = iter(witness.text), ""
    for key in witness.keys:
        if key.down and key.name != "Shift":
            text = text[:-1] if key.name == "Backspace" else text + next(characters, "")
    return text


def test_two_simulated_arms_type_a_pangram_with_capitals_and_a_correction(tmp_path, home, display, witness):
    text = from_template("two-arms", "arms", {"plugin": "arms", "rest": 0.6})
    model = trained(THIRTEEN, 12, 4)
    for first, arm in ((0, "left"), (48, "right")):
        (tmp_path / arm).write_bytes(replace(model, columns=tuple(range(first, first + 48))).to_bytes())
        text = with_values(text, ("interpreters", arm), QUICK | {"model": str(tmp_path / arm)})
    write_profile("mine", text)
    typist = Typist(tmp_path, TWO_ARMS)
    for character in PANGRAM.replace("bank", "bas\bnk"):
        typist.press(
            *["Shift"] * character.isupper(), {" ": "Space", "\b": "Backspace"}.get(character, character)
        )
    source = (
        f"import sys; sys.path.append({str(ROOT)!r})\nfrom tests.support.arms import EMGD_API, emgd_devices"
    )
    env = display.env | plugins.install(tmp_path, arms=source)

    with Daemon("--profile", "mine", env=env) as daemon:
        ready(daemon, "outputs", "interpreters")
        with display.connect() as server:
            wait_until(lambda: floating(server), 60)
        time.sleep(0.8)  # an arm must be seen at rest first
        for number, event in enumerate(typist.made):
            arm, gesture = event.split(".")
            for held in (gesture, None):
                Client().request("tell", to="arms", message={"arm": int(arm == "right"), "gesture": held})
                wait_until(lambda number=number: len(daemon.events) > number)
        assert [line["event"] for line in daemon.events] == typist.made
        wait_until(lambda: written(witness) == PANGRAM)
        assert "bas" in witness.text and not witness.down()
        wait_until(lambda: len(list(home.rglob("*.adapted"))) == 2)  # both arms typed the first word


def simulated_armband():
    """A rate, labelled samples to train on, and other samples of rest and each gesture."""
    forearm = Forearm()
    labels = np.repeat([label for label in [*range(1, 9)] * 3 for label in (0, label)], RATE)
    samples = forearm.play(*(step for gesture in USUAL * 3 for step in (1, (gesture, 1))))
    return RATE, samples, labels, {name: forearm.emit(12 * RATE, name) for name in (None, *USUAL)}


def real_armband():
    train, test = (np.load(DATA / f"gestures/3dc_p01_{part}.npz") for part in ("train", "test"))
    labels = np.select([train["label"] == label for label in (0, *map(OF_3DC.get, USUAL))], range(9), -1)
    # The steady middle of each repetition, as someone who types would hold it.
    middle = np.concatenate(
        [np.flatnonzero(test["trial"] == trial)[1500:4500] for trial in np.unique(test["trial"])]
    )
    x, y = test["x"][middle], test["label"][middle]
    later = {name: x[y == label] for name, label in ({None: 0} | OF_3DC).items()}
    return int(train["fs"]), train["x"][labels >= 0], labels[labels >= 0], later


@pytest.mark.parametrize("armband", [pytest.param(real_armband, marks=needs_data), simulated_armband])
def test_a_replayed_armband_types_a_word_with_one_arm(armband, tmp_path, display, witness):
    rate, samples, labels, later = armband()
    signal = signal_of(samples.shape[1], rate)
    with Writer(
        tmp_path / "taught.csv",
        replace(signal, channels=(*signal.channels, "label"), units=(*signal.units, "")),
    ) as writer:
        writer.write(np.column_stack([samples, labels]))
    text = from_template("armband", "band", {"plugin": "replay", "file": str(tmp_path / "typing.csv")})
    write_profile("mine", with_values(text, ("outputs", "virtual_keyboard"), {"prediction": False}))
    assert emgd("gestures", "train", "-p", "mine", "--from", tmp_path / "taught.csv").returncode == 0

    typist = Typist(tmp_path, one_arm(), map="one-arm")
    typist.group("yes")
    typist.spell("yes")
    with Writer(tmp_path / "draft.csv", signal) as writer:
        # Under load the interpreter takes a while to open, and a late gesture is dropped.
        for name in [
            *[None] * 5,
            *(name for event in typist.made for name in (event.removeprefix("arm."), None)),
        ]:
            piece, later[name] = np.split(later[name], [round((1.2 if name else 0.8) * rate)])
            writer.write(piece.astype(float))

    with Daemon("--profile", "mine", env=display.env) as daemon:
        ready(daemon, "outputs")
        (tmp_path / "draft.csv").rename(tmp_path / "typing.csv")  # the device has been waiting for it
        daemon.wait_for(lambda status: status["devices"]["band"]["state"] == "ended")
        assert [line["event"] for line in daemon.events] == typist.made
        wait_until(lambda: witness.text == "yes")
