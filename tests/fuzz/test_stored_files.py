"""The files that emgd keeps for itself. None that is damaged may keep it from starting."""

import io
import json
import traceback
import zlib
from datetime import date
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from emgd import EmgdError, Person, data_folder
from emgd.apps.editor.instance import next_request
from emgd.boards import PhraseBank
from emgd.gestures import GestureModel, ModelFileError
from emgd.prediction import base
from emgd.prediction.history import History
from emgd.profile import store
from emgd.runtime.daemon.usage_file import UsageFile
from emgd.runtime.workers.held import Held, notes
from emgd.system.folders import run_folder
from emgd.testing import Host
from emgd.training.settings import GestureSettings
from emgd.training.trained import Trained
from emgd_desktop import routes
from emgd_desktop.keyboard import Keyboard
from emgd_desktop.routes import portal_session
from emgd_english import sphinx
from emgd_scanning.preferences import PreferenceFile, Preferences
from emgd_scanning.said import Said
from emgd_scanning.settings import ScanningSettings
from emgd_serial import usb
from tests.support.arms import signal_of, trained
from tests.support.fuzz import damaged, mistyped, or_one_line, spoilt_json

NAMES = st.text(max_size=8)
TOO_DEEP = b"[" * 100_000
DAY = date(2025, 3, 1)


def put(path, data):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    return path


@cache
def model_file(kind):
    return (Path(__file__).parents[1] / "gestures" / "format_1" / f"{kind}.gestures").read_bytes()


@given(st.sampled_from(["cda", "default", "envelope"]), st.data())
def test_a_gesture_model_with_a_true_checksum(kind, data):
    whole = model_file(kind)[:-4]
    end = 24 + int.from_bytes(whole[20:24], "little")
    headers = spoilt_json(json.loads(whole[24:end]))
    body = data.draw(
        damaged(whole, end + 400)
        | headers.map(lambda header: whole[:20] + len(header).to_bytes(4, "little") + header + whole[end:])
    )
    with or_one_line(kind=ModelFileError):
        model = GestureModel.from_bytes(body + zlib.crc32(body).to_bytes(4, "little"))
        signal = np.random.default_rng(0).normal(size=(round(0.4 * model.rate), model.channels))
        assert {decision.label for decision in model.stream().process(signal)} <= {*model.labels, None}


@given(st.data())
def test_what_a_model_was_trained_on(tmp_path, data):
    header, _, model = trained(("a", "b"), method="cda").to_bytes().partition(b"\n")
    path = put(tmp_path / "model", data.draw(spoilt_json(json.loads(header))) + b"\n" + model)
    with or_one_line(path):
        found = Trained.read(GestureSettings(gestures=("a", "b"), model=path.name), tmp_path, signal_of(8))
        assert found.columns == tuple(range(8)) and np.isfinite([found.quiet, found.loudest]).all()


@given(st.sets(NAMES), st.sets(NAMES))
def test_what_is_held_reads_back(tmp_path, first, then):
    held = Held("keys", "keyboard", {}, tmp_path)
    for items in (first, then):
        held.clear()
        held |= items
        assert set(Held("keys", "keyboard", {}, tmp_path)) == items
        assert [set(note["held"]) for note in notes()] == [items] * bool(items)


HELD = {"version": 1, "output": "keys", "plugin": "keyboard", "settings": {}, "folder": "/", "held": ["a"]}


@given(spoilt_json(HELD))
@example(TOO_DEEP)
@example(b'{"held": 0}')
@example(b'{"held": ["a", 1, []]}')
def test_a_note_of_what_is_held(tmp_path, data):
    Held("keys", "keyboard", {}, tmp_path)
    [path] = run_folder().glob("held-*.json")
    path.write_bytes(data)
    assert all(note["held"] for note in notes())
    held = Held("keys", "keyboard", {}, tmp_path)
    held.add("b")
    assert all(isinstance(item, str) for item in held)
    assert [note["held"] for note in notes()] == [list(held)]


@given(mistyped("keyboard x11 30"))
@example("keyboard x11")
@example("keyboard x11 ²")
def test_a_damaged_entry_keeps_no_other_key_down(tmp_path, monkeypatch, entry):
    sent = []
    route = SimpleNamespace(name="x11", key=lambda *stroke: sent.append(stroke), open=list)
    monkeypatch.setattr(routes, "choose", lambda _: lambda *_: route)
    keyboard = Host(tmp_path).make(Keyboard)
    keyboard.open()
    keyboard.context.held.update({entry, "keyboard x11 57"})
    keyboard.release_all()
    assert (57, False) in sent and not [
        each for each in keyboard.context.held if each.startswith("keyboard ")
    ]


@given(spoilt_json({"version": 1, "profile": "/a/b.toml", "live": True}))
@example(TOO_DEEP)
def test_the_choice_of_profile(tmp_path, data):
    put(data_folder("daemon") / "current.json", data)
    assert store.for_login() is None
    store.make_current(tmp_path / "a.toml", live=True)
    assert store.chosen() == tmp_path / "a.toml"


@given(spoilt_json({"profile": "a", "calibrate": True, "recording": "b.csv", "rate": 500.0}))
@example(TOO_DEEP)
def test_a_request_to_the_editor_is_taken_once(data):
    put(run_folder() / "editor-request.json", data)
    if request := next_request():
        assert json.dumps(json.loads(data), sort_keys=True) == json.dumps(
            {name: getattr(request, name) for name in json.loads(data)}, sort_keys=True
        )
    assert next_request() is None


@given(spoilt_json({"version": 1, "restore_token": "abc"}))
@example(TOO_DEEP)
def test_the_portals_token(data):
    put(data_folder("desktop") / "portal.json", data)
    assert portal_session.recall().get("version", 1) == 1


@given(spoilt_json({"version": 1, "port": "COM3", "usb": "2341:0043", "twin": False}))
@example(TOO_DEEP)
def test_a_remembered_usb_identity(tmp_path, monkeypatch, data):
    monkeypatch.setattr(usb, "listed", lambda: [usb.Listed("COM3", "", "2341:0043")])
    finder = usb.Finder("COM3", None, tmp_path)
    finder.remember("COM3")
    [path] = tmp_path.glob("port-*.json")
    path.write_bytes(data)
    assert finder.find() == "COM3"


@given(spoilt_json({"version": 1, "days": {"2025-03-01": {"presses": {"arm": 3}}}}))
@example(TOO_DEEP)
def test_daily_use_goes_on_beside_a_damaged_file(tmp_path, data):
    usage_file = UsageFile(tmp_path / "a.toml")
    put(usage_file.files[0], data)
    usage_file.files[1].unlink(missing_ok=True)
    _, problems = usage_file.read()
    usage_file.add({DAY: {"new": {"arm": 2}}})
    assert usage_file.read()[0][DAY]["new"] == {"arm": 2}
    assert not problems or usage_file.files[0].read_bytes() == data


@given(spoilt_json({"version": 1, "profile": "b.toml"}))
@example(TOO_DEEP)
def test_daily_use_of_a_renamed_profile(tmp_path, data):
    usage_file = UsageFile(tmp_path / "a.toml")
    usage_file.move_to(tmp_path / "b.toml")
    [path] = data_folder("daily-use").glob("*.moved.json")
    path.write_bytes(data)
    usage_file.add({DAY: {"presses": {"arm": 2}}})
    assert list(path.parent.glob("*.1.json"))


@given(st.floats(0.1, 30), st.lists(st.text('aé筋"\\ ', min_size=1), max_size=9), st.data())
def test_scanning_preferences(tmp_path, step, phrases, data):
    (path := tmp_path / "preferences.json").unlink(missing_ok=True)
    file = PreferenceFile(tmp_path, "keys", settings := ScanningSettings())
    file.save(chosen := Preferences(step=step, place=settings.place, phrases=phrases, private=True))
    assert file.load() == chosen
    path.write_bytes(data.draw(spoilt_json(json.loads(path.read_bytes()))))
    with or_one_line(path):
        assert 0.1 <= file.load().step <= 30


@given(st.data())
def test_scanning_phrases_and_history(tmp_path, data):
    person = Person(home=tmp_path)
    paths = [tmp_path / "phrases/en.json", tmp_path / "scanning/said.json"]
    for path in paths:
        path.unlink(missing_ok=True)
    PhraseBank(person, "en").add("Tea, please")
    Said(person).add("Tea, please")
    for path, change in zip(paths, (PhraseBank(person, "en").add, Said(person).add), strict=True):
        path.write_bytes(data.draw(spoilt_json(json.loads(path.read_bytes()))))
        with or_one_line(path):
            change("Cake")
            assert "Cake" in path.read_text(encoding="utf-8")


def learned(tmp_path):
    if not (whole := tmp_path / "whole").exists():
        History(whole).learn([("en", "good morning"), ("ja", "おはよう")])
    return whole.read_bytes()


@given(st.lists(st.tuples(st.integers(0, 999), st.integers(0, 255)), max_size=3))
def test_learned_words(tmp_path, edits):
    content = np.frombuffer(learned(tmp_path), np.uint8).copy()
    used = np.flatnonzero(content)  # its pages are mostly empty
    for at, byte in edits:
        content[used[at % len(used)]] = byte
    history = History(put(tmp_path / "learned", content.tobytes()))
    for use in (history.revision, lambda: " ".join(history.messages("en")), lambda: history.forget(["good"])):
        with or_one_line(history.path):
            use()


@pytest.mark.parametrize(
    ("old", "new"), [(b"morning", b"morn\xb0ng"), (b"PRIMARY", b"PRIM \xb0Y"), (b"text TEXT", b"test TEXT")]
)
def test_damaged_learned_words_are_called_so_and_never_quoted(tmp_path, old, new):
    history = History(put(tmp_path / "learned", learned(tmp_path).replace(old, new)))
    with pytest.raises(EmgdError, match="the learned words are damaged") as refusal:
        list(history.messages("en"))
    assert "good morn" not in "".join(traceback.format_exception(refusal.value))


np.save(ARRAY := io.BytesIO(), np.arange(20, dtype=np.uint16))


@given(damaged(ARRAY.getvalue()))
@example(ARRAY.getvalue().replace(b"}", b"\0"))
def test_a_cached_language_model_is_opened_or_passed_over(tmp_path, content):
    home = tmp_path / base._name("en")
    put(home / "contents", b"words")
    put(home / "words.npy", content)
    arrays = base.cached("en", tmp_path)
    assert arrays is None or arrays["words"].nbytes <= len(content)


@given(st.lists(st.integers(1, 25), min_size=1, max_size=4), st.integers(0, 9), st.data())
def test_the_language_models_packed_records_read_back(widths, start, data):
    records = data.draw(st.lists(st.tuples(*(st.integers(0, 2**n - 1) for n in widths)), min_size=1))
    bits = "".join(
        f"{n:0{width}b}"[::-1] for record in records for n, width in zip(record, widths, strict=True)
    )
    packed = bytes(start) + int(bits[::-1], 2).to_bytes((len(bits) + 7) // 8 + 8, "little")
    fields, end = sphinx._unpack(packed, start, len(records) - 1, widths)
    assert list(zip(*fields, strict=True)) == records and end == len(packed)
