"""The pointer for two muscles."""

import time

import pytest

from emgd import Client, Event, Reading
from emgd.profile import store
from emgd.profile.edit import with_values
from emgd.testing import Host
from emgd_desktop.glider import Glider
from tests.plugins.wheelchair.body import simulated_shoulders
from tests.plugins.wheelchair.live import ShoulderSensor, within
from tests.support.daemon import Daemon, write_profile
from tests.support.desktop import opened
from tests.support.witness import wait_until
from tests.support.x11 import Witness, xvfb


class User:
    def __init__(self, glider, host):
        self.glider, self.sent, self.at = glider, host.sent, 0.0

    def feel(self, seconds, **fields):
        for _ in range(round(seconds / 0.02)):
            self.at += 0.02
            self.glider.sense({"muscles": Reading(self.at, **fields)})

    def tense(self, action, seconds, level=1.0, meanwhile=lambda: None):
        """What was sent, with the moves added up."""
        self.sent.clear()
        getattr(self.glider, action)(Event("muscles", "left", self.at, self.at, self.at))
        self.feel(seconds, held="left", level=level)
        meanwhile()
        self.feel(0.1, level=0.3)
        self.feel(0.5, resting=True)
        moved = tuple(sum(given.get(axis, 0) for _, given in self.sent) for axis in ("dx", "dy"))
        return [name for name, _ in self.sent if name != "mouse.move"] or moved


@pytest.fixture
def user(tmp_path):
    with opened(host := Host(tmp_path), Glider) as glider:
        yield User(glider, host)


def test_each_muscle_has_an_axis_and_turns_back_every_time(user):
    (right, _), (_, down), (left, _), (_, up) = (user.tense(way, 1) for way in ["across", "down"] * 2)
    assert right == down == -left == -up > 300


def test_the_speed_follows_the_effort_but_not_a_spasm(user):
    def speed(level):
        return abs(user.tense("across", 3, level)[0]) - abs(user.tense("across", 2, level)[0])

    assert [speed(level) for level in (0.25, 0.5, 1, 3)] == pytest.approx([17, 119, 600, 600], abs=2)


def test_a_brief_contraction_only_nudges_however_hard(user):
    assert 0 < user.tense("across", 0.2)[0] < 10


def test_both_click_on_relaxing_or_change_mode_if_held(user):
    assert user.tense("click", 0.4) == ["mouse.click"]
    assert user.tense("click", 3) == ["daemon.next_mode"]


@pytest.mark.parametrize("action", ["click", "across"])
def test_nothing_comes_of_a_contraction_after_a_fault(user, action):
    def fault():
        user.feel(0.02, fault="flat")
        user.sent.clear()
        user.feel(0.3, held="left", level=1)

    assert user.tense(action, 0.3, meanwhile=fault) == (0, 0)


def test_the_template_glides_and_clicks_from_a_signal(tmp_path):
    shoulders, text = simulated_shoulders(), store.templates()["two-muscles"].read_text(encoding="utf-8")
    sites, pair = shoulders.calibrated("sensor")
    for place, table in [*((("sites", n), site) for n, site in sites.items()), (("pairs", "muscles"), pair)]:
        text = with_values(text, place, table.model_dump(mode="json", exclude_unset=True))
    with xvfb() as display, Witness(display) as witness, ShoulderSensor(tmp_path, shoulders) as sensor:
        text = with_values(text, ("devices", "sensor"), {"port": sensor.port})
        text = with_values(text, ("outputs", "scanning"), {"prediction": False})
        with (
            Daemon("--profile", write_profile("two", text), env=display.env) as daemon,
            display.connect() as x,
        ):
            daemon.wait_ready()
            Client().request("do", action="daemon.next_mode")

            def tense(held, until, seconds):
                """On a loaded machine the signal may be late, and the user tries again."""
                time.sleep(0.7)
                sensor.held = held
                within(seconds, until)
                sensor.held = None
                return within(1, until)

            def place():
                pointer = x.screen().root.query_pointer()
                return pointer.root_x, pointer.root_y

            left, top = place()
            wait_until(lambda: tense("left", lambda: abs(place()[0] - left) > 100, 2), 60)
            wait_until(lambda: tense("both", lambda: witness.clicks, 0.5), 60)
            assert witness.clicks == [("left", place()[0], top)]
