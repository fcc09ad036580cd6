"""The room's board on the real keyboard, with the real output behind it."""

import pytest

from emgd import Person
from emgd.testing import Host
from tests.support.hub import TICKED
from tests.support.scanning import Rig
from tests.support.witness import wait_until


class Room(Rig):
    """It passes on between the two outputs what the engine would."""

    def __init__(self, folder, home, homes_host, **settings):
        self.home, self._published = home, homes_host.published
        self._done = 0
        wait_until(lambda: all("state" in each for each in self._published[-1]["entities"]))
        host = Host(folder, homes_host.clock, self.SITUATION, person=Person())
        super().__init__(folder, host, **{"use": "talk"} | settings)

    def settle(self):
        for action, arguments in self.sent[self._done :]:
            if action.startswith("home."):
                getattr(self.home, action.removeprefix("home."))(**arguments)
                self.home.commands.wait(30)
        self._done = len(self.sent)
        self.host.others["home"] = self._published[-1]
        super().settle()

    def shows(self, label):
        wait_until(lambda: self.settle() or label in self.labels())


@pytest.fixture
def room(tmp_path, opened, host):
    return lambda entities=TICKED, **settings: Room(tmp_path, opened(entities=entities), host, **settings)


def test_there_is_no_key_without_a_room(tmp_path, room):
    assert "Room" not in Rig(tmp_path, use="talk").labels() and "Room" not in room({}).labels()


def test_a_lamp_takes_four_presses_and_the_board_stays_and_follows(room, hub):
    rig = room()
    rig.choose("Room")
    assert [[cell["label"] for cell in cells] for cells in rig.view["page"]["groups"]] == [
        ["Lamp: off", "Bed socket: on", "Night"],
        ["Ceiling: on, 60%", "Dimmer", "Brighter"],
        ["Blind: 90% open", "Open", "Stop", "Open a little", "Close a little"],
        ["TV: playing", "Pause", "Quieter", "Louder", "Mute"],
        ["Heating: 21°", "Cooler", "Warmer"],
    ]
    rig.choose("Lamp: off")
    rig.shows("Lamp: on")
    assert rig.presses == 4 and rig.view["page"]["groups"][0][0]["role"] == "yes"
    rig.choose("Louder")
    rig.wait(0.4)
    assert rig.lit == 3  # the same row again
    lit = rig.view["lit"]
    hub.set("media_player.tv", "paused")
    rig.shows("Play")
    hub.set("light.ceiling", None)
    rig.shows("Ceiling: gone")
    hub.close()
    rig.shows("Lamp: no connection")
    assert rig.view["lit"] == lit


def test_a_press_does_what_the_key_showed(room, hub):
    rig = room()
    rig.choose("Room")
    rig.pick(0)
    rig.until(0)
    hub.set("light.lamp", "on")  # by a carer, as the user tenses
    rig.shows("Lamp: on")
    rig.do("select")
    assert hub.calls[-1][0] == "light.turn_on"
    rig.choose("Lamp: on", reaction=0.3)
    assert hub.calls[-1][0] == "light.turn_off"


def test_a_socket_asks_and_a_stray_press_leaves_it_on(room, hub):
    rig = room()
    rig.choose("Room", "Bed socket: on")
    assert rig.view["page"]["title"] == "Switch off Bed socket?"
    rig.wait(0.4)
    rig.do("select")
    assert rig.view["page"]["title"] == "The room" and not hub.calls
    rig.choose("Bed socket: on")
    rig.wait(10)  # left alone, it lapses
    assert rig.view["page"]["title"] == "The room" and not hub.calls
    rig.choose("Bed socket: on", "Yes, switch it off")
    rig.shows("Bed socket: off")


def test_the_question_comes_whoever_asked_and_on_any_layout(room, hub, tmp_path):
    (tmp_path / "own.toml").write_text('version = 1\n[pages.one]\ngroups = ["a b", "c d"]')
    rig = room(layout="own.toml", use="type")
    rig.sent.append(("home.turn_off", {"entity": "climate.heating"}))
    rig.settle()
    rig.choose("Yes, switch it off")
    assert hub.calls[-1][0] == "climate.turn_off" and rig.labels() == list("abcd")


def test_a_large_room_has_pages_and_cues_speak_the_state(room, hub):
    hub.states |= {f"light.n{n}": ("off", {}) for n in range(30)}
    rig = room({f"light.n{n}": f"L{n}" for n in range(30)}, cues=True)
    rig.choose("Room", "Next page", "L29: off")
    rig.shows("L29: on")
    rig.choose("L29: on", reaction=0.3)
    assert {"L27, L28, L29", "L29: off", "L29: on"} <= set(rig.texts("speech.cue"))


@pytest.mark.parametrize("method", ["step", "hold"])
def test_by_other_methods(room, hub, method):
    rig = room(method=method)
    for label in ("Room", "Room", "Warmer", "Warmer"):
        rig.wait(0.4)
        groups, entered = rig.view["page"]["groups"], rig.view["page"]["entered"]
        items = groups if entered is None else [[cell] for cell in groups[entered]]
        index = next(n for n, cells in enumerate(items) if label in [cell["label"] for cell in cells])
        if method == "hold":
            rig.do("select")
            rig.until(index)
        while rig.lit != index:
            rig.do("next")
        rig.do("release" if method == "hold" else "select")
    assert hub.calls == [("climate.set_temperature", {"entity_id": "climate.heating", "temperature": 21.5})]
