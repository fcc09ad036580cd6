"""Which pages show, where, and what a plugin's page is given."""

from types import ModuleType

import emgd
import emgd_desktop
import emgd_scanning
import emgd_serial
from emgd import ui
from emgd.plugin.registry import Registry
from tests.support.editor import press, run, turn_to, until


class Watching(ui.Page):
    title, group, order = "Watching", "signal", 15
    device = "arm"

    def __init__(self, editor):
        super().__init__(editor)
        self.feeds = []

    def applies(self):
        return bool(self.editor.tables("outputs", "scanning"))

    def tick(self):
        self.feeds.append(self.editor.feed)


def titles(window):
    run(window)
    return [page.title for page in window.bench.contents.pages]


def test_a_plugins_page_takes_its_place_when_it_applies_and_is_fed(editor, path, sensor):
    toy = ModuleType("toy")
    vars(toy).update(EMGD_API=3, emgd_pages=emgd.hookimpl(lambda: {"watching": f"{__name__}:Watching"}))
    window = editor(
        Registry({"toy": toy, "desktop": emgd_desktop, "serial": emgd_serial, "scanning": emgd_scanning})
    )
    assert not {"Watching", "Left and right", "Gestures", "Boards"} & set(titles(window))
    window.session.document.set(("outputs", "scanning"), {})
    assert titles(window)[titles(window).index("Muscles") + 1] == "Watching"

    holder = turn_to(window, "Watching")
    feeds = holder.page.feeds
    run(window, 40)
    sensor.effort = 0.5
    until(window, lambda: any(event.kind == "press" for feed in feeds for event in feed.events))
    assert isinstance(feeds[-1], ui.Feed) and feeds[-1].signal.rate == 1000
    assert feeds[-1].samples.shape == (100, 1)
    assert holder.settings(("devices", "arm")).rate == 1000

    holder.hold_off(True)
    window.session.document.undo()
    assert "Watching" not in titles(window) and window.bench.page.title == "Muscles"
    assert not window.session.link.holding


def test_the_therapists_hold_outlasts_a_calibration_and_a_new_profile(editor, path):
    window = editor()
    window.session.link.hold_by_hand(True)
    for begin in (lambda: press(window, "Calibrate…"), window.set_up):
        begin()
        run(window)
        assert window.flow and window.session.link.held_by_hand
        press(window, "Cancel")
        run(window)
        assert window.session.link.held_by_hand
