from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError
from scipy.ndimage import uniform_filter1d

import emgd_gestures
import emgd_virtual_keyboard
from emgd import EmgdError
from emgd.plugin.event import Event
from emgd.plugin.registry import Registry
from emgd.profile import store
from emgd.profile.edit import with_values
from emgd.profile.parse import load
from emgd.recordings import Writer, open_recording
from emgd.runtime.dispatch.pipeline import Detected
from emgd.runtime.dispatch.router import Router
from emgd.testing import Host, run_profile
from emgd.training import Adapted
from emgd.training.settings import USUAL
from emgd_gestures.interpreter import Gestures
from tests.support.arms import RATE, Forearm, examples_of, signal_of, trained

LONG, SHORT = 2.0, 1.0


@pytest.fixture
def host(tmp_path):
    (tmp_path / "arm.gestures").write_bytes(trained().to_bytes())
    return Host(tmp_path)


def opened(host, signal=None, **settings):
    interpreter = host.make(Gestures, **{"model": "arm.gestures"} | settings)
    interpreter.open(signal or signal_of(8))
    return interpreter


def events(interpreter, samples, size=100):
    starts = range(0, len(samples), size)
    return [
        (start + row, kind) for start in starts for row, kind in interpreter.process(samples[start:][:size])
    ]


def kinds(interpreter, samples):
    return [kind for _sample, kind in events(interpreter, samples)]


def each(*gestures, seconds=SHORT, rest=0.8):
    return Forearm(seed=5).play(1, *(step for gesture in gestures for step in ((gesture, seconds), rest)))


@pytest.mark.parametrize("method", ["default", "cda"])
def test_each_gesture_gives_one_event_at_any_block_size(host, method):
    (host.folder / "arm.gestures").write_bytes(trained(method=method).to_bytes())
    samples = each(*USUAL, seconds=1.2)
    found = events(opened(host), samples)
    assert [kind for _sample, kind in found] == list(USUAL)
    assert events(opened(host), samples, 7) == events(opened(host), samples, len(samples)) == found
    assert not host.notices


def test_an_arm_reads_only_its_own_channels(host):
    (host.folder / "right.gestures").write_bytes(trained(first=8).to_bytes())
    samples = np.hstack([each("grasp", "ulnar"), each("flexion", "release")])
    left = opened(host, signal_of(16), channels="1-8")
    right = opened(host, signal_of(16), channels="9 – 16", model="right.gestures")
    assert (kinds(left, samples), kinds(right, samples)) == (["grasp", "ulnar"], ["flexion", "release"])


def test_a_gesture_that_was_given_up_types_nothing(host):
    assert kinds(opened(host, gestures=["grasp"]), each("ulnar", "grasp")) == ["grasp"]


def test_a_movement_to_ignore_is_no_event_no_pattern_and_no_storm(host):
    interpreter = opened(host, gestures=["grasp"], ignore=["ulnar"], storm_gestures=2)
    wake = rhythm(*(("ulnar", seconds) for seconds in (LONG, LONG, SHORT, LONG)), before=1)
    assert kinds(interpreter, np.concatenate([wake, each("grasp")])) == ["grasp"] and not host.notices


def test_a_lower_tolerance_refuses_a_movement_that_was_never_taught(host):
    arm = Forearm(seed=5)
    samples = np.concatenate(
        [arm.play(1), arm.play(("grasp", 1.5)) + 0.12 * arm.play(("flexion", 1.5))[:, ::-1]]
    )
    assert kinds(opened(host), samples) == ["grasp"] and not kinds(opened(host, tolerance=1.2), samples)


def hum(x, hertz, size=150):
    return size * np.sin(2 * np.pi * hertz * np.arange(len(x)) / RATE)


def on_one(change):
    return lambda x: np.column_stack([x[:, :2], change(x[:, 2]), x[:, 3:]])


FAULTS = {
    "missing": (lambda x: x * np.nan, "missing"),
    "now and then missing": (lambda x: np.where(np.arange(len(x))[:, None] % 150, x, np.inf), ""),
    "flat": (lambda x: 0 * x + 512, "channel 1-8, the signal is flat"),
    "half flat": (lambda x: x * (np.arange(8) > 3), "channel 1-4, the signal is flat"),
    "clipped": (lambda x: np.clip(100 * x, -300, 300), "clipped"),
    "one clipped": (on_one(lambda x: np.clip(100 * x, -300, 300)), "channel 3, the signal is clipped"),
    "clipped on one side": (on_one(lambda x: np.clip(100 * x, 200, 500)), "channel 3, the signal is clipped"),
    "floating at 50 Hz": (on_one(lambda x: hum(x, 50) + x / 10), "channel 3, an electrode"),
    "floating at 60 Hz": (lambda x: hum(x, 60, 900)[:, None] + x, "come off"),
    "wild": (on_one(lambda x: np.random.default_rng(0).normal(0, 5000, len(x))), "come off"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_faulty_signal_never_types_and_the_arm_works_again_after_it(host, fault):
    spoil, told = FAULTS[fault]
    arm, interpreter = Forearm(seed=3), opened(host, hold_ms=250)
    # The gesture that is under way as the fault ends is not known to be meant either.
    faulty = spoil(arm.play(0.8, ("radial", 1), 0.8, ("radial", 0.5)))
    samples = np.concatenate([arm.play(1.01), faulty, arm.play(("radial", 1), 1, ("grasp", 1))])
    assert kinds(interpreter, samples) == ["grasp"] and not interpreter.fault
    assert told in "".join(host.notices) and len(host.notices) <= 1


def test_a_band_that_is_off_tells_the_engine_so_that_it_calls(host):
    kinds(interpreter := opened(host), np.zeros((3 * RATE, 8)))
    assert "flat" in interpreter.fault and emgd_gestures.EMGD_API >= 3


@pytest.mark.parametrize("early", [1, 4, 12])
def test_a_sudden_start_is_not_taken_for_clipping(host, early):
    """Its first samples all go one way, which leaves the rest before them at the window's lowest value."""
    samples = each("grasp")
    samples[RATE - early : RATE, samples.std(axis=0).argmax()] = 900
    assert kinds(opened(host), samples) == ["grasp"]


@pytest.mark.parametrize("channel", range(8))
def test_one_dead_channel_types_nothing_wrong(host, channel):
    samples = each("grasp")
    samples[RATE // 2 :, channel] = 0
    found = kinds(opened(host), samples)
    assert found == ["grasp"] or (not found and "flat" in host.notices[0])


@pytest.mark.parametrize("level", [0, 90, 1023])
def test_an_envelope_that_is_dead_or_stuck_types_nothing(host, level):
    def smooth(x):
        return 10 + uniform_filter1d(np.abs(x), 25, axis=0)

    examples = examples_of(Forearm())
    examples = replace(examples, pieces=[(smooth(x), y) for x, y in examples.pieces])
    settings = Gestures.Settings(envelope=True, method="cda")
    (host.folder / "arm.gestures").write_bytes(examples.learn(settings).to_bytes())
    stuck = smooth(each("ulnar"))
    stuck[RATE // 2 :] = level
    samples = np.concatenate([stuck, smooth(each("grasp", seconds=1.2))])
    assert kinds(opened(host, envelope=True), samples) == ["grasp"] and host.notices


def test_a_storm_is_cut_short_until_it_ends(host):
    interpreter = opened(host, storm_gestures=3)
    assert kinds(interpreter, each(*["grasp"] * 10)) == ["grasp"] * 3
    assert "too fast" in host.notices[0]
    assert kinds(interpreter, np.concatenate([Forearm().play(3), each("ulnar")])) == ["ulnar"]


def test_work_that_types_nothing_is_told_and_typing_or_holding_is_not(host):
    interpreter, arm = opened(host), Forearm(seed=4)
    assert len(kinds(interpreter, each(*USUAL[:4], seconds=2.5))) == 4 and not host.told
    work = arm.play(("grasp", 6)) + arm.play(("flexion", 6))[:, ::-1]
    assert not kinds(interpreter, work) and host.told == [{"busy": True}]


def test_accepted_gestures_are_kept_for_the_person_until_they_are_forgotten(host):
    def accept(interpreter, *gestures):
        numbers = [details["number"] for _row, _kind, details in interpreter.process(each(*gestures))]
        interpreter.hear({"accepted": {"gestures": [*numbers[1:], "x", 0], "other": numbers}})
        interpreter.process(Forearm().play(0.2))
        return Adapted(trained(), interpreter.context.person)

    interpreter = opened(host, adapt=True)
    assert accept(interpreter, "grasp", "ulnar", "radial").adaptation.accepted == 2
    adapted = accept(interpreter := opened(host, adapt=True), "grasp", "ulnar")
    assert adapted.adaptation.accepted == 3
    adapted.forget()
    assert adapted.outdated and accept(interpreter, "grasp", "ulnar").adaptation.accepted == 1
    [file] = interpreter.context.person.folder("gestures").iterdir()
    file.write_bytes(file.read_bytes()[:99])
    assert accept(opened(host, adapt=True), "grasp", "ulnar").adaptation.accepted == 1


def acts_of(host, samples, **keyboard):
    """What the template `armband` does, with a letter for each gesture."""
    text = store.templates()["armband"].read_text(encoding="utf-8")
    text = with_values(text, ("interpreters", "arm"), {"model": "arm.gestures"})
    text = with_values(
        text, ("outputs", "virtual_keyboard"), {"map": "rows.toml", "prediction": False} | keyboard
    )
    fingers = [f"arm.{name}" for name in USUAL]
    (host.folder / "rows.toml").write_text(
        f'version = 1\nmethod = "rows"\nfingers = {fingers}\n[rows]\nhome = {list("abcdefgh")}\n'
    )
    with Writer(host.folder / "day.csv", signal_of(8)) as writer:
        writer.write(samples)
    sent = run_profile(
        text, emgd_virtual_keyboard, recording=open_recording(host.folder / "day.csv"), folder=host.folder
    ).sent
    acts = [arguments.get("text") or arguments.get("key") or name for name, arguments in sent]
    return [act for act in acts if act != "virtual_keyboard.gesture"]


@pytest.mark.parametrize(
    ("lengths", "act", "locked"),
    [((LONG, LONG, SHORT, LONG), "daemon.pause", False), ((LONG, LONG, LONG, SHORT), "speech.alarm", True)],
)
def test_a_rhythm_is_taken_back_before_it_acts_and_works_while_locked(host, lengths, act, locked):
    samples = np.concatenate([each("flexion"), rhythm(*(("ulnar", seconds) for seconds in lengths))])
    typed = [] if locked else [*"dddd", *["backspace"] * 4]
    assert acts_of(host, samples, lock_after=3.5 if locked else 120) == ["a", *typed, act]


def rhythm(*steps, before=4, after=3):
    return Forearm(seed=2).play(before, *(part for step in steps for part in (step, 0.8)), after)


@pytest.mark.parametrize(
    ("steps", "pattern"),
    [
        ([("ulnar", s) for s in (LONG, LONG, SHORT, LONG)], ["wake"]),
        ([("grasp", s) for s in (LONG, LONG, LONG, SHORT)], ["help"]),
        ([("ulnar", LONG), ("ulnar", LONG), ("grasp", SHORT), ("ulnar", LONG)], []),
        ([("ulnar", s) for s in (SHORT, LONG, LONG, SHORT, LONG)], []),
        ([("ulnar", s) for s in (LONG, LONG, SHORT, LONG, SHORT)], []),
    ],
)
def test_a_pattern_is_one_gesture_in_its_rhythm_and_nothing_more(host, steps, pattern):
    interpreter = opened(host, patterns={"help": "long long long short"})
    kinds(interpreter, each("flexion"))
    assert kinds(interpreter, rhythm(*steps)) == [gesture for gesture, _seconds in steps] + pattern
    assert host.told == [{"rhythm": 4, "gesture": steps[0][0]}] * len(pattern)


@pytest.mark.parametrize(
    ("template", "arm"), [("armband", "arm"), ("two-arms", "left"), ("two-arms", "right")]
)
def test_the_templates_pause_wake_and_call_by_muscle(template, arm):
    router = Router(load(store.templates()[template], Registry()))

    def action(kind):
        binding = router.route(Detected(Event(arm, kind, 0, 0, 0))).binding
        if binding and binding.output == "daemon":
            router.apply(binding)
        return binding and binding.name

    assert [action(kind) for kind in ("wake", "grasp", "help", "wake", "grasp")] == [
        "daemon.pause", None, "speech.alarm", "daemon.wake", "virtual_keyboard.gesture",
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("settings", "signal", "said"),
    [
        ({"model": ""}, None, "not trained"),
        ({"model": "gone.gestures"}, None, "missing"),
        ({"model": "."}, None, "missing"),
        ({"gestures": ["grasp", "pinch"]}, None, "not taught pinch"),
        ({"ignore": ["lift"]}, None, "not taught lift"),
        ({"model": "x" * 400}, None, "missing"),
        ({"envelope": True}, None, "envelope"),
        ({}, signal_of(8, 1000), "500 Hz and the signal has 1000 Hz"),
        ({}, signal_of(10), "channels 1-8, not 1-10"),
        ({"channels": [2, 1, 3, 4, 5, 6, 7, 8]}, None, "not 2, 1, 3-8"),
    ],
)
def test_a_model_that_does_not_fit_says_how_to_train(host, settings, signal, said):
    with pytest.raises(EmgdError, match=f"{said}.*emgd gestures train"):
        opened(host, signal, **settings)


def without_a_map(whole):
    assessment = replace(whole.model.assessment, points=np.empty((0, 2)), point_labels=())
    return replace(whole, model=replace(whole.model, assessment=assessment))


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (lambda data: b"", "no gesture model"),
        (lambda data: b"\x80\x04pickle.", "no gesture model"),
        (lambda data: data[:-9], "damaged"),
        (lambda data: data.replace(b'"grasp"', b'"grasp", "more"', 1), "damaged"),
        (lambda data: data.replace(b'"grasp"', rb'"\u001b[2J<img src=x>"', 1), "damaged"),
        (lambda data: data.replace(b'"grasp"', b'"ulnar"', 1), "damaged"),
        (lambda data: without_a_map(trained()).to_bytes(), "damaged"),
        (lambda data: data.replace(b'"version": 1', b'"version": 2', 1), "update emgd"),
    ],
)
def test_a_damaged_model_is_refused_in_a_line_that_names_it(host, damage, said):
    path = host.folder / "arm.gestures"
    path.write_bytes(damage(path.read_bytes()))
    [finding] = host.make(Gestures, model="arm.gestures").check()
    assert finding.state == "problem" and said in finding.detail and str(path) in finding.detail


def test_a_replaced_file_is_taken_up_and_a_removed_or_damaged_one_is_not_missed(host):
    interpreter, path = opened(host), host.folder / "arm.gestures"
    path.unlink()
    assert kinds(interpreter, each("flexion")) == ["flexion"]
    path.write_bytes(trained().to_bytes()[:2000])
    assert kinds(interpreter, each("ulnar")) == ["ulnar"]
    assert ["earlier model" in notice for notice in host.notices] == [True]
    path.write_bytes(trained(USUAL[::-1]).to_bytes())
    assert kinds(interpreter, np.concatenate([Forearm().play(1), each("flexion")])) == ["grasp"]


@pytest.mark.parametrize(
    "settings",
    [
        {"gestures": ["a", "a"]},
        {"gestures": ["rest"]},
        {"gestures": ["two words"]},
        {"ignore": ["grasp"]},
        {"channels": "0-7"},
        {"channels": "1-4, 4"},
        {"channels": "8-1"},
        {"patterns": {"grasp": "long long"}},
        {"patterns": {"help": "long long short long"}},
        {"hold_ms": 2000},
    ],
)
def test_settings_that_cannot_work_are_refused(settings):
    with pytest.raises(ValidationError):
        Gestures.Settings(**settings)
