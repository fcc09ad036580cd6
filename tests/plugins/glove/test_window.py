import os

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from emgd_glove.window import floating

BAR = {"title": "Index flexion", "low": 0, "high": 90, "degrees": 45, "flag": ""}


@pytest.fixture
def window(qtbot):
    qtbot.addWidget(window := floating.PostureWindow("hand"))
    return window


def show(window, place="top-right", **bar):
    window.hear("interpreter:hand", {"place": place, "bars": [BAR | bar]})
    return window.grab().toImage()


def filled(image):
    return sum(
        image.pixelColor(x, y).name() == "#5db2ff"
        for x in range(image.width())
        for y in range(0, image.height(), 3)
    )


def test_the_bar_follows_the_angle_and_each_flag_has_its_words(window):
    assert filled(show(window, degrees=90)) == pytest.approx(3 * filled(show(window, degrees=30)), rel=0.05)
    ambiguous, clipped = (show(window, degrees=None, flag=flag) for flag in ("ambiguous", "clipped"))
    assert filled(ambiguous) == 0 and ambiguous != clipped


def test_an_old_angle_gives_way_to_the_fault(window, monkeypatch):
    height = show(window).height()
    monkeypatch.setattr(floating, "STALE_S", -1)
    window.hear("status", {"devices": {"board": {"fault": "unplugged; plug it in"}}})
    assert filled(window.grab().toImage()) == 0 and window.height() > height


def test_it_goes_where_the_profile_says(window):
    show(window)
    top_right = window.pos()
    show(window, "bottom-left")
    assert window.x() < top_right.x() and window.y() > top_right.y()
    show(window, "hidden")
    assert not window.isVisible()
