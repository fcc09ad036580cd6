"""The editor's logic, without Qt."""

import subprocess
import sys
import threading

import numpy as np
import pytest

from emgd import EmgdError, Signal
from emgd.apps.editor.instance import Request, next_request, only_editor
from emgd.apps.editor.model import changes
from emgd.apps.editor.model.document import Document
from emgd.apps.editor.model.monitor import Monitor
from emgd.apps.editor.model.quality import judge, spectrum
from emgd.profile import store
from emgd.runtime.dispatch.block import Block, gap
from emgd.runtime.dispatch.pipeline import Pipeline
from emgd_simulator.muscle import Muscle
from tests.support.sensor import counts
from tests.support.witness import wait_until

SIGNAL = Signal(1000, ("1",), ("",), (0, 1023))
SITE, DEFAULT = ("sites", "forearm"), ("modes", "default")
STRANGER = '\n[outputs.lamp]  # at home only\ncolour = "red"\n\n[always]\n"forearm.hold" = "lamp.on"\n'


def test_the_model_imports_no_qt():
    code = "import sys, emgd.apps.editor.model.sensors, emgd.apps.editor.model.changes; print('PySide6' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


def test_undo_redo_and_dirty(document):
    first = document.text
    document.set(SITE, {"caution": 0.9})
    document.set(SITE, {"caution": 0.9})
    assert document.dirty and document.profile.sites["forearm"].caution == 0.9
    document.undo()
    assert document.text == first and not document.dirty and not document.can_undo
    document.redo()
    document.save()
    assert not document.dirty and store.history(document.path)[0].read_text() == first
    document.undo()
    assert document.dirty


def test_a_change_by_someone_else_is_followed_or_else_defended(document, path):
    path.write_text(document.text + "# one\n")
    document.follow_file()
    assert document.text.endswith("# one\n")
    document.set(SITE, {"caution": 0.9})
    path.write_text(theirs := document.saved + "# two\n")
    document.follow_file()
    with pytest.raises(store.ChangedMeanwhile):
        document.save()
    assert path.read_text() == theirs
    document.save(overwrite=True)
    assert "caution = 0.9" in path.read_text() and store.history(path)[0].read_text() == theirs


def test_a_new_profile_does_not_replace_one_that_appeared(path, registry):
    with pytest.raises(store.ChangedMeanwhile):
        Document(path, "version = 1\n", registry).save()


def test_a_missing_plugin_is_named_worked_around_and_kept(document, path):
    document.replace(document.text + STRANGER)
    assert "no plugin 'lamp' is installed" in document.parsed.problem
    assert list(document.profile.bindings("default")) == ["forearm.press"]
    changes.move_threshold(document, "forearm", "on", 30)
    document.save()
    assert path.read_text().endswith(STRANGER)
    changes.remove_faulty_part(document)
    assert not document.parsed.problem and "lamp" not in document.text


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("channel = 1", "channel = 1\ncaution = 7"),
        ("channel = 1", "channel = 1\ncuation = 0.5"),
        ("[modes.default]", '[modes.default]\nforearm.tpa = "mouse.right"'),
        ("[modes.default]", '[modes.default]\n"forearm.tap" = { action = "mouse.click", button = 4 }'),
        ("version = 1", "version = 1\ninterpreters = 3"),
    ],
)
def test_a_slip_is_mended_by_removing_only_that(document, old, new):
    good = document.parsed.tables
    document.replace(document.text.replace(old, new))
    assert document.parsed.problem and document.profile.sites["forearm"].calibration
    changes.remove_faulty_part(document)
    assert document.parsed.tables == good


def test_thresholds_cannot_be_moved_into_an_unusable_order(document):
    for which, value in (("on", -5), ("off", 500), ("off", 0)):
        changes.move_threshold(document, "forearm", which, value)
        assert not document.parsed.problem


def test_a_binding_brings_its_output_and_takes_it_away_again(document):
    changes.bind(document, DEFAULT, "forearm.press", {"action": "scanning.select"})
    changes.bind(document, DEFAULT, "forearm.press", {"action": "keyboard.press", "key": "a"})
    assert list(document.profile.outputs) == ["mouse", "keyboard"]


def test_removing_a_device_takes_what_needs_it(document):
    changes.remove(document, "devices", "arm")
    assert not document.parsed.problem and "forearm" not in document.text
    document.undo()
    assert not document.dirty


def test_the_monitor_gives_the_daemons_events(document):
    muscle = Muscle(1000, 3)
    samples = counts(np.vstack([muscle.emit(n, e) for n, e in [(1500, 0), (300, 0.6)] * 3 + [(900, 0)]]))
    monitor = Monitor("arm", SIGNAL)
    monitor.adopt(document.profile)
    seen = [r for part in np.array_split(samples, 41) for r in monitor.add([Block(SIGNAL, part, 0)])]
    wanted = [d.event for d in Pipeline(document.profile, "arm", SIGNAL).process(samples, 0)]
    assert [(r.event.kind, r.event.t) for r in seen] == [(e.kind, e.t) for e in wanted if e.kind != "single"]
    assert [r.binding.name for r in seen if r.binding] == ["mouse.click"] * 3
    monitor.add([gap(SIGNAL, 0)])
    assert monitor.traces["forearm"].site.fault


@pytest.mark.parametrize(
    ("spoil", "tone", "word"),
    [
        (lambda x: x, "good", "good"),
        (lambda x: x * 0 + 5, "problem", "flat"),
        (lambda x: np.clip((x - 512) * 900, 0, 1023), "problem", "clipped"),
        (lambda x: np.where(x > 513, np.nan, x), "problem", "lost"),
        (lambda x: x + 30 * np.sin(np.arange(3000)[:, None] * np.pi / 10), "warning", "hum"),
    ],
)
def test_verdicts(spoil, tone, word):
    samples = spoil(counts(Muscle(1000, 0).emit(3000, 0)))
    verdict = judge(samples, SIGNAL, envelope=False)
    assert verdict.tone == tone and word in verdict.text
    if word == "hum":
        frequencies, decibels = spectrum(samples[:, 0], 1000)
        assert frequencies[decibels.argmax()] == 50


def test_a_second_editor_hands_over_its_request():
    request, outcome = Request("some.toml", calibrate=True), []

    def second():
        with only_editor(request) as first:
            outcome.append(first)

    with only_editor(Request()) as first:
        (thread := threading.Thread(target=second)).start()
        assert first and wait_until(next_request) == request
        thread.join()
        with pytest.raises(EmgdError, match="does not answer"), only_editor(request, patience_s=0):
            pass
    second()
    assert outcome == [False, True]
