from dataclasses import replace

import numpy as np
import pytest

from emgd.apps.cli.app import invoke
from emgd.calibration import gesture_models
from emgd.plugin.registry import Registry
from emgd.profile import bundle, store
from emgd.profile.edit import with_values
from emgd.profile.parse import load
from emgd.recordings import Writer
from emgd.runtime.dispatch.block import Block, gap
from emgd.training import Adapted, GestureSettings, Trained, verdict
from emgd.training.course import Course
from emgd.training.examples import Examples
from emgd.training.flicks import find_flick
from emgd.training.settings import USUAL
from tests.support.arms import RATE, Forearm, examples_of, signal_of, trained


@pytest.fixture
def path():
    return store.create("ann", "armband")


def labelled(folder, change=lambda samples, labels: (samples, labels), title="Label"):
    samples, labels = change(*map(np.concatenate, zip(*examples_of(Forearm()).pieces, strict=True)))
    signal, file = signal_of(8), folder / "labelled.csv"
    with Writer(file, type(signal)(RATE, (title, *signal.channels), ("",) * 9), overwrite=True) as writer:
        writer.write(np.column_stack([labels, samples]))
    return str(file)


def alike(samples, labels):
    """The third gesture is made as the second is."""
    samples[labels == 3] = Forearm(seed=9).emit(np.sum(labels == 3), USUAL[1])
    return samples, labels


def arm(path):
    return load(path, Registry()).interpreters["arm"].settings


def train(*arguments):
    return invoke(["gestures", "train", "-p", "ann", *arguments])


def test_training_from_a_recording_shows_its_results_and_travels_with_the_profile(path, tmp_path, capsys):
    assert train("--from", labelled(tmp_path)) == 0
    shown = capsys.readouterr().out
    assert all(
        part in shown for part in ("Confusion", "h grasp", "Canonical map", "1-8 (8 of 8)", "drop none")
    )
    assert arm(path).model == "ann.models/arm-1.gestures" and "# The order counts" in path.read_text()
    copy = bundle.install(bundle.gather(path), "bea")
    assert arm(copy).model == "bea.models/arm-1.gestures"
    assert invoke(["gestures", "show", "-p", "bea"]) == 0
    assert capsys.readouterr().out in shown


@pytest.mark.parametrize("title", ["Label", "gesture", "stimulus", "y"])
@pytest.mark.parametrize("lines", ["time,a,b,{3}\n{0},{1},{2},{3}", "{3};time;a;b\n{3};{0};{1};{2}"])
def test_the_labels_of_another_programs_table_are_read_though_they_are_no_signal(tmp_path, title, lines):
    head, line = lines.split("\n")
    labels, file = [0] * 30 + [""] * 5 + [1] * 30, tmp_path / "table.csv"
    rows = [line.format(n / 100, n * 7 % 11, n * 5 % 13, label) for n, label in enumerate(labels)]
    file.write_text("\n".join([head.format(0, 0, 0, title), *rows, ""]))
    [(samples, found)] = Examples.read(file, GestureSettings(), title.lower()).pieces
    assert found.tolist() == [-1 if label == "" else label for label in labels]
    assert samples[1].tolist() == [7, 5]


def test_a_worse_model_is_used_only_when_asked_and_no_file_is_lost(path, tmp_path, capsys):
    assert train("--from", labelled(tmp_path)) == 0
    poor = labelled(tmp_path, alike)
    assert train("--from", poor) == 1
    shown = capsys.readouterr()
    assert "confused with" in shown.out and "did better" in shown.out and "arm-2.gestures" in shown.err
    assert arm(path).model.endswith("arm-1.gestures")
    assert train("--from", poor, "--replace") == 0
    assert arm(path).model.endswith("arm-3.gestures") and len(list(path.parent.glob("ann.models/*"))) == 3


def test_a_model_for_other_channels_is_no_rival():
    examples = examples_of(Forearm())
    pieces = [alike(*piece) for piece in examples.pieces]
    poor = replace(examples, pieces=pieces).learn(GestureSettings(method="cda"))
    assert verdict.worse(poor, trained()) and not verdict.worse(
        poor, replace(trained(), columns=(*range(1, 9),))
    )


def test_a_movement_to_ignore_is_taught_last_and_never_dropped():
    settings = GestureSettings(gestures=USUAL[:-1], ignore=USUAL[-1:], method="cda")
    assert Course(settings, signal_of(8)).cues[-1].gesture == "grasp"
    learnt = examples_of(Forearm()).learn(settings)
    assert "drop none" in verdict.advice(confusing(learnt, 8, 0))
    assert verdict.advice(confusing(learnt, 8, 1)) == "Make differently: flexion (confused with grasp)."
    assert learnt.gestures == USUAL and not verdict.to_drop(confusing(learnt, 8, 1))


def confusing(learnt, labels, other):
    confusion = np.eye(len(learnt.names))
    confusion[labels, other] = 1
    assessment = replace(learnt.model.assessment, confusion=confusion, drop=tuple(np.ravel(labels)))
    return replace(learnt, model=replace(learnt.model, assessment=assessment))


def test_dropping_leaves_enough_gestures_to_type_with():
    poor = confusing(trained(), [2, 3, 4, 5], 1)
    assert verdict.to_drop(poor) == ["extension", "radial", "ulnar"]
    assert verdict.advice(poor).endswith("Make differently: pronation (confused with flexion).")


def test_a_new_profile_and_its_replay_lead_to_training(tmp_path, capsys):
    assert invoke(["profile", "new", "armband"]) == 0
    assert "run: emgd gestures train --profile armband" in capsys.readouterr().out
    (file := tmp_path / "arm.csv").write_text("time,emg\n0.000,3\n0.001,1\n0.002,2\n")
    assert invoke(["replay", str(file), "-p", "armband"]) == 1
    said = capsys.readouterr().err
    assert "gestures train" in said and "calibrate" not in said


def test_dropping_takes_the_gesture_out_of_the_model_and_the_bindings(path, tmp_path):
    assert train("--from", labelled(tmp_path, alike), "--drop") == 0
    settings = arm(path)
    [gone] = set(USUAL) - set(settings.gestures)
    assert gone in USUAL[1:3] and Trained.read(settings, path.parent).gestures == settings.gestures
    assert list(load(path, Registry()).modes["default"]) == [f"arm.{name}" for name in settings.gestures]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"title": "class"}, "no column 'label'"),
        ({"change": lambda x, y: (x, y * 2)}, "the label is 10; use 0 for rest, 1 to 8"),
        ({"change": lambda x, y: (x, np.where(y == 8, np.nan, y))}, "no example of grasp"),
        ({"change": lambda x, y: (x * 0, y)}, "flat"),
    ],
)
def test_a_failed_training_says_why_and_changes_nothing(path, tmp_path, capsys, options, said):
    before = path.read_text()
    assert train("--from", labelled(tmp_path, **options)) == 1
    assert said in capsys.readouterr().err
    assert path.read_text() == before and not bundle.models_folder(path).exists()


def test_old_models_make_room_but_never_the_one_in_use(path):
    path.write_text(
        with_values(path.read_text(), ("interpreters", "arm"), {"model": "ann.models/arm-1.gestures"})
    )
    for _ in range(9):
        gesture_models.keep(trained(), "arm", load(path, Registry()), path)
    assert sorted(int(file.stem[4:]) for file in path.parent.glob("ann.models/*")) == [1, 4, 5, 6, 7, 8, 9]


def test_cues_are_followed_with_input_held_off_and_a_broken_gesture_comes_again(path, monkeypatch):
    said, holds, forearm, signal = [], [], Forearm(), signal_of(8)

    class Hold:
        def __enter__(self):
            holds.append(self)

        def __exit__(self, *_):
            holds.remove(self)

    class Wearer(Hold):
        """Stands in for the sensor, and does as the terminal says."""

        def __init__(self, *_):
            self.status, self.cue, self.blocks = {"fault": None}, "", 0

        def __enter__(self):
            return self

        def __exit__(self, *_):
            pass

        def read(self, _timeout):
            cue = said[-1] if said else ""
            assert len(holds) == bool(said)
            if cue == "HOLD radial" and said.count(cue) == 1:
                return gap(signal, 0)
            self.blocks = self.blocks + 1 if cue == self.cue else 0
            self.cue, made = (
                cue,
                cue.startswith("HOLD") or (cue.startswith("FLICK") and self.blocks in (3, 4, 5)),
            )
            return Block(signal, forearm.emit(60, cue.split()[1] if made else None), 0)

    monkeypatch.setattr("emgd.apps.cli.gestures.say", said.append)
    monkeypatch.setattr("emgd.client.feed.Feed", Wearer)
    monkeypatch.setattr("emgd.client.feed.HoldOff", Hold)
    assert train("--seconds", "1", "--repetitions", "3") == 0
    assert (said.count("HOLD radial"), said.count("HOLD grasp"), holds) == (4, 3, [])
    assert Trained.read(arm(path), path.parent, signal).model.assessment.accuracy > 0.95
    assert said[-1] == "HOLD grasp" and train("--everyday", "3") == 1
    said.clear()
    assert (
        train("--seconds", "1", "--repetitions", "2", "--flicks", "1", "--everyday", "10", "--replace") == 0
    )
    model = Trained.read(arm(path), path.parent, signal).model
    assert model.hold <= 0.2 and model.everyday == 10 and "FLICK grasp" in said


def test_everyday_activity_is_read_from_a_recording_and_what_it_still_types_is_told(path, tmp_path, capsys):
    def with_everyday(samples, labels):
        day = Forearm(seed=8).play(41)
        return np.vstack([day[:-RATE], samples, day[-RATE:]]), np.r_[
            [-2] * (len(day) - RATE), labels, [-2] * RATE
        ]

    assert train("--from", labelled(tmp_path, with_everyday)) == 0
    shown = capsys.readouterr().out
    assert "41 s of everyday" in shown and "still typed" not in shown
    examples = replace(examples_of(Forearm()), everyday=Forearm(seed=8).play(1, ("grasp", 1)), flicks=(1, 24))
    said = verdict.cautions(examples, trained(), GestureSettings())
    assert "still typed grasp (1)" in said and "1 of 24 flicks" in said


def test_forgetting_needs_a_model_and_leaves_it_as_it_was(path, tmp_path):
    assert invoke(["gestures", "forget", "-p", "ann"]) == 1
    assert train("--from", labelled(tmp_path)) == 0
    learnt, person = Trained.read(arm(path), path.parent), load(path, Registry()).person
    adapted = Adapted(learnt, person)
    stream = learnt.model.stream(adapted.adaptation)
    stream.process(Forearm().play(1, ("grasp", 1)))
    adapted.accept(stream.movement)
    assert Adapted(learnt, person).adaptation.accepted == 1
    assert invoke(["gestures", "forget", "-p", "ann"]) == 0
    assert Adapted(learnt, person).adaptation.accepted == 0


@pytest.mark.parametrize(
    ("script", "span"),
    [
        ([1.2, ("grasp", 0.3), 1], (1.2, 1.5)),
        ([2, ("grasp", 0.5)], (2, 2.5)),
        ([2.5], None),
        ([("grasp", 1), 1.5], None),
        ([0.6, ("grasp", 0.3), 0.6, ("grasp", 0.3), 0.6], None),
    ],
)
def test_a_flick_is_one_clear_burst_after_rest(script, span):
    burst = find_flick(Forearm().play(*script), RATE, False)
    assert (
        burst is None
        if span is None
        else np.flatnonzero(burst)[[0, -1]] / RATE == pytest.approx(span, abs=0.06)
    )


def test_a_tired_user_may_skip_the_flicks_and_cut_the_everyday_activity_short():
    course = Course(GestureSettings(gestures=["grasp"]), signal_of(1, 10), 2, 1, 3, 120)
    course.skip()
    course.add(np.ones((130, 1)))
    assert course.cue.stage == "flick"
    course.skip()
    course.add(np.ones((80 + 200, 1)))
    course.repeat()
    course.repeat()
    course.add(np.ones((99, 1)))
    course.skip()
    everyday = course.examples().everyday
    assert course.done and len(everyday) == 300 and np.isnan(everyday).sum() == 1


def test_what_is_recorded_while_a_cue_is_being_followed_is_not_learnt():
    course = Course(GestureSettings(gestures=["grasp"], channels="2"), signal_of(2, 10), 2, 1)
    course.add(np.repeat(np.arange(15.0), 2).reshape(-1, 2))
    course.repeat()
    course.add(np.arange(90.0).reshape(-1, 2) // 2)
    found = [(x[0, 0], x[-1, 0], *set(y)) for x, y in course.examples().pieces]
    assert course.done and found == [(3, 9, 0), (13, 19, 1), (23, 29, 0), (33, 39, 1)]
