import json

import edfio
import numpy as np
import pytest

from emgd import Signal
from emgd.apps.cli.app import invoke
from emgd.recordings import Writer, open_recording
from tests.support.daemon import write_profile
from tests.support.reports import profile
from tests.support.sites import emg


@pytest.mark.parametrize("ending", ["edf", "bdf"])
def test_the_annotations_are_the_events_that_the_file_replays_to(tmp_path, capsys, monkeypatch, ending):
    monkeypatch.setattr("emgd_replay.device.Replay.read", lambda self: self._next_block())
    monkeypatch.setattr("emgd.runtime.workers.freshness.Freshness.admit", lambda *_: True)
    samples = emg(6.3, [(2, 2.4), (4, 5.5)])
    samples[3000:3100] = np.nan
    with Writer(source := tmp_path / "source.csv", Signal(1000, ("1",), ("",))) as writer:
        writer.write(samples[:, None])
    write_profile("mine", profile().text.replace('"simulator"', f'"replay"\nfile = "{source.as_posix()}"'))
    file = tmp_path / f"a.{ending}"
    assert invoke(["record", str(file), "--seconds", "6.25"]) == 0
    capsys.readouterr()
    assert invoke(["replay", str(file), "--json"]) == 0
    events = sorted(
        (each["t"], each["event"]) for each in map(json.loads, capsys.readouterr().out.splitlines())
    )
    notes = getattr(edfio, f"read_{ending}")(file).annotations
    assert sorted((round(note.onset, 3), note.text) for note in notes if "BAD" not in note.text) == events
    assert [name for _, name in events].count("arm.press") == 2


def test_a_profile_with_no_site_records_all_the_same(tmp_path, capsys):
    write_profile("mine", "version = 1\n[devices.simulator]")
    assert invoke(["record", str(tmp_path / "a.edf"), "--seconds", "0.2"]) == 0
    assert "No events will be noted" in capsys.readouterr().err
    assert len(open_recording(tmp_path / "a.edf").read()) == 200
