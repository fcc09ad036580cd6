import json
import pickle
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest

from emgd.gestures import MAX_MODEL_BYTES, GestureModel, Keys, ModelFileError, tuning
from tests.benchmarks.gesture_people import EVERYONE, picked
from tests.gestures.test_gesture_intent import flicks


def sealed(body):
    return body + zlib.crc32(body).to_bytes(4, "little")


def test_a_stored_model_decides_alike(any_kind):
    model, arm = any_kind
    copy, signal = GestureModel.from_bytes(model.to_bytes()), arm.make(0, 5)
    assert copy.assessment == model.assessment
    assert copy.stream().process(signal) == model.stream().process(signal)


def test_format_1_still_opens(any_kind):
    """These files were trained on the simulated arm. They must never be replaced."""
    model, arm = any_kind
    name = "envelope" if model.envelope else model.method
    old = GestureModel.from_bytes((Path(__file__).parent / "format_1" / f"{name}.gestures").read_bytes())
    assert [old.stream().process(arm.make(k))[-1].label for k in old.labels] == [0, 2, 5, 7]


def test_a_newer_format_is_refused(models):
    data = models["cda"].to_bytes()
    with pytest.raises(ModelFileError, match="update emgd"):
        GestureModel.from_bytes(sealed(data[:16] + struct.pack("<I", 2) + data[20:-4]))


def test_damage_is_refused(models):
    data = models["cda"].to_bytes()
    flipped = [data[:at] + bytes([data[at] ^ 4]) + data[at + 1 :] for at in range(0, len(data), 37)]
    huge = sealed(data[:-4] + bytes(MAX_MODEL_BYTES))
    for bad in [
        b"",
        pickle.dumps(models["cda"].assessment),
        data[:30],
        data[:-1],
        data + b"\n",
        huge,
        *flipped,
    ]:
        with pytest.raises(ModelFileError):
            GestureModel.from_bytes(bad)


@pytest.mark.parametrize(
    "header",
    [
        b"[]",
        b"\xff",
        b"[" * 60_000,
        b'{"words": {}, "shapes": {}}',
        b'{"words": {}, "shapes": {"a": [1e99, -1]}}',
    ],
    ids=range(5),
)
def test_a_false_header_is_refused(models, header):
    with pytest.raises(ModelFileError):
        GestureModel.from_bytes(
            sealed(models["cda"].to_bytes()[:20] + struct.pack("<I", len(header)) + header)
        )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("value", [np.nan, 0, -1, 20, 1e6, 1e30])
def test_false_numbers_are_refused_or_harmless(any_kind, value):
    model, arm = any_kind
    data, signal = model.to_bytes(), arm.make(2, seconds=0.35)
    start = 24 + struct.unpack_from("<I", data, 20)[0]
    for shape in json.loads(data[24:start])["shapes"].values():
        count = int(np.prod(shape))
        forged = data[:start] + np.full(count, value, "<f8").tobytes() + data[start + 8 * count : -4]
        start += 8 * count
        try:
            opened = GestureModel.from_bytes(sealed(forged))
        except ModelFileError:
            continue
        decisions = opened.stream().process(signal[:, np.arange(opened.channels) % 8])
        assert all(sum(decision.chances) == pytest.approx(1) for decision in decisions)


def test_format_1_with_everyday_activity_and_an_adaptation_still_opens(arm):
    """These too must never be replaced."""
    folder = Path(__file__).parent / "format_1"
    model = GestureModel.from_bytes((folder / "everyday.gestures").read_bytes())
    adaptation = model.adaptation((folder / "everyday.adapted").read_bytes())
    assert (model.hold, model.everyday, adaptation.accepted) == (0.1, 10, 1)
    keys = Keys(model.stream(adaptation)).process(flicks(arm, 7, 2))
    assert [key.label for key in keys] == [7, 2]


def test_a_stored_model_keeps_the_constants_it_was_trained_with(any_kind, monkeypatch):
    model, arm = any_kind
    data, signal = model.to_bytes(), arm.make(0, 5)
    before = model.stream().process(signal)
    monkeypatch.setattr(tuning, "CHOSEN", tuning.Tuning(taper_rise=0.3, sharpness=2, outlier=1))
    assert GestureModel.from_bytes(data).stream().process(signal) == before


def test_the_shipped_constants_are_those_that_the_benchmark_picked():
    assert picked(EVERYONE) == tuning.CHOSEN
