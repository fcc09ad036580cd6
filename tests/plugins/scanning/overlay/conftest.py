from pathlib import Path

import pytest

from emgd_scanning.describe import view_of
from emgd_scanning.keyboard import Keyboard
from emgd_scanning.layout import load_layout
from emgd_scanning.preferences import of_profile
from emgd_scanning.settings import ScanningSettings


@pytest.fixture
def views():
    """The real keyboard's view of each page of a layout, by the page's name."""

    def make(layout="en", **settings):
        settings = ScanningSettings(layout=layout, rest=0, **settings)
        keyboard = Keyboard(settings, load_layout(layout, Path()), of_profile(settings), None, print, set())
        found = {}
        for name, page in keyboard.layout.pages.items():
            keyboard.start(0, page)
            found[name] = view_of(keyboard, "scanning", ("forearm",))
        return found

    return make
