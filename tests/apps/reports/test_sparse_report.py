"""A report on a muscle with one motor unit left, and on one that stops relaxing."""

import numpy as np
import pytest

from emgd.apps.reports.session import session_page
from emgd.apps.reports.survey import survey
from tests.dsp.test_sparse import TRIES, play
from tests.support.reports import Held, profile
from tests.support.sites import emg


def test_trains_are_contractions_and_twitches_are_not():
    learn = play([(4, 0), (2.4, 0.6)], noise=0.02)[:, 0]
    x = play(TRIES, noise=0.02, twitches=0.3)[:, 0]
    found = survey(Held(x), profile(learn=(learn[:4000], learn[4000:], 1000)), "box").sites["arm"]
    seconds = found.activity.contractions / found.trace.rate
    assert seconds == pytest.approx(np.array([(3 + 4 * n, 4 + 4 * n) for n in range(4)]), abs=0.3)
    assert len(found.detections.presses) == 4


def test_tone_is_in_the_report(tmp_path):
    session_page(survey(Held(emg(10, [(2, 11)], gain=4)), profile(), "box"), "p").save(
        out := tmp_path / "r.html"
    )
    assert "no longer relaxes" in out.read_text(encoding="utf-8")
