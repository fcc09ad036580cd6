from xml.etree import ElementTree

import pytest

from emgd.calibration.muscles import muscles, placement, title_of
from emgd.profile.site import SiteSettings


@pytest.mark.parametrize("muscle", muscles(), ids=lambda muscle: muscle.part)
def test_each_muscle_has_a_drawing_for_each_side(muscle):
    left, right = (placement(SiteSettings(device="d", muscle=muscle.name, side=s)) for s in ("left", "right"))
    assert ElementTree.fromstring(left.drawing).tag.endswith("svg") and left.drawing != right.drawing
    assert "left side" in left.sentence and muscle.where in right.sentence


def test_a_muscle_of_the_therapist_s_own_has_words_alone():
    site = SiteSettings(device="d", muscle="biceps", side="left")
    assert placement(site).drawing is None and "bony place" in placement(site).sentence
    assert (title_of("upper_arm", site), title_of("left", site)) == ("Left upper arm", "Left")
