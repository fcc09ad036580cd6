"""Finger Braille from pseudo-terminals, through the templates and `emgd run`, into a real window."""

import re
import time

import numpy as np
import tomlkit

from emgd.profile import store
from emgd_braille.demo.hands import perform
from tests.support import braille
from tests.support.daemon import Daemon, write_profile
from tests.support.sensor import PtySensor, counts

CELLS = ["45", "16", "6", "136", "356"]
TEXT = "ぎゃぱん"


def profile(**sensors):
    """Both templates in one, so that one daemon serves."""
    typing, prosody = (
        tomlkit.loads(store.templates()[n].read_text()) for n in ("braille-fingers", "braille")
    )
    typing = typing.unwrap()
    typing["devices"] |= {name: prosody["devices"]["receiver"].unwrap() for name in ("left", "right")}
    typing["interpreters"]["arms"] = prosody["interpreters"]["hands"].unwrap() | {"device": ["left", "right"]}
    for name, sensor in sensors.items():
        typing["devices"][name]["port"] = sensor.port
    return tomlkit.dumps(typing)


def test_strokes_from_two_receivers_and_kana_from_six_fingers(tmp_path, display, witness, home):
    arms, spans, _ = braille.trial(braille.simulated(ratio=40), count=8, lead_s=0.5)
    arms, fingers = np.rint(512 + arms / 2), counts(perform([CELLS], "321456")[1000:] * 2)
    with (
        PtySensor(tmp_path, channels=2, name="left") as left,
        PtySensor(tmp_path, channels=2, name="right", seed=1) as right,
        PtySensor(tmp_path, channels=6, name="six") as six,
    ):
        write_profile("mine", profile(left=left, right=right, sensors=six))
        with Daemon("--profile", "mine", env=display.env) as daemon:
            parts = ("interpreters", "outputs")
            daemon.wait_for(lambda s: [p["state"] for k in parts for p in s[k].values()] == ["ready"] * 4)
            six.rest(1)
            deadline, strokes = time.monotonic() + 90, []
            # A loaded machine may stall a sensor, which rightly loses strokes.
            while not (witness.text.endswith(TEXT) and len(strokes) == len(spans)):
                assert time.monotonic() < deadline, (witness.text, strokes, daemon.notices)
                before = len(daemon.named("arms.stroke"))
                left.play(arms[:, :2], wait=False)
                right.play(arms[:, 2:], wait=False)
                six.play(fingers)
                left.wait()
                strokes = [event["details"] for event in daemon.named("arms.stroke")[before:]]
    assert abs(np.diff([stroke["onset_s"] for stroke in strokes]) - np.diff(spans[:, 0])).mean() < 0.04
    assert daemon.named("arms.pause")
    log = "".join(log.read_text() for log in home.rglob("*.log"))
    assert not set(TEXT) & set(str(daemon.events + daemon.notices) + log)
    # The fingers spell the text, so no file may hold their events, nor a count of each.
    assert daemon.named("hands.finger3") and "started" in log
    kept = [path for path in home.rglob("*") if path.is_file() and path.suffix != ".toml"]
    assert not [path for path in kept if re.search(rb"finger\d|onset_s", path.read_bytes())]
