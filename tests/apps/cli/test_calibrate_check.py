"""`emgd calibrate` tries what it learned on fresh contractions, and only warns."""

from contextlib import nullcontext
from types import SimpleNamespace

import pytest
import tomli

from emgd.apps.cli.app import invoke
from emgd.runtime.dispatch.block import Block
from tests.support.daemon import write_profile
from tests.support.shoulders import SIGNAL, Shoulders, simulated

PROFILE = 'version = 1\n[devices.body]\nplugin = "simulator"\n[sites.arm]\ndevice = "body"\n'


@pytest.mark.parametrize(
    ("in_check", "verdict"),
    [
        (lambda asked, count: asked, "arm: In the check, each contraction pressed"),
        (lambda asked, count: False, "arm: Warning: in the check, 3 of the last three"),
        (lambda asked, count: asked or count == 26, "arm: Warning: in the check, it pressed when no"),
        (lambda asked, count: None, "arm: Warning: the signal ended"),
    ],
)
def test_it_gives_its_verdict_and_saves_either_way(in_check, verdict, monkeypatch, capsys):
    path, body = write_profile("mine", PROFILE), Shoulders(simulated(1), simulated(2))
    seen = SimpleNamespace(text="", count=0)

    def read(timeout_s):
        seen.text += capsys.readouterr().out
        tense = seen.text.rpartition("\n")[2].startswith("TENSE")
        if "Now the check" in seen.text:
            seen.count += 1
            tense = in_check(tense, seen.count)
        return None if tense is None else Block(SIGNAL, body.emit(250, left=float(tense)), 0)

    monkeypatch.setattr("emgd.client.feed.Feed", lambda *_: nullcontext(SimpleNamespace(read=read)))
    assert invoke(["calibrate"]) == 0
    assert verdict in capsys.readouterr().out
    assert tomli.loads(path.read_text())["sites"]["arm"]["on"] > 0
