"""The gesture keyboard's guide shows a call, though it is paused."""

import pytest
from PySide6.QtGui import QColor

from emgd_virtual_keyboard.guide.window import BLANK, Guide


@pytest.fixture(scope="session")
def qapp_args():
    return ["emgd", "-platform", "offscreen"]


def test_a_call_turns_the_banner_red_and_says_how_to_stop_it(qtbot):
    qtbot.addWidget(guide := Guide("keys"))
    guide._hear("output:keys", BLANK)
    guide._hear("status", {"call": {"kind": "help", "text": "Calling for help"}})
    assert "rhythm again" in guide._drawing.trouble
    assert guide.grab().toImage().pixelColor(15, guide.height() // 4) == QColor("#b00020")
    guide._hear("status", {"call": None, "stood_down": True})
    assert (guide._drawing.trouble, guide._drawing.calling) == ("Stood down for the night", False)
