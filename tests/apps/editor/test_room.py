"""The page that the home plugin adds, by keyboard, and what a plugin's page may do to the editor."""

from contextlib import closing
from types import ModuleType

import pytest
from PySide6.QtWidgets import QLineEdit

import emgd
from emgd import Secret, ui
from emgd.apps.editor.model.session import Session
from emgd.apps.editor.pages.plugins import plugin_pages
from emgd.plugin.registry import Registry
from tests.support.editor import control, do, fill, pick, press, run, tick, turn_to, until, words
from tests.support.hub import TOKEN, MockHub


@pytest.fixture
def hub(home):
    with closing(MockHub(store_token=False)) as hub:
        yield hub


def test_from_an_address_to_a_board_a_phone_and_a_binding(editor, path, hub):
    window = editor(profile=str(path))
    window.session.document.set(("outputs", "home"), {})
    turn_to(window, "Room")
    document, token = window.session.document, control(window, "Token")
    fill(token, TOKEN)
    assert "give the address first" in words(window) and token.echoMode() == QLineEdit.EchoMode.Password
    fill(control(window, "Address"), f"{hub.url}/lovelace/0")
    press(window, "Connect")
    until(window, lambda: "Connected" in words(window))
    assert not token.text() and "Stored" in token.placeholderText() and TOKEN not in document.text

    things = control(window, "Things in the room")
    assert things.count() == 7  # not the lock
    tick(window, things, "Socket: Bed socket")
    fill(control(window, "Find by name"), "lam")
    assert things.count() == 1
    tick(window, things, "Light: Lamp")
    (board := control(window, "On the board, in this order")).setCurrentRow(1)
    press(window, "Earlier")
    run(window)
    press(window, "Rename")
    fill(board.findChild(QLineEdit), "My lamp")
    run(window)
    tick(window, control(window, "Phones that calls reach"), "Bo")
    press(window, "Send a test")
    until(window, lambda: "accepted the test" in words(window))
    settings = document.profile.outputs["home"].settings
    assert list(settings.entities.items()) == [("light.lamp", "My lamp"), ("switch.bed", "Bed socket")]
    assert [service for service, _ in hub.calls] == list(settings.phones) == ["notify.mobile_app_bo"]

    hub.set("light.lamp", None)
    press(window, "Connect")
    until(window, lambda: things.item(0).text() == "Light: My lamp, which has gone")
    press(window, "Forget it")
    press(window, "Connect")
    until(window, lambda: "has no token" in words(window))
    assert not Secret("home.token", hub.url).read()

    do(turn_to(window, "What muscles do"), "Room control", "Switch on or off")
    pick(control(window, "What"), "My lamp")
    assert document.profile.bindings("default")["forearm.press"].arguments == {"entity": "light.lamp"}


class Faulty(ui.Page):
    def __init__(self, editor):
        assert all(hasattr(editor, name) for name in vars(ui.Editor) if not name.startswith("_"))
        super().__init__(editor)
        self.title = "Faulty"

    def refresh(self):
        raise KeyError("lamp")


def test_a_faulty_page_shows_its_fault_and_costs_no_other(qapp):
    plugin, pages = ModuleType("toy"), {"faulty": f"{__name__}:Faulty", "lost": "no_such_module:Page"}
    vars(plugin).update(EMGD_API=3, emgd_pages=emgd.hookimpl(lambda: pages))
    with closing(Session(Registry({"toy": plugin}))) as session:
        faulty, lost = plugin_pages(session)
        for page in (faulty, lost):
            page.show()
            page.enter()
            page.refresh()
        assert (faulty.title, lost.title) == ("Faulty", "lost")
        assert "KeyError" in words(faulty) and "no_such_module" in words(lost)
        faulty.hide()
        lost.hide()
